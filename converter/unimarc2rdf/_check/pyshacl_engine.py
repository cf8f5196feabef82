"""pySHACL: the reference engine."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import pyoxigraph
import pyshacl
import rdflib
from pyshacl.entrypoints import meta_validate
from rdflib.namespace import SH, XSD

from unimarc2rdf._check.result import Result
from unimarc2rdf._check.shapes import ANONYMOUS, Shapes
from unimarc2rdf._check.staging import Staged
from unimarc2rdf._check.terms import short
from unimarc2rdf._errors import InputError

_FORMAT = pyoxigraph.RdfFormat.N_TRIPLES


def run(shapes: Shapes, staged: Staged) -> list[Result]:
    with _quiet():
        data = _graph(pyoxigraph.parse(path=staged.path, format=_FORMAT))
        shapes_graph = _graph(pyoxigraph.parse(shapes.ntriples(), _FORMAT))
        try:
            _, report, text = pyshacl.validate(data, shacl_graph=shapes_graph, inference="none")
        except Exception as error:  # A faulty shape raises almost anything: a bad pattern, say.
            raise InputError(f"pySHACL cannot run the shapes: {_first_line(error)}") from error
    if not isinstance(report, rdflib.Graph):
        raise InputError(f"pySHACL cannot run the shapes: {_first_line(text)}")
    return list(_results(report))


def ill_formed(shapes: Shapes) -> str | None:
    """The first thing that the W3C's shapes for shapes hold against these."""
    with _quiet():
        _, report, _ = meta_validate(_graph(pyoxigraph.parse(shapes.ntriples(), _FORMAT)))
    if not (results := sorted(_results(report))):
        return None
    first = max(results, key=lambda result: bool(result.path))
    named = first.focus.startswith("<") and not first.focus.startswith(ANONYMOUS)
    place = f"{short(first.path)} of " if first.path else ""
    return f"{place}{short(first.focus) if named else 'a shape'}: {_first_line(first.message)}"


def _results(report: rdflib.Graph) -> Iterator[Result]:
    for node in report.objects(None, SH.result):
        path = report.value(node, SH.resultPath)
        yield Result(
            _text(report.value(node, SH.sourceShape)),
            _text(report.value(node, SH.sourceConstraintComponent)),
            _text(report.value(node, SH.focusNode)),
            _text(path) if isinstance(path, rdflib.URIRef) else "",
            _text(report.value(node, SH.value)),
            min(map(str, report.objects(node, SH.resultMessage)), default=""),
        )


def _graph(quads: Iterable[pyoxigraph.Quad]) -> rdflib.Graph:
    """rdflib's own parser would rename blank nodes and rewrite literals."""

    @cache
    def node(term: Any) -> rdflib.term.Node:
        if isinstance(term, pyoxigraph.NamedNode):
            return rdflib.URIRef(term.value)
        if isinstance(term, pyoxigraph.BlankNode):
            return rdflib.BNode(term.value)
        if term.language or term.datatype.value == str(XSD.string):
            return rdflib.Literal(term.value, lang=term.language)
        return rdflib.Literal(term.value, datatype=term.datatype.value, normalize=False)

    graph = rdflib.Graph()
    for quad in quads:
        graph.add((node(quad.subject), node(quad.predicate), node(quad.object)))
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
    """rdflib logs a traceback for each ill-typed literal, and pySHACL logs what it raises."""

    def drop(_: logging.LogRecord) -> bool:
        return False

    loggers = [logging.getLogger(name) for name in ("rdflib.term", "pyshacl-validate")]
    for logger in loggers:
        logger.addFilter(drop)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        for logger in loggers:
            logger.removeFilter(drop)
