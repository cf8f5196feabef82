"""Reconcile the dates in a record's heading and coded fields, and write the entity's dates."""

import re
from datetime import UTC, datetime
from typing import Annotated, NamedTuple

import polars as pl
from polars import col

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.classes import QUALIFIERS, qualifier_keys
from unimarc2rdf._convert.describe.dates import Date, Span, read_date
from unimarc2rdf._convert.describe.heading_dates import read_heading_dates, unknown_words
from unimarc2rdf._convert.describe.impossible_dates import possible_dates
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.punctuation import bare
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import AccessPoints, CodedDates
from unimarc2rdf._convert.tables.columns import About, RecordRows, Table
from unimarc2rdf._convert.tables.rules import Problems, unnested
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.dates import DateRole
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._mapping.wording import phrase_key

_DATES_IN_LABEL = r"[(<;]([^()<>;]*[0-9]{2}[^()<>;]*)"
_FIRST_SURE_YEAR = 1000  # If the heading is not understood, an earlier coded year may be B.C.
_HEADING = -1
_LEFTOVERS = re.compile(r"(?<=\))[\s).,-]+$")  # As in "(1785-1873) -", cut from a subject string.
# A ruler's numeral, as in "Louis XIV", "Ναπολέων Β΄" or "Vladislav, I.".
_NUMERAL = r"\s(?:[IVXΙΧ]+(?:er)?|[Α-Ω]{1,2}['΄ʹ’´]|\d\d?)(?:[\s,]|$)|, [IVX]+\. $"
# The fewest years that are taken for a life: beside a numeral, beside any addition to the name, and
# otherwise. The code list `offices` has the figure for each title, such as "pope".
_LIFE_WITH_NUMERAL, _LIFE_WITH_ADDITION, _SHORTEST_LIFE = 30, 16, 10


class Written(NamedTuple):
    predicate: str
    object: str
    datatype: str
    source: int
    """Which of the event's coded dates gave this value, counted from 0. Else `_HEADING`."""
    first_year: int = 0
    """The year in which the date begins, even if it is approximate. It is 0 if unknown."""
    last_year: int = 0


class Settled(NamedTuple):
    written: tuple[Written, ...] = ()
    problems: Problems = ()


class EntityDates:
    def __init__(self, tables: Tables) -> None:
        self._roles, self._words = tables.date_roles, tables.code_list("date words")
        self._tables, self._offices = tables, tables.code_list("offices")
        self._ends = {role.ended_by for role in self._roles.values()}
        lives = [role for role in self._roles.values() if role.longest]
        self._of_life = {name for role in lives for name in (role.name, role.ended_by)}
        # The events that each date subfield of a heading covers: birth and death for 200 $f.
        self._of_subfields = {
            rule.origin: [rule.date_role, *filter(None, [self._roles[rule.date_role].ended_by])]
            for field in tables.fields.values()
            for rule in field.attributes.values()
            if rule.date_role
        }

    def add(
        self,
        batch: Batch,
        records: RecordRows,
        coded: CodedDates,
        points: AccessPoints,
        labels: Labels,
    ) -> None:
        in_headings = self._in_headings(batch, records, labels)
        if coded.is_empty() and in_headings.is_empty():
            return
        by_role = coded.group_by("record", "date_role", maintain_order=True).agg(
            starts="start", ends="end", fields="field", origins="origin", are_local="is_local"
        )
        keys = ("record", "date_role")
        cases = by_role.join(in_headings, keys, "full", coalesce=True, maintain_order="left_right")
        cases = with_columns_of(cases, records, "record", label="heading").with_columns(
            col("in_subfield").fill_null(""),
            field=pl.coalesce(col("fields").list.last(), "heading_field"),
            in_label=col("label").str.extract(_DATES_IN_LABEL).fill_null(""),
            qualifiers=QUALIFIERS,
            has_numeral=col("label").str.extract("^([^(<]*)").str.contains(_NUMERAL),
        )
        sources = ("fields", "origins", "are_local", "heading_field", "heading_origin")
        settled = batch.decide(cases, self._settled)
        rows = unnested(settled, "written", *keys, *sources)
        # Each date is traced to the field that gave it: the heading, or one of the coded fields.
        source, is_of_heading = col("source"), col("source") == _HEADING
        coded_field, coded_origin = col("fields").list.get(source), col("origins").list.get(source)
        rows = rows.with_columns(
            field=pl.when(is_of_heading).then("heading_field").otherwise(coded_field),
            origin=pl.when(is_of_heading).then("heading_origin").otherwise(coded_origin),
            is_local=~is_of_heading & col("are_local").list.get(source),
        )
        rows = possible_dates(batch, rows, records, points, self._tables)
        text, datatype = col("object"), col("datatype")
        dates = statements(rows, About.ENTITY, col("predicate"), text=text, datatype=datatype)
        batch.add("statements", dates)

    def _in_headings(
        self, batch: Batch, records: RecordRows, labels: Labels
    ) -> Annotated[Table, "record", "date_role", "in_subfield", "heading_field", "heading_origin"]:
        """Return the date subfield of each first heading, once for each event that it may date."""
        found = batch.subfields(Use.DATES, "heading")
        own = records.filter(col("class_origin") == "").select(field="heading_field")
        found = found.join(own, on="field", how="semi", maintain_order="left")
        found = found.filter(col("field").is_first_distinct())
        roles = col("origin").replace_strict(self._of_subfields, return_dtype=pl.List(pl.String))
        found = found.select(
            "record",
            date_role=roles,
            in_subfield=labels.texts(found),
            heading_field="field",
            heading_origin="origin",
        )
        return found.explode("date_role").drop_nulls("date_role")

    def _settled(
        self,
        date_role: str,
        starts: list[str] | None,
        ends: list[str] | None,
        in_subfield: str,
        in_label: str,
        qualifiers: str,
        has_numeral: bool,
    ) -> Settled:
        """Choose the date of one event: the more precise if two agree, neither if they differ.

        The heading's doubt is kept: `$f1900?-1950` and a coded 1900 give "1900?". Dates that are in
        the label but not in a date subfield only qualify the coded dates, and give no date alone.
        """
        role, coded = self._roles[date_role], enumerate(zip(starts or (), ends or (), strict=True))
        spans = {
            index: Span(read_date(start), read_date(end) if end else None)
            for index, (start, end) in coded
        }
        is_paired = bool(role.ended_by) or date_role in self._ends
        text = bare(_LEFTOVERS.sub("", in_subfield) or (in_label if is_paired else ""))
        heading = self._of_heading(text, role, qualifiers, has_numeral) if text else Span(Date())
        if heading is None and in_subfield and role.ended_by and not spans:
            return Settled(problems=self._not_understood(text))
        if heading is None or (text and is_paired and not heading.start):
            return self._beside_unclear_heading(role, spans, text, is_paired)
        if heading.start.is_before_era:  # Coded dates B.C. often lack their minus sign.
            spans = {index: _before_era(span, heading) for index, span in spans.items()}
        if (heading.start or heading.end) and (in_subfield or spans):
            spans[_HEADING] = heading
        return _one_value(role, spans)

    def _of_heading(
        self, text: str, role: DateRole, qualifiers: str, has_numeral: bool
    ) -> Span | None:
        """Return the heading's date for this event, or None if its dates are not understood."""
        is_life = role.name in self._of_life
        span = read_heading_dates(text, self._words, is_life=is_life)
        meanings = filter(None, map(self._words.meaning, qualifier_keys(qualifiers)))
        if span is None or any(each.value == "active" for each in meanings):
            return None
        if not role.ended_by and role.name not in self._ends:
            return span
        if span.end is None:  # A single year does not say whether it is the start or the end.
            return None
        if is_life and self._may_be_reign(span.start, span.end, qualifiers, has_numeral):
            return None
        return Span(span.start if role.ended_by else span.end)

    def _may_be_reign(self, start: Date, end: Date, qualifiers: str, has_numeral: bool) -> bool:
        """True if a span is too short for a life, as in "Gelasius I (pope ; 492-496)"."""
        words = phrase_key(qualifiers).split()
        offices = filter(None, map(self._offices.meaning, words))
        limits = [int(each.value) for each in offices if each.value.isdecimal()]
        limits += [_LIFE_WITH_NUMERAL] if has_numeral else []
        last_year = datetime.now(UTC).year if limits and not end else end.year
        shortest = max(limits, default=_LIFE_WITH_ADDITION if words else _SHORTEST_LIFE)
        return bool(start.year and last_year and last_year - start.year < shortest)

    def _not_understood(self, text: str) -> Problems:
        detail = f"The heading's “{text}” gives no sure birth or death."
        words = unknown_words(text, self._words)
        unknown = (Problem(codes.UNKNOWN_DATE_WORD, detail, word) for word in words)
        return tuple(unknown) or (Problem(codes.UNCLEAR_DATES, detail),)

    def _beside_unclear_heading(
        self, role: DateRole, spans: dict[int, Span], text: str, is_paired: bool
    ) -> Settled:
        """Choose an event's date when the heading's dates are not understood.

        A coded date that may only repeat them is dropped: 1520 is no birth beside "fl. 1520-1540".
        """

        def is_independent(date: Date) -> bool:
            year = date.year or 0
            return date.is_before_era or (year >= _FIRST_SURE_YEAR and str(year) not in text)

        own = {index: span for index, span in spans.items() if is_independent(span.start)}
        written, problems = _one_value(role, own)
        if not is_paired:
            return Settled((*written, Written(role.property, text, "", _HEADING)), problems)
        for index in spans.keys() - own.keys():
            date = spans[index].literal().text
            detail = f"The heading's “{text}” is unclear, so {date} ({role.name}) is not written."
            problems += (Problem(codes.UNCLEAR_DATES, detail),)
        return Settled(written, problems)


def _before_era(span: Span, heading: Span) -> Span:
    end = span.end
    if end and not (heading.end and not heading.end.is_before_era):
        end = end._replace(is_before_era=True)
    return Span(span.start._replace(is_before_era=bool(span.start)), end)


def _one_value(role: DateRole, spans: dict[int, Span]) -> Settled:
    distinct: list[tuple[Span, int]] = []
    in_order = sorted(spans, key=lambda at: (spans[at].start.year or 0, spans[at].start, -at))
    for index in in_order:
        span = spans[index]
        if distinct and (merged := distinct[-1][0].merged(span)):
            known, source = distinct.pop()
            distinct.append((merged, source if merged == known else index))
        else:
            distinct.append((span, index))
    if len(distinct) > 1 and not role.later_dates:
        dates = " and ".join(span.literal().text for span, _ in distinct)
        detail = f"The record gives conflicting dates for the {role.name}: {dates}."
        return Settled(problems=(Problem(codes.CONFLICTING_DATES, detail),))
    written = []
    for place, (span, source) in enumerate(distinct):
        years = span.start.year or 0, (span.end or span.start).year or 0
        predicate = role.later_dates if place else role.property
        written.append(Written(predicate, *span.literal(), source, *years))
        if role.year and span.sure_year and not place:
            written.append(Written(role.year, str(span.sure_year), "xsd:integer", source, *years))
    return Settled(tuple(written))
