"""Code shared by line notation, MarcEdit and Aleph, in which each field is a line of text."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, pairwise
from typing import NamedTuple

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import check_parts
from unimarc2rdf._convert.read.charsets.choice import decode
from unimarc2rdf._convert.read.record import (
    DELIMITER,
    Chunk,
    Record,
    Rejected,
    Unreadable,
    identifier_in,
)
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

DAGGERS = "‡ǂ▼"
"""The non-ASCII signs that catalogues print for the subfield delimiter."""
SIGN = f"(?:\\$\\$?|[|_]|{'|'.join(DAGGERS)})".encode()
TITLES = Problem(codes.SKIPPED_TEXT, "Lines that are not part of a record were ignored.")

# A line ending that is converted twice on Windows becomes CR CR LF.
_LINE = re.compile(rb"[^\r\n]*(?:\r?\r?\n|\r)|[^\r\n]+")
_BREAK = re.compile(r"\r?\r?\n|\r")
_BLANK = b" \t\r\n\x0c\x00\x1a"
_BLANK_LINE = re.compile(rb"[\r\n](?:(?<=\n)[ \t]*+\r{0,2}\n|[ \t]*+\r(?=[^\r\n]))")
_IDENTIFIER = re.compile(rb"(?:^|[\r\n])(?:[0-9]{9} |=| *)001(?:   L|:)?[ \t]+([^\r\n]{0,100})")
_TAGGED = re.compile(rb"[ \t]{0,40}(?:=?[0-9]{3}|%b[a-z0-9])" % SIGN)
_SIGNS = {sign: re.compile(rf"{re.escape(sign)}(?=[^\W_])") for sign in ("$", "$$", *DAGGERS)}
_PRICE = re.compile(r"\$(?=[0-9]{1,3}(?:[.,][0-9]{2}| [^\s$0-9]))")
# Where a blank follows the codes, "$5 g" is a subfield.
_BLANK_AFTER_CODE = re.compile(r"^\$+[0-9]\s|\$[a-z]\s")
_PRICE_AMONG_BLANKS = re.compile(rf"(?!\$[0-9] ){_PRICE.pattern}")

# Builds a record from its lines and decoding problems, or returns None if the lines are no record.
Reader = Callable[[list[str], tuple[Problem, ...]], Record | None]


def lines_of(data: bytes) -> Iterator[tuple[bytes, int, int]]:
    """Yield each line with its start and end offsets. A blank line is yielded as b""."""
    for match in _LINE.finditer(data):
        line = match[0].removeprefix(codecs.BOM_UTF8)
        yield line if line.strip(_BLANK) else b"", match.start(), match.end()


class Paragraphs(NamedTuple):
    """Splits text into records at a blank line, a leader, a second 001 or a second COMARC 000."""

    leader: re.Pattern[bytes]
    number: re.Pattern[bytes]
    """Matches the line of COMARC's 000, the record number, which comes before the 001."""
    identifier: re.Pattern[bytes]

    def last_boundary(self, data: bytearray, head: bytes) -> int:
        if not self._double_spaced(head):
            for reach in (limits.NEAR_BYTES, limits.FAR_BYTES):
                blanks = _BLANK_LINE.finditer(data, max(0, len(data) - reach))
                if end := max((blank.end() for blank in blanks), default=0):
                    return end
        for pattern in self:
            line_starts = re.compile(rb"[\r\n](?=%b)" % pattern.pattern)
            found = line_starts.finditer(data, max(0, len(data) - limits.FAR_BYTES))
            start = max((match.end() for match in found), default=0)
            if start or pattern.match(data.removeprefix(codecs.BOM_UTF8)):
                return start
        return 0

    def split(self, chunk: Chunk) -> Iterator[bytes]:
        data, spaced = chunk.data, self._double_spaced(chunk.head)
        start = end = blanks = 0
        seen: set[re.Pattern[bytes]] = set()
        for line, line_start, line_end in lines_of(data):
            if not line:
                blanks += 1
                continue
            single = self.identifier.match(line) or self.number.match(line)
            separated = blanks > (spaced and bool(_TAGGED.match(line)))
            if separated or not end or (single and single.re in seen) or self.leader.match(line):
                if end:
                    yield data[start:end]
                start, seen = line_start, set()
            if single:
                seen.add(single.re)
            end, blanks = line_end, 0
        if end:
            yield data[start:end]

    def _double_spaced(self, head: bytes) -> bool:
        """True if a blank line follows every line, as in text copied from a word processor."""
        lines = [line for line, _, _ in islice(lines_of(head), 200)]
        fields = [line for line in lines if _TAGGED.match(line) or self.leader.match(line)]
        return (
            not any(map(all, pairwise(lines)))
            and bool(fields)
            and any(pattern.match(fields[0]) for pattern in self)
        )


def delimited(text: str, sign: str, line: str, problems: list[Problem]) -> str:
    """Replace `sign` by DELIMITER where a subfield code follows. A price like $5.00 stays text."""
    prices = _PRICE_AMONG_BLANKS if _BLANK_AFTER_CODE.search(text) else _PRICE
    if "$" in sign and (price := prices.search(text, len(sign))):
        text = sign + prices.sub("{dollar}", text[len(sign) :])
        amount = price.string[price.start() :].split()[0][:12]
        detail = f'"{amount}" was read as a price, not as a subfield.'
        problems.append(Problem(codes.MENDED_FIELD, detail, line[:1000]))
    return _SIGNS[sign].sub(DELIMITER, text)


def read_groups(
    chunk: Chunk, groups: Iterable[bytes], read: Reader
) -> Iterator[Record | Rejected | Problem]:
    """Decode each group of lines in a chunk, and yield the record that `read` makes of it."""
    ending = chunk.data[-1000:].rstrip(b"\x00\x1a")
    for raw, following in pairwise(chain(groups, [b""])):
        try:
            if len(raw) > limits.RECORD_PARTS:
                check_parts(max(map(raw.count, map(str.encode, f"\n\r${{|_{DAGGERS}"))))
            if chunk.cut_short and not following and not _BLANK_LINE.search(ending[-4:]):
                raise Unreadable(codes.DAMAGED_RECORD, "The file is cut off inside this record.")
            yield _read(raw, chunk.encoding, read) or TITLES
        except Unreadable as error:
            name = identifier_in(raw, _IDENTIFIER)
            newline = b"\r\n" if b"\r\n" in raw else b"\n"
            yield Rejected(error.problem, name, raw.rstrip(b"\r\n") + newline * 2)
    if chunk.last and ending.strip(_BLANK) and not ending.rstrip(b" \t").endswith((b"\n", b"\r")):
        yield Problem(codes.OPEN_LAST_LINE, "The file's last line has no line break.")


def _read(raw: bytes, encoding: str | None, read: Reader) -> Record | None:
    raw = raw.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a").rstrip(b"\r\n")
    text, doubts = decode(raw, encoding)
    if 0xA4 in raw and text.count("$") > raw.count(b"$"):  # In ISO 5426, 0xA4 is a literal $.
        text = _with_literal_dollars(raw, text)
    # A line copied from a web page may have no-break spaces for all of its blanks.
    lines = [
        line.replace("\xa0", " ") if "\xa0" in line[:10] and " " not in line else line
        for line in _BREAK.split(text)
        if line.strip()
    ]
    return read(lines, doubts)


def _with_literal_dollars(raw: bytes, text: str) -> str:
    signs = iter(re.findall(rb"[$\xa4]", raw))
    return re.sub(r"\$", lambda _: "$" if next(signs, b"$") == b"$" else "{dollar}", text)
