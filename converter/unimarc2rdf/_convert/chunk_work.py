"""The two things that are done to each chunk, in whichever process."""

import marshal
import os
from collections import Counter
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from unimarc2rdf._convert.survey import Survey, survey_of
from unimarc2rdf._describe.describer import Describer
from unimarc2rdf._describe.descriptions import LEADER, Descriptions
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._files import temporary_space
from unimarc2rdf._link.described import DescribedChunk, Remark, described, remark
from unimarc2rdf._link.linked import LinkedChunk
from unimarc2rdf._link.linker import Linker
from unimarc2rdf._link.neighbourhoods import neighbourhoods_of
from unimarc2rdf._link.routed_file import read_routed
from unimarc2rdf._link.rows import rows_of
from unimarc2rdf._read import codes
from unimarc2rdf._read.chunks import Chunk, parse_chunk
from unimarc2rdf._read.record import Problem, Record, Rejected, line_notation
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import Blocks

ROUTED = "routed"
_NOTHING = Record(" " * 24, [], [])  # Holds the place of a rejected record.


@dataclass
class Described:
    count: int = 0
    rejected: list[Rejected] = field(default_factory=list)
    file_problems: list[Problem] = field(default_factory=list)
    unmapped: Counter[str] = field(default_factory=Counter)
    longest_row: int = 0
    row_bytes: int = 0
    watched: dict[int, Record | Rejected] = field(default_factory=dict)


class Linked(NamedTuple):
    part: Path
    remarks: list[tuple[str, Remark]]
    """Each with its record's 001."""
    top_concepts: dict[str, list[bytes]]
    survey: Survey


class ChunkWork:
    def __init__(
        self, settings: Settings, folder: Path, blocks: Blocks, watched: frozenset[str], draw: bool
    ) -> None:
        """Records with a `watched` name are handed back. With `draw`, so are neighbourhoods."""
        self._settings, self._folder, self._blocks = settings, folder, blocks
        self._watched, self._draw = watched, draw
        minter = Minter(settings)
        self.describer, self.linker = Describer(settings, minter), Linker(settings, minter)

    def describe(self, task: tuple[int, Chunk | list[Record | Rejected]]) -> Described:
        """Leave the chunk's statements in a file of their own, and its rows for the database."""
        number, content = task
        parsed = list(content if isinstance(content, list) else parse_chunk(content))
        items = [item for item in parsed if not isinstance(item, Problem)]
        chunk = self.describer.describe([i if isinstance(i, Record) else _NOTHING for i in items])
        waiting = described(chunk, self._settings)
        result = Described(len(items), unmapped=chunk.unmapped)
        result.file_problems = [item for item in parsed if isinstance(item, Problem)]
        for place, concept in enumerate(chunk.concepts):
            if not concept:
                rejected = _rejected(items[place])
                result.rejected.append(rejected)
                waiting.identifiers[place] = rejected.identifier
                waiting.remarks.append(remark(place, LEADER, rejected.problem))
            if self._watched and not self._watched.isdisjoint(
                (waiting.identifiers[place], concept, *chunk.names[place])
            ):
                result.watched[place] = items[place]
        rows = rows_of(chunk, number, self._settings.tables.lrm)
        result.longest_row = max(map(len, chain(*rows)), default=0)
        with temporary_space():
            self._path(number, "described").write_bytes(marshal.dumps(tuple(waiting)))
            for name, lines in zip(("records", "links"), rows, strict=True):
                with self._path(os.getpid(), name).open("ab") as file:
                    result.row_bytes += file.write(b"".join(map(str.encode, lines)))
        return result

    def link(self, number: int) -> Linked:
        """Leave the chunk's part of the document in a file."""
        chunk, part = self.linked_chunk(number), self._path(number, "part")
        survey = survey_of(chunk, self._settings.tables.kinds)
        with temporary_space(), part.open("wb", buffering=1 << 18) as file:
            survey.triples = self._blocks.write(chunk.subjects(), chunk.may_repeat, file)
        if self._draw:
            survey.neighbourhoods = neighbourhoods_of(chunk, self._settings)
        remarks = [(chunk.described.identifiers[each[0]], each) for each in chunk.remarks]
        return Linked(part, remarks, chunk.top_concepts, survey)

    def linked_chunk(self, number: int) -> LinkedChunk:
        path = self._path(number, "described")
        with temporary_space():
            if path.exists():
                waiting = DescribedChunk(*marshal.loads(path.read_bytes()))
                path.unlink()
            else:
                waiting = described(Descriptions([], ""), self._settings)
            routed = read_routed(self._folder / ROUTED, number)
        return self.linker.link(waiting, routed)

    def _path(self, number: int, kind: str) -> Path:
        return self._folder / f"{number}.{kind}"


def _rejected(item: Record | Rejected) -> Rejected:
    if isinstance(item, Rejected):
        return item
    lines = [*map(line_notation, item.tags, item.fields), "\n"]
    problem = Problem(codes.EMPTY_RECORD, "No 001 has text, and no 2XX gives a heading.")
    return Rejected(problem, "", "\n".join(lines).encode(errors="replace"))
