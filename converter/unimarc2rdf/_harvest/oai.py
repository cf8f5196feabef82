"""Harvest by OAI-PMH 2.0: fetch every record once, and afterwards only what has changed."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from unimarc2rdf._harvest.folder import Entry, Listing, Scope
from unimarc2rdf._harvest.paging import MOST_STALLS, ListLost, Page, Run
from unimarc2rdf._harvest.reply import Item, Reply, is_marc, number_in, text_at
from unimarc2rdf._system.errors import HarvestError
from unimarc2rdf._system.http.connection import TransientError

_MOST_LISTS = 4  # The most lists in one run, for a catalogue that never stops changing.
_OF_RECORDS = (Scope.WHOLE, Scope.CHANGES)
_OVERLAP = timedelta(days=2)  # How far a run reaches back: at least a day at any granularity.
_SETTLED = timedelta(days=7)  # After this long without a change, no late record is expected.
_NOT_YET_ASKED = "its page failed, and it has yet to be asked for alone"
_ADVICE = {"noSetHierarchy": ". Leave out --set"}


class _Standing(Enum):
    """The reason for requesting a single record, which decides whether an error means "deleted"."""

    LISTED = auto()
    """The record is in the current list, so an error never means that it was deleted."""
    WANTED = auto()
    """The record was in an earlier list, but the folder has not received it."""
    UNLISTED = auto()
    """The record is in the folder but not in the current list, so it may have been deleted."""


_MEANS_GONE = {
    _Standing.LISTED: (),
    _Standing.WANTED: ("idDoesNotExist",),
    _Standing.UNLISTED: ("idDoesNotExist", "cannotDisseminateFormat"),
}


class _ListResult(NamedTuple):
    """A summary of reading one OAI-PMH list to its end."""

    scope: Scope
    pages: int
    edits: int
    """The number of records that reading the list added to the folder, changed or deleted."""

    @property
    def is_snapshot(self) -> bool:
        """True if the whole catalogue came in one page, so that no deletion was missed."""
        return self.scope == Scope.WHOLE and self.pages == 1


class Repository:
    def __init__(self, run: Run) -> None:
        self._run, self._connection, self._folder = run, run.connection, run.folder
        self._clock = ""
        """The time of the latest reply, by the server's clock."""
        self._stopped_at: int | None = None
        wanted = run.folder.wanted().items()
        self._failed_before = {name for name, fault in wanted if fault != _NOT_YET_ASKED}
        identify = self._successful(self._ask("Identify"))
        self._to_the_second = "hh" in identify.text("Identify/granularity").lower()
        self._earliest = _timestamp(identify.text("Identify/earliestDatestamp"))
        self._tells_of_deletions = identify.text("Identify/deletedRecord") == "persistent"

    def harvest(self, full: bool) -> None:
        """Update the harvest database: fetch changes, find deletions, retry missing records."""
        source = self._folder.state.source
        if "prefix" not in source:
            source["prefix"] = self._marc_prefix()
        if self._resume(full):
            last_list = self._catch_up(full=False, overlaps=False)
        else:
            last_list = self._catch_up(full=full, overlaps=True)
        if not self._tells_of_deletions and not last_list.is_snapshot:
            self._look_for_deletions()
        self._take_each("Asking again", dict.fromkeys(self._folder.wanted(), _Standing.WANTED))
        self._note_the_run()

    def _resume(self, full: bool) -> bool:
        """Finish the list that an interrupted run began. Return False if there is none to use."""
        unfinished = self._folder.state.listing
        if not unfinished or unfinished.scope not in ([Scope.WHOLE] if full else _OF_RECORDS):
            return False
        self._finish_list()
        return True

    def _catch_up(self, *, full: bool, overlaps: bool) -> _ListResult:
        """Fetch one list, and then what changed while it was being read. Return the last list.

        The catalogue goes on changing between pages, for a whole day if a run is interrupted.
        """
        scope = Scope.CHANGES if self._folder.state.since and not full else Scope.WHOLE
        result = self._fetch_list(scope, overlaps=overlaps)
        for _ in range(_MOST_LISTS - 1):
            if result.pages == 1 or not result.edits or not self._folder.state.since:
                break
            result = self._fetch_list(Scope.CHANGES, overlaps=False)
        return result

    def _fetch_list(self, scope: Scope, *, overlaps: bool) -> _ListResult:
        run, folder = self._run, self._folder
        pages, edits = run.pages, folder.edits
        if scope == Scope.WHOLE:
            # A list that is read during a reindexing is incomplete. With no newest date to trust,
            # the next list asks again for whatever this one leaves out.
            folder.state.newest = ""
        folder.begin(Listing(scope, self._clock, overlaps=overlaps))
        self._finish_list()
        return _ListResult(scope, run.pages - pages, folder.edits - edits)

    def _note_the_run(self) -> None:
        with self._folder.transaction():
            state = self._folder.state
            state.last_run = self._clock
            if self._folder.edits or not state.last_change:
                state.last_change = self._clock

    def _finish_list(self) -> None:
        self._run.follow(self._page)
        with self._folder.transaction():
            state = self._folder.state
            assert state.listing
            state.since = self._next_since(state.listing.began, state.newest)
            state.overlapped = state.since if state.listing.overlaps else state.overlapped
            state.listing = None
        # The records of a list of identifiers are asked for only now, as its tokens may expire.
        waiting = (name for name, fault in self._folder.wanted().items() if fault == _NOT_YET_ASKED)
        self._take_each("Asking one by one", dict.fromkeys(waiting, _Standing.LISTED))

    def _next_since(self, began: str, newest: str) -> str:
        """Return the time from which the next list of changes must start.

        It is just before this list began, or just after its newest record if that is earlier: where
        a server's index lags behind the catalogue, records appear later than they are dated.
        """
        unit = timedelta(seconds=1) if self._to_the_second else timedelta(days=1)
        limits = [datetime.fromisoformat(began) - unit] if began else []
        if newest:
            limits.append(datetime.fromisoformat(newest) + (unit if began else -unit))
        return min(limits).isoformat() if limits else ""

    def _look_for_deletions(self) -> None:
        """List all identifiers, and request each record that only the folder or the list has."""
        self._folder.begin(Listing(Scope.IDENTIFIERS))
        self._run.follow(self._page)
        standings = {
            name: _Standing.WANTED if self._folder.is_listed(name) else _Standing.UNLISTED
            for name in self._folder.mismatches()
        }
        self._take_each("Confirming deletions", standings)
        self._folder.begin(None)

    def _take_each(self, stage: str, standings: dict[str, _Standing]) -> None:
        total = self._folder.size() if standings else 0
        for done, (identifier, standing) in enumerate(standings.items()):
            self._run.progress(stage, done, len(standings))
            if identifier not in self._run.failed:
                entry = self._record(identifier, standing)
                with self._folder.transaction():
                    self._run.take(entry)
            if standing is _Standing.LISTED:
                self._run.refuse_many(len(self._run.failed), total)

    def _record(self, identifier: str, standing: _Standing) -> Entry:
        source, is_unlisted = self._folder.state.source, standing is _Standing.UNLISTED
        try:
            reply = self._ask("GetRecord", identifier=identifier, metadataPrefix=source["prefix"])
        except HarvestError:
            if (status := self._connection.status) in (401, 403):
                raise
            # Some servers answer 500 for a deleted record. Two such runs count as a deletion.
            is_gone = status in (404, 410) or (status == 500 and identifier in self._failed_before)
            fault = "" if is_unlisted and is_gone else "the request for it failed"
            return Entry(identifier, b"" if fault else None, fault)
        code = _error_code(reply)
        if code in _MEANS_GONE[standing]:
            return Entry(identifier, None)
        for item in reply:
            sets = [f"{spec.text}:".strip() for spec in item.element.iter("setSpec")]
            in_set = "set" not in source or any(s.startswith(source["set"] + ":") for s in sets)
            return self._entry(item) if in_set or not is_unlisted else Entry(identifier, None)
        return Entry(identifier, b"", self._error_text(reply) if code else "the reply was empty")

    def _page(self, listing: Listing) -> Page:
        """Fetch the next page. If it keeps failing, fetch records singly: one may be at fault."""
        try:
            return self._listed(listing)
        except HarvestError as failure:
            status, is_last_try = self._connection.status, listing.stalls >= MOST_STALLS - 1
            is_of_records = listing.scope != Scope.IDENTIFIERS and not listing.singly
            if not is_of_records or not (status == 500 or is_last_try):
                raise
            try:
                page = self._listed(replace(listing, bookmark={}, singly=True))
            except HarvestError:
                raise failure from None
            if not page.entries:
                raise
        listing.singly, listing.bookmark = True, {}
        self._run.add_note("A page of records failed, so the rest were asked for one by one.")
        return page

    def _listed(self, listing: Listing) -> Page:
        of_headers = listing.scope == Scope.IDENTIFIERS or listing.singly
        verb = "ListIdentifiers" if of_headers else "ListRecords"
        reply = self._ask(verb, **(listing.bookmark or self._selection(listing)))
        is_dated = listing.scope == Scope.CHANGES and not listing.bookmark
        code = _error_code(reply)
        if code == "badArgument" and is_dated and self._to_the_second:
            self._to_the_second = False  # Some servers declare seconds but accept only days.
            return self._listed(listing)
        if code == "noRecordsMatch" and (not listing.bookmark or self._has_ended(listing)):
            return Page((), {}, None)
        if listing.bookmark and code:
            raise ListLost(f"refused its own resumption token: {self._error_text(reply)}")
        token = self._successful(reply).root.find(".//resumptionToken")
        token = Element("") if token is None else token
        following = (token.text or "").strip()
        announced = number_in(token.get("completeListSize", ""))
        entries = self._entries(reply, listing)
        return Page(entries, {"resumptionToken": following} if following else {}, announced)

    def _has_ended(self, listing: Listing) -> bool:
        """True if `noRecordsMatch` in answer to a token means the list's end, not an expired token.

        The list has ended if it is as long as announced, or if it stops at the same place twice and
        the repository no longer has any of the folder's records that the list left out.
        """
        is_again, self._stopped_at = listing.listed == self._stopped_at, listing.listed
        if listing.listed == listing.announced:
            return True
        if is_again and listing.scope == Scope.WHOLE:
            for identifier in self._folder.mismatches():
                if self._record(identifier, _Standing.UNLISTED).xml is not None:
                    name = self._connection.quoted(identifier)
                    raise ListLost(
                        f"ends its list at a token that it refuses, and leaves out {name}"
                    )
        if is_again:
            self._run.add_note("Warning: the list ends at a token that the server refuses.")
        return is_again

    def _selection(self, listing: Listing) -> dict[str, str]:
        state = self._folder.state
        selection = {"metadataPrefix": state.source["prefix"]}
        if "set" in state.source:
            selection["set"] = state.source["set"]
        if listing.scope == Scope.CHANGES:
            start = state.since
            if listing.overlaps and not self._has_settled():
                start = (datetime.fromisoformat(state.overlapped or start) - _OVERLAP).isoformat()
            start = f"{start[:19]}Z" if self._to_the_second else start[:10]
            # Some servers refuse a date before their earliest, and leaving it out means the same.
            if _timestamp(start) >= self._earliest:
                selection["from"] = start
        return selection

    def _has_settled(self) -> bool:
        """True if nothing has changed for a week, so that lists need no longer overlap.

        Without this, a catalogue whose records all have one date would be fetched whole every time.
        """
        times = self._folder.state.last_change, self._folder.state.last_run
        if not all(times):
            return False
        changed, looked = map(datetime.fromisoformat, times)
        return looked - changed > _SETTLED

    def _entries(self, reply: Reply, listing: Listing) -> Iterator[Entry]:
        state = self._folder.state
        for item in reply:
            stamp = _timestamp(text_at(_header(item), "datestamp"))
            # Ignore a datestamp in the future: it does not show how current the server's index is.
            if listing.scope != Scope.IDENTIFIERS and stamp <= (self._clock or stamp):
                state.newest = max(state.newest, stamp)
            entry = self._entry(item)
            if listing.singly and entry.xml is not None:
                entry = entry._replace(xml=b"", fault=_NOT_YET_ASKED)
            yield entry

    def _entry(self, item: Item) -> Entry:
        header = _header(item)
        identifier, deleted = text_at(header, "identifier"), header.get("status") == "deleted"
        if not identifier:
            raise self._connection.error("sent a record whose header has no identifier")
        if deleted and not is_marc(item.content):
            return Entry(identifier, None)
        status = ' status="deleted"' if deleted else ""
        start = (
            f"<record><header{status}><identifier>{escape(identifier)}</identifier>"
            f"<datestamp>{escape(text_at(header, 'datestamp'))}</datestamp></header>"
        )
        fault = "" if is_marc(item.content) else "it came without fields"
        return Entry(identifier, start.encode() + item.content + b"</record>", fault)

    def _ask(self, verb: str, **arguments: str) -> Reply:
        def check(reply: Reply) -> None:
            if reply.root.find(verb) is None and not _error_code(reply):
                raise TransientError(f"sent a reply with neither <{verb}> nor <error>")

        once = arguments.get("identifier") in self._failed_before  # The next run asks again.
        reply = self._connection.ask({"verb": verb, **arguments}, "OAI-PMH", check, once=once)
        self._clock = _timestamp(reply.text("responseDate"))
        return reply

    def _successful(self, reply: Reply) -> Reply:
        if not (code := _error_code(reply)):
            return reply
        problem = f"answered {self._error_text(reply)}{_ADVICE.get(code, '')}"
        if code == "cannotDisseminateFormat":
            problem += f". --prefix may be {self._connection.quoted(', '.join(self._prefixes()))}"
        raise self._connection.error(problem)

    def _error_text(self, reply: Reply) -> str:
        return self._connection.quoted(f"{_error_code(reply)}: {reply.text('error')}".rstrip(": "))

    def _marc_prefix(self) -> str:
        """Choose the server's only format with `unimarc` in its name, or else with `marc`."""
        prefixes = self._prefixes()
        for word in ("unimarc", "marc"):
            if len(fitting := [prefix for prefix in prefixes if word in prefix.lower()]) == 1:
                return fitting[0]
        raise self._connection.error(
            f"offers the formats {self._connection.quoted(', '.join(prefixes))}; "
            "name the UNIMARC one with --prefix"
        )

    def _prefixes(self) -> list[str]:
        formats = self._ask("ListMetadataFormats").root.iter("metadataFormat")
        return [text_at(each, "metadataPrefix") for each in formats]


def _header(item: Item) -> Element:
    """Return the header of a record. In a list of identifiers, the item is the header itself."""
    return next(item.element.iter("header"), Element(""))


def _error_code(reply: Reply) -> str:
    error = reply.root.find("error")
    return "" if error is None else error.get("code") or "error"


def _timestamp(text: str) -> str:
    """Normalize a date or time to sortable ISO 8601 in UTC. Return an empty string if invalid."""
    try:
        moment = datetime.fromisoformat(text)
        moment = moment.replace(tzinfo=moment.tzinfo or UTC, microsecond=0).astimezone(UTC)
    except (ValueError, OverflowError):
        return ""
    return moment.isoformat() if 1000 < moment.year < 9999 else ""
