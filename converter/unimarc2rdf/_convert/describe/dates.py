"""Parse coded dates, and write them as literals that are no more precise than the record."""

import re
from calendar import monthrange
from itertools import zip_longest
from typing import NamedTuple

from unimarc2rdf._convert.describe.literals import Literal

EDTF = "http://id.loc.gov/datatypes/edtf/EDTF"

_DIGIT = "[0-9.X?u_]"
_DATE = re.compile(
    rf"(?P<era>[-cd]?) *(?P<year>{_DIGIT}{{4}})(?P<month>[0-9.X]{{2}})?(?P<day>[0-9.X]{{2}})?"
    r" *(?P<doubt>\??)"
)
_TWO_DATES = re.compile(r"([ #]?[-cd]?[0-9.X]{4,8}(?: ?\?)?)( -?[0-9.X]{4,8}(?: ?\?)? ?)")
_DATE_LENGTH = 10
_LEAP_YEAR = 2000
_TWO_YEARS = re.compile(r"[ #]*([0-9.X]{4}\??) *[-–] *([0-9.X]{4}\??)?[ #]*")
_ISO_HYPHENS = re.compile(r"(?<=[\dX])-(?=[\dX]{2}(?![\dX.]))")


class Date(NamedTuple):
    digits: str = ""
    """The date as YYYY, YYYY-MM or YYYY-MM-DD, with X for an unknown digit. Empty if unknown."""
    is_before_era: bool = False
    doubt: str = ""
    """The mark of doubt: `?` for an uncertain date, `~` for an approximate one, else empty."""

    def __bool__(self) -> bool:
        return bool(self.digits)

    def __str__(self) -> str:
        return f"{'-' * self.is_before_era}{self.digits}{self.doubt}"

    @property
    def year(self) -> int | None:
        """The year as a number (negative if B.C., never 0), or None if a digit is unknown."""
        year = self.digits[:4]
        return (-int(year) if self.is_before_era else int(year)) if year.isdecimal() else None

    def merged(self, other: "Date") -> "Date | None":
        """Combine two dates into the more precise, keeping any doubt. None if they disagree."""
        if not (self and other):
            return self or other
        pairs = list(zip_longest(self.digits, other.digits, fillvalue="X"))
        differ = any(a != b and "X" not in (a, b) for a, b in pairs)
        if differ or self.is_before_era != other.is_before_era:
            return None
        digits = "".join(b if a == "X" else a for a, b in pairs)
        return Date(digits, self.is_before_era, self.doubt or other.doubt)

    def literal(self) -> Literal:
        """Return the date with an XML Schema datatype, or as EDTF if it has an X or a doubt.

        A year B.C. is plain text, as in the record: XML Schema and EDTF count from a year 0, and
        would shift it by one.
        """
        if self.is_before_era or not self:
            return Literal(str(self))
        if "X" in self.digits or self.doubt:
            return Literal(str(self), EDTF)
        return Literal(
            str(self), ("xsd:gYear", "xsd:gYearMonth", "xsd:date")[self.digits.count("-")]
        )


class Span(NamedTuple):
    start: Date
    end: Date | None = None
    """The last date of the span. It is None for a single date, and empty for an open span."""

    @property
    def sure_year(self) -> int | None:
        """The year in which the whole span lies, or None if there is no such certain year."""
        end = self.start if self.end is None else self.end
        is_sure = end.year == self.start.year and not (self.start.doubt or end.doubt)
        return self.start.year if is_sure else None

    def merged(self, other: "Span") -> "Span | None":
        """Combine two spans into the more precise one, or return None if they disagree.

        A single date agrees with a span that begins or ends with it: 2011 agrees with 2011/2012.
        """
        if self.end is None and other.end is not None:
            return other.merged(self)
        start = self.start.merged(other.start)
        if self.end is not None and other.end is not None:
            end = self.end.merged(other.end)
            return None if start is None or end is None else Span(start, end)
        if start is not None and self.start:
            return self._replace(start=start)
        end = self.end.merged(other.start) if self.end else None
        return self._replace(end=end) if end else None

    def literal(self) -> Literal:
        if self.end is None or self.end == self.start:
            return self.start.literal()
        is_before_era = self.start.is_before_era or self.end.is_before_era
        return Literal(f"{self.start}/{self.end}", "" if is_before_era else EDTF)


def in_their_places(value: str) -> str:
    """Reformat a pair of dates, such as `1920-1994`, so that the second starts at position 10."""
    value = _ISO_HYPHENS.sub("", value)
    found = _TWO_YEARS.fullmatch(value) or _TWO_DATES.fullmatch(value)
    return found[1].ljust(_DATE_LENGTH) + (found[2] or "") if found else value


def read_date(value: str) -> Date:
    """Parse a coded date, such as `-00440315`, `1920-03-04` or `1430?`, or raise ValueError."""
    value = (
        _ISO_HYPHENS.sub("", value).replace("#", " ").replace("|", " ").strip().replace("x", "X")
    )
    if not value.strip(" .X?-cd0") or value.startswith("9999"):
        return Date()
    found = _DATE.fullmatch(value)
    if not found:
        raise ValueError("is not a date of the form YYYYMMDD")
    year, month, day = (re.sub(r"\D", "X", found[part] or "") for part in ("year", "month", "day"))
    parts = [year, *("XX" if part == "00" else part for part in (month, day) if part)]
    while len(parts) > 1 and parts[-1] == "XX":
        parts.pop()
    _check_calendar(*parts)
    return Date("-".join(parts), found["era"] in ("-", "c"), found["doubt"])


def _check_calendar(year: str, month: str = "XX", day: str = "XX") -> None:
    days = 31
    if month.isdecimal():
        if not 1 <= int(month) <= 12:
            raise ValueError("is not a date that exists in the calendar")
        days = monthrange(int(year) if year.isdecimal() else _LEAP_YEAR, int(month))[1]
    if year == "0000" or (day.isdecimal() and int(day) > days):
        raise ValueError("is not a date that exists in the calendar")
