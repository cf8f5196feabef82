"""The spool: the input as canonical N-Triples on disk, ready to be split and compared by line."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import BinaryIO, cast

from pyoxigraph import Quad, RdfFormat, Triple, serialize

from unimarc2rdf._rdf.graph_files import graph_name, read_quads, scoped
from unimarc2rdf._rdf.syntaxes import NTRIPLES, syntax_of
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.progress import Progress

_QUADS_AT_ONCE = 2_000
_BLANK_LINE = re.compile(rb"_:|<[^ ]* <[^ ]* (_:|<<\(.* _:)")


@dataclass
class Spool:
    """A graph in temporary N-Triples files, one triple per line. Duplicates are possible."""

    no_blanks: Path
    """The file of the triples that have no blank nodes."""
    blanks: Path
    """The file of the triples with blank nodes, whose labels hold only within one request."""
    first_blank: str = ""
    """The first triple with a blank node and the name of its file, for error messages."""
    lines: int = 0
    blank_lines: int = 0
    longest_line: int = 0
    graph_names: set[str] = field(default_factory=set)
    is_unparsed: bool = False
    """True if the lines come straight from a file, and so may be non-canonical or invalid."""

    @classmethod
    def empty(cls, folder: Path, name: str) -> "Spool":
        spool = cls(folder / f"{name}.nt", folder / f"{name}-blank.nt")
        spool.no_blanks.write_bytes(b"")
        spool.blanks.write_bytes(b"")
        return spool

    @classmethod
    def unparsed(cls, folder: Path, paths: list[StrPath]) -> "Spool | None":
        """Return a single N-Triples file as a spool without parsing it, or else None."""
        path, spool = Path(paths[0]), cls.empty(folder, "unparsed")
        if len(paths) > 1 or not path.is_file() or syntax_of(path) is not NTRIPLES:
            return None
        # DuckDB would read a name such as `old[1].nt` as a pattern, so it gets a link instead.
        link = folder / ("link.nt.gz" if path.suffix.lower() == ".gz" else "link.nt")
        link.symlink_to(path.resolve())
        return cls(link, spool.blanks, is_unparsed=True)

    def size(self) -> int:
        return self.no_blanks.stat().st_size + self.blanks.stat().st_size

    def refuse_blank_nodes(self) -> None:
        if self.first_blank:
            raise InputError(
                f"--since cannot compare graphs that have blank nodes, as in {self.first_blank}. "
                "Publish without it."
            )

    def predicates_with_datatypes(self) -> set[str]:
        predicates = set()
        for path in (self.no_blanks, self.blanks):
            with path.open("rb") as file:
                predicates |= {line.split(b" ", 2)[1] for line in file if b'"^^<' in line}
        return {predicate.decode() for predicate in predicates}

    def append(self, triples: Iterable[Triple]) -> None:
        """Add triples to the spool. They must have no blank nodes."""
        with self.no_blanks.open("ab") as file:
            file.write(self._measured(_lines(triples)))

    def read(self, paths: Iterable[StrPath], progress: Progress) -> None:
        for index, path in enumerate(paths):
            deque(self.reading(path, index, progress), 0)

    def reading(self, path: StrPath, index: int, progress: Progress) -> Iterator[bytes]:
        """Spool all the triples of a file, and yield them as N-Triples for validation."""
        quads = read_quads(path, progress=progress)
        with self.no_blanks.open("ab") as no_blanks, self.blanks.open("ab") as blanks:
            while chunk := list(islice(quads, _QUADS_AT_ONCE)):
                text = lines = self._as_triples(chunk)
                if b"_:" in text:
                    text, blank_text = self._set_blanks_apart(chunk, text, index, path)
                    blanks.write(self._measured(blank_text))
                no_blanks.write(self._measured(text))
                yield lines

    def _as_triples(self, quads: list[Quad]) -> bytes:
        """Return the quads as N-Triples, and add the names of their graphs to `graph_names`."""
        try:
            text = _lines(quads)
        except ValueError:  # There are named graphs, which N-Triples cannot express.
            self.graph_names.update(str(quad.graph_name) for quad in quads)
            return _lines(quad.triple for quad in quads)
        self.graph_names.add("DEFAULT")
        return text

    def _set_blanks_apart(
        self, quads: list[Quad], text: bytes, index: int, path: StrPath
    ) -> tuple[bytes, bytes]:
        """Split the N-Triples `text` into the lines without blank nodes, and those with them."""
        no_blanks, blanks = [], []
        for quad, line in zip(quads, text.splitlines(keepends=True), strict=True):
            if not _BLANK_LINE.match(line):
                no_blanks.append(line)
                continue
            blanks.append(scoped(quad.triple, index))
            if not self.first_blank:
                self.first_blank = f"{graph_name(path)}: {line[:300].decode(errors='ignore')}"
                self.first_blank = self.first_blank.removesuffix(" .\n")
        self.blank_lines += len(blanks)
        return b"".join(no_blanks), _lines(blanks)

    def _measured(self, text: bytes) -> bytes:
        # The length of a small chunk is a cheap and close enough upper bound for its longest line.
        bound = len(text) if len(text) < 1 << 20 else max(map(len, text.splitlines()))
        self.lines += text.count(b"\n")
        self.longest_line = max(self.longest_line, bound)
        return text


def batches(file: BinaryIO, limit: Callable[[], int]) -> Iterator[bytes]:
    """Yield whole lines in batches of up to `limit()` bytes. A longer line is a batch alone."""
    while batch := file.read(limit()):
        if end := batch.rfind(b"\n") + 1:
            file.seek(end - len(batch), 1)
            yield batch[:end]
        else:
            yield batch + file.readline()


def _lines(statements: Iterable[Triple] | Iterable[Quad]) -> bytes:
    return cast(bytes, serialize(statements, format=RdfFormat.N_TRIPLES))
