"""Merge the graphs to check into one N-Triples file, which both engines and SQL read alike."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from unimarc2rdf._errors import InputError
from unimarc2rdf._files import StrPath, temporary_space
from unimarc2rdf._graph_files import graph_name, read_quads
from unimarc2rdf._progress import Progress, no_progress

if TYPE_CHECKING:
    import rdflib


class Staged(NamedTuple):
    """Each line of the file is a triple, a tab, and `#` with the index of its source."""

    path: Path
    sources: list[str]
    blank_nodes: int
    """They are `_:b0` and so on, in order of appearance."""
    longest_line: int


class BlankNodes:
    """Labels that are the same in every run, and differ from one file to the next."""

    def __init__(self, stem: str = "b") -> None:
        self._stem = stem
        self._labels: dict[tuple[int, str], str] = {}

    def __len__(self) -> int:
        return len(self._labels)

    def terms(self, triple: Triple, source: int) -> tuple[str, str, str]:
        subject = self._term(triple.subject, source)
        return subject, str(triple.predicate), self._term(triple.object, source)

    def _term(self, term: object, source: int) -> str:
        # SHACL 1.0 predates RDF 1.2, so a triple term is a blank node and text has no direction.
        if isinstance(term, BlankNode | Triple):
            return self._labels.setdefault((source, str(term)), f"_:{self._stem}{len(self)}")
        if isinstance(term, Literal) and term.language:
            return str(Literal(term.value, language=term.language))
        return str(term)


def read_triples(path: StrPath, progress: Progress = no_progress) -> Iterator[Triple]:
    """The triples of all the file's graphs, with relative IRIs resolved against its place."""
    base = Path(os.path.abspath(path)).as_uri()  # noqa: PTH100
    return (quad.triple for quad in read_quads(path, base=base, progress=progress))


def stage(graphs: "list[StrPath] | rdflib.Graph", path: Path, progress: Progress) -> Staged:
    sources: Iterable[Iterable[Triple]]
    if isinstance(graphs, list):
        names = [graph_name(graph) for graph in graphs]
        sources = (read_triples(graph, progress) for graph in graphs)
    else:
        names, sources = [""], [_triples_of(graphs)]
    blank_nodes, longest = BlankNodes(), 0
    with (
        temporary_space(),
        path.open("w", encoding="utf-8", newline="\n", buffering=1 << 20) as file,
    ):
        for index, triples in enumerate(sources):
            end = f" .\t#{index}\n"
            for triple in triples:
                line = str(triple)
                if "_:" in line or "<<" in line or line.endswith(("--ltr", "--rtl")):
                    line = " ".join(blank_nodes.terms(triple, index))
                if (length := file.write(line + end)) > longest:
                    longest = length
    return Staged(path, names, len(blank_nodes), longest)


def _triples_of(graph: "rdflib.Graph") -> Iterator[Triple]:
    import rdflib

    def term(node: object) -> Any:
        if isinstance(node, rdflib.Literal):
            datatype = NamedNode(node.datatype) if node.datatype else None
            return Literal(str(node), language=node.language, datatype=datatype)
        if isinstance(node, rdflib.BNode):
            return BlankNode("x" + node.encode().hex())
        return NamedNode(str(node))

    for statement in graph:  # A Dataset gives quads.
        try:
            yield Triple(*map(term, statement[:3]))
        except (TypeError, ValueError) as error:
            written = " ".join(repr(str(node)) for node in statement[:3])
            raise InputError(f"the graph has an invalid triple, {written}: {error}") from error
