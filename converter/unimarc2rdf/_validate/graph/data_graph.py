"""The graph under test: relations over the tables that `loading` fills."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from unimarc2rdf._validate.graph.tables import Relation, WorkingTables, union, union_all
from unimarc2rdf._validate.graph.terms import iri


class Targets(NamedTuple):
    """What a shape looks at."""

    classes: list[str]
    subjects: list[str]
    objects: list[str]
    nodes: list[str]


class DataGraph:
    """A relation of nodes has the column `node`, and one of links `s` and `o`. No row repeats."""

    def __init__(self, tables: WorkingTables, sources: list[str]) -> None:
        self.tables, self.sources = tables, sources
        self.properties: dict[str, int] = dict(tables.rows("SELECT term, p FROM properties"))
        self._numbers: dict[str, int] = {}
        self._subjects_of: dict[Relation, set[str]] = defaultdict(set)
        self.classes = self._objects_of(iri("rdf:type"))
        """Those that have an instance."""
        self._superclasses = self._objects_of(iri("rdfs:subClassOf"))

    def size_of(self, sources: int) -> int:
        """The triples of so many of the first sources."""
        return self.tables.run(f"SELECT count(*) FROM triples WHERE source < {sources}")

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        return self.triples(self.properties)

    def triples(self, properties: Iterable[str]) -> Iterator[tuple[str, str, str]]:
        """The triples that have these properties, as terms."""
        for name in properties:
            if links := self.links(name):
                query = f"""SELECT subjects.term, objects.term FROM {links}
                    JOIN terms subjects ON subjects.node = s
                    JOIN terms objects ON objects.node = o"""
                yield from ((s, name, o) for s, o in self.tables.rows(query))

    def numbered(self, terms: Relation) -> Relation:
        """Distinct values of `term`, each with its `node`. One that the graph lacks is added."""
        known = f"(SELECT term, node FROM terms SEMI JOIN {terms} USING (term))"
        self.tables.run(f"""INSERT INTO terms
            SELECT (SELECT coalesce(max(node), 0) FROM terms) + row_number() OVER (ORDER BY term),
                kind_of(term), term
            FROM {terms} ANTI JOIN {known} USING (term)""")
        return known

    def look_up(self, terms: Iterable[str]) -> None:
        """Look up the numbers of many terms at once."""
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
        """The rows `s`, `p`, `o`, `source` of `triples` that have one of the properties."""
        numbers = sorted({self.properties[name] for name in properties if name in self.properties})
        # The table is in the order of p, so each of these reads only its own part.
        return union_all(f"(FROM triples WHERE p = {number})" for number in numbers)

    def links(self, name: str, *, inverse: bool = False) -> Relation:
        statements = self.statements(name)
        return (
            statements and f"(SELECT {'o AS s, s AS o' if inverse else 's, o'} FROM {statements})"
        )

    def both_ways(self, forward: Iterable[str], backward: Iterable[str]) -> Relation:
        """The links that these properties state, and those that their inverses imply."""
        inverses = (self.links(name, inverse=True) for name in backward)
        return union([*map(self.links, forward), *inverses])

    def instances(self, classes: Iterable[str]) -> Relation:
        """The nodes that have one of the classes, or a subclass."""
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
        # One column of one part costs less to read again than to keep.
        nodes = f"({query})" if sum(map(bool, parts)) == 1 else self.tables.share(query)
        self._subjects_of[nodes].update(targets.subjects)
        return nodes

    def has_all_subjects(self, nodes: Relation, name: str) -> bool:
        """Whether the nodes are targets that are known to include each subject of the property."""
        return name in self._subjects_of.get(nodes, ())

    def count(self, nodes: Relation) -> int:
        return self.tables.run(f"SELECT count(*) FROM {nodes}") if nodes else 0

    def _objects_of(self, name: str) -> dict[str, int]:
        """The values of a property that has few, with their numbers."""
        if not (links := self.links(name)):
            return {}
        query = f"SELECT term, node FROM terms WHERE node IN (SELECT o FROM {links})"
        return dict(self.tables.rows(query))
