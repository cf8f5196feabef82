"""Match an ISO 2709 record's directory to its fields, even where the numbers are wrong."""

import re
from functools import lru_cache
from itertools import accumulate
from operator import itemgetter
from struct import Struct
from typing import NamedTuple

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.record import Unreadable
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits
from unimarc2rdf._system.plain_text import counted

_END = b"\x1e"
_TAGS = {b"%03d" % number: f"{number:03}" for number in range(1000)}
_LENGTHS = [b"%04d" % number for number in range(10_000)]
_STARTS = [b"%05d" % number for number in range(10_000)]
_DIRECTORY = re.compile(rb"(?>(?:[0-9A-Za-z]{3}[0-9 -]{9})+)")


class Layout(NamedTuple):
    leader: str
    tags: list[str]
    fields: list[bytes]
    body: bytes
    """All the record's fields as undecoded bytes, joined by field terminators."""
    problems: tuple[Problem, ...] = ()


@lru_cache(maxsize=256)
def _entries(count: int) -> Struct:
    return Struct("3s4s5s" * count)


def valid_layout(raw: bytes) -> Layout | None:
    """Split a valid record, given without its terminator, into fields. Return None if irregular."""
    base = raw.find(_END) + 1
    if len(raw) >= len(_STARTS) or base < 49 or raw[-1] != 0x1E:
        return None
    body = raw[base:-1]
    fields = body.split(_END)
    if base != 25 + 12 * len(fields) or raw[:5] != b"%05d" % (len(raw) + 1):
        return None
    entries = _entries(len(fields)).unpack_from(raw, 24)
    sizes = [len(field) + 1 for field in fields]
    if (
        raw[12:17] != _STARTS[base]
        or entries[1::3] != itemgetter(*sizes)(_LENGTHS)
        or entries[2::3] != itemgetter(0, *accumulate(sizes[:-1]))(_STARTS)
    ):
        return None
    try:
        tags = list(itemgetter(*entries[::3])(_TAGS))
    except KeyError:
        return None
    return Layout(raw[:24].decode("latin-1"), tags, fields, body)


def recover(raw: bytes, *, terminated: bool) -> Layout:
    """Split a damaged record into fields, or raise Unreadable if their tags are uncertain."""
    if raw.count(_END) > limits.RECORD_PARTS:
        detail = f"The record has over {limits.RECORD_PARTS:,} fields."
        raise Unreadable(codes.OVERSIZED_RECORD, detail)
    faults = []
    unwrapped = raw.translate(None, b"\r\n")
    if unwrapped != raw and unwrapped[:5] == b"%05d" % (len(unwrapped) + 1):
        raw = unwrapped
        faults.append("line breaks were inserted")
    head, fields = _split(raw, faults, terminated=terminated)
    leader, tags, fields, fault = _match(head, fields)
    if fault:
        faults.append(fault)
    elif len(leader) == 24 and not faults:
        if leader[:5] != b"%05d" % (len(raw) + 1):
            faults.append(f"the leader gives the length as {_shown(leader[:5])}")
        elif leader[12:17] != b"%05d" % (len(head) + 1):
            faults.append(f"the leader gives the base address as {_shown(leader[12:17])}")
    if not leader:
        faults.append("the leader is missing")
    detail = f"All fields were found, though {' and '.join(faults)}."
    problems = (Problem(codes.WRONG_LENGTHS, detail),) if faults else ()
    names = [tag.decode("latin-1") for tag in tags]
    return Layout(leader.decode("latin-1"), names, fields, _END.join(fields), problems)


def _split(raw: bytes, faults: list[str], *, terminated: bool) -> tuple[bytes, list[bytes]]:
    """Return a record's leader plus directory, and its fields. Bad terminators go in `faults`."""
    head, _, body = raw.partition(_END)
    *fields, rest = body.split(_END)
    if rest.strip(b" \t\r\n\x00\x1a"):
        if terminated:
            fields.append(rest)
            faults.append("the last field terminator is missing")
        elif len(rest) > 1:  # One byte is what is left of the record terminator.
            raise Unreadable(codes.DAMAGED_RECORD, "The record is cut off inside a field.")
    if fields[-1:] == [b""] and len(head) == 12 + 12 * len(fields):
        fields.pop()
        faults.append("the last field has two terminators")
    if not fields:
        raise Unreadable(codes.DAMAGED_RECORD, f"The record has no field after {_shown(head)}.")
    if not terminated:
        faults.append("the record terminator is missing")
    return head, fields


def _match(head: bytes, fields: list[bytes]) -> tuple[bytes, list[bytes], list[bytes], str]:
    """Return the leader, the tags, the fields in directory order, and any fault in words."""
    sizes = [len(field) + 1 for field in fields]
    if sum(sizes) > 9_999 and (widened := _widened(head, sizes)):
        return *widened, fields, "its numbers are too large for ISO 2709"
    split = len(head) - 12 * len(fields)
    leader, directory = head[:split], head[split:]
    leader = leader[-24:] if not leader[:-24].strip() else leader
    if split < 0 or len(leader) > 30 or not _DIRECTORY.fullmatch(directory):
        raise _mismatch(head, fields)
    entries = Struct("3s4s5s" * len(fields)).unpack(directory)
    tags = list(entries[::3])
    lengths = [int(length) if length.isdigit() else 0 for length in entries[1::3]]
    starts = [int(start) if start.isdigit() else 0 for start in entries[2::3]]
    characters = [len(field.decode(errors="replace")) + 1 for field in fields]
    for measured, fault in ((sizes, ""), (characters, "its lengths count characters, not bytes")):
        places = zip(accumulate(measured, initial=0), measured, strict=False)
        unclaimed = dict(zip(places, fields, strict=True))
        wanted = list(zip(starts, lengths, strict=True))
        if set(wanted) == unclaimed.keys():
            return leader, tags, [unclaimed[place] for place in wanted], fault
    # The numbers are wrong. Take the fields as stored, unless the directory shows another order.
    in_order = starts == sorted(starts) or lengths == [size % 10_000 for size in sizes]
    if len(leader) != 24:  # Part of the leader taken for an entry would shift every tag.
        raise _mismatch(head, fields)
    if not in_order:
        raise Unreadable(codes.DAMAGED_RECORD, "The directory does not match the record's fields.")
    return leader, tags, fields, "the numbers in its directory are wrong"


def _widened(head: bytes, sizes: list[int]) -> tuple[bytes, list[bytes]] | None:
    """Return the leader and tags if long numbers overflow their directory entries, else None."""
    end, tags = len(head), []
    for size, start in reversed(list(zip(sizes, accumulate(sizes, initial=0), strict=False))):
        numbers = b"%04d%05d" % (size, start)
        if not head.endswith(numbers, 3, end):
            return None
        end -= len(numbers) + 3
        tags.append(head[end : end + 3])
    if end > 30 or end + 12 * len(sizes) == len(head):
        return None
    leader = head[:end]
    return b"99999" + leader.lstrip(b"0123456789")[:19].ljust(19), tags[::-1]


def _mismatch(head: bytes, fields: list[bytes]) -> Unreadable:
    if _DIRECTORY.fullmatch(head[24:]):
        listed = counted((len(head) - 24) // 12, "field")
        detail = f"The directory lists {listed}, but the record has {len(fields):,}."
    else:
        detail = f"No leader and directory can be recognised in {_shown(head)}."
    return Unreadable(codes.DAMAGED_RECORD, detail)


def _shown(data: bytes) -> str:
    return f'"{data[:40].decode("ascii", "replace")}{"..." if len(data) > 40 else ""}"'
