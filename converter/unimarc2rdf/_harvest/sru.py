"""Harvest by SRU 1.1 or 1.2, which fetches the whole result of a query on every run.

SRU identifies a record only by its position, and an addition or deletion shifts all later ones. So
each page is requested from the last record of the previous page, to prove that nothing moved.
"""

import gzip
import hashlib
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from unimarc2rdf._convert.read.harvest_folder import RECORDS
from unimarc2rdf._harvest.folder import Entry, Folder, Listing, Scope
from unimarc2rdf._harvest.paging import ListLost, Page, Run
from unimarc2rdf._harvest.reply import Reply, is_marc, number_in
from unimarc2rdf._system.http.connection import TransientError

_TRANSIENT = ("info:srw/diagnostic/1/1", "info:srw/diagnostic/1/2")  # Temporary server errors.
_OUT_OF_RANGE = "info:srw/diagnostic/1/61"
_NO_RECORD = "no record"  # Used as the hash of a diagnostic, whose wording may vary.
_NUMBER = re.compile(rb"""tag=(?:"|'|&quot;)001[^<>]*?(?:>|&gt;)([^<&]+)""")
_DIAGNOSTIC = re.compile(rb"info:srw/diagnostic/(\d+/\d+)")


class Search:
    def __init__(self, run: Run, page_size: int) -> None:
        self._run, self._connection, self._page_size = run, run.connection, page_size

    def harvest(self) -> None:
        folder = self._run.folder
        if not folder.state.listing:
            folder.begin(Listing(Scope.WHOLE))
        self._run.follow(self._page)
        if wanted := folder.wanted():
            with folder.transaction():
                _keep_last_copies(folder, wanted)
        folder.begin(None)

    def _page(self, listing: Listing) -> Page:
        start, overlap = int(listing.bookmark.get("start", 1)), listing.bookmark.get("overlap")
        reply = self._ask(start)
        total = number_in(reply.text("numberOfRecords"))
        if listing.bookmark and start > (listing.announced or 0) and not reply.size:
            return Page((), {}, None)  # There were no records beyond the announced number.
        if error_text := self._error_text(reply):
            if listing.bookmark and reply.text("diagnostics/diagnostic/uri") == _OUT_OF_RANGE:
                if total and total < start:
                    raise ListLost("changed its result between two pages")
                raise self._connection.error(
                    f"gives no records from position {start:,} on, of {listing.announced or 0:,}: "
                    f"{error_text}. Split the query, and harvest each part into its own folder"
                )
            if not reply.size:
                raise self._connection.error(f"answered {error_text}")
            self._run.add_note(f"Warning: the server said {error_text}.")
        first, last = _digests_of_ends(reply)
        if overlap and first != overlap and first == listing.bookmark.get("head"):
            raise self._connection.error(f"was asked for record {start:,}, and sent another")
        if total != (listing.announced or total) or (overlap and first not in ("", overlap)):
            raise ListLost("changed its result between two pages")
        if first == listing.bookmark.get("after") and first != _NO_RECORD:
            raise ListLost("sends the same pages over and over")
        bookmark = _next_bookmark(reply, start, total, last)
        if bookmark:
            bookmark["head"] = listing.bookmark.get("head", first)
        return Page(self._entries(reply, start, bool(overlap)), bookmark, total)

    def _entries(self, reply: Reply, start: int, overlap: bool) -> Iterator[Entry]:
        for position, item in enumerate(reply, start):
            xml, fault = b"<record>" + item.content + b"</record>", ""
            if not is_marc(item.content):
                diagnostic = _DIAGNOSTIC.search(item.content)
                fault = f"diagnostic {diagnostic[1].decode()}" if diagnostic else "it has no fields"
                xml = b"" if diagnostic else xml
            if position > start or not overlap:
                yield Entry(_key(position), xml, fault and f"by its position; {fault}")

    def _ask(self, start: int) -> Reply:
        source = self._run.folder.state.source
        parameters = {
            "operation": "searchRetrieve",
            "version": self._connection.url.params.get("version", "1.2"),
            "query": source["query"],
            "startRecord": str(start),
            "maximumRecords": str(self._page_size),
        }
        if "schema" in source:
            parameters["recordSchema"] = source["schema"]
        return self._connection.ask(parameters, "searchRetrieveResponse", self._check)

    def _check(self, reply: Reply) -> None:
        if not reply.size and reply.text("diagnostics/diagnostic/uri") in _TRANSIENT:
            raise TransientError(f"answered {self._error_text(reply)}")
        if number_in(reply.text("numberOfRecords")) is None and (
            reply.size or not self._error_text(reply)
        ):
            raise TransientError("sent a reply without <numberOfRecords>")

    def _error_text(self, reply: Reply) -> str:
        parts = (reply.text(f"diagnostics/diagnostic/{name}") for name in ("message", "details"))
        words = ": ".join(filter(None, parts)) or reply.text("diagnostics/diagnostic/uri")
        return self._connection.quoted(words)


def _next_bookmark(reply: Reply, start: int, total: int | None, last: str) -> dict[str, str]:
    """Return where the next page starts, or nothing if neither count nor reply promises more."""
    end = start + reply.size - 1
    following = number_in(reply.text("nextRecordPosition")) or 0
    if not reply.size or (end == total and following <= end):
        return {}
    if reply.size == 1:  # Pages of one record cannot overlap, or the list would never advance.
        return {"start": str(end + 1), "after": last}
    return {"start": str(end), "overlap": last}


def _digests_of_ends(reply: Reply) -> tuple[str, str]:
    """Return hashes of a page's first and last records. Servers number positions unreliably."""
    digests = [
        hashlib.sha256(item.content).hexdigest() if is_marc(item.content) else _NO_RECORD
        for item in reply
    ] or [""]
    return digests[0], digests[-1]


def _key(position: int) -> str:
    return f"{position:012}"


def _keep_last_copies(folder: Folder, wanted: dict[str, str]) -> None:
    """Restore from the last complete harvest the records that the SRU server could not send.

    If A, B, C has become A, a gap, C, then B is restored. If the number of gaps between two
    neighbours differs from the number of records that vanished there, none is restored.
    """
    for key in wanted:
        folder.store(key, None)  # Another record may have had that position.
    positions = {_number(xml): key for key, xml in folder.records()}
    before, vanished = "", list[bytes]()
    for xml in chain(_last_complete(folder), [None]):
        after = _key(10**12 - 1) if xml is None else positions.get(_number(xml))
        if after is None and xml:
            vanished.append(xml)
        elif after:
            gaps = [key for key in wanted if before < key < after] if vanished else []
            if len(gaps) == len(vanished):
                for key, copy in zip(gaps, vanished, strict=True):
                    folder.store(key, copy)
            before, vanished = after, []


def _last_complete(folder: Folder) -> Iterator[bytes]:
    """Yield the records of the last complete harvest, as far as its file exists and is readable."""
    with suppress(OSError, EOFError, zlib.error), gzip.open(folder.path / RECORDS) as file:
        xml = b""
        for line in file:
            if line.startswith((b"<record><recordData", b"</records>")):
                if xml.startswith(b"<record>"):
                    yield xml.removesuffix(b"\n")
                xml = b""
            xml += line


def _number(xml: bytes) -> bytes:
    return found[1] if (found := _NUMBER.search(xml)) else b""
