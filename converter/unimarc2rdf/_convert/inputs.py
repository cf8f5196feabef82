"""What the caller gave, files or pymarc records, as one run of chunks."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from unimarc2rdf._convert import finding_codes as codes
from unimarc2rdf._convert.read.chunks import Chunk, read_chunks
from unimarc2rdf._convert.read.forms.pymarc_records import from_pymarc
from unimarc2rdf._convert.read.inputs import find_inputs
from unimarc2rdf._convert.read.record import Record, Rejected
from unimarc2rdf._convert.read.replies.envelope import Reply
from unimarc2rdf._convert.read.replies.missing_pages import missing_pages
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath

if TYPE_CHECKING:
    import pymarc

Given: TypeAlias = "StrPath | pymarc.Record | Iterable[StrPath] | Iterable[pymarc.Record]"

_RECORDS_A_CHUNK = 1500
_BYTES_A_RECORD = 700


class Piece(NamedTuple):
    file: str
    content: Chunk | list[Record | Rejected]
    size: int
    done: int
    """The bytes of the input that have been read."""


class Inputs:
    def __init__(self, given: Given) -> None:
        single = isinstance(given, str | os.PathLike) or hasattr(given, "leader")
        items: Iterator[Any] = iter([given] if single else cast("Iterable[Any]", given))
        first = list(islice(items, 1))
        if not first:
            raise OptionError("there is nothing to convert: give files or pymarc records")
        self._records: Iterator[Any] = chain(first, items)
        self.files: list[str] = []
        if isinstance(first[0], str | os.PathLike):
            self.files = find_inputs(map(_path, self._records))
        self._sizes = [Path(name).stat().st_size if name != "-" else 0 for name in self.files]
        self.size = sum(self._sizes) if self.files and all(self._sizes) else None

    def pieces(self, encoding: str | None) -> Iterator[Piece]:
        done = 0
        replies: list[Reply] = []
        for name, size in zip(self.files, self._sizes, strict=True):
            for chunk in read_chunks(name, encoding):
                replies += chunk.replies
                yield Piece(chunk.file, chunk, len(chunk.data), done + chunk.consumed)
            done += size
        for file, gaps in groupby(missing_pages(replies), key=itemgetter(0)):
            yield Piece(file, Chunk(file, 0, problems=tuple(gap for _, gap in gaps)), 0, done)
        while records := [_record(each) for each in islice(self._records, _RECORDS_A_CHUNK)]:
            size = len(records) * _BYTES_A_RECORD
            done += size
            yield Piece("", records, size, done)


def _path(item: object) -> StrPath:
    if not isinstance(item, str | os.PathLike):
        raise OptionError("give either paths or pymarc records, not both")
    return item


def _record(item: Any) -> Record | Rejected:
    if item is None:
        return Rejected(Problem(codes.NO_RECORD_OBJECT, "The record is None."), "", b"")
    if not hasattr(item, "leader"):
        raise OptionError(
            f"cannot convert the type {type(item).__name__}: give paths or pymarc records"
        )
    return from_pymarc(item)
