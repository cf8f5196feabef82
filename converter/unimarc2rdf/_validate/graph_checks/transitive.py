"""The graph checks that follow links to any depth: cycles, ancestry and chains of matches.

A link from a node to itself, and a conflict between two direct links, are left to the shapes.
"""

from array import array
from collections.abc import Callable, Iterator

from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.hierarchy import Hierarchy
from unimarc2rdf._validate.graph.tables import Relation, union
from unimarc2rdf._validate.graph.terms import iri, iris
from unimarc2rdf._validate.lrm_terms import ORDERS, shipped_lrm
from unimarc2rdf._validate.shacl.results import Results, Rule
from unimarc2rdf._validate.shipped_shapes import shipped_codes

_BROADER, _RELATED, _EXACT = iris("skos:broader skos:related skos:exactMatch")
_OTHER_MATCHES = iris("skos:broadMatch skos:narrowMatch skos:relatedMatch")


class _Network:
    """The nodes of a set of links (`s`, `o`), renumbered from 0 as a `Hierarchy` requires."""

    def __init__(self, graph: DataGraph, links: Relation) -> None:
        self._tables = graph.tables
        self._numbers = self._tables.keep(f"""
            SELECT node, (row_number() OVER (ORDER BY node) - 1)::INTEGER AS number
            FROM (SELECT s AS node FROM {links} UNION SELECT o FROM {links})""")
        nodes = self._tables.rows(f"SELECT node FROM {self._numbers} ORDER BY number")
        self._nodes = array("i", (node for (node,) in nodes))

    def hierarchy(self, links: Relation) -> Hierarchy:
        return Hierarchy(len(self._nodes), self._pairs(links, "ORDER BY ALL"))

    def select(self, links: Relation, test: Callable[[int, int], bool]) -> Relation:
        """Return the links within the network that pass the test, as `focus` and `value`."""
        nodes = self._nodes
        passing = ((nodes[s], nodes[o]) for s, o in self._pairs(links) if test(s, o))
        return self._tables.store("focus INTEGER, value INTEGER", passing)

    def cycles(self, hierarchy: Hierarchy) -> Relation:
        """Return the cycles as rows for `Results.add_groups`, each starting at its lowest IRI."""
        rows = (
            (cycle, place, self._nodes[member])
            for cycle, members in enumerate(hierarchy.cycles())
            for place, member in enumerate(members)
        )
        cycles = self._tables.store("cycle INTEGER, place INTEGER, node INTEGER", rows)
        return cycles and self._tables.keep(f"""
            SELECT focus, NULL::INTEGER AS value, node,
                row_number() OVER (PARTITION BY cycle ORDER BY place < start, place) AS place
            FROM {cycles} JOIN (
                SELECT cycle, arg_min(node, term) AS focus, arg_min(place, term) AS start
                FROM {cycles} JOIN terms USING (node) GROUP BY cycle
            ) USING (cycle)""")

    def _pairs(self, links: Relation, order: str = "") -> Iterator[tuple[int, int]]:
        if links:
            yield from self._tables.rows(f"""SELECT one.number, other.number FROM {links}
                JOIN {self._numbers} one ON one.node = s
                JOIN {self._numbers} other ON other.node = o {order}""")


def skos_hierarchy(graph: DataGraph, results: Results) -> None:
    """Report redundant broader links, broader cycles, and related links to an ancestor."""
    broader = _upward(graph, "skos:broader", "skos:narrower")
    # Some tools also write broaderTransitive. It implies ancestry, but makes no link redundant.
    closure = _upward(graph, "skos:broaderTransitive", "skos:narrowerTransitive")
    # broadMatch implies ancestry too (SKOS S41). Its cycles pass, as two vocabularies may disagree.
    matches = _upward(graph, "skos:broadMatch", "skos:narrowMatch")
    if not (every_link := union([broader, closure, matches])):
        return
    network = _Network(graph, every_link)
    own = network.hierarchy(broader)
    forks = broader and f"(FROM {broader} QUALIFY count(*) OVER (PARTITION BY s) > 1)"
    shortcuts = network.select(forks, own.is_shortcut)
    results.add(codes.rule(codes.REDUNDANT_BROADER, _BROADER), shortcuts)

    if closure:
        loose = network.select(
            closure, lambda s, o: not own.is_ancestor(o, s) and not own.in_one_cycle(s, o)
        )
        results.add(codes.rule(codes.ONLY_TRANSITIVE, iri("skos:broaderTransitive")), loose)
        own = network.hierarchy(union([broader, closure]))
    results.add_groups(codes.rule(codes.BROADER_CYCLE, _BROADER), network.cycles(own))

    whole = network.hierarchy(every_link) if matches else own

    def is_under(concept: int, other: int) -> bool:
        if matches and whole.in_one_cycle(concept, other):
            return not own.in_one_cycle(concept, other)  # Broader cycles have their own code.
        return whole.is_ancestor(other, concept)

    for name in (_RELATED, iri("skos:relatedMatch")):
        related = graph.both_ways([name], [name])
        if name == _RELATED and related and broader:
            related = f"(FROM {related} ANTI JOIN {broader} USING (s, o))"
        results.add(codes.rule(codes.RELATED_TO_ANCESTOR, name), network.select(related, is_under))


def chains_of_exact_matches(graph: DataGraph, results: Results) -> None:
    """Report other matches between concepts that a chain of exactMatch joins (SKOS S45, S46)."""
    exact = graph.both_ways([_EXACT], [_EXACT])
    if not exact or not graph.statements(*_OTHER_MATCHES):
        return
    network = _Network(graph, exact)
    same = network.hierarchy(exact).in_one_cycle
    for name in _OTHER_MATCHES:
        links = graph.links(name)
        indirect = links and f"(FROM {links} ANTI JOIN {exact} USING (s, o))"
        rule = codes.rule(shipped_codes()["skos-conflicting-matches"], name)
        results.add(rule, network.select(indirect, same))


def other_cycles(graph: DataGraph, results: Results) -> None:
    for order, names in ORDERS.items():
        for name in names:
            forward, backward = f"lrmer:{name}", f"lrmer:{shipped_lrm().terms[name].inverse}"
            rule = codes.rule(codes.LRM_CYCLES[order], iri(forward))
            _cycles(graph, results, rule, _upward(graph, forward, backward))
    rule = codes.rule(codes.REPLACEMENT_CYCLE, iri("dcterms:isReplacedBy"))
    _cycles(graph, results, rule, _upward(graph, "dcterms:isReplacedBy", "dcterms:replaces"))
    if graph.statements(*iris("skos:member skos:memberList")):
        members = graph.both_ways(iris("skos:member skos:memberList rdf:first rdf:rest"), [])
        rule = codes.rule(codes.COLLECTION_CYCLE, iri("skos:member"))
        _cycles(graph, results, rule, f"(FROM {members} WHERE s != o)")


def _cycles(graph: DataGraph, results: Results, rule: Rule, links: Relation) -> None:
    # Drop the links at the ends of chains first. Most links are such, and cannot be in a cycle.
    links = links and graph.tables.keep(
        f"FROM {links} WHERE s IN (SELECT o FROM {links}) AND o IN (SELECT s FROM {links})"
    )
    if links:
        network = _Network(graph, links)
        results.add_groups(rule, network.cycles(network.hierarchy(links)))


def _upward(graph: DataGraph, forward: str, backward: str) -> Relation:
    """Return the links `s`, `o` that a property or its inverse states, except self-links."""
    links = graph.both_ways([iri(forward)], [iri(backward)])
    return links and graph.tables.keep(f"FROM {links} WHERE s != o")
