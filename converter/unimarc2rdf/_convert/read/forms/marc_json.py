"""Read MARC-in-JSON and Catmandu's JSON, as an array of records or one record after another."""

import codecs
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import (
    assemble,
    check_parts,
    indicator_pair,
    plain,
    subfield,
)
from unimarc2rdf._convert.read.charsets.choice import decode
from unimarc2rdf._convert.read.record import Chunk, Record, Rejected, Unreadable, identifier_in
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

# An object becomes a tuple of pairs, so that a repeated key loses nothing. Numbers stay text.
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_int=str, parse_float=str, strict=False)
_FIRST_KEY = re.compile(
    rb'[\s\[]*\{\s*"([\w@-]{1,40})"\s*:\s*(\[\s*\{\s*"(?:leader|fields|record|_id)")?'
)
_FIELDS = re.compile(rb'"fields"\s*:\s*\[\s*\{\s*"\w{1,3}"\s*:\s*["{0-9]')
_CATMANDU_FIELDS = re.compile(rb'"record"\s*:\s*\[\s*\[\s*"\w{3}"\s*,')
_IDENTIFIER = re.compile(rb'"001"\s*(?::|,[^\]]{0,80}"_"\s*,)\s*"([^"]{0,100})"')
_STRING = re.compile(r'"(?>(?:[^"\\]++|\\.)*)"?', re.DOTALL)
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_BRACKETS = bytes(byte for byte in range(256) if byte not in b"[{]}")
_STRUCTURE = re.compile('[{}"]')
_BETWEEN = re.compile("[ \t\r\n,\\[\\]\x00\x1a\x1e\ufeff]*")


def has_fields(data: bytes) -> bool:
    return b'"subfields"' in data or bool(_CATMANDU_FIELDS.search(data))


def objection(start: bytes) -> str:
    """Return the reason to refuse a JSON file that starts with these bytes, or "" if none."""
    if not start.strip(b" \t\r\n[]{}"):
        return "it is JSON without records"
    first = _FIRST_KEY.match(start)
    named = b'"leader"' in start or b'"subfields"' in start or b'"001"' in start
    if not (named and _FIELDS.search(start)) and not _CATMANDU_FIELDS.search(start):
        return (
            'it is JSON, but not MARC-in-JSON, whose records have "leader" and "fields", '
            'nor that of Catmandu, whose records have "record"'
        )
    if first and first[2]:
        return f'its records are wrapped in "{first[1].decode()}"; give the array alone'
    return ""


def _record_start(head: bytes) -> re.Pattern[bytes]:
    """Return a regex for a record's start. Strings escape their quotes, so none can match it."""
    first = _FIRST_KEY.match(head)
    keys = b"record|_id" if _CATMANDU_FIELDS.search(head) else b"leader|fields"
    return re.compile(rb'\{\s*+"(?:%b|%b)"\s*+:' % (keys, first[1] if first else keys))


def last_boundary(data: bytearray, head: bytes) -> int:
    for reach in (limits.NEAR_BYTES, limits.FAR_BYTES):
        starts = _record_start(head[:1000]).finditer(data, max(0, len(data) - reach))
        if last := max((start.start() for start in starts), default=0):
            return last
    return 0


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    data = chunk.data
    starts = [start.start() for start in _record_start(chunk.head[:1000]).finditer(data)]
    for start, end in pairwise([0, *starts, len(data)]):
        for raw in _apart(data[start:end].removeprefix(codecs.BOM_UTF8)):
            yield from _records(raw, chunk.encoding)
    if chunk.last:
        in_array = b"[" in chunk.head.partition(b"{")[0]
        ending = data.rstrip(b" \t\r\n\x00\x1a" + (b"" if in_array else b","))
        if not ending.endswith(b"]" if in_array else (b"}", b"]")):
            detail = f"The file ends before its closing {'bracket' if in_array else 'brace'}."
            yield Problem(codes.TRUNCATED_FILE, detail)


def _apart(raw: bytes) -> list[bytes]:
    """Split off invalid UTF-8 that follows a whole record, so that the record is still read."""
    try:
        raw.decode()
    except UnicodeDecodeError:
        with suppress(ValueError, RecursionError):
            end = _DECODER.raw_decode(raw[: limits.RECORD_PARTS].decode("latin-1"))[1]
            return [raw[:end], raw[end:]]
    return [raw]


def _records(raw: bytes, encoding: str | None) -> Iterator[Record | Rejected | Problem]:
    text, doubts = decode(raw, encoding)
    first = start = _skip(text, 0)
    while start < len(text):
        end = len(text)
        if not _STRUCTURE.search(text, start):
            yield Problem(codes.SKIPPED_TEXT, "Text between the JSON records was ignored.")
            return
        try:
            if start == first and len(text) > limits.RECORD_PARTS:
                check_parts(max(text.count("{"), text.count("["), text.count(",") // 2))
            value, end = _value(text, start)
            yield _record(value, doubts) if "fields" in value else _catmandu_record(value, doubts)
        except Unreadable as error:
            whole = start == first and _skip(text, end) == len(text)
            yield _rejected(error, raw if whole else text[start:end].encode())
        start = _skip(text, end)


def _skip(text: str, position: int) -> int:
    match = _BETWEEN.match(text, position)
    return match.end() if match else position


def _value(text: str, start: int) -> tuple[dict[str, Any], int]:
    try:
        value, end = _DECODER.raw_decode(text, start)
    except json.JSONDecodeError as error:
        _check_depth(text[start:])
        place = " ".join(text[max(start, error.pos - 30) : error.pos + 30].split())
        detail = f"The JSON is malformed near {place}: {error.msg.removesuffix(' at').lower()}."
        raise Unreadable(codes.DAMAGED_RECORD, detail) from None
    except RecursionError:
        raise _too_deep() from None
    if text.count("{", start, end) + text.count("[", start, end) > limits.NESTING:
        _check_depth(text[start:end])
    keys = [key for key, _ in value] if isinstance(value, tuple) else []
    if (keys.count("fields") or keys.count("record")) != 1:
        raise Unreadable(codes.DAMAGED_RECORD, 'The record needs exactly one "fields" list.')
    return dict(value), end


def _check_depth(text: str) -> None:
    steps = _STRING.sub("", text).encode().translate(_STEPS, _NOT_BRACKETS)
    if max(accumulate(memoryview(steps).cast("b")), default=0) > limits.NESTING:
        raise _too_deep()


def _too_deep() -> Unreadable:
    detail = f"The record's values are nested over {limits.NESTING} deep."
    return Unreadable(codes.OVERSIZED_RECORD, detail)


def _record(record: dict[str, Any], problems: tuple[Problem, ...]) -> Record:
    tags, fields = [], []
    for key, content in _listed(record["fields"], '"fields"'):
        tags.append(tag := plain(key))
        if not isinstance(content, tuple):
            fields.append(plain(_text(content, tag)))
            continue
        field = dict(content)
        indicators = indicator_pair(_text(field.get("ind1"), tag), _text(field.get("ind2"), tag))
        parts = _listed(field.get("subfields", []), f"Field {tag[:20]}")
        subfields = [subfield(code, _text(text, tag)) for code, text in parts]
        fields.append(indicators + "".join(subfields))
    return assemble(_text(record.get("leader"), "leader"), tags, fields, problems)


def _catmandu_record(record: dict[str, Any], problems: tuple[Problem, ...]) -> Record:
    """Build a record from rows like ["250", " ", " ", "a", "Eau"]. "_" means no subfield code."""
    leader, tags, fields = "", [], []
    rows = record["record"]
    if not isinstance(rows, list) or not all(
        isinstance(r, list) and len(r) % 2 and r[2:] for r in rows
    ):
        detail = 'The "record" is not a list of fields, each with indicators, codes and values.'
        raise Unreadable(codes.DAMAGED_RECORD, detail)
    for row in rows:
        tag = plain(_text(row[0], "with no tag")).strip().upper()
        first, second, *rest = (_text(item, tag) for item in row[1:])
        pairs = list(zip(rest[::2], rest[1::2], strict=True))
        bare = plain("".join(text for code, text in pairs if code == "_"))
        subfields = "".join(subfield(code, text) for code, text in pairs if code != "_")
        if tag == "LDR":
            leader = bare
        elif tag != "FMT":
            tags.append(tag)
            fields.append(indicator_pair(first, second) + bare + subfields if subfields else bare)
    # Only Aleph has FMT fields. For its records, Catmandu's _id is the system number.
    from_aleph = any(row[0] == "FMT" for row in rows)
    number = plain(_text(record.get("_id"), "_id")) if from_aleph else ""
    return assemble(leader, tags, fields, problems, system_number=number)


def _listed(value: Any, place: str) -> list[tuple[str, Any]]:
    """Return the (key, value) pairs of a list of JSON objects, or of a single object."""
    items = value if isinstance(value, list) else [value]
    if not all(isinstance(item, tuple) for item in items):
        raise Unreadable(codes.DAMAGED_RECORD, f"{place} has a value that should be a JSON object.")
    return [pair for item in items for pair in item]


def _text(value: Any, tag: str) -> str:
    if value is not None and not isinstance(value, str):
        detail = f"Field {tag[:20]} has a value that should be a JSON string."
        raise Unreadable(codes.DAMAGED_RECORD, detail)
    return value or ""


def _rejected(error: Unreadable, raw: bytes) -> Rejected:
    name = identifier_in(raw, _IDENTIFIER)
    raw = raw.strip().lstrip(b"[,").rstrip(b",")
    if raw.endswith(b"]") and raw.count(b"]") > raw.count(b"["):  # The end of the file's array.
        raw = raw[:-1]
    return Rejected(error.problem, name, raw.strip() + b"\n")
