"""Find tags in XML that may be cut off or malformed, without parsing it."""

import re
import sys
from bisect import bisect
from functools import lru_cache
from html import unescape
from typing import NamedTuple

PREFIX = rb"(?:[\w.-]{1,60}+:)?"
# A comment or CDATA section left open in a value ends with the value, so it hides no later record.
_VALUE = rb"[^<]*?(?:%%b|(?=</%b(?:subfield|controlfield)>))" % PREFIX
_COMMENT = rb"--(?:%b|.*?(?:-->|\Z))" % (_VALUE % b"-->")
_SECTION = rb"\[CDATA\[(?:%b|.*?(?:\]\]>|\Z))" % (_VALUE % rb"\]\]>")
OPAQUE = re.compile(rb"<!(?:%b|%b)" % (_COMMENT, _SECTION), re.DOTALL)
"""Matches XML comments and CDATA sections, whose content must not be taken for tags."""

_OPENING = re.compile(rb"<(/?)%b" % PREFIX)
_ATTRIBUTE = re.compile(rb"""\s([\w:.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_REFERENCE = re.compile(r"&(?:#([0-9]{1,8})|#x([0-9A-Fa-f]{1,8})|\w{1,40});")
_HALVES = re.compile(r"(?ai)&#(5[56]\d{3}|xd[89ab][\da-f]{2});&#(5[67]\d{3}|xd[c-f][\da-f]{2});")


class Tag(NamedTuple):
    start: int
    end: int
    name: bytes
    """The element's name without its namespace prefix."""
    opens: bool
    closes: bool
    """True for an end tag. An empty-element tag such as <record/> both opens and closes."""


class Element(NamedTuple):
    attributes: dict[str, str]
    text: str
    """The element's text up to its first child, without surrounding white space."""
    end: int
    """The offset in the data at which the element's text ends."""


def find_tags(data: bytes, *names: bytes) -> list[Tag]:
    """Return the start and end tags with these names, in order, ignoring namespace prefixes."""
    found = []
    for name in names:
        # Looking for the name is many times faster than trying every "<".
        for rest in re.finditer(re.escape(name) + rb"(?:\s[^<>]*+|/)?>", data):
            place, end = rest.span()
            start = data.rfind(b"<", max(0, place - 64), place)
            if start >= 0 and (opening := _OPENING.fullmatch(data, start, place)):
                opens = not opening[1]
                found.append(Tag(start, end, name, opens, not opens or rest[0].endswith(b"/>")))
    found.sort()
    edges = opaque_edges(data) if found else []
    return [tag for tag in found if bisect(edges, tag.start) % 2 == 0] if edges else found


def first_element(data: bytes, name: bytes) -> Element | None:
    """Return the first element with this name, or None. XML comments are not skipped."""
    match = _element_pattern(name).search(data)
    if not match:
        return None
    attributes = {key.decode(): _value(raw) for key, _, raw in _ATTRIBUTE.findall(match[1] or b"")}
    return Element(attributes, _text(match), match.end())


def text_of(data: bytes, name: bytes) -> str:
    match = _element_pattern(name).search(data)
    return _text(match) if match else ""


def opaque_edges(data: bytes | bytearray) -> list[int]:
    """Return the start and end offsets of all comments and CDATA sections, as one sorted list."""
    if b"!" not in data:
        return []
    return [edge for match in OPAQUE.finditer(data) for edge in match.span()]


def unescaped(text: str) -> str:
    """Decode character references as XML does. HTML's rules would lose the non-sorting marks."""
    return _REFERENCE.sub(_character, with_whole_characters(text)) if "&" in text else text


def with_whole_characters(text: str) -> str:
    """Turn references to a UTF-16 surrogate pair, which Java programs write, into a character."""

    def joined(pair: re.Match[str]) -> str:
        high, low = (int(each[1:], 16) if each[0] in "xX" else int(each) for each in pair.groups())
        if 0xD800 <= high < 0xDC00 <= low < 0xE000:
            return chr(0x10000 + (high - 0xD800 << 10) + low - 0xDC00)
        return pair[0]

    return _HALVES.sub(joined, text) if "&#" in text else text


def _character(reference: re.Match[str]) -> str:
    decimal, hexadecimal = reference.groups()
    if not decimal and not hexadecimal:
        return unescape(reference[0])
    number = int(decimal) if decimal else int(hexadecimal, 16)
    return "\ufffd" if 0xD800 <= number < 0xE000 or number > sys.maxunicode else chr(number)


def _text(element: re.Match[bytes]) -> str:
    _, section, text = element.groups(b"")
    return section.decode(errors="replace").strip() if section else _value(text)


def _value(raw: bytes) -> str:
    return unescaped(raw.decode(errors="replace")).strip()


@lru_cache(maxsize=64)
def _element_pattern(name: bytes) -> re.Pattern[bytes]:
    content = rb"(?:(?<=/>)|\s*<!\[CDATA\[(.*?)\]\]>|([^<]*))"
    return re.compile(rb"<%b%b(\s[^<>]*)?/?>%b" % (PREFIX, name, content), re.DOTALL)
