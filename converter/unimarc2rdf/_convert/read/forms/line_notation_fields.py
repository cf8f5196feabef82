"""Parse a data field in line notation, in the styles of manuals, programs and catalogues."""

import re

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.forms.text_records import DAGGERS, delimited
from unimarc2rdf._convert.read.record import DELIMITER
from unimarc2rdf._findings.finding import Problem

BLANK_MARKS = str.maketrans(dict.fromkeys("#_\\.*-^\xa0⊔␣□", " "))

# Of the control fields only COMARC's 000 and 001 have subfields. "001 t_1" is an identifier.
_NOT_CONTROL = rf"(?!00)|(?=00[01]:?(?:[\s#_\\⊔]*(?:[$|{DAGGERS}]|$)|[\s#_]{{2,}}_[a-z]))"
_TAG = rf"\s{{0,40}}(?:{_NOT_CONTROL})(?P<tag>[0-9]{{3}}|[A-Z][0-9A-Z]{{2}}(?=\s)):?"
_MARK = r"[0-9a-z#_|\\.*^⊔␣□-]"
_MARKS = rf"(?P<marks>\s{{0,12}}+(?:\[[^\]]{{2}}\]|(?:{_MARK}\s{{0,4}}+){{0,2}})\s{{0,12}}+)"
# "200 _1 Rota" has an indicator, not a subfield.
_SIGN = rf"(?P<sign>\$\$?|[{DAGGERS}]|\||_(?=[^\W\d]|[0-9](?:\S| [^A-Z])))(?=[^\W_])"

DATA_FIELD = re.compile(f"{_TAG}{_MARKS}{_SIGN}")
FIELD_HEAD = re.compile(f"{_TAG}{_MARKS}$")
"""Matches a line with only a tag and indicators, whose subfields are on the next lines."""
_SUBFIELD = re.compile(rf"\s*{_SIGN}")
SUBFIELD_LINE = re.compile(rf"{_SUBFIELD.pattern}(?!(?<=\$)[0-9]{{1,3}}[.,][0-9]{{2}})")
"""Matches a line that starts with a subfield, and not with a price such as $5.00."""

_AS_YAZ = re.compile("[ ][ 0-9a-z|]{2}[ ]")
_SPACED_CODE = re.compile(f" {DELIMITER}. ")
_AROUND_CODE = re.compile(f"[ \t\xa0]?({DELIMITER}.)[ \t\xa0]?")
# The bar is also the fill character of coded data: "|5 g|xxx", "|a20200101a|||y50".
_CODED_VALUE = (
    r"\|5\s?[a-z|](?:[a-z]|\|(?!a[^\s|])){0,4}(?=\s+\||\|[0-9aR]|\s*$)|\|a[0-9]{8}\S{0,12}\|\|\S*"
)
_BARS = re.compile(rf"{_CODED_VALUE}|\|[^\W_]")
_SPACED_BARS = re.compile(rf"{_CODED_VALUE}|(?<!\S)\|[^\W_]|(?<!\|)\|[a-z0-9](?=\s)")
_INNER_DOLLAR = re.compile(r"(?<=[^\s$])\$(?=[^\W\d_]\S)")
_UNDERSCORES = re.compile(r"^_|(?<!\s)\s++_(?=[a-z0-9](?![^\W_]*_))")


def read_field(lines: list[str], problems: list[Problem]) -> str:
    """Parse a data field. Its first line has the tag, and each other line starts a subfield."""
    head = DATA_FIELD.match(lines[0]) or FIELD_HEAD.match(lines[0])
    assert head
    marks, first = head["marks"], lines[0][head.end("marks") :]
    sign = head.groupdict().get("sign") or lines[1].lstrip()[0]
    if sign == "_":
        subfields = _as_koha_writes([first, *lines[1:]], coded=head["tag"][0] == "1")
    elif len(lines) == 1:
        subfields = _subfields(first, sign, marks, lines[0], problems)
    else:
        subfields = "".join(
            _subfields(line.strip(), start["sign"], " ", lines[0], problems)
            for line in (first, *lines[1:])
            if (start := _SUBFIELD.match(line))
        )
    return _indicators(marks) + subfields


def _as_koha_writes(lines: list[str], *, coded: bool) -> str:
    """Parse Koha's `_aRota` subfields, one to a line or all on one. Coded data keeps its blanks."""
    if len(lines) == 1:
        field = _UNDERSCORES.sub(DELIMITER, lines[0])
    else:
        field = "".join(DELIMITER + line.lstrip()[1:] for line in lines if line)
    trimmed, blanks = re.subn(f"({DELIMITER}.) ", r"\1", field)
    return trimmed if blanks == field.count(DELIMITER) and not coded else field


def _subfields(text: str, sign: str, marks: str, line: str, problems: list[Problem]) -> str:
    spaced = text[len(sign) + 1 : len(sign) + 2].isspace()
    apart = marks[-1:].isspace() and len(marks) != 3
    if sign == "|":
        bars = _SPACED_BARS if spaced else _BARS
        field = bars.sub(lambda bar: DELIMITER + bar[0][1:], text)
    elif spaced and _AS_YAZ.fullmatch(marks):
        return _as_yaz_writes(text, sign, line, problems)
    else:
        if spaced and apart:
            text = _with_inner_dollars(text, line, problems)
        field = delimited(text, sign, line, problems)
    spaced_later = bool(_SPACED_CODE.search(field, 2))
    if (spaced and (apart or spaced_later or sign == "|")) or (apart and spaced_later):
        return _AROUND_CODE.sub(r"\1", field)
    return field.replace(f" {DELIMITER}", DELIMITER) if apart else field


def _with_inner_dollars(text: str, line: str, problems: list[Problem]) -> str:
    """Treat "$h" in "$a Ke$ha $f 1987-" as text if a later code has blanks around it, and warn."""
    inner = _INNER_DOLLAR.search(text)
    if not inner:
        return text
    is_text = bool(re.search(r"\s\$\w\s", text))
    word, reading = text[inner.end() :].split()[0][:20], "text" if is_text else "a subfield"
    detail = f'"${word}" has no blanks around its code, and was read as {reading}.'
    problems.append(Problem(codes.MENDED_FIELD, detail, line[:1000]))
    return _INNER_DOLLAR.sub("{dollar}", text) if is_text else text


def _as_yaz_writes(text: str, sign: str, line: str, problems: list[Problem]) -> str:
    """Parse yaz-marcdump's style, in which a subfield code needs a space on each side."""
    delimiter = re.escape(sign)
    field = re.sub(rf" {delimiter}([^\W_])(?: |$)", f"{DELIMITER}\\1", f" {text}")
    if kept := re.search(rf"{delimiter}[^\W_]\S{{0,20}}", field):
        detail = f'"{kept[0]}" was read as text, since the subfield codes here are spaced.'
        problems.append(Problem(codes.MENDED_FIELD, detail, line[:1000]))
    return field


def _indicators(marks: str) -> str:
    """Return two indicators. If only one is written, its column shows which of the two it is."""
    if "[" in marks:
        return marks.strip()[1:3].translate(BLANK_MARKS)
    written = "".join(marks.split())
    if len(written) == 1:
        before = marks[: marks.index(written)]
        if (before.count("\t") or len(before)) > 1:
            written = " " + written
    return written.translate(BLANK_MARKS).ljust(2)
