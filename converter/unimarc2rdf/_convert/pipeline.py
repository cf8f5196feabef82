"""The stages in their order: describe every chunk, resolve the links, finish every chunk."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, Self

from unimarc2rdf._convert.chunk_work import ROUTED, ChunkWork
from unimarc2rdf._convert.file_tally import FileTally
from unimarc2rdf._convert.inputs import Inputs, Piece
from unimarc2rdf._convert.survey import Survey
from unimarc2rdf._convert.workers import Workers
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import clean
from unimarc2rdf._files import temporary_space
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._link.described import Remark
from unimarc2rdf._progress import Progress
from unimarc2rdf._read.record import Chunk, Record, Rejected
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import Blocks
from unimarc2rdf._write.schemes import Schemes
from unimarc2rdf._write.terms import literal

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_WORTH_A_POOL = 3 << 20  # Bytes of records. Less is done before workers would have started.


class Origin(NamedTuple):
    """Where a chunk stands in the input."""

    file: str
    records_before: int
    bytes_done: int

    def finding(self, identifier: str, remark: Remark) -> Finding:
        place, _, severity, code, field, message = remark
        position = self.records_before + place + 1
        return Finding(severity, code, self.file, position, identifier, field, message)


class Pipeline:
    """A context manager: on leaving it, the workers and the temporary files are gone."""

    database: "DuckDBPyConnection"

    def __init__(
        self,
        settings: Settings,
        blocks: Blocks,
        jobs: int,
        progress: Progress,
        *,
        watched: frozenset[str] = frozenset(),
        draw: bool = False,
    ) -> None:
        self._settings, self._blocks, self._jobs, self._progress = settings, blocks, jobs, progress
        self._stack = ExitStack()
        with temporary_space():
            name = self._stack.enter_context(tempfile.TemporaryDirectory(prefix="unimarc2rdf-"))
        self.folder = Path(name)
        self.workers = Workers(partial(ChunkWork, settings, self.folder, blocks, watched, draw))
        self._stack.callback(self.workers.stop)
        self.origins: list[Origin] = []
        self.watched: dict[tuple[int, int], Record | Rejected] = {}
        self.findings, self.survey = Findings(), Survey()
        self.records_read = self._longest_row = self._row_bytes = self._chunks = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: Any) -> None:
        self._stack.__exit__(*failure)

    def describe(self, inputs: Inputs, rejects: BinaryIO | None = None) -> None:
        tally = FileTally(self.findings)
        pieces: list[tuple[str, int]] = []

        def tasks() -> Iterator[tuple[int, Chunk | list[Record | Rejected]]]:
            for number, piece in enumerate(started):
                pieces.append((piece.file, piece.done))
                yield number, piece.content

        started = self._with_workers(inputs.pieces(self._settings.encoding))
        for number, result in enumerate(self.workers.map(ChunkWork.describe, tasks())):
            file, done = pieces[number]
            self.origins.append(Origin(file, tally.add(file, result), done))
            self.survey.add(Survey(skipped=len(result.rejected), unmapped=result.unmapped))
            self._row_bytes += result.row_bytes
            self.records_read += result.count
            self.watched |= {(number, place): each for place, each in result.watched.items()}
            self._longest_row = max(self._longest_row, result.longest_row)
            if rejects:
                rejects.writelines(rejected.raw for rejected in result.rejected)
            self._progress("Reading", done, inputs.size)
        tally.close()

    def resolve(self) -> None:
        # DuckDB is slow to import, and a faulty input is refused before it is needed.
        from unimarc2rdf._database import scratch_database
        from unimarc2rdf._link.direction import decide_directions
        from unimarc2rdf._link.resolution import resolve
        from unimarc2rdf._link.routing import route

        self._progress("Linking", 0, None)
        database = scratch_database(self.folder, self._jobs, self._row_bytes)
        self.database = self._stack.enter_context(database)
        with temporary_space():
            resolve(self.database, self.folder, self._longest_row, self._settings.tables.lrm)
            usual = decide_directions(self.database, self.folder, self._settings)
            self._chunks = route(self.database, self.folder / ROUTED, len(self.origins), usual)

    def text(self) -> Iterator[bytes]:
        """The whole document. The findings and the survey are complete when it ends."""
        settings, minter = self._settings, Minter(self._settings)
        total = self.origins[-1].bytes_done
        yield self._blocks.header
        with temporary_space(), (self.folder / "schemes").open("w+b") as spool:
            schemes = Schemes(spool, settings.terms)
            for number, linked in enumerate(self.workers.map(ChunkWork.link, range(self._chunks))):
                origin = self.origins[min(number, len(self.origins) - 1)]
                self.findings.extend(origin.finding(*each) for each in linked.remarks)
                self.survey.add(linked.survey)
                for code, concepts in linked.top_concepts.items():
                    label = literal(code or clean(settings.profile.scheme_label))
                    schemes.add(minter.scheme(code), label, concepts if settings.inverses else [])
                with linked.part.open("rb", buffering=0) as part:
                    yield from iter(partial(part.read, 1 << 20), b"")
                linked.part.unlink()
                self._progress("Writing", origin.bytes_done, total)
            yield from schemes.text(self._blocks)
        self.survey.triples += schemes.triples
        yield self._blocks.footer

    def _with_workers(self, pieces: Iterator[Piece]) -> Iterator[Piece]:
        """Look ahead, and start the workers if there is enough for them."""
        ahead, size = [], 0
        for piece in pieces if self._jobs > 1 else ():
            ahead.append(piece)
            size += piece.size
            if size > _WORTH_A_POOL:
                self.workers.start(self._jobs)
                import_module("duckdb")  # It loads while the workers do.
                break
        return chain(ahead, pieces)
