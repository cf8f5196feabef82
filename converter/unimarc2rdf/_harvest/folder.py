"""The harvest folder: a database that follows the catalogue, and its last complete state as a file.

Each page enters the database in one transaction with the place where the list goes on. Conversions
read only the file, which is written anew when a harvest ends.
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
from unimarc2rdf._convert.read.inputs import is_hidden
from unimarc2rdf._system.errors import Error, OptionError, OutputError
from unimarc2rdf._system.files import remove_partial_files, whole_file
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
-- What the list in hand has named so far.
CREATE TABLE IF NOT EXISTS listed (identifier TEXT PRIMARY KEY, live INT NOT NULL) WITHOUT ROWID;
-- What has been touched since the last complete state, with the digest that it had there.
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
    """What a list holds."""

    WHOLE = "whole"
    CHANGES = "changes"
    IDENTIFIERS = "identifiers"


class Entry(NamedTuple):
    """A member of a list."""

    identifier: str
    xml: bytes | None
    """The record as conversions will read it. None if it is deleted."""
    fault: str = ""
    """Why the record could not be had. The folder then keeps the copy that it has."""


@dataclass
class Listing:
    """A list that has been begun."""

    scope: str
    began: str = ""
    """A time before the list was asked for, by the server's clock."""
    bookmark: dict[str, str] = field(default_factory=dict)
    """What the protocol needs to ask for the next page. Empty before the first."""
    announced: int | None = None
    listed: int = 0
    stalls: int = 0
    """The runs in a row that got no further than the bookmark."""
    overlaps: bool = True
    """Whether it reaches back into the last run, as only the first list of a run does."""
    singly: bool = False
    """Whether it lists identifiers and asks for each record, because a page of records failed."""

    def anew(self) -> "Listing":
        return Listing(self.scope, self.began, overlaps=self.overlaps, singly=self.singly)


@dataclass
class State:
    source: dict[str, str] = field(default_factory=dict)
    since: str = ""
    """The database has every change before this time. Empty until a whole list has ended."""
    newest: str = ""
    """The latest datestamp that has been seen."""
    listing: Listing | None = None
    written: bool = False
    """Whether this database has ever written the file."""
    overlapped: str = ""
    """What `since` was after the last list that overlapped."""
    last_run: str = ""
    last_change: str = ""
    """When a run last brought one. Both are by the server's clock."""


class Tally(NamedTuple):
    records: int
    added: int
    changed: int
    deleted: int


class Folder:
    def __init__(self, path: Path, database: sqlite3.Connection) -> None:
        self.path, self._database = path, database
        self.edits = 0
        """How often this run has added, changed or deleted a record."""
        self._load()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """What the block does to the records and to `state` is kept together, or not at all."""
        try:
            with self._database:
                yield
                self._database.execute("DELETE FROM state")
                self._database.execute(
                    "INSERT INTO state VALUES (?)", [json.dumps(asdict(self.state))]
                )
        except Exception:
            self._load()
            raise

    def is_empty(self) -> bool:
        return not self._database.execute("SELECT 1 FROM records").fetchone()

    def begin(self, listing: Listing | None) -> None:
        """Give up the list in hand for this one."""
        with self.transaction():
            self._database.execute("DELETE FROM listed")
            self.state.listing = listing

    def mark_listed(self, entry: Entry) -> bool:
        """Whether the list names it for the first time."""
        row = entry.identifier, entry.xml is not None
        return (
            self._database.execute("INSERT OR IGNORE INTO listed VALUES (?, ?)", row).rowcount > 0
        )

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
        [before] = run(
            "SELECT (SELECT digest FROM records WHERE identifier = ?)", [identifier]
        ).fetchone()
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
        """The records that are held or wanted."""
        query = "SELECT identifier FROM records UNION SELECT identifier FROM wanted"
        return int(self._database.execute(f"SELECT count(*) FROM ({query})").fetchone()[0])

    def records(self) -> Iterator[tuple[str, bytes]]:
        query = "SELECT identifier, compressed FROM records ORDER BY identifier"
        return ((name, zlib.decompress(xml)) for name, xml in self._database.execute(query))

    def mismatches(self) -> list[str]:
        """The identifiers that are held but not listed, or listed but not held."""
        rows = self._database.execute(
            f"SELECT identifier FROM {_UNLISTED} UNION ALL SELECT identifier "
            "FROM listed WHERE live AND identifier NOT IN (SELECT identifier FROM records)"
        )
        return [identifier for (identifier,) in rows]

    def complete(self, progress: Progress) -> Tally:
        """Make what the database holds the state that conversions see."""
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
    """The folder, which is made if need be, and which no other harvest can open meanwhile."""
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
    if path.exists() and not (
        path.is_dir()
        and all(is_hidden(each.name) or each.name == "lost+found" for each in path.iterdir())
    ):
        raise OptionError(
            f"will not harvest into {path}: it is neither an empty folder nor a harvest"
        )
    path.mkdir(parents=True, exist_ok=True)
    with whole_file(path / MARK) as file:
        file.write(json.dumps({"format": FORMAT}).encode() + b"\n")
