"""Parse the dates in a heading, such as `1847-1912` or `ca 497-406 B.C.`, if unambiguous."""

import re

from unimarc2rdf._convert.describe.dates import Date, Span, read_date
from unimarc2rdf._mapping.code_lists import CodeList
from unimarc2rdf._mapping.wording import phrase_key

_WORDS = re.compile(r"[^\W\d_]+(?:[.\s'’-]+[^\W\d_]+)*\.?")
_DASHES = re.compile("[‐-―−]")
_UNKNOWN_DIGITS = re.compile(r"(?<=\d\d)[xX?]{2}|(?<=\d{3})[xX]")
_MONTH = re.compile(r"\d\d(\d\d)-(\d\d)(-\d\d)?")
# These match after spaces are removed and words are replaced by the code list `date words`.
_DATE = r"(<about>)?(\d{1,4}|\d{3}\.|\d\d\.\.)(\?)?(?:<year>)?(<beforetheera>|<oftheera>)?"
_OPEN = r"\.*|\?+"
_ONE, _TWO = (
    re.compile(rf"(<born>|<died>)?{_DATE}"),
    re.compile(rf"(?:<born>)?(?:{_DATE}|{_OPEN})-(?:<died>)?(?:{_DATE}|{_OPEN})"),
)
_EITHER_YEAR = re.compile(r"(?:<about>)?\d{3,4}(?:/|<or>)\d{1,4}\??")
_UNKNOWN = "<unknown>"


def read_heading_dates(text: str, words: CodeList, *, is_life: bool = False) -> Span | None:
    """Return the dates, or None. Of the life `1181/82-1226`, only the death is known."""
    text = _DASHES.sub("-", text).replace("…", "...").strip()
    text = _UNKNOWN_DIGITS.sub(lambda found: "." * len(found[0]), text)
    if found := _MONTH.fullmatch(text):
        return _month(found)
    text = re.sub(r"(?<=\d);", "?", text)  # The Greek question mark.
    text = "".join(_WORDS.sub(lambda found: _meanings(found[0], words), text).split())
    text = re.sub(r"^(?:\*|<year>)", "<born>", text).replace("†", "<died>")  # As in "р. 1950".
    text = _EITHER_YEAR.sub("?", text) if is_life else text
    for spelling in (text, text.removesuffix(".")):
        if found := _TWO.fullmatch(spelling):
            return _span(found.groups("")[:4], found.groups("")[4:])
        if (found := _ONE.fullmatch(spelling)) and (date := _date(*found.groups("")[1:])):
            spans = {"<born>": Span(date, Date()), "<died>": Span(Date(), date)}
            return spans.get(found[1], Span(date))
    return None


def unknown_words(text: str, words: CodeList) -> list[str]:
    """Return the words beside a date that the list lacks, spelt as a new row's code should be."""
    runs = _WORDS.findall(_UNKNOWN_DIGITS.sub("", text)) if re.search(r"\d\d", text) else []
    return [_as_code(run) for run in runs if _UNKNOWN in _meanings(run, words)]


def _meanings(run: str, words: CodeList) -> str:
    """Replace a run of words by its meaning, or else word by word: "d. ca" is `<died><about>`."""
    if listed := words.meaning(run) or words.meaning(_as_code(run)):
        return f"<{listed.value}>"
    parts = re.split(r"\b[.\s]+\b", run, maxsplit=1)
    return "".join(_meanings(part, words) for part in parts) if parts[1:] else _UNKNOWN


def _as_code(run: str) -> str:
    return phrase_key(run).replace(" ", "")


def _month(found: re.Match[str]) -> Span | None:
    """Parse a month or a day. Return None for `1908-12`, which may be short for 1908-1912."""
    try:
        return Span(read_date(found[0])) if found[3] or found[2] <= found[1] else None
    except ValueError:
        return None


def _span(first: tuple[str, ...], last: tuple[str, ...]) -> Span | None:
    """Build a span from two parsed dates. A final era, as in `9-5 B.C.`, applies to both."""
    # In `76-138` the first number is a year, since the second cannot be a century.
    era = first[3] or last[3] or ("<oftheera>" if len(last[1]) == 3 else "")
    start = _date(first[0], first[1], first[2], era)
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
