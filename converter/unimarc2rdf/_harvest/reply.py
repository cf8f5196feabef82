"""Parse one OAI-PMH or SRU reply as a stream.

The envelope, which is the protocol's XML around the records, must be complete and well-formed. The
records are kept as raw bytes, so that one with a forbidden character only causes a finding when it
is converted, and does not stop the harvest night after night.
"""

import codecs
import pickle
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, NamedTuple, cast
from xml.etree.ElementTree import Element, ParseError, XMLPullParser
from xml.sax.saxutils import quoteattr

from unimarc2rdf._convert.read.forms.marcxml import has_fields
from unimarc2rdf._convert.read.xml_tags import OPAQUE
from unimarc2rdf._system.limits import ENVELOPE_BYTES, NESTING, RECORD_BYTES

_WRAPPERS = ("metadata", "recordData")
_WRAPPER_OR_OPAQUE = re.compile(
    rb"<(?P<end>/?)(?:[\w.-]+:)?(?P<name>metadata|recordData)(?:\s[^<>]*?)?(?P<empty>/?)>|"
    + OPAQUE.pattern,
    re.DOTALL,
)
_DECLARATION = re.compile(rb"""<\?xml\s[^<>]*?(?:encoding\s*=\s*["']([\w.-]+)[^<>]*)?\?>""")
_TOO_DEEP = f"XML that is nested over {NESTING} deep"
_ITEM_DEPTH = 2  # OAI-PMH/ListRecords/record, or searchRetrieveResponse/records/record.


class BrokenReply(Exception):
    """The server's answer is not a usable reply. The message describes what was sent instead."""


class BeyondLimits(BrokenReply):
    """The reply is too large or too deeply nested, so repeating the request would not help."""


class Item(NamedTuple):
    """One record or header in an OAI-PMH or SRU reply."""

    element: Element
    """The protocol's XML around the record, such as its header, without namespaces."""
    content: bytes
    """The record's `metadata` or `recordData` element in UTF-8. Empty if there is none."""


class Reply:
    def __init__(self, chunks: Iterable[bytes], spool: IO[bytes]) -> None:
        """Parse a reply. Its items go to the file `spool`, as one page may be a whole catalogue."""
        self.root = Element("")
        """The reply's root element, without its records and without namespaces."""
        self.size = self._since_item = 0
        self._spool = spool
        self._open: list[Element] = []
        self._contents: deque[bytes] = deque()
        self._content = b""
        self._namespaces: dict[str, str] = {}
        spool.seek(0)
        spool.truncate()
        parser: XMLPullParser[Element] = XMLPullParser(["start", "end", "start-ns"])
        try:
            for piece in _envelope(_in_utf8(iter(chunks)), self._contents):
                self._since_item += len(piece)
                if self._since_item > ENVELOPE_BYTES:
                    raise BeyondLimits(f"over {ENVELOPE_BYTES >> 20} MB of XML outside any record")
                parser.feed(piece)
                if self._take(parser):
                    return
            parser.close()
            self._take(parser)
        except ParseError as error:
            raise BrokenReply(f"a page that is cut off or not XML ({error})") from None

    def __iter__(self) -> Iterator[Item]:
        self._spool.seek(0)
        return (pickle.load(self._spool) for _ in range(self.size))

    def text(self, path: str) -> str:
        return text_at(self.root, path)

    def _take(self, parser: "XMLPullParser[Element]") -> bool:
        """Handle the XML parser's pending events. Return True if the document has ended."""
        for event, value in cast("Iterable[tuple[str, object]]", parser.read_events()):
            if not isinstance(value, Element):
                prefix, iri = cast("tuple[str, str]", value)
                self._namespaces[prefix] = iri
            elif event == "start":
                value.tag = value.tag.rpartition("}")[2]
                self._open.append(value)
                if len(self._open) > NESTING:
                    raise BeyondLimits(_TOO_DEEP)
            else:
                self._end(self._open.pop())
                if not self._open:
                    self.root = value
                    return True
        return False

    def _end(self, element: Element) -> None:
        if element.tag in _WRAPPERS and self._contents:
            content = self._contents.popleft()
            if len(self._open) == _ITEM_DEPTH + 1:
                self._content = self._wrapped(element.tag, content)
        elif element.tag in ("record", "header") and len(self._open) == _ITEM_DEPTH:
            self._open[-1].remove(element)
            pickle.dump(Item(element, self._content), self._spool)
            self.size, self._content, self._since_item = self.size + 1, b"", 0

    def _wrapped(self, tag: str, content: bytes) -> bytes:
        """Wrap a record's XML in an element that declares its inherited namespace prefixes."""
        if not content:
            return b""
        declarations = "".join(
            f" xmlns:{prefix}={quoteattr(iri)}"
            for prefix, iri in sorted(self._namespaces.items())
            if prefix and f"{prefix}:".encode() in content
        )
        return f"<{tag}{declarations}>".encode() + content + f"</{tag}>".encode()


def is_marc(content: bytes) -> bool:
    """True if the XML contains MARC fields, even if they are escaped as a string (`&lt;`)."""
    return has_fields(content.replace(b"&lt;", b"<"))


def text_at(element: Element, path: str) -> str:
    return element.findtext(path, "").strip()


def number_in(text: str) -> int | None:
    return int(text) if re.fullmatch(r"\s*[0-9]{1,15}\s*", text) else None


def _in_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield the XML in UTF-8 without its declaration, which must lie within the first chunk."""
    head = next(chunks, b"").removeprefix(codecs.BOM_UTF8).lstrip()
    declared = _DECLARATION.match(head)
    encoding = declared[1].decode().lower() if declared and declared[1] else "utf-8"
    chunks = chain([head], chunks)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        chunks = _recoded(chunks, "utf-16")
    elif encoding not in ("utf-8", "utf8", "us-ascii", "utf-16"):  # Real UTF-16 has a BOM.
        chunks = _recoded(chunks, encoding)
    yield _DECLARATION.sub(b"", next(chunks, b""), 1)
    yield from chunks


def _recoded(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    try:
        "a".encode(encoding)  # Fails for a codec that is not a character set, such as zlib.
        yield from (text.encode() for text in codecs.iterdecode(chunks, encoding))
    except (LookupError, ValueError) as error:
        raise BrokenReply(f"a page that cannot be read as {encoding} ({error})") from None


def _envelope(chunks: Iterable[bytes], contents: deque[bytes]) -> Iterator[bytes]:
    """Yield the XML with each `metadata` or `recordData` emptied into the queue `contents`."""
    data, waiting = b"", 0
    for chunk in chain(chunks, [None]):
        data += chunk or b""
        # Wait for half as much data again, so that a long record is not rescanned for every chunk.
        if chunk is not None and len(data) < waiting * 1.5:
            continue
        pieces = []
        done = depth = opening = start = 0
        settled = max(data.rfind(b"<"), 0)  # What follows may be half a tag.
        for mark in _WRAPPER_OR_OPAQUE.finditer(data):
            if not mark["name"] and mark.end() == len(data):  # An unfinished comment or CDATA.
                settled = mark.start()
            elif not mark["name"]:
                settled = max(settled, mark.end())
            elif mark["end"] and depth:
                depth -= 1
                if not depth:
                    contents.append(data[start : mark.start()].strip())
                    pieces.append(data[done:start] + mark[0])
                    done = mark.end()
            elif mark["empty"] and not depth:
                contents.append(b"")
                pieces.append(data[done : mark.end()])
                done = mark.end()
            elif not mark["end"] and not mark["empty"]:
                if not depth:
                    opening, start = mark.span()
                depth += 1
                if depth > NESTING:
                    raise BeyondLimits(_TOO_DEEP)
        settled = opening if depth else max(settled, done)
        pieces.append(data[done:settled])
        data = data[settled:]
        waiting = len(data)
        if len(data) > RECORD_BYTES:
            raise BeyondLimits(f"a record of over {RECORD_BYTES >> 20} MB")
        if b"<!ENTITY" in (envelope := b"".join(pieces)):
            raise BrokenReply("a page that declares XML entities, which are never expanded")
        yield envelope
    yield data
