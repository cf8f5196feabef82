"""Check that literals are well formed, and compare them, by the rules of XML Schema."""

import math
import re
import struct
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, NamedTuple

from unimarc2rdf._validate.graph.terms import datatype_of, iri, text_of
from unimarc2rdf._validate.shacl.patterns import compiled

_DAY = 86_400
_WIDEST_ZONE = 14 * 3_600
_DAYS_IN_400_YEARS = 146_097


class _Moment(NamedTuple):
    seconds: Decimal
    has_zone: bool


class _Duration(NamedTuple):
    months: int
    seconds: Decimal


class _Datatype(NamedTuple):
    form: re.Pattern[str]
    value: Callable[[re.Match[str]], Any]
    """Converts matched text to its value. Raises ValueError for one such as 30 February."""
    order: str
    """The name of the ordering, such as "number". Only values that share one can be compared."""


def has_lexical_rules(datatype: str) -> bool:
    return datatype in _DATATYPES and datatype != iri("xsd:string")


def is_well_formed(term: str) -> bool:
    return datatype_of(term) not in _DATATYPES or _value(term) is not None


def compare(left: str, right: str) -> int | None:
    """Compare two literals. Return -1, 0 or 1 for less, equal or greater, or None if unordered."""
    one, other = _value(left), _value(right)
    if one is None or other is None:
        return None
    order = _DATATYPES[datatype_of(left)].order
    if not order or order != _DATATYPES[datatype_of(right)].order:
        return None
    if isinstance(one, _Moment):
        # A time without a time zone could be in any zone, so a small difference decides nothing.
        doubt = one.has_zone != other.has_zone and abs(one.seconds - other.seconds) <= _WIDEST_ZONE
        return None if doubt else _sign(one.seconds, other.seconds)
    if isinstance(one, _Duration):
        return _compare_durations(one, other)
    if isinstance(one, float) or isinstance(other, float):
        one, other = float(one), float(other)
        if math.isnan(one) or math.isnan(other):
            return None
    return _sign(one, other)


def _sign(one: Any, other: Any) -> int:
    return int(one > other) - int(one < other)


def _compare_durations(one: _Duration, other: _Duration) -> int | None:
    """Compare two durations from XML Schema's four start dates. Return None if these disagree."""

    def end(duration: _Duration, year: int, month: int) -> Decimal:
        years, month = divmod(month - 1 + duration.months, 12)
        return _days(year + years, month + 1, 1) * _DAY + duration.seconds

    starts = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))
    signs = {_sign(end(one, *start), end(other, *start)) for start in starts}
    return signs.pop() if len(signs) == 1 else None


@lru_cache(1_000)
def _value(term: str) -> Any:
    datatype = _DATATYPES.get(datatype_of(term))
    if not datatype or not (match := datatype.form.fullmatch(text_of(term))):
        return None
    try:
        return datatype.value(match)
    except ValueError:
        return None


def _days(year: int, month: int, day: int) -> int:
    """Return a date's day number in any year, using the calendar's 400-year cycle."""
    cycles, year = divmod(year, 400)
    return date(year + 400, month, day).toordinal() + cycles * _DAYS_IN_400_YEARS


def _moment(match: re.Match[str]) -> _Moment:
    parts = _DEFAULT_PARTS | match.groupdict()
    days = _days(int(parts["year"]), int(parts["month"]), int(parts["day"]))
    hours, minutes, seconds = map(Decimal, parts["time"].split(":"))
    if zone := (parts["zone"] or "").rstrip("Z"):
        hours, minutes = hours - int(zone[:3]), minutes - int(zone[0] + zone[4:])
    return _Moment(days * _DAY + hours * 3_600 + minutes * 60 + seconds, bool(parts["zone"]))


def _duration(match: re.Match[str]) -> _Duration:
    sign, *parts = match.groups("0")
    years, months, days, hours, minutes, seconds = (Decimal(f"{sign}{part}") for part in parts)
    return _Duration(int(years * 12 + months), days * _DAY + hours * 3_600 + minutes * 60 + seconds)


def _integer(least: float, greatest: float, match: re.Match[str]) -> Decimal:
    if not least <= (number := Decimal(match[0])) <= greatest:
        raise ValueError(match[0])
    return number


def _single_precision(match: re.Match[str]) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", float(match[0])))[0])
    except OverflowError:
        return math.copysign(math.inf, float(match[0]))


def _name(pattern: str, match: re.Match[str]) -> str:
    if not compiled(pattern).fullmatch(match[0]):
        raise ValueError(match[0])
    return match[0]


def _text(match: re.Match[str]) -> str:
    return match[0]


# These fill in what a datatype such as xsd:gMonthDay lacks. The year 1972 has a 29 February.
_DEFAULT_PARTS = {"year": "1972", "month": "1", "day": "1", "time": "0:0:0"}
_DECIMAL = r"[+-]?(\d+(\.\d*)?|\.\d+)"
_FLOATING = rf"{_DECIMAL}([eE][+-]?\d+)?|[+-]?INF|NaN"
_YEAR, _MONTH, _DATE = r"(?P<year>-?([1-9]\d{3,}|0\d{3}))", r"(?P<month>\d\d)", r"(?P<day>\d\d)"
_TIME = r"(?P<time>([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?|24:00:00(\.0+)?)"
_ZONE = r"(?P<zone>Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))"
_DURATION = (
    r"(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?"
    r"(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?"
)
_BASE64 = "[A-Za-z0-9+/] ?"
_INTEGERS = {
    "integer": (-math.inf, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "positiveInteger": (1, math.inf),
    "nonPositiveInteger": (-math.inf, 0),
    "negativeInteger": (-math.inf, -1),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-(2**7), 2**7 - 1),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 2**8 - 1),
}
_FORMS: dict[str, tuple[str, Callable[[re.Match[str]], Any], str]] = {
    **{name: (r"[+-]?\d+", partial(_integer, *span), "number") for name, span in _INTEGERS.items()},
    "decimal": (_DECIMAL, lambda match: Decimal(match[0]), "number"),
    "double": (_FLOATING, lambda match: float(match[0]), "number"),
    "float": (_FLOATING, _single_precision, "number"),
    "boolean": ("true|false|1|0", lambda match: match[0] in ("true", "1"), "boolean"),
    "dateTime": (f"{_YEAR}-{_MONTH}-{_DATE}T{_TIME}{_ZONE}?", _moment, "dateTime"),
    "dateTimeStamp": (f"{_YEAR}-{_MONTH}-{_DATE}T{_TIME}{_ZONE}", _moment, "dateTime"),
    "date": (f"{_YEAR}-{_MONTH}-{_DATE}{_ZONE}?", _moment, "date"),
    "time": (f"{_TIME}{_ZONE}?", _moment, "time"),
    "gYear": (f"{_YEAR}{_ZONE}?", _moment, "gYear"),
    "gYearMonth": (f"{_YEAR}-{_MONTH}{_ZONE}?", _moment, "gYearMonth"),
    "gMonth": (f"--{_MONTH}{_ZONE}?", _moment, "gMonth"),
    "gMonthDay": (f"--{_MONTH}-{_DATE}{_ZONE}?", _moment, "gMonthDay"),
    "gDay": (f"---{_DATE}{_ZONE}?", _moment, "gDay"),
    "duration": (_DURATION, _duration, "duration"),
    "yearMonthDuration": (f"(?!.*[DT]){_DURATION}", _duration, "duration"),
    "dayTimeDuration": (f"(?![^T]*[YM]){_DURATION}", _duration, "duration"),
    "string": (".*", _text, "string"),
    "normalizedString": (r"[^\t\n\r]*", _text, "string"),
    "token": (r"(\S+( \S+)*)?", _text, "string"),
    "language": ("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*", _text, "string"),
    "NMTOKEN": (".+", partial(_name, r"\c+"), "string"),
    "Name": (".+", partial(_name, r"\i\c*"), "string"),
    "NCName": ("[^:]+", partial(_name, r"\i\c*"), "string"),
    "hexBinary": ("([0-9a-fA-F]{2})*", _text, ""),
    "base64Binary": (f"(({_BASE64}){{4}})*(({_BASE64}){{3}}=|({_BASE64}){{2}}= ?=)?", _text, ""),
}
_DATATYPES = {
    iri(f"xsd:{name}"): _Datatype(re.compile(form, re.ASCII | re.DOTALL), value, order)
    for name, (form, value, order) in _FORMS.items()
}
