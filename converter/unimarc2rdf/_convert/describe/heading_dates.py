"""Parse the dates in a heading, such as `1847-1912` or `ca 497-406 B.C.`, if unambiguous."""

import re

from unimarc2rdf._convert.describe.dates import Date, Span, read_date
from unimarc2rdf._mapping.code_lists import CodeList

_WORDS = re.compile(r"[^\W\d_]+(?:[.\s'’-]+[^\W\d_]+)*\.?")
_DASHES = re.compile("[‐-―−]")
_UNKNOWN_DIGITS = re.compile(r"(?<=\d\d)[xX?]{2}|(?<=\d{3})[xX]")
_MONTH = re.compile(r"\d\d(\d\d)-(\d\d)(-\d\d)?")
# These match after spaces are removed and words are replaced by the code list `date words`.
_DATE = r"(<about>)?(\d{1,4}|\d{3}\.|\d\d\.\.)(\?)?(?:<year>)?(<beforetheera>|<oftheera>)?"
_OPEN = r"\.*|\?+"
_ONE, _TWO = (
    re.compile(rf"(<born>|<died>)?{_DATE}"),
    re.compile(rf"(?:{_DATE}|{_OPEN})-(?:{_DATE}|{_OPEN})"),
)


def read_heading_dates(text: str, words: CodeList) -> Span | None:
    def meaning(found: re.Match[str]) -> str:
        listed = words.meaning(found[0])
        return f"<{listed.value if listed else 'unknown'}>"

    text = _DASHES.sub("-", text).replace("…", "...").strip()
    text = _UNKNOWN_DIGITS.sub(lambda found: "." * len(found[0]), text)
    if found := _MONTH.fullmatch(text):
        return _month(found)
    text = "".join(_WORDS.sub(meaning, text).split())
    for spelling in (text, text.removesuffix(".")):
        if found := _TWO.fullmatch(spelling):
            return _span(found.groups("")[:4], found.groups("")[4:])
        if (found := _ONE.fullmatch(spelling)) and (date := _date(*found.groups("")[1:])):
            spans = {"<born>": Span(date, Date()), "<died>": Span(Date(), date)}
            return spans.get(found[1], Span(date))
    return None


def _month(found: re.Match[str]) -> Span | None:
    """Parse a month or a day. Return None for `1908-12`, which may be short for 1908-1912."""
    try:
        return Span(read_date(found[0])) if found[3] or found[2] <= found[1] else None
    except ValueError:
        return None


def _span(first: tuple[str, ...], last: tuple[str, ...]) -> Span | None:
    """Build a span from two parsed dates. A final era, as in `9-5 B.C.`, applies to both."""
    start = _date(first[0], first[1], first[2], first[3] or last[3])
    end = _date(last[0], last[1], last[2], last[3] or ("<oftheera>" if first[3] else ""))
    if start is None or end is None or not (start or end):
        return None
    if start.year and end.year:
        # In `497 B.C.-406`, the second year may be B.C. or A.D..
        is_unclear = start.is_before_era and not last[3] and end.year <= -start.year
        if start.year > end.year or is_unclear:
            return None
    return Span(start, end)


def _date(about: str, year: str, uncertain: str, era: str) -> Date | None:
    """Build a date. Return None for one or two digits without an era, which may be a century."""
    if year and (not year.strip("0") or (len(year) < 3 and not era)):
        return None
    digits = year and year.replace(".", "X").zfill(4)
    return Date(digits, bool(year) and era == "<beforetheera>", uncertain or ("~" if about else ""))
