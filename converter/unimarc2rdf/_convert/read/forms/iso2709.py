"""Read ISO 2709: split the bytes into records, even where terminators are lost or stray."""

import codecs
import re
from collections.abc import Iterator

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import assemble
from unimarc2rdf._convert.read.charsets.choice import decode
from unimarc2rdf._convert.read.forms.iso2709_directory import Layout, recover, valid_layout
from unimarc2rdf._convert.read.record import Chunk, Record, Rejected, Unreadable, identifier_in
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

_TERMINATOR = b"\x1d"
_PADDING = b" \t\r\n\x00\x1a\x1e\xff"
_LEADER = re.compile(rb"[0-9 ]{5}[a-z ][ -~]{4}22[0-9 ]{5}[ -~]{3}45[^\x1d-\x1f]{2}0[0-9]{11}")
_DIRECTORY_END = re.compile(rb"\x1e(?<=[0-9]{3}[0-9 ]{9}\x1e)[^\x1d<]{0,300}\x1f")
_IDENTIFIER = re.compile(rb"^[^\x1e]{0,30}?001[0-9 ]{9}[^\x1e]*\x1e([^\x1d-\x1f]{1,100})\x1e")
"""Captures the 001 of a damaged record, if that is the record's first field."""


def recognise(start: bytes) -> bool:
    return bool(_LEADER.match(start) or _DIRECTORY_END.search(start))


def last_boundary(data: bytearray, head: bytes) -> int:
    if end := data.rfind(_TERMINATOR) + 1:
        return end
    leaders = _LEADER.finditer(data, max(1, len(data) - limits.FAR_BYTES))
    return max((leader.start() for leader in leaders), default=0)


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    *pieces, rest = chunk.data.split(_TERMINATOR)
    joined = -1
    for number, piece in enumerate(pieces):
        if number == joined:
            continue
        if layout := valid_layout(piece) or valid_layout(piece := _unpadded(piece)):
            yield _record(piece, layout, chunk.encoding)
        elif _goes_on(piece, following := b"".join(pieces[number + 1 : number + 2])):
            joined = number + 1
            problem = Problem(codes.DAMAGED_RECORD, "The record contains a stray terminator.")
            raw = _TERMINATOR.join((piece, following, b""))
            yield Rejected(problem, identifier_in(piece, _IDENTIFIER), raw)
        elif piece:
            yield from _damaged(piece, chunk.encoding, terminated=True)
    if rest := _unpadded(rest):
        yield from _damaged(rest, chunk.encoding, terminated=False)
        if chunk.last:
            yield Problem(codes.TRUNCATED_FILE, "The file does not end with a record terminator.")


def _unpadded(piece: bytes) -> bytes:
    """Strip the padding before a record, but keep blanks that may stand in for its length."""
    text = piece.lstrip(_PADDING).removeprefix(codecs.BOM_UTF8)
    if not text or text[:5].isdigit():
        return text
    return piece.lstrip(_PADDING[1:]).removeprefix(codecs.BOM_UTF8)


def _goes_on(piece: bytes, following: bytes) -> bool:
    """True if the leader's length shows that the terminator after the piece is a stray byte."""
    stated = piece[:5] == b"%05d" % (len(piece) + len(following) + 2)
    return stated and bool(following.strip(_PADDING)) and not _LEADER.search(following)


def _damaged(
    piece: bytes, encoding: str | None, *, terminated: bool
) -> Iterator[Record | Rejected]:
    """Recover the records in a damaged piece. It holds several if a terminator was lost."""
    found = [leader.start() for leader in _LEADER.finditer(piece, 1)]
    # A long record's length may have more than five digits.
    starts = [0, *(start for start in found if start > 3 or not piece[:start].isdigit())]
    for start, end in zip(starts, [*starts[1:], None], strict=True):
        raw = piece[start:end]
        if not raw.strip(_PADDING):
            continue
        try:
            yield _record(raw, recover(raw, terminated=terminated and end is None), encoding)
        except Unreadable as error:
            yield Rejected(error.problem, identifier_in(raw, _IDENTIFIER), raw + _TERMINATOR)


def _record(raw: bytes, layout: Layout, encoding: str | None) -> Record | Rejected:
    leader, tags, fields, body, problems = layout
    try:
        field_100 = fields[tags.index("100")] if "100" in tags else b""
        text, doubts = decode(body, encoding, field_100)
        return assemble(leader, tags, text.split("\x1e"), problems + doubts, text)
    except Unreadable as error:
        name = fields[tags.index("001")] if "001" in tags else b""
        return Rejected(error.problem, name.decode(errors="replace").strip(), raw + _TERMINATOR)
