"""Turn the caller's input, whether files or pymarc records, into one sequence of chunks."""

import io
import os
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice, repeat
from operator import itemgetter
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

from unimarc2rdf._convert import finding_codes as codes
from unimarc2rdf._convert.read.chunks import Chunk, read_chunks
from unimarc2rdf._convert.read.forms.pymarc_records import from_pymarc
from unimarc2rdf._convert.read.inputs import find_inputs
from unimarc2rdf._convert.read.record import Record, Rejected
from unimarc2rdf._convert.read.replies.envelope import SavedReply
from unimarc2rdf._convert.read.replies.missing_pages import missing_pages
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath

if TYPE_CHECKING:
    import pymarc

_File: TypeAlias = StrPath | IO[Any]
Given: TypeAlias = "_File | pymarc.Record | Iterable[_File] | Iterable[pymarc.Record]"

_RECORDS_A_CHUNK = 1500
_BYTES_A_RECORD = 700


class Piece(NamedTuple):
    file: str
    content: Chunk | list[Record | Rejected]
    size: int
    done: int
    """The number of bytes of the whole input that have been read so far."""


class Inputs:
    def __init__(self, given: Given) -> None:
        single = _is_file(given) or hasattr(given, "leader")
        items: Iterator[Any] = iter([given] if single else cast("Iterable[Any]", given))
        first = list(islice(items, 1))
        if not first:
            raise OptionError("there is nothing to convert: give files or pymarc records")
        self._records: Iterator[Any] = chain(first, items)
        self.files: list[str] = []
        self.opened: list[Any] = []
        if _is_file(first[0]):
            files = list(self._records)
            if not all(map(_is_file, files)):
                raise OptionError("give either paths or pymarc records, not both")
            self.opened = [each for each in files if not isinstance(each, str | os.PathLike)]
            self.files = find_inputs(each for each in files if each not in self.opened)
        self._sizes = [Path(name).stat().st_size if name != "-" else 0 for name in self.files]
        is_size_known = self.files and all(self._sizes) and not self.opened
        self.size = sum(self._sizes) if is_size_known else None

    def pieces(self, encoding: str | None) -> Iterator[Piece]:
        done = 0
        replies: list[SavedReply] = []
        named = zip(self.files, self._sizes, repeat(None), strict=False)
        opened = ((str(getattr(each, "name", "an open file")), 0, each) for each in self.opened)
        for name, size, stream in chain(named, opened):
            charset = "utf-8" if isinstance(stream, io.TextIOBase) else encoding
            for chunk in read_chunks(name, charset, stream):
                replies += chunk.replies
                yield Piece(chunk.file, chunk, len(chunk.data), done + chunk.consumed)
            done += size
        for file, gaps in groupby(missing_pages(replies), key=itemgetter(0)):
            yield Piece(file, Chunk(file, 0, problems=tuple(gap for _, gap in gaps)), 0, done)
        while records := [_record(each) for each in islice(self._records, _RECORDS_A_CHUNK)]:
            size = len(records) * _BYTES_A_RECORD
            done += size
            yield Piece("", records, size, done)


def _is_file(item: object) -> bool:
    return isinstance(item, str | os.PathLike) or hasattr(item, "read")


def _record(item: Any) -> Record | Rejected:
    if item is None:
        problem = Problem(codes.NO_RECORD_OBJECT, "pymarc could not read this record.")
        return Rejected(problem, "", b"")
    if not hasattr(item, "leader"):
        name = type(item).__name__
        raise OptionError(f"cannot convert the type {name}: give paths or pymarc records")
    return from_pymarc(item)
