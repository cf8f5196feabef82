"""Run the stages in order: describe each batch, link all the records, then write each batch."""

import io
import tempfile
from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from operator import attrgetter
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, Self, cast

from unimarc2rdf._convert.batch_work import BatchFinding, BatchWork, Content
from unimarc2rdf._convert.file_tally import FileTally
from unimarc2rdf._convert.finish.description import label_statements, terms_in
from unimarc2rdf._convert.finish.schemes import scheme_statements
from unimarc2rdf._convert.inputs import Inputs, Piece
from unimarc2rdf._convert.link.database import Database, link_database
from unimarc2rdf._convert.link.linker import link
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import KEYS_A_BATCH, StatementRows
from unimarc2rdf._convert.tables.folder import TableFolder
from unimarc2rdf._convert.write.triples import TripleWriter
from unimarc2rdf._findings.finding import Finding, Severity
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._report.facts import WorkList
from unimarc2rdf._system.files import temporary_space
from unimarc2rdf._system.progress import Progress
from unimarc2rdf._system.workers import Workers

_MEGABYTE = 1 << 20
_WORTH_A_POOL = 3 * _MEGABYTE  # A smaller input is converted before workers could start.
_LARGEST_BATCH = 7 * _MEGABYTE
# To link tables larger than this, the idle workers are stopped to free their memory. Restarting
# them takes a second, which hardly counts in so large a job.
_LINKED_BESIDE_WORKERS = 250 * _MEGABYTE
# Most bytes of XML are markup, so a batch of XML may be this many times larger.
_MARKUP = {"xml": 3}


class Place(NamedTuple):
    """The file that a run of consecutive records comes from, and where in it the run starts."""

    first_record: int
    file: str
    records_before: int


class Places(list[Place]):
    def of(self, record: int) -> tuple[str, int]:
        """Return the file that a record comes from, and its position in that file, from 1."""
        place = self[bisect(self, record, key=attrgetter("first_record")) - 1]
        return place.file, place.records_before + record - place.first_record + 1


class Pipeline:
    """Runs one conversion. As a context manager, it stops the workers and deletes its files."""

    def __init__(
        self, settings: Settings, writer: TripleWriter, jobs: int, progress: Progress
    ) -> None:
        self._settings, self._writer, self._jobs, self._progress = settings, writer, jobs, progress
        self._stack = ExitStack()
        with temporary_space():
            name = self._stack.enter_context(tempfile.TemporaryDirectory(prefix="unimarc2rdf-"))
        self.folder = TableFolder(Path(name))
        self.workers = Workers(partial(BatchWork, settings, self.folder, writer))
        self._stack.callback(self.workers.stop)
        self.findings, self.unmapped = Findings(), Counter[str]()
        self.records_read = self.skipped = self.triples = self._size = self._batches = 0
        self.places = Places()
        self.work: WorkList | None = None
        self._bytes_done: list[int] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        self._stack.__exit__(*failure)

    def describe(self, inputs: Inputs, rejects: BinaryIO | None = None) -> None:
        tally = FileTally(self.findings)
        files: dict[int, list[str]] = {}

        def tasks() -> Iterator[tuple[int, list[Content]]]:
            for number, batch in enumerate(_batches(pieces)):
                files[number] = [piece.file for piece in batch]
                self._bytes_done.append(batch[-1].done)
                yield number, [piece.content for piece in batch]

        pieces = self._with_workers(inputs.pieces(self._settings.encoding))
        for number, batch in enumerate(self.workers.map(BatchWork.describe, tasks())):
            first_record = number * KEYS_A_BATCH
            for file, chunk in zip(files.pop(number), batch.chunks, strict=True):
                self.places.append(Place(first_record, file, tally.add(file, chunk)))
                first_record += chunk.count
                self.records_read += chunk.count
                self.skipped += len(chunk.rejected)
                if rejects:
                    rejects.writelines(rejected.raw for rejected in chunk.rejected)
            self.unmapped += batch.unmapped
            self._size += batch.size
            self._progress("Reading", self._bytes_done[number], inputs.size)
        tally.close()

    @contextmanager
    def link(self) -> Iterator[Database]:
        """Run the link stage, and yield its database, which is open until the block ends."""
        self._progress("Linking", 0, None)
        workers = self.workers.count
        if self._size > _LINKED_BESIDE_WORKERS:
            self.workers.stop()
        with link_database(self.folder, workers or 1, self._size) as database:
            self._batches = link(database, len(self._bytes_done), self._settings)
            yield database
        if workers and not self.workers.count:
            self.workers.start(workers)

    def text(self) -> Iterator[bytes]:
        """Yield the serialized graph. `findings` and `triples` are complete only at the end."""
        yield self._writer.header
        terms: set[str] = set()
        for number, batch in enumerate(self.workers.map(BatchWork.write, range(self._batches))):
            self.findings.extend(map(self.finding, batch.findings))
            self.triples += batch.triples
            terms |= batch.terms
            with temporary_space(), batch.text.open("rb", buffering=0) as file:
                yield from iter(partial(file.read, _MEGABYTE), b"")
            batch.text.unlink()
            done = self._bytes_done[min(number, len(self._bytes_done) - 1)]
            self._progress("Writing", done, self._bytes_done[-1])
        self.workers.stop()
        if self._settings.skos:
            for rows in scheme_statements(self.folder, len(self._bytes_done), self._settings):
                terms |= terms_in(rows) if self._settings.describe else set()
                yield self._serialized(rows)
        if terms:
            yield self._serialized(label_statements(terms, self._settings.tables.labels))
        yield self._writer.footer

    def _serialized(self, statements: StatementRows) -> bytes:
        text = io.BytesIO()
        self.triples += self._writer.write(statements, text)
        return text.getvalue()

    def finding(self, row: BatchFinding) -> Finding:
        severity, place = cast("Severity", row.severity), self.places.of(row.record)
        finding = Finding(severity, row.code, *place, row.identifier, row.quotation, row.message)
        if self.work:
            self.work.add_heading(finding, row.heading)
        return finding

    def _with_workers(self, pieces: Iterator[Piece]) -> Iterator[Piece]:
        """Return the same pieces, after starting the workers if the input is large enough."""
        ahead, size = [], 0
        for piece in pieces if self._jobs > 1 else ():
            ahead.append(piece)
            size += piece.size
            if size > _WORTH_A_POOL:
                self.workers.start(self._jobs)
                break
        return chain(ahead, pieces)


def _batches(pieces: Iterator[Piece]) -> Iterator[list[Piece]]:
    """Group pieces into batches. The first are small, so that every worker soon has work."""
    batch: list[Piece] = []
    size, limit = 0, _MEGABYTE * 3 // 4
    for piece in pieces:
        batch.append(piece)
        size += piece.size // _MARKUP.get(getattr(piece.content, "form", ""), 1)
        if size >= limit:
            yield batch
            batch, size, limit = [], 0, min(2 * limit, _LARGEST_BATCH)
    if batch:
        yield batch
