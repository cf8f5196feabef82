"""Find the heading and the record behind each node that a fault names."""

from collections import defaultdict
from collections.abc import Iterable

from unimarc2rdf._check.data_graph import DataGraph
from unimarc2rdf._check.lrm_terms import lrm_terms
from unimarc2rdf._check.terms import iri, is_blank, is_literal, short, text_of

_LABELS = [
    iri(name)
    for name in "skos:prefLabel rdfs:label lrmer:E9A2 skosxl:literalForm dcterms:title".split()  # noqa: SIM905
]
_IDENTIFIER, _TYPE, _SUBJECT = iri("dcterms:identifier"), iri("rdf:type"), iri("rdf:subject")
# A statement node belongs to its subject, a nomen to its entity, an entity to its concept.
_OWNER = (_SUBJECT, iri("lrmer:R13i"))
_OWNS = (iri("foaf:focus"), iri("lrmer:R13"))
_LABEL_NODE = iri("skosxl:prefLabel")
_STEPS = 5  # A node, one that mentions it, its entity, its concept, its label.
SHOWN = 4  # The most values of one property that a message quotes.


class Headings:
    def __init__(self, graph: DataGraph, nodes: Iterable[str], fields: Iterable[str]) -> None:
        """Read what the graph says of the nodes: their names, and their values of the fields."""
        self._files = graph.sources
        self._classes = {iri(f"lrmer:{t.name}"): t.label for t in lrm_terms().values()}
        self._values: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._sources: dict[tuple[str, str], int] = {}
        self._owners: dict[str, str] = {}
        self._mentions: dict[str, list[str]] = defaultdict(list)
        self._names: dict[str, str] = {}
        naming = {*_LABELS, _IDENTIFIER, _TYPE, *_OWNER, _LABEL_NODE}
        wanted, seen = set(nodes), set[str]()
        for step in range(_STEPS):
            seen |= wanted
            wanted = self._read(graph, wanted, naming if step else naming | set(fields), not step)
            wanted -= seen
            if not wanted:
                break

    def name(self, node: str) -> str:
        """`“Dracula” (Work, record W2)`; the IRI stands in for what is missing."""
        if node not in self._names:
            self._names[node] = self._name(node)
        return self._names[node]

    def record(self, node: str) -> str:
        """The 001 of the record that the node was made from."""
        for owner in self._line_of_owners(node):
            if identifiers := self.values(owner, _IDENTIFIER):
                return text_of(identifiers[0])
        return ""

    def mentioned_by(self, node: str) -> str | None:
        """A node that links to this one, from a record if there is such."""
        return max(self._mentions.get(node, ()), key=lambda n: bool(self.record(n)), default=None)

    def values(self, node: str, field: str) -> list[str]:
        return self._values.get((node, field), [])

    def file(self, node: str, field: str) -> str:
        return self._files[self._sources.get((node, field), self._sources.get((node, ""), 0))]

    def _read(self, graph: DataGraph, nodes: set[str], fields: set[str], first: bool) -> set[str]:
        """Learn about the nodes, and return the further ones that their names depend on."""
        further = set()
        for node, field, value, source in graph.about(nodes, fields):
            self._values[node, field].append(value)
            self._sources.setdefault((node, ""), source)
            if len(self._files) > 1:
                self._sources.setdefault((node, field), source)
            if field in _OWNER:
                self._owners.setdefault(node, value)
            if field != _TYPE and not is_literal(value) and len(self._values[node, field]) <= SHOWN:
                further.add(value)
        unknown = [node for node in nodes if not self.values(node, _IDENTIFIER)]
        for other, field, node, source in graph.mentions(unknown):
            self._sources.setdefault((node, ""), source)
            if field in _OWNS:
                self._owners.setdefault(node, other)
            elif first:
                self._mentions[node].append(other)
            else:
                continue
            further.add(other)
        return further

    def _name(self, node: str) -> str:
        if is_literal(node):
            return short(node)
        label, record = self._label(node), self.record(node)
        if self.values(node, _SUBJECT) and label:
            return f"A statement node of “{label}” ({f'record {record}' if record else node})"
        place = "a blank node" if is_blank(node) else short(node)
        notes = [self._classes[kind] for kind in self.values(node, _TYPE) if kind in self._classes]
        notes += [f"record {record}"] if record else [place] if label else []
        return (f"“{label}”" if label else place) + (f" ({', '.join(notes)})" if notes else "")

    def _label(self, node: str) -> str:
        for owner in self._line_of_owners(node):
            if not self.values(owner, _SUBJECT):  # A statement node's label is a phrase.
                for holder in (owner, *self.values(owner, _LABEL_NODE)):
                    for value in (v for field in _LABELS for v in self.values(holder, field)):
                        if is_literal(value) and text_of(value).strip():
                            return text_of(value)
        return ""

    def _line_of_owners(self, node: str) -> list[str]:
        line = [node]
        while line[-1] in self._owners and len(line) < _STEPS:
            line.append(self._owners[line[-1]])
        return line
