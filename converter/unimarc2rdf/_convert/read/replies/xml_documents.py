"""Find the documents in an XML file that are truncated, or that are errors from a server."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.replies.envelope import (
    OAI_PMH,
    SRU,
    SavedReply,
    tells_of_failure,
    wording,
)
from unimarc2rdf._convert.read.xml_tags import PREFIX, Tag, find_tags, opaque_edges
from unimarc2rdf._findings.finding import Problem

RECORD_NAMES = (b"record", b"notice")

_WEB_PAGE = (b"html", b"HTML")
_DECLARATION = re.compile(rb"\?xml\s")
_ROOT = re.compile(
    rb"(?>(?:[^<]++|<\?(?!xml\s)[^<>]*>|<!--.*?-->|<!(?i:DOCTYPE)[^<>\[]*+(?:\[.*?\]\s*)?>)*)"
    rb"<%b([\w.-]+)(?:\s[^<>]*)?/?>" % PREFIX,
    re.DOTALL,
)
_MOST_ROOTS = 16
_NEXT_RECORD = rb"\s*+(?:<%brecord[^<>]*>\s*+)?<%b(?:leader|controlfield)[\s>]" % (PREFIX, PREFIX)
_RECORD_AT_START = re.compile(_NEXT_RECORD)
_INTERRUPTION = re.compile(rb"record>(?!%b|\Z)" % _NEXT_RECORD)


class Documents:
    """Tracks the XML documents and server replies of one file as its chunks pass in order.

    A chunk ends with a record, so the text between two documents is never split across chunks.
    """

    def __init__(self, file: str) -> None:
        self.replies: list[SavedReply] = []
        """The replies so far that are complete and report no error."""
        self._file = file
        self._reply: SavedReply | None = None
        self._count = 0
        self._started = False
        self._unclosed: Counter[bytes] = Counter()
        """How many root elements of each name are still open, not counting replies."""

    def problems(self, data: bytes, *, last: bool) -> Iterator[Problem]:
        if self._started and not last and not self._reply and _only_records(data):
            return
        yield from self._find_roots(data)
        tags = find_tags(data, OAI_PMH, SRU, *_WEB_PAGE, *self._unclosed)
        for tag in tags:
            if tag.name in self._unclosed:
                self._unclosed[tag.name] += tag.opens - tag.closes
        yield from self._follow(data, [tag for tag in tags if tag.name not in self._unclosed])
        if last:
            yield from self._break_off()
            for name in +self._unclosed:
                detail = f"An XML document is cut off before </{name.decode()[:60]}>."
                yield Problem(codes.TRUNCATED_FILE, detail)

    def _find_roots(self, data: bytes) -> Iterator[Problem]:
        """Note the root element at the start of the file and after each XML declaration."""
        starts = [match.end() for match in _DECLARATION.finditer(data)]
        edges = opaque_edges(data) if starts else []
        starts = [s for s in starts if data[s - 6 : s - 5] == b"<" and bisect(edges, s) % 2 == 0]
        first_chunk, self._started = not self._started, True
        for start in [0, *starts] if first_chunk else starts:
            if root := _ROOT.match(data, start):
                known = root[1] in (OAI_PMH, SRU, *_WEB_PAGE, *RECORD_NAMES)
                if not known and len(self._unclosed) < _MOST_ROOTS:
                    self._unclosed.setdefault(root[1], 0)
            elif start:
                yield Problem(codes.TRUNCATED_FILE, "An XML document has no root element.")

    def _follow(self, data: bytes, tags: list[Tag]) -> Iterator[Problem]:
        """Read the replies in a chunk and yield failures. `tags` bound replies and web pages."""
        position = 0
        for tag, following in zip_longest(tags, tags[1:]):
            stretch = data[position : tag.start]
            if self._reply:
                self._reply.read(stretch)
            elif tag.opens:
                yield from self._between(stretch)
            position = tag.end
            if tag.opens:
                yield from self._break_off()
            if tag.opens and tag.name in _WEB_PAGE:
                page = data[tag.start : following.start if following else None]
                yield self._failed("A web page", wording(page))
            elif tag.opens:
                self._count += 1
                self._reply = SavedReply(self._file, self._count, tag.name)
            if tag.closes and self._reply:
                yield from self._end(self._reply)
        if self._reply:
            self._reply.read(data[position:])
        elif position and tags[-1].closes:
            yield from self._between(data[position:])

    def _between(self, text: bytes) -> Iterator[Problem]:
        if not find_tags(text, *RECORD_NAMES) and tells_of_failure(text):
            yield self._failed("An error message", wording(text))

    def _failed(self, what: str, words: str) -> Problem:
        place = f"after reply {self._count:,}" if self._count else "in the file"
        return Problem(codes.FAILED_REPLY, f'{what} was found {place}: "{words}".')

    def _end(self, reply: SavedReply) -> Iterator[Problem]:
        self._reply = None
        if reply.failure:
            detail = f'In reply {reply.number:,} the server said "{reply.failure}".'
            yield Problem(codes.FAILED_REPLY, detail)
            return
        self.replies.append(reply)
        if not reply.records:
            yield Problem(codes.EMPTY_REPLY, f"Reply {reply.number:,} has no records.")

    def _break_off(self) -> Iterator[Problem]:
        if reply := self._reply:
            self._reply = None
            detail = f"Reply {reply.number:,} is cut off before </{reply.protocol.decode()}>."
            yield Problem(codes.TRUNCATED_FILE, detail)


def _only_records(data: bytes) -> bool:
    """True if the data is only MARC records with nothing between them, as most chunks are."""
    return bool(_RECORD_AT_START.match(data)) and not _INTERRUPTION.search(data)
