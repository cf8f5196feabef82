"""SRU 1.1 and 1.2: the whole result of a query, each time.

SRU knows a record only by its position, and one that is added or deleted moves all that follow.
So each page begins with the last record of the page before, which shows that nothing has moved.
"""

import hashlib
from collections.abc import Iterator

from unimarc2rdf._harvest.folder import Entry, Listing, Scope
from unimarc2rdf._harvest.paging import ListLost, Page, Run
from unimarc2rdf._harvest.reply import Item, Reply, is_marc, number_in, text_at
from unimarc2rdf._system.http.connection import TransientError

_TRANSIENT = ("info:srw/diagnostic/1/1", "info:srw/diagnostic/1/2")  # The system's own troubles.
_OUT_OF_RANGE = "info:srw/diagnostic/1/61"


class Search:
    def __init__(self, run: Run, page_size: int) -> None:
        self._run, self._connection, self._page_size = run, run.connection, page_size

    def harvest(self) -> None:
        folder = self._run.folder
        if not folder.state.listing:
            folder.begin(Listing(Scope.WHOLE))
        self._run.follow(self._page)
        folder.begin(None)

    def _page(self, listing: Listing) -> Page:
        start, overlap = int(listing.bookmark.get("start", 1)), listing.bookmark.get("overlap")
        reply = self._ask(start)
        total = number_in(reply.text("numberOfRecords"))
        if listing.bookmark and start > (listing.announced or 0) and not reply.size:
            return Page((), {}, None)  # It seemed to have more than it announced, and has not.
        if error_text := self._error_text(reply):
            if listing.bookmark and reply.text("diagnostics/diagnostic/uri") == _OUT_OF_RANGE:
                raise ListLost("changed its result between two pages")
            if not reply.size:
                raise self._connection.error(f"answered {error_text}")
            self._run.add_note(f"Warning: the server said {error_text}.")
        first, last = self._digests_of_ends(reply, start)
        if total != (listing.announced or total) or (overlap and first not in ("", overlap)):
            raise ListLost("changed its result between two pages")
        if first == listing.bookmark.get("after"):
            raise ListLost("sends the same pages over and over")
        bookmark = _next_bookmark(reply, start, total, last)
        return Page(self._entries(reply, start, bool(overlap)), bookmark, total)

    def _digests_of_ends(self, reply: Reply, start: int) -> tuple[str, str]:
        """Those of the first record, which must be the one asked for, and of the last."""
        first = last = ""
        for item in reply:
            last = hashlib.sha256(item.content).hexdigest()
            if not first:
                first, position = last, number_in(text_at(item.element, "recordPosition"))
                if position not in (None, start):
                    raise self._connection.error(
                        f"was asked for record {start:,}, and sent another"
                    )
        return first, last

    def _entries(self, reply: Reply, start: int, overlap: bool) -> Iterator[Entry]:
        for position, item in enumerate(reply, start):
            if _is_diagnostic(item):
                self._run.add_note(
                    f"Warning: the server sent a diagnostic for record {position:,}."
                )
            elif position > start or not overlap:
                yield Entry(f"{position:012}", b"<record>" + item.content + b"</record>")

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
    """Some servers count wrongly, so the list ends only where nothing speaks of more."""
    end = start + reply.size - 1
    following = number_in(reply.text("nextRecordPosition")) or 0
    if not reply.size or (end == total and following <= end):
        return {}
    if reply.size == 1:  # One record cannot overlap.
        return {"start": str(end + 1), "after": last}
    return {"start": str(end), "overlap": last}


def _is_diagnostic(item: Item) -> bool:
    """Whether a diagnostic stands in place of the record."""
    return "diagnostic" in text_at(item.element, "recordSchema") or (
        b"info:srw/diagnostic/" in item.content and not is_marc(item.content)
    )
