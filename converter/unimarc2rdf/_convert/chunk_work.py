"""The two things that are done to each chunk, in whichever process."""

import marshal
import os
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from unimarc2rdf._convert.survey import Survey, survey_of
from unimarc2rdf._describe import codes
from unimarc2rdf._describe.describer import Describer
from unimarc2rdf._files import temporary_space
from unimarc2rdf._link.described import DescribedChunk, Remark, remark
from unimarc2rdf._link.linker import LinkedChunk, Linker
from unimarc2rdf._link.neighbourhoods import neighbourhoods_of
from unimarc2rdf._link.routed_file import routed_rows
from unimarc2rdf._link.rows import Rows
from unimarc2rdf._read.chunks import Chunk, parse_chunk
from unimarc2rdf._read.record import Problem, Record, Rejected, line_notation
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import Blocks

ROUTED = "routed"


@dataclass
class Described:
    count: int = 0
    rejected: list[Rejected] = field(default_factory=list)
    file_problems: list[Problem] = field(default_factory=list)
    unmapped: Counter[str] = field(default_factory=Counter)
    longest_row: int = 0
    watched: dict[int, Record] = field(default_factory=dict)


class Linked(NamedTuple):
    part: Path
    remarks: list[tuple[str, Remark]]
    """Each with its record's 001."""
    top_concepts: dict[str, list[str]]
    survey: Survey


class ChunkWork:
    def __init__(
        self, settings: Settings, folder: Path, blocks: Blocks, watched: frozenset[str], draw: bool
    ) -> None:
        """Records with a `watched` name are handed back. With `draw`, so are neighbourhoods."""
        self._settings, self._folder, self._blocks = settings, folder, blocks
        self._watched, self._draw = watched, draw
        self._describer = Describer(settings)
        self._linker = Linker(settings, self._describer.minter)

    def describe(self, task: tuple[int, Chunk | list[Record | Rejected]]) -> Described:
        """Leave the chunk's statements in a file of their own, and its rows for the database."""
        number, content = task
        result, chunk = Described(), DescribedChunk([], [], [])
        rows = Rows(number, self._settings.tables.lrm)
        for item in content if isinstance(content, list) else parse_chunk(content):
            if isinstance(item, Record):
                rejected = self._add(item, chunk, rows, result)
            elif isinstance(item, Rejected):
                rejected = item
            else:
                result.file_problems.append(item)
                continue
            if rejected:
                chunk.remarks.append(remark(len(chunk.records), rejected.problem))
                chunk.records.append((rejected.identifier, "", "", "", False, {}))
                result.rejected.append(rejected)
        with temporary_space():
            self._path(number, "described").write_bytes(marshal.dumps(tuple(chunk)))
            for name, lines in (("records", rows.records), ("links", rows.links)):
                with self._path(os.getpid(), name).open("ab") as file:
                    file.write("".join(lines).encode())
        result.count, result.unmapped = len(chunk.records), self._describer.take_unmapped()
        result.longest_row = max(map(len, rows.records + rows.links), default=0)
        return result

    def link(self, number: int) -> Linked:
        """Leave the chunk's part of the document in a file."""
        chunk, part = self.linked_chunk(number), self._path(number, "part")
        with temporary_space(), part.open("wb", buffering=1 << 20) as file:
            file.writelines(map(self._blocks.text, chunk.subjects))
        survey = survey_of(chunk)
        if self._draw:
            survey.neighbourhoods = neighbourhoods_of(chunk, self._settings)
        remarks = [(chunk.described.records[each[0]][0], each) for each in chunk.remarks]
        return Linked(part, remarks, chunk.top_concepts, survey)

    def linked_chunk(self, number: int) -> LinkedChunk:
        path, described = self._path(number, "described"), DescribedChunk([], [], [])
        with temporary_space():
            if path.exists():
                described = DescribedChunk(*marshal.loads(path.read_bytes()))
                path.unlink()
            rows = routed_rows(self._folder / ROUTED, number)
        return self._linker.link(described, rows)

    def _add(
        self, record: Record, chunk: DescribedChunk, rows: Rows, result: Described
    ) -> Rejected | None:
        own, place = self._describer.describe(record), len(chunk.records)
        if not own.concept:
            lines = map(line_notation, record.tags, record.fields)
            problem = Problem(codes.EMPTY_RECORD, "There is no 001 and no heading.")
            return Rejected(problem, "", "\n".join([*lines, "\n"]).encode(errors="replace"))
        rows.add(place, own)
        subjects = self._describer.subjects(own)
        chunk.records.append(
            (own.identifier, own.concept, own.kind, own.scheme_code, own.deleted, subjects)
        )
        for index, label, annotations, _ in own.links:
            tag, text = record.tags[index], record.fields[index]
            chunk.links.append((place, index, tag, text, label, annotations))
        for problem in own.problems:
            chunk.remarks.append(remark(place, problem))
        if self._watched and not self._watched.isdisjoint((own.concept, *own.names)):
            result.watched[place] = record
        return None

    def _path(self, number: int, kind: str) -> Path:
        return self._folder / f"{number}.{kind}"
