"""The checks that SHACL engines cannot do at scale: they follow links to any depth."""

from collections.abc import Iterator

from unimarc2rdf._check import codes
from unimarc2rdf._check.data_graph import DataGraph
from unimarc2rdf._check.hierarchy import Hierarchy
from unimarc2rdf._check.lrm_terms import ORDERS, lrm_terms
from unimarc2rdf._check.result import Fault
from unimarc2rdf._check.terms import iri

_BROADER, _NARROWER, _RELATED = iri("skos:broader"), iri("skos:narrower"), iri("skos:related")


def graph_faults(graph: DataGraph) -> Iterator[Fault]:
    """A link of a node to itself, and `related` to a direct parent, are left to the shapes."""
    used = graph.properties()
    yield from _skos_faults(graph)
    for order, names in ORDERS.items():
        for name in names:
            forward, backward = iri(f"lrmer:{name}"), iri(f"lrmer:{lrm_terms()[name].inverse}")
            if forward in used or backward in used:
                rule = codes.rule(codes.LRM_CYCLES[order], forward)
                for members in Hierarchy(graph.links(forward, backward)).cycles():
                    yield Fault(rule, members[0], forward, members=members)
    if iri("rdf:subject") in used:
        for node, predicate, value in graph.unasserted_statements():
            yield Fault(codes.rule(codes.UNASSERTED, predicate), node, value=value)
    if local := graph.first_local_iri():
        yield Fault(codes.rule(codes.RELATIVE_IRI), local)


def _skos_faults(graph: DataGraph) -> Iterator[Fault]:
    broader = list(graph.links(_BROADER, _NARROWER))
    hierarchy = Hierarchy(broader)
    rule = codes.rule(codes.REDUNDANT_BROADER, _BROADER)
    for child, parent in broader:
        if hierarchy.is_shortcut(child, parent):
            yield Fault(rule, child, _BROADER, parent)

    # Some tools also write the closure. It implies ancestry, but makes no link redundant.
    if closure := list(graph.links(iri("skos:broaderTransitive"), iri("skos:narrowerTransitive"))):
        hierarchy = Hierarchy(broader + closure)
    for members in hierarchy.cycles():
        yield Fault(codes.rule(codes.BROADER_CYCLE, _BROADER), members[0], _BROADER, "", members)
    rule, direct = codes.rule(codes.RELATED_TO_ANCESTOR, _RELATED), set(broader)
    for concept, other in graph.links(_RELATED, _RELATED):
        if hierarchy.is_ancestor(other, concept) and (concept, other) not in direct:
            yield Fault(rule, concept, _RELATED, other)
