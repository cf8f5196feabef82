"""MARCXML and MarcXchange, bare or inside any envelope: find the record elements.

Each element is parsed alone, so that one malformed record costs only itself, and no parser ever
sees a DTD.
"""

import codecs
import re
from bisect import bisect
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from html import unescape

from unimarc2rdf._read import codes
from unimarc2rdf._read.assemble import assemble
from unimarc2rdf._read.charsets import decode
from unimarc2rdf._read.oai_header import header_in
from unimarc2rdf._read.record import Chunk, Problem, Record, Rejected, Unreadable
from unimarc2rdf._read.xml_record import read_element

_PREFIX = rb"(?:[\w.-]{1,60}:)?"
_NAME = re.compile(rb"record(?=[\s>/])")
_RECORD_TAG = re.compile(rb"<(/?)%brecord(?:\s[^<>]*)?/?>" % _PREFIX)
_OPAQUE = re.compile(rb"<!(?:--.*?(?:-->|\Z)|\[CDATA\[.*?(?:\]\]>|\Z))", re.DOTALL)
_FIELD = re.compile(rb"<%b(?:leader|controlfield|datafield|subfield)[\s>]" % _PREFIX)
_ROOT = re.compile(rb"<([A-Za-z_][\w.:-]*)")
_DECLARATION = re.compile(rb"""<\?xml[^<>]*encoding\s*=\s*["']([\w.-]+)""")
_IDENTIFIER = re.compile(rb"""tag\s*=\s*["']001["'][^<>]*>([^<]{0,100})<""")
_PACKED = re.compile(rb"<%brecordData[^<>]*>\s*(?:<!\[CDATA\[(.*)\]\]>|(&[^<]*))" % _PREFIX, re.S)
_COMPLAINT = re.compile(rb"<%b(?:message|error)(?:\s[^<>]*)?>([^<]{1,200})" % _PREFIX)


def has_fields(data: bytes) -> bool:
    return bool(_FIELD.search(data))


def objection(start: bytes) -> str:
    """Why a file that starts so is not worth reading, if it is not."""
    root = _root(start)
    local = root.rpartition(b":")[2].decode()
    if b"<!ENTITY" in _OPAQUE.sub(b"", start) and local != "RDF":
        return "it declares XML entities, which are never expanded; export it without them"
    if has_fields(start):
        return ""
    if local == "RDF":
        return "it seems to be RDF (RDF/XML), not catalogue records"
    if local.lower() == "html":
        return "it seems to be a web page (HTML)"
    if any(_record_tags(start)):
        return ""
    if complaint := _COMPLAINT.search(start):
        return f'it is a reply without records: "{complaint[1].decode(errors="replace").strip()}"'
    return f"it is XML without MARC records (the root element is <{local[:60]}>)"


def last_boundary(data: bytearray, head: bytes) -> int:
    opaque: list[int] | None = None
    end = len(data)
    earliest = max(0, end - (2 << 20))  # Anything before has been searched already.
    while (end := data.rfind(b"record", earliest, end)) > 0:
        tag = _tag_at(data, end)
        if tag and tag[1]:
            opaque = _opaque_edges(data) if opaque is None else opaque
            if bisect(opaque, end) % 2 == 0:
                return tag.end()
    return 0


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    yield from _records(chunk.data, chunk.encoding, _declared_codec(chunk.head[:200]))
    root = _root(chunk.head) if chunk.last else b""
    if chunk.last and not _is_closed(chunk.data, root):
        yield Problem(codes.TRUNCATED_FILE, f"The file ends before </{root.decode()[:60]}>.")


def _is_closed(data: bytes, root: bytes) -> bool:
    """Whether the last chunk ends the document, or is a run of whole records without one."""
    last = deque(_record_tags(data), maxlen=1)
    if last and not last[0][1] and not last[0][0].endswith(b"/>"):
        return False
    rest = _OPAQUE.sub(_unless_open, data[last[0].end() if last else 0 :])
    if rest.rfind(b"<") > rest.rfind(b">"):
        return False
    return root.rpartition(b":")[2] == b"record" or b"</" + root in rest.rpartition(b"<?xml ")[2]


def _unless_open(section: re.Match[bytes]) -> bytes:
    return b"" if section[0].endswith((b"-->", b"]]>")) else b"<"


def _root(head: bytes) -> bytes:
    match = _ROOT.search(_OPAQUE.sub(b"", head))
    return match[1] if match else b""


@lru_cache(maxsize=8)
def _declared_codec(head: bytes) -> str:
    """The declared character set, if it is one that keeps ASCII as it is."""
    if match := _DECLARATION.search(head):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(match[1].decode()).name
            sample = bytes(range(32, 127)) + b"\\u0041"
            if sample.decode(name) == sample.decode() and name not in ("utf-8", "ascii", "idna"):
                return "cp1252" if name == "iso8859-1" else name
    return ""


def _opaque_edges(data: bytes | bytearray) -> list[int]:
    """Where comments and CDATA sections start and end."""
    if 0x21 not in data:
        return []
    return [edge for match in _OPAQUE.finditer(data) for edge in match.span()]


def _tag_at(data: bytes | bytearray, name: int) -> re.Match[bytes] | None:
    start = data.rfind(b"<", max(0, name - 64), name)
    tag = _RECORD_TAG.match(data, start) if start >= 0 else None
    return tag if tag and data.find(b"record", start, name + 6) == name else None


def _record_tags(data: bytes) -> Iterator[re.Match[bytes]]:
    opaque = _opaque_edges(data)
    for name in _NAME.finditer(data):
        if (tag := _tag_at(data, name.start())) and bisect(opaque, name.start()) % 2 == 0:
            yield tag


def _spans(data: bytes) -> Iterator[tuple[bytes, bool]]:
    """The innermost record elements (true), and all that lies between them (false)."""
    position, opened = 0, False
    for tag in _record_tags(data):
        if tag[1]:
            yield data[position : tag.end()], opened
            position, opened = tag.end(), False
        else:
            yield data[position : tag.start()], False
            position, opened = tag.start(), True
            if tag[0].endswith(b"/>"):
                yield tag[0], True
                position, opened = tag.end(), False
    yield data[position:], False


def _records(
    data: bytes, encoding: str | None, codec: str, *, packed: bool = False
) -> Iterator[Record | Rejected | Problem]:
    header = None
    for raw, whole in _spans(data):
        if not whole and len(raw) < 8:
            continue
        try:
            if whole and not packed and b"recordData" in raw and (inner := _PACKED.search(raw)):
                yield from _unpacked(inner, encoding, codec)
            elif whole and has_fields(raw):
                text, doubts = decode(raw, encoding, codec=codec)
                leader, tags, fields, problems, joined = read_element(text)
                record = assemble(leader, tags, fields, doubts + problems, joined)
                yield header.applied_to(record) if header else record
            elif whole:
                header = header_in(raw)
                if not header or not header.deleted:
                    raise _without_fields(raw)
                yield header.deletion()
            elif has_fields(_OPAQUE.sub(b"", raw)):
                raise Unreadable(codes.DAMAGED_RECORD, "The record lacks its start or end tag.")
        except Unreadable as error:
            name = match[1].decode(errors="replace") if (match := _IDENTIFIER.search(raw)) else ""
            yield Rejected(error.problem, name.strip(), raw.strip() + b"\n")
        header = None if whole else header_in(raw)


def _unpacked(
    packed: re.Match[bytes], encoding: str | None, codec: str
) -> Iterator[Record | Rejected | Problem]:
    """An SRU record that is sent as a string."""
    text, doubts = decode(packed[1] or packed[2] or b"", encoding, codec=codec)
    if doubts and doubts[0].code.severity == "error":
        raise Unreadable(doubts[0].code, doubts[0].detail)
    data = (text if packed[1] else unescape(text)).encode()
    if not has_fields(data):
        raise _without_fields(data)
    yield from doubts
    yield from _records(data, "utf-8", "", packed=True)


def _without_fields(raw: bytes) -> Unreadable:
    if b"diagnostic" in raw and (complaint := _COMPLAINT.search(raw)):
        detail = f'The server said "{complaint[1].decode(errors="replace").strip()}".'
        return Unreadable(codes.FAILED_REPLY, detail)
    if raw.count(b"<") <= 2:
        return Unreadable(codes.DAMAGED_RECORD, "The record has no fields.")
    kind = "Dublin Core" if b"purl.org/dc/" in raw or b"<dc:" in raw else "XML without MARC fields"
    return Unreadable(
        codes.FOREIGN_RECORD, f"The record seems to be {kind}, not UNIMARC Authorities."
    )
