"""Accept an rdflib graph or a pipe wherever the path of an RDF file is expected."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from pyoxigraph import BlankNode, Quad

from unimarc2rdf._rdf.flawed_terms import Complaint, valid_iri, valid_literal
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.files import StrPath, temporary_space

if TYPE_CHECKING:
    import rdflib

Graphs: TypeAlias = "StrPath | rdflib.Graph | Iterable[StrPath | rdflib.Graph]"


@dataclass(frozen=True)
class InMemory:
    """A wrapper that lets an rdflib graph be passed as a file path. The path is empty."""

    graph: Any

    def __fspath__(self) -> str:
        return ""


def graph_list(given: Graphs) -> list[StrPath]:
    is_one = isinstance(given, str | os.PathLike) or hasattr(given, "triples")
    graphs: list[Any] = [given] if is_one else list(cast(Iterable[Any], given))
    return [InMemory(each) if hasattr(each, "triples") else each for each in graphs]


@dataclass(frozen=True)
class Piped:
    """A pipe or standard input: its name for messages, and a temporary copy of its content."""

    name: str
    copy: Path

    def __fspath__(self) -> str:
        return self.name


@contextmanager
def readable_twice(paths: list[StrPath]) -> Iterator[list[StrPath]]:
    """Yield the paths, with each pipe replaced by a temporary copy that can be read again."""

    def kept(path: StrPath) -> StrPath:
        name = os.fspath(path)
        if name != "-" and not Path(name).is_fifo():
            return path
        with temporary_space():
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="unimarc2rdf-"))
            copy = Path(folder, "copy")
            with (
                nullcontext(sys.stdin.buffer) if name == "-" else Path(name).open("rb") as pipe,
                copy.open("wb") as file,
            ):
                shutil.copyfileobj(pipe, file)
        return Piped(name, copy)

    with ExitStack() as stack:
        yield list(map(kept, paths))


def quads_of(graph: Any, complain: Complaint) -> Iterator[Quad]:
    import rdflib

    def term(node: object) -> Any:
        if isinstance(node, rdflib.Literal):
            datatype = node.datatype and str(node.datatype)
            return valid_literal(str(node), node.language, datatype, None, complain)
        if isinstance(node, rdflib.BNode):
            return BlankNode("x" + node.encode().hex())
        return valid_iri(str(node), complain)

    for statement in graph:  # A Dataset gives quads.
        try:
            yield Quad(*map(term, statement[:3]))
        except (TypeError, ValueError) as error:
            written = " ".join(repr(str(node)) for node in statement[:3])
            raise InputError(f"the graph has an invalid triple, {written}: {error}") from error
