"""Leave out the dates that the record's other dates rule out, such as a life of 1,085 years."""

from datetime import UTC, datetime
from typing import Annotated, NamedTuple

import polars as pl
from polars import col

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.heading_dates import read_heading_dates
from unimarc2rdf._convert.describe.working_tables import AccessPoints, FieldRows
from unimarc2rdf._convert.tables.columns import RecordRows, Table
from unimarc2rdf._convert.tables.rules import Problems, joined
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import PERSON
from unimarc2rdf._mapping.tables import Tables

_Dates = Annotated[FieldRows, "date_role", "predicate", "first_year", "last_year", "is_local"]
# The dates before a title, as in "Alpha (1821-1880). Title" or "Alpha, 1821-1880. Title".
_AUTHORS_LIFE = pl.coalesce(
    col("heading").str.extract(r"[(<;]([^()<>;]*[0-9]{2}[^()<>;]*)[)>]\. "),
    col("heading").str.extract(r", ([0-9]{4}-[0-9]*)\.? "),
)


class Judged(NamedTuple):
    checked_predicate: str
    """The property with which the date is written. It is empty if the date is left out."""
    problems: Problems = ()


def possible_dates(
    batch: Batch, dates: _Dates, records: RecordRows, points: AccessPoints, tables: Tables
) -> _Dates:
    """Check each date against its partner (a birth against the death) and its author's birth."""
    roles, words, today = tables.date_roles, tables.code_list("date words"), datetime.now(UTC)
    begun_by = {role.ended_by: role for role in roles.values() if role.ended_by}
    partners = {name: role.ended_by or role.not_after for name, role in roles.items()}
    partners |= {name: role.name for name, role in begun_by.items()}

    def fault(date_role: str, year: int, partner: int, authors_life: str) -> str:
        first = begun_by.get(date_role, roles[date_role])
        start, end = (year, partner) if first.name == date_role else (partner, year)
        if first.ended_by and partner and not 0 <= end - start <= (first.longest or end - start):
            return f"The {first.name} ({start}) or the {first.ended_by} ({end}) must be wrong."
        if first.longest and year > today.year:
            return f"The {date_role} in {year} is in the future."
        life = authors_life and read_heading_dates(authors_life, words, is_life=True)
        if life and life.end is not None and life.start.year and year <= life.start.year:
            return f"The year {year} is not after the author's birth in {life.start.year}."
        return ""

    def judged(
        date_role: str, predicate: str, first_year: int, partner: int, is_local: bool, life: str
    ) -> Judged:
        role = roles[date_role]
        if first_year and (detail := fault(date_role, first_year, partner, life)):
            return Judged("", (Problem(codes.DATES_NOT_POSSIBLE, detail),))
        # A film of 1941 that was released in France in 1946 was not first issued then.
        if role.not_after and is_local and partner and first_year > partner:
            return Judged("" if predicate == role.year else role.later_dates)
        return Judged(predicate)

    with_authors = [kind.code for kind in tables.kinds.values() if kind.name_kind]
    lives = records.filter(col("kind").is_in(with_authors)).select("record", life=_AUTHORS_LIFE)
    years = dates.group_by("record", of="date_role").agg(partner=col("last_year").max())
    dates = with_columns_of(dates, _with_copied(lives, dates, points), "record", "life")
    dates = joined(dates.with_columns(of=col("date_role").replace(partners)), years, "record", "of")
    dates = batch.decide(dates.with_columns(col("partner").fill_null(0)), judged)
    return dates.with_columns(predicate="checked_predicate").filter(col("predicate") != "")


def _with_copied(lives: Table, dates: _Dates, points: AccessPoints) -> Annotated[Table, "life"]:
    """Add the life of a linked person, as in 501, if the record gives it as its own span."""
    spans = dates.filter(col("first_year") < col("last_year"))
    spans = spans.select("record", life=pl.format("{}-{}", "first_year", "last_year"))
    persons = points.filter(role="related", lrm_class=PERSON).join(spans, on="record")
    copied = persons.filter(col("label").str.contains(col("life"))).select("record", "life")
    return pl.concat([lives.drop_nulls(), copied]).unique("record", keep="first")
