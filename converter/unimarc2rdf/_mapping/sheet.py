"""Read one CSV mapping table, whichever separator and character set a spreadsheet saved it with."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from unimarc2rdf._rdf.iris import is_iri
from unimarc2rdf._rdf.namespaces import PREFIXES, abbreviate
from unimarc2rdf._system.errors import MappingError
from unimarc2rdf._system.spreadsheets import unguarded

_YES = {"yes", "y", "true", "1", "x", "r", "oui", "vrai"}
_NO = {"no", "n", "false", "0", "", "nr", "non", "faux"}
_SKOS_PROPERTIES = {
    *("altLabel", "hiddenLabel", "notation", "note", "changeNote", "definition", "editorialNote"),
    *("example", "historyNote", "scopeNote"),
    *("broadMatch", "closeMatch", "exactMatch", "narrowMatch", "relatedMatch"),
}
# Read as Windows-1252, Cyrillic or Greek gives runs of accented letters, and Mac Roman gives Žˆ‰‡.
_NOT_WINDOWS_1252 = re.compile(r"[À-ÿ]{4}|[a-z][Žˆ‰‡][a-z ]|[\x80-\x9f\ufffd]")
# Signs that text is not really Cyrillic or Greek: impossible spellings, or Latin letters mixed in.
_MISSPELT = {
    "cp1251": re.compile(
        r"[а-я][А-Я]|\b[ЪЬЫъьы]\w|[б-джзк-нп-тф-ъь]й|[A-Za-z][А-я]|[А-я][A-Za-z]|\ufffd"
    ),
    "cp1253": re.compile(
        r"[ΐΰ]|[ά-ώ][Ά-Ω]|ς\w|ξ[β-δζθκ-ξπ-τφ-ψ]|[A-Za-z][Ά-ώ]|[Ά-ώ][A-Za-z]|\ufffd"
    ),
}


@dataclass(frozen=True)
class Row:
    path: Path
    number: int
    """The row number that a spreadsheet shows. The header is usually row 1."""
    cells: dict[str, str]
    is_own: bool = False
    """True if the row comes from a library's file in `own/`."""

    def __getitem__(self, column: str) -> str:
        """Return the cell in this column, or an empty string if the table lacks the column."""
        return self.cells.get(column, "")

    @property
    def origin(self) -> str:
        return f"{'own/' * self.is_own}{self.path.name} row {self.number}"

    def error(self, column: str, reason: str) -> MappingError:
        return MappingError(f"{self.path}, row {self.number}, column {column}: {reason}")

    def required(self, column: str) -> str:
        if not self[column]:
            raise self.error(column, "it is empty")
        return self[column]

    def choice(self, column: str, choices: Collection[str]) -> str:
        for choice in choices:
            if choice.lower() == self[column].lower():
                return choice
        names = ", ".join(choice or "nothing" for choice in choices)
        raise self.error(column, f"{self[column]!r} is not one of: {names}")

    def flag(self, column: str) -> bool:
        if self[column].lower() not in _YES | _NO:
            raise self.error(column, f"{self[column]!r} is neither yes nor no")
        return self[column].lower() in _YES

    def character(self, column: str) -> str:
        text = self.required(column).removeprefix("$")
        if len(text) != 1:
            raise self.error(column, f"{self[column]!r} is not one character")
        return text

    def digits(self, column: str, width: int) -> str:
        """Read a tag or kind, restoring the zeros that a spreadsheet drops: `1` gives `001`."""
        if self[column] and not re.fullmatch(f"[0-9]{{1,{width}}}", self[column]):
            raise self.error(column, f"{self[column]!r} is not a number of {width} digits")
        return self[column] and self[column].zfill(width)

    def pattern(self, column: str, around: str = "{}", flags: int = 0) -> re.Pattern[str]:
        try:
            return re.compile(around.format(self.required(column)), re.ASCII | flags)
        except re.error as error:
            raise self.error(column, error.msg) from error

    def template(self, column: str, pattern: re.Pattern[str]) -> str:
        """Read a replacement template, and check that the pattern has each group that it uses."""
        try:
            pattern.sub(self.required(column), "")
        except (re.error, IndexError) as error:
            raise self.error(column, str(error)) from error
        return self[column]

    def indicators(self, column: str) -> str:
        """Read the indicator values listed in a cell as one string, with a space for `#`."""
        return "".join(listed(self[column])).replace("#", " ")

    def term(self, column: str) -> str:
        """Read a property from a cell, as a prefixed name if possible and otherwise as an IRI."""
        text = abbreviate(self[column].removeprefix("<").removesuffix(">"))
        prefix, _, local = text.partition(":")
        known = prefix in PREFIXES and re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", local)
        if text and not known and (prefix in PREFIXES or not is_iri(text)):
            prefixes = ", ".join(PREFIXES)
            raise self.error(column, f"{text!r} is not an IRI or a name prefixed by {prefixes}")
        if text == "rdf:type" or (prefix == "skos" and local not in _SKOS_PROPERTIES):
            raise self.error(column, f"{text!r} cannot be used as the property of a field")
        return text


def listed(cell: str) -> list[str]:
    """Split a cell into tags or codes. Prefer `530; 531`: French Excel reads `530 531` as one."""
    return re.findall(r"[^\s,;]+", cell)


def read_text(path: Path) -> str:
    """Return the text of a table or profile in UTF-8, UTF-16 or Windows-1252, 1251 or 1253."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise MappingError(f"cannot read {path}: {error.strerror}") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise MappingError(f"{path} is a spreadsheet workbook; save it as CSV UTF-8")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        # A few pairs of Cyrillic or Greek letters are valid UTF-8 by chance.
        letters = re.findall(r"[^\0-\x7f]", data.decode("utf-8", "replace"))
        is_legacy = encoding == "utf-8-sig" and letters.count("\ufffd") > 0.7 * len(letters)
        if is_legacy and (text := _in_code_page(data)):
            return text
        line = data.count(b"\n", 0, error.start) + 1
        raise MappingError(
            f"{path}, row {line}: the text is not UTF-8 or UTF-16, and not clearly in "
            "Windows-1252, 1251 or 1253; save the file as CSV UTF-8"
        ) from error


def _in_code_page(data: bytes) -> str:
    western = data.decode("cp1252", "replace")
    is_western = not _NOT_WINDOWS_1252.search(western)
    if is_western and not re.search(r"\b[À-ÿ]{2,3}\b", western):
        return western
    words = re.sub(rb"\$[!-~]", b" ", data)  # In `$pСнято`, the Latin code is not part of the word.
    (fewest, name), (more, _) = sorted(
        (len(sign.findall(words.decode(name, "replace"))), name) for name, sign in _MISSPELT.items()
    )
    if is_western and fewest:
        return western
    # Real headings have some misspellings, but the wrong code page gives many times more.
    text = data.decode(name, "replace")
    return text if more > 4 * fewest and "\ufffd" not in text else ""


def read_sheet(path: Path, columns: Sequence[str], optional: Sequence[str] = ()) -> list[Row]:
    """Return a table's non-empty rows. Columns may be in any order, and extra ones are allowed."""
    header, lines, start, _ = _with_header(path, [*columns, *optional])
    for column in columns:
        if header.count(column) != 1:
            reason = "the header has it twice" if column in header else "the header lacks it"
            raise Row(path, start + 1, {}).error(column, f"{reason}; expected {', '.join(columns)}")
    rows = []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        cells = [unguarded(cell.strip()) for cell in line] + [""] * len(header)
        row = Row(path, number, dict(zip(header, cells, strict=False)))
        if any(cells[len(header) :]):
            reason = "the row has more cells than the header; quote text that holds the separator"
            raise row.error(str(len(header) + 1), reason)
        if any(row[column] for column in (*columns, *optional)):
            rows.append(row)
    return rows


def header_of(path: Path, columns: Sequence[str]) -> list[str]:
    """Return a table's header, which is the line near the top that names the most `columns`."""
    return _with_header(path, columns)[0]


def text_with_columns(path: Path, columns: Sequence[str]) -> tuple[str, list[str], str]:
    """Return a table's text, header and separator, after adding the columns that it lacks."""
    header, _, _, separator = _with_header(path, columns)
    lines = io.StringIO(read_text(path).rstrip("\r\n") + "\r\n", newline="").readlines()
    as_headers = (_header(_split(path, line, separator)[0]) for line in lines)
    at = next((at for at, cells in enumerate(as_headers) if cells == header), 0)
    lacking = [column for column in columns if column not in header]
    lines[at] = separator.join([lines[at].rstrip("\r\n"), *lacking]) + "\r\n"
    return "".join(lines), header + lacking, separator


def _with_header(path: Path, columns: Sequence[str]) -> tuple[list[str], list[list[str]], int, str]:
    """Return a table's header, all its lines, the header's index among them, and the separator."""
    text = read_text(path)
    first_lines = {separator: _split(path, text, separator, 10) for separator in ",;\t|"}
    # Try each separator on the first lines. The header is the line that names the most columns.
    _, separator, start = max(
        (
            (len(set(columns) & set(_header(line))), separator, number)
            for separator, lines in first_lines.items()
            for number, line in enumerate(lines or [[]])
        ),
        key=lambda candidate: candidate[0],
    )
    lines = _split(path, text, separator)
    return _header(lines[start]) if lines else [], lines, start, separator


def _header(line: list[str]) -> list[str]:
    return ["_".join(cell.lower().strip("\ufeff").split()) for cell in line]


def _split(path: Path, text: str, separator: str, most: int | None = None) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        return list(islice(reader, most))
    except csv.Error as error:
        raise MappingError(f"{path}, row {reader.line_num}: {error}") from error
