"""Read MARCXML, MarcXchange and PMB's XML: find the record elements inside any wrapper.

Each record is parsed separately, so that a malformed one does not affect the others, and no parser
ever sees a DTD.
"""

import codecs
import re
from bisect import bisect
from collections.abc import Iterator
from contextlib import suppress

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import assemble, foreign_record
from unimarc2rdf._convert.read.charsets.choice import decode
from unimarc2rdf._convert.read.forms.marcxml_record import read_element
from unimarc2rdf._convert.read.record import Chunk, Record, Rejected, Unreadable, identifier_in
from unimarc2rdf._convert.read.replies.envelope import OAI_PMH, OTHER_VERBS, SRU
from unimarc2rdf._convert.read.replies.oai_header import header_in
from unimarc2rdf._convert.read.replies.xml_documents import RECORD_NAMES
from unimarc2rdf._convert.read.xml_tags import (
    OPAQUE,
    PREFIX,
    Tag,
    find_tags,
    opaque_edges,
    unescaped,
)
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

_MARCXML_FIELD = rb"(?:leader|controlfield|datafield|subfield)[\s>]"
_PMB_FIELD = rb"""f\s[^<>]{0,40}\bc\s*=\s*["'][0-9]{3}["']"""
_FIELD = re.compile(rb"<%b(?:%b|(?P<pmb>%b))" % (PREFIX, _MARCXML_FIELD, _PMB_FIELD))
_SHORTEST_TAG = len("<leader>")
_ROOT = re.compile(rb"<([A-Za-z_][\w.:-]*)")
_DECLARATION = re.compile(rb"""<\?xml[^<>]*encoding\s*=\s*["']([\w.-]+)""")
_IDENTIFIER = re.compile(rb"""\s(?:tag|c)\s*=\s*["']001["'][^<>]*>([^<]{0,100})<""")
_PACKED = re.compile(rb"<%brecordData[^<>]*>\s*(?:<!\[CDATA\[(.*)\]\]>|(&[^<]*))" % PREFIX, re.S)
_COMPLAINT = re.compile(rb"<%b(?:message|error)(?:\s[^<>]*)?>([^<]{1,200})" % PREFIX)


def has_fields(data: bytes) -> bool:
    return bool(_FIELD.search(data))


def objection(start: bytes) -> str:
    """Return the reason to refuse an XML file that starts with these bytes, or "" if none."""
    visible = OPAQUE.sub(b"", start)
    root = match[1].rpartition(b":")[2] if (match := _ROOT.search(visible)) else b""
    if b"<!ENTITY" in visible and root != b"RDF":
        return "it declares XML entities, which are never expanded; export it without them"
    if has_fields(start):
        return ""
    if root == b"RDF":
        return "it seems to be RDF (RDF/XML), not catalogue records"
    if _record_tags(start) or (root in (OAI_PMH, SRU) and not find_tags(start, *OTHER_VERBS)):
        return ""
    if root.lower() == b"html":
        return "it seems to be a web page (HTML)"
    if complaint := _COMPLAINT.search(start):
        return f'it is a reply without records: "{complaint[1].decode(errors="replace").strip()}"'
    return f"it is XML without MARC records (the root element is <{root.decode()[:60]}>)"


def last_boundary(data: bytearray, head: bytes) -> int:
    # Anything further back has been searched already.
    for start in (max(0, len(data) - reach) for reach in (limits.NEAR_BYTES, limits.FAR_BYTES)):
        ends = [start + tag.end for tag in _record_tags(bytes(data[start:])) if not tag.opens]
        edges = opaque_edges(data) if ends else []
        if end := max((end for end in ends if bisect(edges, end - 1) % 2 == 0), default=0):
            return end
    return 0


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    yield from _records(chunk.data, chunk.encoding, _declared_codec(chunk.head[:200]))
    if chunk.last and _ends_in_record_or_tag(chunk.data):
        yield Problem(codes.TRUNCATED_FILE, "The file ends inside a record or a tag.")


def _ends_in_record_or_tag(data: bytes) -> bool:
    last = _record_tags(data)[-1:]
    if last and not last[0].closes:
        return True
    # A comment or CDATA section that is never closed counts as an unfinished tag.
    rest = data[last[0].end if last else 0 :]
    rest = OPAQUE.sub(lambda part: b"" if part[0].endswith((b"-->", b"]]>")) else b"<", rest)
    return rest.rfind(b"<") > rest.rfind(b">")


def _declared_codec(head: bytes) -> str:
    """Return the codec in the XML declaration if it is a legacy superset of ASCII, else ""."""
    if match := _DECLARATION.search(head):
        with suppress(LookupError, ValueError):
            name = codecs.lookup(match[1].decode()).name
            sample = bytes(range(32, 127)) + b"\\u0041"
            if sample.decode(name) == sample.decode() and name not in ("utf-8", "ascii", "idna"):
                return "cp1252" if name == "iso8859-1" else name
    return ""


def _record_tags(data: bytes) -> list[Tag]:
    field = _FIELD.search(data)
    is_pmb = field and field["pmb"]
    return find_tags(data, *RECORD_NAMES) if is_pmb else find_tags(data, b"record")


def _spans(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Yield each innermost record element with its name, and the text between them with b""."""
    position, opened = 0, b""
    for tag in _record_tags(data):
        if tag.opens:
            if tag.start - position >= _SHORTEST_TAG:
                yield data[position : tag.start], b""
            position, opened = tag.start, tag.name
        if tag.closes:
            yield data[position : tag.end], opened
            position, opened = tag.end, b""
    yield data[position:], b""


def _records(
    data: bytes, encoding: str | None, codec: str, *, packed: bool = False
) -> Iterator[Record | Rejected | Problem]:
    header = None
    for raw, element in _spans(data):
        whole = bool(element)
        try:
            if whole and not packed and b"recordData" in raw and (inner := _PACKED.search(raw)):
                yield from _unpacked(inner, encoding, codec)
            elif whole and has_fields(raw):
                text, doubts = decode(raw, encoding, codec=codec)
                leader, tags, fields, problems, joined = read_element(text, element)
                record = assemble(leader, tags, fields, doubts + problems, joined)
                yield header.applied_to(record) if header else record
            elif whole:
                header = header_in(raw)
                if not header or not header.deleted:
                    raise _without_fields(raw)
                yield header.deletion()
            elif has_fields(raw) and has_fields(OPAQUE.sub(b"", raw)):
                raise Unreadable(codes.DAMAGED_RECORD, "The record lacks its start or end tag.")
        except Unreadable as error:
            yield Rejected(error.problem, identifier_in(raw, _IDENTIFIER), raw.strip() + b"\n")
        header = None if whole else header_in(raw)


def _unpacked(
    packed: re.Match[bytes], encoding: str | None, codec: str
) -> Iterator[Record | Rejected | Problem]:
    """Yield the record that an SRU reply holds as an escaped string or a CDATA section."""
    text, doubts = decode(packed[1] or packed[2] or b"", encoding, codec=codec)
    if doubts and doubts[0].code.severity == "error":
        raise Unreadable(doubts[0].code, doubts[0].detail)
    data = (text if packed[1] else unescaped(text)).encode()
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
    return foreign_record(kind)
