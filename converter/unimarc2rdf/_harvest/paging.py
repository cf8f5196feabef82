"""Follow a list page by page to its end, and make sure that it was the end."""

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

_MOST_STARTS = 4
MOST_STALLS = 3
_FEW = 10
_SAMPLE = 20
_STAGES = {
    Scope.WHOLE: "Harvesting",
    Scope.CHANGES: "Harvesting the changes",
    Scope.IDENTIFIERS: "Looking for deletions",
}


class ListLost(Exception):
    """The list cannot go on from its bookmark. The message follows the server's address."""


class Page(NamedTuple):
    entries: Iterable[Entry]
    bookmark: dict[str, str]
    """Empty on the last page."""
    announced: int | None


Fetch = Callable[[Listing], Page]


@dataclass
class Run:
    """One run of a harvest."""

    connection: CatalogueConnection
    folder: Folder
    max_missing: float
    allow_empty: bool
    progress: Progress
    fetched: int = 0
    pages: int = 0
    notes: list[str] = field(default_factory=list)
    failed: set[str] = field(default_factory=set)
    """The records that this run could not have."""

    def follow(self, fetch: Fetch) -> None:
        """Take the rest of the folder's list in hand. The caller ends it."""
        starts, expected = 1, None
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
            if self._is_long_enough(expected):
                break
            # A change during the list can push a record from the next page to the one just read.
            # So read the list once more, and count what either reading names.
            expected = self._listing.announced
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
        """The bookmark stays on that page, for a run that stops before the list is ended."""
        listing, seen = self._listing, set()
        while True:
            self.progress(_STAGES[Scope(listing.scope)], listing.listed, listing.announced)
            page = self._page(fetch)
            last = ""
            first = self.folder.is_empty() and listing.scope != Scope.IDENTIFIERS
            with self.folder.transaction():
                for entry in self._of_authorities(page.entries) if first else page.entries:
                    last = entry.identifier
                    listing.listed += self.folder.mark_listed(entry)
                    if listing.scope != Scope.IDENTIFIERS:
                        self.take(entry)
                listing.bookmark, listing.stalls = page.bookmark or listing.bookmark, 0
                listing.announced = page.announced or listing.announced
            self.pages += 1
            if not page.bookmark:
                return
            if (step := (last, *page.bookmark.values())) in seen:
                raise ListLost("sends the same pages over and over")
            seen.add(step)

    def take(self, entry: Entry) -> None:
        """Keep a record or a deletion, inside a transaction."""
        self.fetched += 1
        self.folder.keep(entry)
        if entry.fault:
            self.failed.add(entry.identifier)

    def refuse_many(self, missing: int, total: int) -> None:
        """A few records that cannot be had are named. With more, the rest is only a fragment."""
        few = max(min(_FEW, total // 10), total // 1000, 1 if total > 1 else 0)
        if missing > max(few, total * self.max_missing / 100):
            raise self.connection.error(
                f"could not give {missing:,} of its {counted(total, 'record')}, such as "
                f"{self.missing()[0]}. To go on without them, give --max-missing PERCENT"
            )

    def missing(self) -> list[str]:
        """Each record that is wanted, with the reason."""
        wanted = self.folder.wanted().items()
        return [f"{self.connection.quoted(name.lstrip('0'))} ({fault})" for name, fault in wanted]

    def _of_authorities(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Refuse a page of another format, rather than fetch a whole catalogue in it."""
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
                f"sends other records than were expected. {foreign[0]} Check --set or --query. "
                "Koha serves no authorities, so export them instead"
            )

    def _page(self, fetch: Fetch) -> Page:
        """Some servers fail on a bookmark that they have forgotten, instead of saying so."""
        listing = self._listing
        if listing.bookmark and listing.stalls >= MOST_STALLS:
            raise ListLost(f"failed at the same page in {listing.stalls} runs")
        try:
            return fetch(listing)
        except HarvestError:
            with self.folder.transaction():
                listing.stalls += 1
            raise

    def _is_long_enough(self, expected: int | None) -> bool:
        """`expected` is what a first reading announced, if this was the second."""
        listed, announced = self._listing.listed, self._listing.announced or 0
        announced = min(announced, expected or announced)
        if listed >= announced:
            return True
        shortfall = f"announced {counted(announced, 'record')} and gave {listed:,}"
        if (announced - listed) * 100 <= self.max_missing * announced:
            self.add_note(f"Warning: the server {shortfall}.")
            return True
        if expected is None:
            return False
        raise self.connection.error(
            f"{shortfall}, though it was asked twice. If that is known to be all, "
            "give --max-missing PERCENT"
        )
