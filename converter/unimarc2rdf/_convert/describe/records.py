"""Read the fields about the record itself: its identifiers, dates, scheme and source."""

from typing import Annotated, NamedTuple
from zlib import crc32

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.identifiers import Identifiers
from unimarc2rdf._convert.describe.languages import Languages
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import IdentifiedRecords, TextRows
from unimarc2rdf._convert.read.record import Record
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import KEY, NUMBER, TEXT, About, RecordRows, Role, Table
from unimarc2rdf._convert.tables.rules import Verdict, joined
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem

_STATUS, _TYPE = col("leader").str.slice(5, 1), col("leader").str.slice(6, 1)


class Scheme(NamedTuple):
    scheme_iri: str
    system: str


class Practice(NamedTuple):
    """The cataloguing practice of a record: that of its agency, else of the first known in 801."""

    practice: str
    sorting_mark: str
    has_filing_signs: bool


class Records:
    """Builds the table of records. If a 001, 003, 005, 100 or 152 is repeated, the first counts."""

    def __init__(
        self, settings: Settings, minter: Minter, identifiers: Identifiers, languages: Languages
    ) -> None:
        self._settings, self._minter = settings, minter
        self._identifiers, self._languages = identifiers, languages

    def table(self, batch: Batch, parsed: list[Record]) -> IdentifiedRecords:
        """Return one row for each record, with the facts that are needed to read its fields."""
        texts = {
            name: pl.Series([getattr(each, name) for each in parsed], dtype=TEXT)
            for name in ("leader", "system_number", "datestamp", "harvest_identifier")
        }
        checksums = [crc32("".join(each.fields).encode()) for each in parsed]
        of_tags = [crc32("".join(each.tags).encode()) for each in parsed]
        records = pl.DataFrame(texts).with_columns(
            record=pl.int_range(pl.len()) + batch.first_key,
            checksum=pl.Series(checksums, dtype=KEY),
            tag_checksum=pl.Series(of_tags, dtype=KEY),
            deleted=_STATUS == "d",
            corrected=_STATUS == "c",
        )
        for step in (self._identified, self._dated, self._in_scheme, self._with_sources):
            records = step(batch, records)
        return records

    def finish(self, batch: Batch, records: RecordRows) -> None:
        """Add the `records` rows, findings and default scheme, once the headings are known."""
        batch.add("records", records)
        leaders = records.select(
            "record", "leader", "deleted", "heading", field=lit(None, NUMBER), origin=lit("")
        )
        headless = leaders.filter(~col("deleted"), col("heading") == "")
        batch.report(headless, Problem(codes.NO_HEADING, "The record has no usable 2XX heading."))
        for code in "yz":
            detail = f"Position 6 of the leader is {code}, a reference or explanatory record."
            batch.report(leaders.filter(_TYPE.eq(code)), Problem(codes.NOT_AUTHORITY_ENTRY, detail))
        schemeless = records.filter(col("scheme") == "").select(
            "record", field="heading_field", origin=lit("")
        )
        base = self._minter.scheme("")
        batch.add("statements", statements(schemeless, About.CONCEPT, "skos:inScheme", iri=base))

    def _identified(
        self, batch: Batch, records: Annotated[Table, "record"]
    ) -> Annotated[Table, "record", "url", "identifier", "concept", "entity", "agency"]:
        records = with_columns_of(records, _firsts(batch, "record url"), "record", url="text")
        found = _firsts(batch, "identifier").select("record", "field", "origin", identifier="text")
        found = with_columns_of(found, records, "record", "url")
        found = batch.decide_each(found, self._identifiers.identity)
        matched = found.filter(col("match") != "")
        matches = statements(matched, About.CONCEPT, "skos:exactMatch", iri=col("match"))
        batch.add("statements", matches)
        numbered = found.filter(col("number") != "")
        batch.add_lookups(
            numbered.select("record", role=lit(Role.OWN), namespace="agency", lookup="number")
        )
        records = joined(records, found.select("record", identifier_field="field"), "record")
        identity = ("identifier", "concept", "entity", "agency")
        return with_columns_of(records, found, "record", *identity)

    def _dated(
        self, batch: Batch, records: Annotated[Table, "record"]
    ) -> Annotated[Table, "record", "version", "created", "record_language"]:
        versions = _with_dates(batch, _firsts(batch, "version")).filter(col("date") != "")
        general = _with_dates(batch, _firsts(batch, "general data")).with_columns(
            after_date=col("text").str.slice((col("date") != "").cast(NUMBER) * 8)
        )
        records = with_columns_of(records, versions, "record", version="text")
        records = with_columns_of(records, general, "record", "after_date", created="date")
        entered = batch.subfields(Use.TEXT_LANGUAGE, "general data").unique("record", keep="first")
        records = with_columns_of(records, entered, "record", language_code="value")
        return batch.decide(records, self._languages.of_record).drop("after_date", "language_code")

    def _in_scheme(
        self, batch: Batch, records: Annotated[Table, "record"]
    ) -> Annotated[Table, "record", "scheme", "system"]:
        found = _firsts(batch, "rules").with_columns(scheme=col("text").str.to_lowercase())
        found = batch.decide(found, self._scheme)
        iri = col("scheme_iri")
        batch.add("statements", statements(found, About.CONCEPT, "skos:inScheme", iri=iri))
        return with_columns_of(records, found, "record", "scheme", "system")

    def _scheme(self, scheme: str) -> Scheme:
        systems, types = self._settings.tables.systems, self._settings.profile.authority_types
        is_type = scheme in types or (types and not systems.knows(scheme))
        return Scheme(self._minter.scheme(scheme), "" if is_type else systems.name(scheme))

    def _with_sources(
        self, batch: Batch, records: Annotated[Table, "record", "agency"]
    ) -> Annotated[Table, "record", "sources", Practice]:
        def named(value: str) -> Annotated[tuple[str, ...], "sources"]:
            return tuple(each.name for each in self._identifiers.agencies.named(value))

        found = batch.decide(batch.subfields(Use.VALUE, "source").select("record", "value"), named)
        sources = found.drop_nulls().explode("sources").group_by("record").agg("sources")
        return batch.decide(joined(records, sources, "record"), self._practice)

    def _practice(self, agency: str, sources: list[str] | None) -> Practice:
        known = {profile.name: profile for profile, _ in self._identifiers.agencies.profiles}
        profiles = [known[name] for name in (agency, *(sources or ())) if name]
        marks = [each.sorting_mark for each in (self._settings.profile, *profiles)]
        # A profile that extends an agency's profile follows that agency's practice.
        names = (name for each in profiles[:1] for name in (each.name, *each.extends))
        practice = next((name for name in names if name in self._settings.tables.profiles), "")
        has_signs = any(each.filing_signs for each in (self._settings.profile, *profiles[:1]))
        return Practice(practice, next(filter(None, reversed(marks)), ""), has_signs)


def _firsts(batch: Batch, role: str) -> TextRows:
    """Return each record's first non-empty field with this role. Repeats count as unmapped."""
    use = Use.CONTROL_VALUE if role in ("identifier", "record url", "version") else Use.VALUE
    values = batch.texts(use, role).filter(col("field").is_first_distinct(), col("text") != "")
    is_first = values["record"].is_first_distinct()
    if is_first.all():
        return values
    batch.add("omissions", values.filter(~is_first).with_columns(subfield=lit("")))
    return values.filter(is_first)


def _with_dates(batch: Batch, fields: TextRows) -> Annotated[TextRows, "date"]:
    """Add the `date` that begins each 005 or 100 `$a` as a column, and write it as a statement."""
    digits = col("text").str.head(8)
    is_numeric = digits.str.contains("^[0-9]+$")
    day = digits.str.to_date("%Y%m%d", strict=False)
    is_day = is_numeric & (digits.str.len_bytes() == 8) & (day.dt.year() > 0)
    fields = fields.with_columns(
        digits=digits, date=pl.when(is_day).then(day.cast(TEXT)).otherwise(lit(""))
    )
    predicate, date = col("predicate"), col("date")
    dates = statements(fields, About.RECORD, predicate, text=date, datatype="xsd:date")
    batch.add("statements", dates)
    # Blanks, fill characters and zeros only say that the date is not known.
    wrong = fields.filter(col("date") == "", is_numeric, digits.str.contains("[1-9]"))
    if len(wrong):
        batch.decide(wrong, _impossible)
    return fields


def _impossible(digits: str) -> Verdict:
    return (Problem(codes.IMPOSSIBLE_DATE, f"The date {digits} does not exist."),)
