"""The two tasks that a worker, or the main process, runs on each batch: describe and write."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from unimarc2rdf._convert.describe.describer import Describer
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.finish.description import terms_in
from unimarc2rdf._convert.finish.findings import findings_of
from unimarc2rdf._convert.finish.statements import statements_of
from unimarc2rdf._convert.read.chunks import Chunk, parse_chunk
from unimarc2rdf._convert.read.record import Record, Rejected
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.folder import TableFolder
from unimarc2rdf._convert.write.triples import TripleWriter
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system.files import temporary_space

Content = Chunk | list[Record | Rejected]


@dataclass
class Described:
    """The result of describing one chunk of a file: its record count, and what went wrong."""

    count: int
    rejected: list[Rejected]
    file_problems: list[Problem]


class DescribedBatch(NamedTuple):
    chunks: list[Described]
    unmapped: Counter[str]
    size: int
    """The size in memory, in bytes, of the tables that the link stage will have to join."""


class BatchFinding(NamedTuple):
    record: int
    severity: str
    code: str
    identifier: str
    heading: str
    quotation: str
    message: str


class WrittenBatch(NamedTuple):
    text: Path
    triples: int
    findings: list[BatchFinding]
    terms: set[str]
    """The IRIs of the properties, classes and codes that `--describe` will add labels for."""


class BatchWork:
    def __init__(self, settings: Settings, folder: TableFolder, writer: TripleWriter) -> None:
        self._settings, self._folder, self._writer = settings, folder, writer
        self._minter = Minter(settings)
        self._describer = Describer(settings, self._minter)

    def describe(self, task: tuple[int, list[Content]]) -> DescribedBatch:
        """Parse and describe one batch of records, and save its tables in the temporary folder."""
        number, contents = task
        parsed = [list(each if isinstance(each, list) else parse_chunk(each)) for each in contents]
        items = [item for chunk in parsed for item in chunk if not isinstance(item, Problem)]
        tables, skipped = self._describer.describe(number, items)
        chunks, start = [], 0
        for chunk in parsed:
            problems = [item for item in chunk if isinstance(item, Problem)]
            indexes = range(start, start := start + len(chunk) - len(problems))
            rejected = [skipped[index] for index in indexes if index in skipped]
            chunks.append(Described(len(indexes), rejected, problems))
        omissions = tables["omissions"].group_by("tag", "subfield").len().iter_rows()
        unmapped = Counter({f"{tag} ${code}" if code else tag: n for tag, code, n in omissions})
        return DescribedBatch(chunks, unmapped, self._folder.save(number, tables))

    def write(self, number: int) -> WrittenBatch:
        """Serialize one batch's statements to a temporary file, and delete the batch's tables."""
        path = self._folder.path / f"{number}.text"
        with temporary_space():
            statements = statements_of(number, self._folder, self._settings, self._minter)
            findings = findings_of(number, self._folder).select(BatchFinding._fields)
            self._folder.discard(number)
            with path.open("wb") as file:
                triples = self._writer.write(statements, file)
        terms = terms_in(statements) if self._settings.describe else set()
        found = list(map(BatchFinding._make, findings.iter_rows()))
        return WrittenBatch(path, triples, found, terms)
