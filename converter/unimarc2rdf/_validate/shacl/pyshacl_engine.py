"""Run the shapes with pySHACL, the reference against which the native engine is compared."""

import logging
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import pyoxigraph
import pyshacl
import rdflib
from rdflib.namespace import SH

from unimarc2rdf._system.errors import InputError
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.terms import (
    datatype_of,
    english_first,
    iri,
    is_blank,
    is_iri,
    language_of,
    text_of,
)
from unimarc2rdf._validate.shacl.results import Results
from unimarc2rdf._validate.shacl.shapes import Shapes

_OWL_CLASS = iri("rdf:type"), iri("owl:Class")


def run(graph: DataGraph, shapes: Shapes, results: Results) -> None:
    # pySHACL treats a shape that is an owl:Class as its own target. SHACL does not, so retype it.
    triples = (
        (s, p, iri("rdfs:Class") if s in shapes.targets(s).classes else iri("rdfs:Resource"))
        if (p, o) == _OWL_CLASS
        else (s, p, o)
        for s, p, o in shapes.triples
    )
    with _quiet():
        data, shapes_graph = _graph(graph), _graph(triples)
        try:
            _, report, text = pyshacl.validate(data, shacl_graph=shapes_graph, inference="none")
        except Exception as error:  # A faulty shape can make pySHACL raise almost any exception.
            raise InputError(f"pySHACL cannot run the shapes: {_first_line(error)}") from error
    if not isinstance(report, rdflib.Graph):
        raise InputError(f"pySHACL cannot run the shapes: {_first_line(text)}")
    _add(report, graph, shapes, results)


def _add(report: rdflib.Graph, graph: DataGraph, shapes: Shapes, results: Results) -> None:
    by_source = defaultdict(list)
    for node in report.objects(None, SH.result):
        shape, component, constraint, focus, value, path = (
            _text(report.value(node, part))
            for part in (
                *(SH.sourceShape, SH.sourceConstraintComponent, SH.sourceConstraint),
                *(SH.focusNode, SH.value, SH.resultPath),
            )
        )
        own_path = path if is_iri(path) and path != shapes.path(shape) else None
        in_sparql = constraint or component in shapes.components
        messages = english_first(map(_text, report.objects(node, SH.resultMessage)))
        row = focus, value, own_path, messages if in_sparql else []
        by_source[shape, component, constraint].append(row)
    graph.look_up(term for rows in by_source.values() for row in rows for term in row[:2] if term)
    for source, rows in by_source.items():
        numbered = (
            (graph.number(focus), graph.number(value) if value else None, *rest)
            for focus, value, *rest in rows
        )
        columns = "focus INTEGER, value INTEGER, path VARCHAR, messages VARCHAR[]"
        results.add(shapes.rule(*source), graph.tables.store(columns, numbered))


def _graph(triples: Iterable[tuple[str, str, str]]) -> rdflib.Graph:
    """Build an rdflib graph directly, as its parser renames blank nodes and rewrites literals."""

    @cache
    def node(term: str) -> rdflib.term.Node:
        if is_iri(term):
            return rdflib.URIRef(text_of(term))
        if is_blank(term):
            return rdflib.BNode(term[2:])
        if language_of(term) or datatype_of(term) == iri("xsd:string"):
            return rdflib.Literal(text_of(term), lang=language_of(term) or None)
        return rdflib.Literal(text_of(term), datatype=text_of(datatype_of(term)), normalize=False)

    graph = rdflib.Graph()
    for s, p, o in triples:
        graph.add((node(s), node(p), node(o)))
    return graph


def _text(node: rdflib.term.Node | None) -> str:
    if isinstance(node, rdflib.Literal):
        datatype = pyoxigraph.NamedNode(node.datatype) if node.datatype else None
        return str(pyoxigraph.Literal(str(node), language=node.language, datatype=datatype))
    if isinstance(node, rdflib.BNode):
        return f"_:{node}"
    return "" if node is None else f"<{node}>"


def _first_line(error: object) -> str:
    return str(error).strip().partition("\n")[0][:300] or type(error).__name__


@contextmanager
def _quiet() -> Iterator[None]:
    """Silence rdflib, which logs each ill-typed literal, and pySHACL, which logs what it raises."""

    def drop(_: logging.LogRecord) -> bool:
        return False

    with warnings.catch_warnings(action="ignore"), ExitStack() as filters:
        for logger in map(logging.getLogger, ("rdflib.term", "pyshacl-validate")):
            logger.addFilter(drop)
            filters.callback(logger.removeFilter, drop)
        yield
