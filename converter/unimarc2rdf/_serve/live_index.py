"""Keep the index up to date with the graph files, which a nightly job may replace at any time."""

import hashlib
import logging
import os
import sqlite3
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from unimarc2rdf._rdf.given_graphs import InMemory
from unimarc2rdf._serve.index import Index
from unimarc2rdf._serve.indexing import build_index
from unimarc2rdf._serve.overview import Overview
from unimarc2rdf._system.errors import Error
from unimarc2rdf._system.files import StrPath, temporary_space, writing
from unimarc2rdf._system.fingerprints import fingerprint_of
from unimarc2rdf._system.plain_text import printable
from unimarc2rdf._system.progress import Progress

_SECONDS_BETWEEN_LOOKS = 1.0
_LOG = logging.getLogger("unimarc2rdf")


class LiveIndex:
    """A new index is built beside the old one, and then takes its name in one step.

    Each request opens the file anew. So it sees the old graph or the new one, and never a mixture.
    """

    def __init__(self, graphs: list[StrPath], cache: StrPath | None, progress: Progress) -> None:
        self._graphs, self._stop = graphs, threading.Event()
        self.is_outdated = False
        """True while the graph files cannot be read, and an earlier graph is being served."""
        with temporary_space():
            self._scratch = tempfile.TemporaryDirectory(prefix="unimarc2rdf-")
        names = repr([os.path.abspath(each) for each in graphs])  # noqa: PTH100
        name = f"site-{hashlib.sha256(names.encode()).hexdigest()[:16]}.sqlite"
        self._path = Path(cache or self._scratch.name, name).absolute()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._tried = self._fingerprint()
        if not self._tried or self._tried != self._indexed():
            self._rebuild(self._tried, progress)
        if self._tried:  # A pipe or an rdflib graph cannot be replaced.
            self._watcher.start()

    def close(self) -> None:
        self._stop.set()
        with suppress(OSError):
            self._scratch.cleanup()

    @contextmanager
    def opened(self, languages: Sequence[str] = ()) -> Iterator[Index]:
        with closing(
            sqlite3.connect(f"{self._path.as_uri()}?immutable=1&mode=ro", uri=True)
        ) as file:
            yield Index(file, languages)

    def _fingerprint(self) -> str:
        """Return what identifies the files' present state, or nothing if one is not a file."""
        with suppress(OSError):
            if all(
                not isinstance(each, InMemory) and Path(each).is_file() for each in self._graphs
            ):
                return fingerprint_of(map(Path, self._graphs))
        return ""

    def _indexed(self) -> str:
        """Return the fingerprint of the index on disk, or nothing if there is no usable index."""
        with suppress(sqlite3.Error, LookupError, TypeError, ValueError), self.opened() as index:
            return Overview.stored_in(index).fingerprint
        return ""

    def _rebuild(self, fingerprint: str, progress: Progress) -> None:
        with writing(self._path.parent):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(prefix=".indexing-", dir=self._path.parent) as work:
                build_index(self._graphs, new := Path(work, "index"), fingerprint, progress)
                # A file that changed while it was being read may have been read only in part.
                if self._fingerprint() == fingerprint or not self._watcher.is_alive():
                    new.replace(self._path)

    def _watch(self) -> None:
        """Index the files again once they have changed and then stayed as they are for a moment."""
        seen = self._tried
        while not self._stop.wait(_SECONDS_BETWEEN_LOOKS):
            before, seen = seen, self._fingerprint()
            if not seen or seen != before or (seen == self._tried and self._path.exists()):
                continue
            self._tried = seen
            try:
                if seen != self._indexed():  # Another process may share the cache.
                    self._rebuild(seen, self._unless_closed)
            except (Error, OSError) as error:
                self.is_outdated = True
                _LOG.warning("The earlier graph stays in service: %s", printable(str(error)))
            else:
                self.is_outdated = False
                _LOG.info("The graph has changed, and the site now shows the new one.")

    def _unless_closed(self, *_: object) -> None:
        """Serve as a progress callback that abandons the indexing when the site is closed."""
        if self._stop.is_set():
            raise SystemExit
