"""Find tags in XML that may be cut off or malformed, without parsing it."""

import re
import sys
from bisect import bisect
from collections.abc import Iterator
from functools import lru_cache
from html import unescape
from typing import NamedTuple

PREFIX = rb"(?:[\w.-]{1,60}:)?"
OPAQUE = re.compile(rb"<!(?:--.*?(?:-->|\Z)|\[CDATA\[.*?(?:\]\]>|\Z))", re.DOTALL)
"""Comments and CDATA sections, in which nothing is a tag."""

_TAG = re.compile(rb"<(/?)%b([\w.-]+)(?:\s[^<>]*)?/?>" % PREFIX)
_TEXT = re.compile(rb"\s*<!\[CDATA\[(.*?)\]\]>|([^<]*)", re.DOTALL)
_ATTRIBUTE = re.compile(rb"""\s([\w:.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_REFERENCE = re.compile(r"&(?:#([0-9]{1,8})|#x([0-9A-Fa-f]{1,8})|\w{1,40});")


class Tag(NamedTuple):
    start: int
    end: int
    name: bytes
    """Without its prefix."""
    opens: bool
    closes: bool
    """The tag of an empty element does both."""


class Element(NamedTuple):
    attributes: dict[str, str]
    text: str
    """Up to the first child, and trimmed."""
    end: int
    """Of the start tag."""


def find_tags(data: bytes, *names: bytes) -> list[Tag]:
    """The start and end tags with these names, whatever their prefix, in order."""
    found = sorted(tag for name in names for tag in _tags_named(data, name))
    edges = opaque_edges(data) if found else []
    return [tag for tag in found if bisect(edges, tag.start) % 2 == 0] if edges else found


def first_element(data: bytes, name: bytes) -> Element | None:
    """`data` should have no comments."""
    tag = next((tag for tag in _tags_named(data, name) if tag.opens), None)
    if not tag:
        return None
    pairs = _ATTRIBUTE.findall(data, tag.start, tag.end)
    content = None if tag.closes else _TEXT.match(data, tag.end)
    text = content[1].decode(errors="replace") if content and content[1] else ""
    return Element(
        {key.decode(): _value(value) for key, _, value in pairs},
        _value(content[2]) if content and content[2] else text.strip(),
        tag.end,
    )


def text_of(data: bytes, name: bytes) -> str:
    element = first_element(data, name)
    return element.text if element else ""


def opaque_edges(data: bytes) -> list[int]:
    """Where comments and CDATA sections start and end."""
    if b"!" not in data:
        return []
    return [edge for match in OPAQUE.finditer(data) for edge in match.span()]


def unescaped(text: str) -> str:
    """As XML reads references. HTML would take the non-sorting marks for Windows-1252."""
    return _REFERENCE.sub(_character, text)


def _character(reference: re.Match[str]) -> str:
    decimal, hexadecimal = reference.groups()
    if not decimal and not hexadecimal:
        return unescape(reference[0])
    number = int(decimal) if decimal else int(hexadecimal, 16)
    return "\ufffd" if 0xD800 <= number < 0xE000 or number > sys.maxunicode else chr(number)


def _value(raw: bytes) -> str:
    return unescaped(raw.decode(errors="replace")).strip()


@lru_cache(maxsize=64)
def _name_pattern(name: bytes) -> re.Pattern[bytes]:
    return re.compile(re.escape(name) + rb"(?=[\s>/])")


def _tags_named(data: bytes, name: bytes) -> Iterator[Tag]:
    """Looking for the name is many times faster than trying every "<"."""
    for found in _name_pattern(name).finditer(data):
        place = found.start()
        start = data.rfind(b"<", max(0, place - 64), place)
        if start >= 0 and (tag := _TAG.match(data, start)) and tag.span(2) == found.span():
            closes = bool(tag[1]) or tag[0].endswith(b"/>")
            yield Tag(start, tag.end(), name, not tag[1], closes)
