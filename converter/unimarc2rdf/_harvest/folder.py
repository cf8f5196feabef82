"""Manage a harvest folder: a database of the fetched records, and the file that `convert` reads.

Each page is stored in one transaction with the bookmark for the next page. The file is rewritten
only when a harvest is complete, so a conversion never sees a partial one.
"""

import gzip
import hashlib
import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from unimarc2rdf._convert.read.harvest_folder import FORMAT, MARK, RECORDS, is_harvest_folder
from unimarc2rdf._system.errors import Error, OptionError, OutputError
from unimarc2rdf._system.files import remove_partial_files, whole_file
from unimarc2rdf._system.packing import is_hidden
from unimarc2rdf._system.progress import Progress

_DATABASE = "harvest.sqlite"
_SCHEMA = """
PRAGMA auto_vacuum = FULL;
PRAGMA locking_mode = EXCLUSIVE;
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS state (json TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS records (
    identifier TEXT PRIMARY KEY, digest BLOB NOT NULL, compressed BLOB NOT NULL
);
-- The identifiers that the current list has contained so far.
CREATE TABLE IF NOT EXISTS listed (identifier TEXT PRIMARY KEY, live INT NOT NULL) WITHOUT ROWID;
-- The records changed since the last complete harvest, each with the digest that it had then.
CREATE TABLE IF NOT EXISTS touched (identifier TEXT PRIMARY KEY, digest BLOB) WITHOUT ROWID;
-- The records that the server could not give, and why.
CREATE TABLE IF NOT EXISTS wanted (identifier TEXT PRIMARY KEY, fault TEXT) WITHOUT ROWID;
COMMIT;
"""
_TALLY = """
SELECT total(before.digest IS NULL AND now.digest IS NOT NULL), total(before.digest != now.digest),
    total(before.digest IS NOT NULL AND now.digest IS NULL)
FROM touched AS before LEFT JOIN records AS now USING (identifier)
"""
_UNLISTED = "records WHERE identifier NOT IN (SELECT identifier FROM listed)"


class Scope(StrEnum):
    """What a list from the server contains: all records, the changed ones, or only identifiers."""

    WHOLE = "whole"
    CHANGES = "changes"
    IDENTIFIERS = "identifiers"


class Entry(NamedTuple):
    """One record, deletion or failed record in a list from the server."""

    identifier: str
    xml: bytes | None
    """The record's XML as conversions will read it, or None if the record is deleted."""
    fault: str = ""
    """The reason why the server could not send the record, if so. Any stored copy is then kept."""


@dataclass
class Listing:
    """The progress through one list from the server, saved so that a later run can resume it."""

    scope: str
    began: str = ""
    """A time just before the list was first requested, by the server's clock."""
    bookmark: dict[str, str] = field(default_factory=dict)
    """The parameters that request the next page. Empty before the first page."""
    announced: int | None = None
    listed: int = 0
    stalls: int = 0
    """The number of consecutive runs that failed on the bookmarked page."""
    overlaps: bool = True
    """True if the list starts early, to overlap the previous run. Only a run's first list does."""
    singly: bool = False
    """True if records are requested one by one, because a whole page of them failed."""

    def anew(self) -> "Listing":
        return Listing(self.scope, self.began, overlaps=self.overlaps, singly=self.singly)


@dataclass
class State:
    source: dict[str, str] = field(default_factory=dict)
    since: str = ""
    """The time up to which the database has every change. Empty until a full list has been read."""
    newest: str = ""
    """The latest OAI-PMH datestamp of any record that has been received."""
    listing: Listing | None = None
    written: bool = False
    """True if records.xml.gz has ever been written from this database."""
    overlapped: str = ""
    """The value of `since` after the last overlapping list. The next overlap is counted from it."""
    last_run: str = ""
    last_change: str = ""
    """The time of the last run that changed a record. Like `last_run`, it is the server's time."""


class Tally(NamedTuple):
    records: int
    added: int
    changed: int
    deleted: int


class Folder:
    def __init__(self, path: Path, database: sqlite3.Connection) -> None:
        self.path, self._database = path, database
        self.edits = 0
        """The number of times that this run has added, changed or deleted a record."""
        self._load()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Save a block's changes to the records and to `state` together, or roll both back."""
        try:
            with self._database:
                yield
                self._database.execute("DELETE FROM state")
                state = json.dumps(asdict(self.state))
                self._database.execute("INSERT INTO state VALUES (?)", [state])
        except Exception:
            self._load()
            raise

    def is_empty(self) -> bool:
        return not self._database.execute("SELECT 1 FROM records").fetchone()

    def begin(self, listing: Listing | None) -> None:
        """Discard the progress through the current list, and start on `listing` if one is given."""
        with self.transaction():
            self._database.execute("DELETE FROM listed")
            self.state.listing = listing

    def mark_listed(self, entry: Entry) -> bool:
        """Note that the current list contains this entry. Return True if it is the first time."""
        row = entry.identifier, entry.xml is not None
        inserted = self._database.execute("INSERT OR IGNORE INTO listed VALUES (?, ?)", row)
        return inserted.rowcount > 0

    def is_listed(self, identifier: str) -> bool:
        query = "SELECT 1 FROM listed WHERE live AND identifier = ?"
        return bool(self._database.execute(query, [identifier]).fetchone())

    def keep(self, entry: Entry) -> None:
        identifier, xml, fault = entry
        run = self._database.execute
        if fault:
            run("REPLACE INTO wanted VALUES (?, ?)", (identifier, fault))
        else:
            run("DELETE FROM wanted WHERE identifier = ?", [identifier])
            self.store(identifier, xml)

    def store(self, identifier: str, xml: bytes | None) -> None:
        run = self._database.execute
        query = "SELECT (SELECT digest FROM records WHERE identifier = ?)"
        [before] = run(query, [identifier]).fetchone()
        digest = None if xml is None else hashlib.blake2b(xml, digest_size=16).digest()
        if digest == before:
            return
        self.edits += 1
        run("INSERT OR IGNORE INTO touched VALUES (?, ?)", (identifier, before))
        if xml is None:
            run("DELETE FROM records WHERE identifier = ?", [identifier])
        else:
            run("REPLACE INTO records VALUES (?, ?, ?)", (identifier, digest, zlib.compress(xml)))

    def delete_unlisted(self) -> None:
        run = self._database.execute
        run(f"INSERT OR IGNORE INTO touched SELECT identifier, digest FROM {_UNLISTED}")
        self.edits += run(f"DELETE FROM {_UNLISTED}").rowcount
        run("DELETE FROM wanted WHERE identifier NOT IN (SELECT identifier FROM listed)")

    def wanted(self) -> dict[str, str]:
        return dict(self._database.execute("SELECT * FROM wanted ORDER BY identifier"))

    def size(self) -> int:
        """Count the stored records together with those that the server could not send."""
        query = "SELECT identifier FROM records UNION SELECT identifier FROM wanted"
        return int(self._database.execute(f"SELECT count(*) FROM ({query})").fetchone()[0])

    def records(self) -> Iterator[tuple[str, bytes]]:
        query = "SELECT identifier, compressed FROM records ORDER BY identifier"
        return ((name, zlib.decompress(xml)) for name, xml in self._database.execute(query))

    def mismatches(self) -> list[str]:
        """Return the identifiers that are stored but not in the current list, or the reverse."""
        rows = self._database.execute(
            f"SELECT identifier FROM {_UNLISTED} UNION ALL SELECT identifier "
            "FROM listed WHERE live AND identifier NOT IN (SELECT identifier FROM records)"
        )
        return [identifier for (identifier,) in rows]

    def complete(self, progress: Progress) -> Tally:
        """Write the database's records to the file that `convert` reads, and count the changes."""
        run = self._database.execute
        [records] = run("SELECT count(*) FROM records").fetchone()
        tally = Tally(records, *map(int, run(_TALLY).fetchone()))
        touched = run("SELECT 1 FROM touched").fetchone()
        if touched or not self.state.written or not (self.path / RECORDS).is_file():
            self._write(records, progress)
        with self.transaction():
            run("DELETE FROM touched")
            run("DELETE FROM listed")
            self.state.written = True
        return tally

    def _write(self, total: int, progress: Progress) -> None:
        rows = self.records()
        with whole_file(self.path / RECORDS) as file:
            if not total:
                return
            with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as packed:
                packed.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<records>\n')
                done = 0
                while some := list(islice(rows, 1000)):
                    progress("Writing", done, total)
                    packed.write(b"".join(xml + b"\n" for _, xml in some))
                    done += len(some)
                packed.write(b"</records>\n")
            file.flush()
            os.fsync(file.fileno())

    def _load(self) -> None:
        row = self._database.execute("SELECT json FROM state").fetchone()
        values = json.loads(row[0]) if row else {}
        listing = values.pop("listing", None)
        self.state = State(**values, listing=listing and Listing(**listing))


@contextmanager
def opened(path: Path) -> Iterator[Folder]:
    """Open a harvest folder, creating it if necessary, and lock it against other harvests."""
    try:
        if not is_harvest_folder(path):
            _create(path)
        with closing(sqlite3.connect(path / _DATABASE, timeout=0)) as database:
            database.executescript(_SCHEMA)
            remove_partial_files(path)
            yield Folder(path, database)
    except (sqlite3.Error, zlib.error) as error:
        name = getattr(error, "sqlite_errorname", "")
        if name == "SQLITE_BUSY":
            raise Error(f"another harvest into {path} is running; wait for it") from error
        if isinstance(error, sqlite3.OperationalError):
            raise OutputError(f"cannot write {path / _DATABASE}: {error}") from error
        raise OutputError(
            f"{path / _DATABASE} is damaged: {error}. Delete it, and the next harvest starts afresh"
        ) from error
    except OSError as error:
        raise OutputError(f"cannot harvest into {path}: {error.strerror or error}") from error


def _create(path: Path) -> None:
    contents = (each.name for each in path.iterdir()) if path.is_dir() else ()
    has_files = any(not is_hidden(name) and name != "lost+found" for name in contents)
    if has_files or (path.exists() and not path.is_dir()):
        raise OptionError(
            f"will not harvest into {path}: it is neither an empty folder nor a harvest"
        )
    path.mkdir(parents=True, exist_ok=True)
    with whole_file(path / MARK) as file:
        file.write(json.dumps({"format": FORMAT}).encode() + b"\n")
