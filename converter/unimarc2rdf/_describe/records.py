"""The fields that say which record this is: its identifiers, dates, scheme and source."""

from typing import NamedTuple
from zlib import crc32

import polars as pl
from polars import col, lit

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batch import Batch, with_columns_of
from unimarc2rdf._describe.languages import Languages
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._read.record import Problem, Record
from unimarc2rdf._settings import Settings
from unimarc2rdf._tables.cases import Verdict
from unimarc2rdf._tables.columns import KEY, NUMBER, TEXT, About, Role
from unimarc2rdf._tables.statements import statements


class Sources(NamedTuple):
    sources: tuple[str, ...]


class Scheme(NamedTuple):
    scheme_iri: str


class Records:
    """Where a record repeats one of these fields, the first counts."""

    def __init__(self, settings: Settings, minter: Minter, languages: Languages) -> None:
        self._settings, self._minter, self._languages = settings, minter, languages
        self._marks = {p.name: p.sorting_mark for p, _ in minter.agencies if p.sorting_mark}

    def table(self, batch: Batch, parsed: list[Record]) -> pl.DataFrame:
        """One row for each record, with what its fields need to know of it."""
        records = pl.DataFrame(
            {
                "record": range(batch.first_key, batch.first_key + len(parsed)),
                "leader": [each.leader for each in parsed],
                "checksum": [crc32("".join(each.fields).encode()) for each in parsed],
            },
            {"record": KEY, "leader": TEXT, "checksum": KEY},
        ).with_columns(batch=lit(batch.number), deleted=col("leader").str.slice(5, 1) == "d")
        for step in (self._identified, self._dated, self._in_scheme, self._with_sources):
            records = step(batch, records)
        return records

    def finish(self, batch: Batch, records: pl.DataFrame) -> None:
        """What can be said once the headings are known."""
        batch.add("records", records)
        leaders = records.with_columns(field=lit(None, NUMBER), origin=lit(""))
        deleted = leaders.filter("deleted")
        schemeless = leaders.filter(col("scheme") == "").with_columns(field="heading_field")
        batch.add(
            "statements",
            statements(schemeless, About.CONCEPT, "skos:inScheme", iri=self._minter.scheme("")),
            statements(deleted, self._named, "owl:deprecated", text="true", datatype="xsd:boolean"),
        )
        headless = leaders.filter(~col("deleted"), col("heading") == "")
        batch.report(headless, Problem(codes.NO_HEADING, "There is no 2XX text."))
        for code in "yz":
            problem = Problem(codes.NOT_AUTHORITY_ENTRY, f"Position 6 of the leader is {code}.")
            batch.report(leaders.filter(col("leader").str.slice(6, 1) == code), problem)

    @property
    def _named(self) -> str:
        """The node that carries the 001 and the mark of deletion."""
        return About.CONCEPT if self._settings.skos else About.ENTITY

    def _identified(self, batch: Batch, records: pl.DataFrame) -> pl.DataFrame:
        found = _firsts(batch, "identifier").with_columns(identifier="text")
        found = with_columns_of(found, _firsts(batch, "record url"), "record", url="text")
        found = batch.decide_each(found, self._minter.identity)
        batch.add(
            "statements",
            statements(found, self._named, "dcterms:identifier", text=col("identifier")),
            statements(found, About.CONCEPT, "skos:exactMatch", iri=col("match")),
        )
        for register, name in ((col("agency"), "number"), (lit(""), "local_iri")):
            names = found.filter(col(name) != "").with_columns(register=register, name=name)
            batch.add("names", names.with_columns(role=lit(Role.IDENTIFIER), label=lit("")))
        return with_columns_of(
            records, found, "record", "identifier", "concept", "entity", "agency"
        )

    def _dated(self, batch: Batch, records: pl.DataFrame) -> pl.DataFrame:
        versions = _with_dates(batch, _firsts(batch, "version")).filter(col("date") != "")
        general = _with_dates(batch, _firsts(batch, "general data")).select(
            "record", after_date=col("text").str.slice((col("date") != "").cast(NUMBER) * 8)
        )
        records = with_columns_of(records, versions, "record", version="text")
        records = with_columns_of(records, general, "record", "after_date")
        return batch.decide(records, self._languages.of_record).drop("after_date")

    def _in_scheme(self, batch: Batch, records: pl.DataFrame) -> pl.DataFrame:
        def minted(scheme: str) -> Scheme:
            return Scheme(self._minter.scheme(scheme))

        found = _firsts(batch, "rules").with_columns(scheme=col("text").str.to_lowercase())
        found = batch.decide(found, minted)
        batch.add(
            "statements", statements(found, About.CONCEPT, "skos:inScheme", iri=col("scheme_iri"))
        )
        return with_columns_of(records, found, "record", "scheme")

    def _with_sources(self, batch: Batch, records: pl.DataFrame) -> pl.DataFrame:
        """The agencies that 801 names, and the sorting mark of the record's agencies."""

        def named(value: str) -> Sources:
            agencies = self._minter.agencies
            return Sources(
                tuple(p.name for p, agency in agencies if agency.source.fullmatch(value))
            )

        found = batch.decide(batch.subfields("value", "source"), named)
        sources = found.select("record", "sources").drop_nulls().explode("sources")
        agencies = pl.concat([records.select("record", sources="agency"), sources])
        marks = agencies.select(
            "record", mark=col("sources").replace_strict(self._marks, default=None)
        ).drop_nulls()
        return (
            records.join(sources.group_by("record").agg("sources"), on="record", how="left")
            .join(marks.unique("record", keep="last"), on="record", how="left")
            .with_columns(sorting_mark=col("mark").fill_null(self._settings.profile.sorting_mark))
            .drop("mark")
            .sort("record")
        )


def _firsts(batch: Batch, role: str) -> pl.DataFrame:
    """Each record's first field of this role that has text. The others are left out."""
    values = batch.texts("value", role).filter(col("field").is_first_distinct(), col("text") != "")
    is_first = col("record").is_first_distinct()
    batch.add("omissions", values.filter(~is_first).with_columns(subfield=lit("")))
    return values.filter(is_first)


def _with_dates(batch: Batch, fields: pl.DataFrame) -> pl.DataFrame:
    """The fields with the `date` that they begin with, which also becomes a statement."""
    digits = col("text").str.head(8)
    is_numeric = digits.str.contains("^[0-9]+$")
    day = digits.str.to_date("%Y%m%d", strict=False)
    is_day = is_numeric & (digits.str.len_bytes() == 8) & (day.dt.year() > 0)
    fields = fields.with_columns(
        digits=digits, date=pl.when(is_day).then(day.cast(TEXT)).otherwise(lit(""))
    )
    dates = statements(
        fields, About.CONCEPT, col("predicate"), text=col("date"), datatype="xsd:date"
    )
    batch.add("statements", dates)
    # Blanks, fill characters and zeros only say that the date is not known.
    wrong = fields.filter(col("date") == "", is_numeric, digits.str.contains("[1-9]"))
    batch.decide(wrong, _impossible)
    return fields


def _impossible(digits: str) -> Verdict:
    return Verdict((Problem(codes.IMPOSSIBLE_DATE, f"There is no date {digits}."),))
