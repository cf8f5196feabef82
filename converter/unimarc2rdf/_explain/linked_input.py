"""Build the described and linked tables that `explain` reads, or take them from its cache."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from unimarc2rdf._convert.inputs import Inputs
from unimarc2rdf._convert.pipeline import Pipeline, Place, Places
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.folder import TableFolder
from unimarc2rdf._convert.write.triples import TripleWriter
from unimarc2rdf._rdf.syntaxes import TURTLE
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath, writing
from unimarc2rdf._system.fingerprints import fingerprint_of
from unimarc2rdf._system.progress import Progress

_FOUND = """
SELECT source, link, field, target, evidence, direction, ground
FROM linked JOIN outcomes USING (outcome) ORDER BY source
"""
_PREFIX = ".unimarc2rdf-"  # Hidden, so that a cache in an input folder is not read as input.
_INDEX = "index.json"


class LinkedInput(NamedTuple):
    folder: TableFolder
    places: Places
    records: int


@contextmanager
def linked_input(
    source: Inputs, settings: Settings, jobs: int, progress: Progress
) -> Iterator[LinkedInput]:
    with Pipeline(settings, TripleWriter(TURTLE, settings.base), jobs, progress) as pipeline:
        pipeline.describe(source)
        with pipeline.link() as database:
            database.export("found", _FOUND)
        pipeline.workers.stop()
        yield LinkedInput(pipeline.folder, pipeline.places, pipeline.records_read)


class Cache:
    """The cached tables of one input, in a folder named by a hash of files, options and release."""

    def __init__(self, folder: StrPath, source: Inputs, files: list[Path], options: object) -> None:
        inputs = [Path(name) for name in source.files]
        if source.opened or not inputs or not all(path.is_file() for path in inputs):
            raise OptionError("--cache needs files as input: it cannot tell if a stream changed")
        fingerprint = fingerprint_of(inputs + files, options)
        self._path = Path(folder).absolute() / f"{_PREFIX}{fingerprint}"  # DuckDB expands `~`.
        with writing(folder):
            self._path.parent.mkdir(parents=True, exist_ok=True)

    def kept(self) -> LinkedInput | None:
        with suppress(OSError, ValueError, KeyError):
            index = json.loads((self._path / _INDEX).read_bytes())
            if index["files"] == _tables_in(self._path):
                places = Places(Place(*each) for each in index["places"])
                return LinkedInput(TableFolder(self._path), places, index["records"])
        return None

    def keep(self, linked: LinkedInput) -> None:
        """Copy the linked tables into the cache, replacing whatever was cached before."""
        with writing(self._path.parent):
            for stale in self._path.parent.glob(f"{_PREFIX}{'[0-9a-f]' * 64}"):
                shutil.rmtree(stale, ignore_errors=True)
            with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=self._path.parent) as work:
                copy = shutil.copytree(linked.folder.path, Path(work, "tables"))
                index = {
                    "files": _tables_in(copy),
                    "places": linked.places,
                    "records": linked.records,
                }
                (copy / _INDEX).write_text(json.dumps(index))
                with suppress(OSError):  # A concurrent run may have filled the cache first.
                    copy.rename(self._path)


def _tables_in(folder: Path) -> dict[str, list[int]]:
    found = ((path.name, path.stat()) for path in folder.iterdir() if path.name != _INDEX)
    return {name: [status.st_size, status.st_mtime_ns] for name, status in found}
