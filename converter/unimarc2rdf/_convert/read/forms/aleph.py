"""Read Aleph sequential, `000000012 200 1 L $$aRota`, whose lines start with a record number."""

import re
from collections.abc import Iterator
from functools import partial

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import assemble, plain
from unimarc2rdf._convert.read.forms.text_records import lines_of, read_groups
from unimarc2rdf._convert.read.record import DELIMITER, Chunk, Record, Rejected, Unreadable
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

FIELD_LINE = re.compile(rb"[\r\n]([0-9]{9}) [0-9A-Z]{3}[ -~]{2} [A-Z] ")

_LINE = re.compile(r"[0-9]{9} ([0-9A-Za-z]{3})(..) [A-Z](?: (.*)|$)")
_HEAD = re.compile(rb"[0-9] (?:LDR|001)   L ")
_SUBFIELD = re.compile(r"\$\$(?!\$)")


def last_boundary(data: bytearray, head: bytes) -> int:
    for reach in (limits.NEAR_BYTES, limits.FAR_BYTES):
        boundary, number = 0, None
        for line in FIELD_LINE.finditer(data, max(0, len(data) - reach)):
            if number and line[1] != number:
                boundary = line.start() + 1
            number = line[1]
        if boundary:
            return boundary
    return 0


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    headed = bool(_HEAD.search(chunk.head))
    return read_groups(chunk, _groups(chunk.data), partial(_read, headed=headed))


def _groups(data: bytes) -> Iterator[bytes]:
    start = end = numbered_end = 0
    number = first_tag = b""
    for line, line_start, line_end in lines_of(data):
        if line[:9].isdigit() and line[9:10] == b" ":
            again = line[10:13] == first_tag and first_tag in (b"FMT", b"LDR")
            if line[:9] != number or again:
                # A damaged line between records goes to the next one if that lacks its first line.
                lacking = bool(number) and numbered_end < end and line[10:13] != first_tag
                if (end := numbered_end if lacking else end) > start:
                    yield data[start:end]
                start, number, first_tag = end if lacking else line_start, line[:9], line[10:13]
            numbered_end = line_end
        if line:
            end = line_end
    if end > start:
        yield data[start:end]


def _read(lines: list[str], doubts: tuple[Problem, ...], *, headed: bool) -> Record | None:
    leader, tags, fields = "", [], []
    if not any("$$" in line or _LINE.match(line) for line in lines):
        return None
    for line in map(plain, lines):
        match = _LINE.match(line)
        if not match:
            raise Unreadable(codes.DAMAGED_RECORD, f'The line "{line[:60]}" is not a field.')
        tag, indicators, value = match[1], match[2], match[3] or ""
        if tag < "010" or tag in ("LDR", "100"):  # Coded data has carets for blanks.
            value = value.replace("^", " ")
        if tag == "LDR":
            leader = value.replace("-", " ")
        elif tag != "FMT":
            tags.append(tag)
            if tag >= "010" or value.startswith("$$"):
                value = indicators + _SUBFIELD.sub(DELIMITER, value)
            fields.append(value.replace("{dollar}", "$"))
    if headed and not leader and "001" not in tags and "DEL" not in tags:
        detail = f"Unlike other records, Aleph record {lines[0][:9]} has no leader and no 001."
        raise Unreadable(codes.DAMAGED_RECORD, detail)
    return assemble(leader, tags, fields, doubts, system_number=lines[0][:9])
