"""Read a server's list of records page by page, and check that the list was complete."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from unimarc2rdf._convert.read.chunks import Chunk, parse_chunk
from unimarc2rdf._convert.read.finding_codes import FOREIGN_RECORD
from unimarc2rdf._convert.read.record import Record, Rejected
from unimarc2rdf._harvest.connection import CatalogueConnection
from unimarc2rdf._harvest.folder import Entry, Folder, Listing, Scope
from unimarc2rdf._harvest.reply import is_marc
from unimarc2rdf._system.errors import HarvestError
from unimarc2rdf._system.plain_text import counted
from unimarc2rdf._system.progress import Progress

_MOST_STARTS = 4  # How many times one run may begin the list.
MOST_STALLS = 3  # How many runs may fail at one page before the list is begun again.
_FEW = 10  # This many records may be missing without --max-missing, unless the list is short.
_SAMPLE = 20  # How many records of the first page are checked to be MARC authorities.
_STAGES = {
    Scope.WHOLE: "Harvesting",
    Scope.CHANGES: "Harvesting the changes",
    Scope.IDENTIFIERS: "Looking for deletions",
}


class ListLost(Exception):
    """The list cannot be resumed and must be restarted. The message continues "The server ..."."""


class Page(NamedTuple):
    entries: Iterable[Entry]
    bookmark: dict[str, str]
    """The parameters that request the next page. Empty on the last page."""
    announced: int | None


Fetch = Callable[[Listing], Page]


@dataclass
class Run:
    """The options and running totals of one harvest run, shared by OAI-PMH and SRU."""

    connection: CatalogueConnection
    folder: Folder
    max_missing: float
    allow_empty: bool
    progress: Progress
    fetched: int = 0
    pages: int = 0
    notes: list[str] = field(default_factory=list)
    failed: set[str] = field(default_factory=set)
    """The identifiers of the records that the server could not send in this run."""

    def follow(self, fetch: Fetch) -> None:
        """Read the remaining pages of the server's current list. The caller closes the list."""
        starts, first_announced = 1, None
        while True:
            try:
                self._to_the_last_page(fetch)
            except ListLost as lost:
                self.folder.begin(self._listing.anew())
                if starts == _MOST_STARTS:
                    raise self.connection.error(f"{lost} ({starts} attempts)") from None
                starts += 1
                self.add_note(f"The list was begun again, because the server {lost}.")
                continue
            if self._is_long_enough(first_announced):
                break
            # A change during the list can push a record from the next page to the one just read.
            # So read the list once more, and count the records of both readings together.
            first_announced = self._listing.announced
            with self.folder.transaction():
                self._listing.bookmark = {}
        is_nothing = self._listing.scope != Scope.CHANGES and not self._listing.listed
        if is_nothing and not self.allow_empty and not self.folder.is_empty():
            self.folder.begin(None)
            raise self.connection.error(
                "lists no record at all. If the catalogue is meant to be empty, give --allow-empty"
            )
        if self._listing.scope == Scope.WHOLE:
            with self.folder.transaction():
                self.folder.delete_unlisted()

    def add_note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    @property
    def _listing(self) -> Listing:
        assert self.folder.state.listing
        return self.folder.state.listing

    def _to_the_last_page(self, fetch: Fetch) -> None:
        """Store each remaining page. The bookmark stays on the last, in case the run stops."""
        listing, seen = self._listing, set()
        while True:
            self.progress(_STAGES[Scope(listing.scope)], listing.listed, listing.announced)
            page = self._page(fetch)
            last = ""
            first = self.folder.is_empty() and listing.scope != Scope.IDENTIFIERS
            with self.folder.transaction():
                for entry in self._of_authorities(page.entries) if first else page.entries:
                    last = entry.identifier
                    listing.listed += (is_new := self.folder.mark_listed(entry))
                    is_only_header = listing.singly and bool(entry.fault)
                    if is_only_header and is_new:
                        self.folder.keep(entry)  # The record is asked for when the list has ended.
                    elif not is_only_header and listing.scope != Scope.IDENTIFIERS:
                        self.take(entry)
                listing.bookmark, listing.stalls = page.bookmark or listing.bookmark, 0
                listing.announced = page.announced or listing.announced
            self.pages += 1
            if not page.bookmark:
                return
            if (step := (last, listing.singly, *page.bookmark.values())) in seen:
                raise ListLost("sends the same pages over and over")
            seen.add(step)

    def take(self, entry: Entry) -> None:
        """Store a fetched record, deletion or failure. Call this inside a transaction."""
        self.fetched += 1
        self.folder.keep(entry)
        if entry.fault:
            self.failed.add(entry.identifier)

    def refuse_many(self, missing: int, total: int) -> None:
        """Stop the harvest if the missing records exceed both a small number and --max-missing."""
        few = max(min(_FEW, total // 10), total // 1000, 1 if total > 1 else 0)
        if missing > max(few, total * self.max_missing / 100):
            raise self.connection.error(
                f"could not give {missing:,} of its {counted(total, 'record')}, such as "
                f"{self.missing()[0]}. To go on without them, give --max-missing PERCENT"
            )

    def missing(self) -> list[str]:
        """Return each record that the server could not send, as its identifier and the reason."""
        wanted = sorted(self.folder.wanted().items(), key=lambda each: each[0] not in self.failed)
        return [f"{self.connection.quoted(name.lstrip('0'))} ({fault})" for name, fault in wanted]

    def _of_authorities(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Yield the first page's entries, and stop the harvest if they are not MARC authorities."""
        sample: list[bytes] = []
        for entry in entries:
            if entry.xml and len(sample) < _SAMPLE:
                sample.append(entry.xml)
            yield entry
        if sample and not any(map(is_marc, sample)):
            start = self.connection.quoted(sample[0].decode(errors="replace"))
            raise self.connection.error(
                f"sends records that are not MARCXML: {start}. Check --prefix or --schema"
            )
        read = list(parse_chunk(Chunk("", 0, "xml", b"".join(sample), last=True)))
        problems = [each.problem for each in read if isinstance(each, Rejected)]
        foreign = [each.detail for each in problems if each.code == FOREIGN_RECORD]
        if foreign and not any(isinstance(each, Record) for each in read):
            raise self.connection.error(
                f"sends no UNIMARC authority records. {foreign[0]} Check --set or --query. "
                "Koha serves no authorities, so export them instead"
            )

    def _page(self, fetch: Fetch) -> Page:
        """Fetch a page, but restart a list that keeps failing there: its token may have expired."""
        listing = self._listing
        if listing.bookmark and listing.stalls >= MOST_STALLS:
            raise ListLost(f"failed at the same page in {listing.stalls} runs")
        try:
            return fetch(listing)
        except HarvestError:
            with self.folder.transaction():
                listing.stalls += 1
            raise

    def _is_long_enough(self, first_announced: int | None) -> bool:
        """True if the server listed as many records as it announced, less --max-missing.

        `first_announced` is None after the first reading of the list, and False then asks for a
        second reading. After the second, it is the number that the server announced in the first.
        The lower of the two numbers then counts, and a list that is still short is an error.
        """
        listed, announced = self._listing.listed, self._listing.announced or 0
        announced = min(announced, first_announced or announced)
        if listed >= announced:
            return True
        shortfall = f"announced {counted(announced, 'record')} and gave {listed:,}"
        if (announced - listed) * 100 <= self.max_missing * announced:
            self.add_note(f"Warning: the server {shortfall}.")
            return True
        if first_announced is None:
            return False
        raise self.connection.error(
            f"{shortfall}, though it was asked twice. If that is known to be all, "
            "give --max-missing PERCENT"
        )
