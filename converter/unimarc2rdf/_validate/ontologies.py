"""Read class hierarchies for a library's own shapes, and report shapes that may need one."""

import os
from collections.abc import Iterator

from pyoxigraph import NamedNode

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._rdf.graph_files import graph_name
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.loading import read_triples
from unimarc2rdf._validate.graph.terms import iri, is_blank, short
from unimarc2rdf._validate.lrm_terms import shipped_lrm
from unimarc2rdf._validate.shacl.shapes import Shapes
from unimarc2rdf._validate.shipped_shapes import shipped_shapes

_BELOW = iri("rdfs:subClassOf")


def class_hierarchy(ontology: StrPath) -> bytes:
    """Return an ontology's rdfs:subClassOf as N-Triples. The rest of it must not be validated."""
    if os.fspath(ontology).lower() == "lrm":
        pairs = _lrm_subclasses()
    else:
        pairs = [
            (str(s), str(o))
            for s, p, o, *_ in read_triples(ontology)
            if str(p) == _BELOW and isinstance(s, NamedNode) and isinstance(o, NamedNode)
        ]
    if not pairs:
        raise InputError(f"the ontology {graph_name(ontology)} has no rdfs:subClassOf")
    return "".join(f"{below} {_BELOW} {above} .\n" for below, above in pairs).encode()


def _lrm_subclasses() -> list[tuple[str, str]]:
    terms = shipped_lrm().terms.values()
    return [(iri(f"lrmer:{t.name}"), iri(f"lrmer:{t.parent}")) for t in terms if t.parent]


def superclass_remarks(shapes: Shapes) -> list[Finding]:
    """Return a finding for each LRM class with subclasses that the library's own shapes name."""
    if shapes is shipped_shapes():
        return []
    parents = {parent for _, parent in _lrm_subclasses()}
    asking = iri("sh:class"), iri("sh:targetClass")
    own = shapes.triples[len(shipped_shapes().triples) :]
    return [
        codes.SUPERCLASS.finding(f"The shapes name {short(name)}.", field=short(name))
        for name in sorted({o for _, p, o in own if p in asking} & parents)
    ]


def shapes_without_targets(graph: DataGraph, shapes: Shapes) -> Iterator[Finding]:
    """Yield a finding for each of the library's own shapes whose target matches no node."""
    for shape in shapes.with_targets:
        targets = shapes.targets(shape)
        is_own = shapes.is_active(shape) and not shipped_shapes().about(shape)
        if is_own and not graph.count(graph.targeted(targets)):
            name = "A shape" if is_blank(shape) else short(shape)
            aims = ", ".join(short(term) for terms in targets for term in terms)
            yield codes.NO_TARGETS.finding(f"{name} found nothing for its target {aims}.")
