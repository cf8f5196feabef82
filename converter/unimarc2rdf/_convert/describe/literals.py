"""Coded dates, coordinates and names as literals that say no more than the record does."""

import re
from calendar import monthrange
from decimal import Decimal
from typing import NamedTuple

EDTF = "http://id.loc.gov/datatypes/edtf/EDTF"

_DIGIT = "[0-9.X?u_]"
_DATE = re.compile(
    rf"(?P<era>[-cd]?) *(?P<year>{_DIGIT}{{4}})(?P<month>[0-9.X]{{2}})?(?P<day>[0-9.X]{{2}})?"
    r" *(?P<doubt>\??)"
)
_TWO_DATES = re.compile(r"([ #]?[-cd]?[0-9.X]{4,8}(?: ?\?)?)( -?[0-9.X]{4,8}(?: ?\?)? ?)")
_DATE_LENGTH = 10
_LEAP_YEAR = 2000
_COORDINATE = re.compile(r"([ensw])(\d{3})([0-5]\d)([0-5]\d)")


class Literal(NamedTuple):
    text: str
    """Empty if the value only says that it is not known."""
    datatype: str = ""


def with_blanks_restored(value: str) -> str:
    """Two dates in their places again, after pretty-printing has collapsed the blanks."""
    found = _TWO_DATES.fullmatch(value)
    return found[1].ljust(_DATE_LENGTH) + found[2] if found else value


def read_date(value: str) -> Literal:
    """An era, YYYYMMDD, and `?` if it is uncertain. Raises ValueError.

    What XML Schema cannot say is EDTF. A year before the era is plain text, as in the record:
    XML Schema and EDTF count from a year 0, and would shift it by one.
    """
    value = value.replace("#", " ").replace("|", " ").strip().replace("x", "X")
    if not value.strip(" .X?-cd0") or value.startswith("9999"):
        return Literal("")
    found = _DATE.fullmatch(value)
    if not found:
        raise ValueError("is no date of the form YYYYMMDD")
    year, month, day = (re.sub(r"\D", "X", found[part] or "") for part in ("year", "month", "day"))
    parts = [year, *("XX" if part == "00" else part for part in (month, day) if part)]
    while len(parts) > 1 and parts[-1] == "XX":
        parts.pop()
    _check_calendar(*parts)
    text = "-".join(parts) + found["doubt"]
    if found["era"] in ("-", "c"):
        return Literal(f"-{text}")
    if "X" in text or found["doubt"]:
        return Literal(text, EDTF)
    return Literal(text, ("xsd:gYear", "xsd:gYearMonth", "xsd:date")[len(parts) - 1])


def _check_calendar(year: str, month: str = "XX", day: str = "XX") -> None:
    days = 31
    if month.isdecimal():
        if not 1 <= int(month) <= 12:
            raise ValueError("is no day of the calendar")
        days = monthrange(int(year) if year.isdecimal() else _LEAP_YEAR, int(month))[1]
    if year == "0000" or (day.isdecimal() and int(day) > days):
        raise ValueError("is no day of the calendar")


def read_name(text: str) -> str:
    """One part of a name, without what follows a comma or a bracket, nor a final full stop."""
    name = re.split(r"[,،(<]", text.lstrip(",، "))[0].strip(" ;:")
    return re.sub(r"(?<=\w{3})\.$", "", name)


def read_place(datatype: str, values: list[str]) -> Literal:
    """From west, east, north and south: a point's latitude or longitude, or an area's box."""
    west, east = (_degrees(value, "ew", 180) for value in values[:2])
    north, south = (_degrees(value, "ns", 90) for value in values[2:])
    if north < south:
        raise ValueError("has its north to the south of its south")
    if not any((west, east, north, south)):
        return Literal("")  # A placeholder.
    is_point = west == east and north == south
    if datatype == "box":
        limits = f"northlimit={north}; eastlimit={east}; southlimit={south}; westlimit={west}"
        return Literal("" if is_point else limits, "dcterms:Box")
    return Literal(
        str(north if datatype == "latitude" else west) if is_point else "", "xsd:decimal"
    )


def _degrees(value: str, hemispheres: str, most: int) -> Decimal:
    """Five decimals tell every second of arc from the next."""
    found = _COORDINATE.fullmatch(value.strip().lower())
    if not found or found[1] not in hemispheres:
        raise ValueError(f"is not of the form {hemispheres[0]}DDDMMSS")
    degrees = int(found[2]) + Decimal(found[3]) / 60 + Decimal(found[4]) / 3600
    if degrees > most:
        raise ValueError(f"goes beyond {most} degrees")
    return Decimal(f"{round(-degrees if found[1] in 'sw' else degrees, 5).normalize() + 0:f}")
