"""Build SQL relations over the graph that is being validated, from the tables of `loading`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unimarc2rdf._validate.graph.tables import Relation, WorkingTables, union, union_all
from unimarc2rdf._validate.graph.terms import iri


class Targets(NamedTuple):
    """The targets of a shape: sh:targetClass, targetSubjectsOf, targetObjectsOf and targetNode."""

    classes: list[str]
    subjects: list[str]
    objects: list[str]
    nodes: list[str]


class DataGraph:
    """The loaded graph. Its methods return distinct rows of nodes (`node`) or links (`s`, `o`)."""

    def __init__(self, tables: WorkingTables, sources: list[str]) -> None:
        self.tables, self.sources = tables, sources
        self.properties: dict[str, int] = dict(tables.rows("SELECT term, p FROM properties"))
        self._numbers: dict[str, int] = {}
        self._subjects_of: dict[Relation, set[str]] = defaultdict(set)
        self.classes = self._objects_of(iri("rdf:type"))
        """The classes that have an instance in the graph, each with its node number."""
        self._superclasses = self._objects_of(iri("rdfs:subClassOf"))

    def size_of(self, sources: int) -> int:
        """Return the number of triples that came from the first `sources` inputs."""
        return self.tables.run(f"SELECT count(*) FROM triples WHERE source < {sources}")

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        return self.triples(self.properties)

    def triples(self, properties: Iterable[str]) -> Iterator[tuple[str, str, str]]:
        """Yield the triples that have one of these properties, as N-Triples terms."""
        for name in properties:
            if links := self.links(name):
                query = f"""SELECT subjects.term, objects.term FROM {links}
                    JOIN terms subjects ON subjects.node = s
                    JOIN terms objects ON objects.node = o"""
                yield from ((s, name, o) for s, o in self.tables.rows(query))

    def numbered(self, terms: Relation) -> Relation:
        """Return each `term` with its `node` number. A term that the graph lacks gets a new one."""
        known = f"(SELECT term, node FROM terms SEMI JOIN {terms} USING (term))"
        self.tables.run(f"""INSERT INTO terms
            SELECT (SELECT coalesce(max(node), 0) FROM terms) + row_number() OVER (ORDER BY term),
                kind_of(term), term
            FROM {terms} ANTI JOIN {known} USING (term)""")
        return known

    def look_up(self, terms: Iterable[str]) -> None:
        """Fetch the node numbers of many terms in one query, and cache them."""
        if new := [[term] for term in dict.fromkeys(terms) if term not in self._numbers]:
            with self.tables.scope():
                wanted = self.tables.store("term VARCHAR", new)
                self._numbers.update(self.tables.rows(f"FROM {self.numbered(wanted)}"))

    def number(self, term: str) -> int:
        self.look_up([term])
        return self._numbers[term]

    def nodes(self, terms: Iterable[str]) -> Relation:
        self.look_up(terms := list(dict.fromkeys(terms)))
        numbers = ", ".join(str(self._numbers[term]) for term in terms)
        return numbers and f"(SELECT unnest([{numbers}]) AS node)"

    def statements(self, *properties: str) -> Relation:
        """Return the rows `s`, `p`, `o`, `source` of the triples that have these properties."""
        numbers = sorted({self.properties[name] for name in properties if name in self.properties})
        # The table is sorted by p, so a query for one property reads only the rows of that one.
        return union_all(f"(FROM triples WHERE p = {number})" for number in numbers)

    def links(self, name: str, *, inverse: bool = False) -> Relation:
        statements = self.statements(name)
        return (
            statements and f"(SELECT {'o AS s, s AS o' if inverse else 's, o'} FROM {statements})"
        )

    def both_ways(self, forward: Iterable[str], backward: Iterable[str]) -> Relation:
        """Return the links of the `forward` properties, and those of `backward` reversed."""
        inverses = (self.links(name, inverse=True) for name in backward)
        return union([*map(self.links, forward), *inverses])

    def instances(self, classes: Iterable[str]) -> Relation:
        """Return the nodes that are instances of one of the classes or of a subclass."""
        typed, below = self.links(iri("rdf:type")), self.links(iri("rdfs:subClassOf"))
        used = (name for name in classes if name in self.classes or name in self._superclasses)
        kinds = self.nodes(sorted(used))
        if not typed or not kinds:
            return ""
        if below:
            kinds = f"""(WITH RECURSIVE kinds AS (
                FROM {kinds} UNION SELECT s FROM {below} JOIN kinds ON o = node
            ) FROM kinds)"""
        return self.tables.share(f"SELECT DISTINCT s AS node FROM {typed} WHERE o IN {kinds}")

    def targeted(self, targets: Targets) -> Relation:
        instances = self.instances(targets.classes)
        subjects, objects = self.statements(*targets.subjects), self.statements(*targets.objects)
        parts = [
            instances,
            subjects and f"(SELECT s AS node FROM {subjects})",
            objects and f"(SELECT o AS node FROM {objects})",
            self.nodes(targets.nodes),
        ]
        if not any(parts[1:]):
            return instances
        query = f"SELECT DISTINCT node FROM {union_all(parts)}"
        # A single kind of target is cheaper to query again than to store as a table.
        nodes = f"({query})" if sum(map(bool, parts)) == 1 else self.tables.share(query)
        self._subjects_of[nodes].update(targets.subjects)
        return nodes

    def has_all_subjects(self, nodes: Relation, name: str) -> bool:
        """True if the nodes are known to include every subject of the named property."""
        return name in self._subjects_of.get(nodes, ())

    def count(self, nodes: Relation) -> int:
        return self.tables.run(f"SELECT count(*) FROM {nodes}") if nodes else 0

    def _objects_of(self, name: str) -> dict[str, int]:
        """Return all the values of a property with their node numbers. There must be few."""
        if not (links := self.links(name)):
            return {}
        query = f"SELECT term, node FROM terms WHERE node IN (SELECT o FROM {links})"
        return dict(self.tables.rows(query))
