"""Read dates.csv, which lists the roles that a date can have, such as birth or founding."""

from typing import NamedTuple

from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.wording import Wording, listed_texts, wording_of


class DateRole(NamedTuple):
    name: str
    property: str
    year: str
    """The property that gives the date's year as a number, such as `year:birth`."""
    later_dates: str
    """The property for every date after the earliest. If empty, several dates are a conflict."""
    ended_by: str
    """The role of a heading's second date, as death is for birth. Empty if both form one span."""
    longest: int
    """The most years from this event to the one that ends it: 125 for a birth. 0 is no limit."""
    not_after: str
    """The role whose date shows that one country's later date is not the earliest."""
    wording: Wording
    """The phrases, such as "born", by which a field says that its date has this role."""


def read_date_roles(sheet: Sheet) -> dict[str, DateRole]:
    rows = sheet.rows(("role", "property"))
    names = [row.required("role") for row in rows]
    return {
        row["role"]: DateRole(
            name=row["role"],
            property=row.required("property") and row.term("property"),
            year=row.term("year"),
            later_dates=row.term("later_dates"),
            ended_by=row.choice("ended_by", ["", *names]),
            longest=int(row.digits("longest", 3) or 0),
            not_after=row.choice("not_after", ["", *names]),
            wording=wording_of(listed_texts(row, "phrases_")),
        )
        for row in rows
    }
