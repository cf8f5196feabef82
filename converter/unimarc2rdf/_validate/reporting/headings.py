"""Find the heading and the record number of each node that a validation finding mentions."""

import math
from typing import NamedTuple

from unimarc2rdf._system.database import quoted
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.tables import Relation, union, union_all
from unimarc2rdf._validate.graph.terms import (
    datatype_of,
    iri,
    iris,
    is_blank,
    is_literal,
    short,
    text_of,
)
from unimarc2rdf._validate.lrm_terms import shipped_lrm

_LABELS = iris("skos:prefLabel rdfs:label lrmer:E9A2 skosxl:literalForm dcterms:title")
_TEXTS = iris("xsd:string rdf:langString")
_IDENTIFIER, _SUBJECT = iris("dcterms:identifier rdf:subject")
# A node without a label or 001 borrows that of its owner. A statement node is owned by its subject,
# a nomen by its entity, an entity by its concept, and a record's document by what it describes.
_OWNER = iris("rdf:subject lrmer:R13i foaf:primaryTopic")
_OWNS = iris("foaf:focus lrmer:R13")
_LONGEST_CHAIN = 5  # The most nodes in a chain of owners, counting the node itself.
_SLICE = 250_000  # Nodes per query. The aggregate that picks a label cannot spill to disk.
_HAS_TEXT = r"""kind = 'Literal' AND NOT regexp_matches(term, '^"(\pZ|\\[tnr])*"')"""


class Heading(NamedTuple):
    """What a finding says about one node. `term`, `label` and `identifier` are N-Triples terms."""

    term: str
    label: str | None
    identifier: str | None
    classes: str | None
    is_statement: bool

    @property
    def record(self) -> str:
        """The 001 of the record that the node was made from."""
        return text_of(self.identifier) if self.identifier else ""

    @property
    def name(self) -> str:
        """The node's name in a finding: `“Dracula” (Work, record W2)`, or failing that its IRI."""
        if is_literal(self.term):
            datatype = datatype_of(self.term)
            return short(self.term) + ("" if datatype in _TEXTS else f" ({short(datatype)})")
        label, record = self.label and f"“{text_of(self.label)}”", self.record
        if self.is_statement and label:
            return f"A statement node of {label} ({f'record {record}' if record else self.term})"
        notes = [self.classes] if self.classes else []
        notes += [f"record {record}"] if record else [self._place] if label else []
        return (label or self._place) + (f" ({', '.join(notes)})" if notes else "")

    @property
    def _place(self) -> str:
        return "a blank node" if is_blank(self.term) else short(self.term)


class Headings:
    """Fills the table `headings` with the label, 001 and LRM classes of the nodes it is given.

    In the arguments, `nodes` has the column `node`, and `owners` has `node`, `step` and `owner`.
    """

    def __init__(self, graph: DataGraph) -> None:
        self._graph, self._tables = graph, graph.tables
        self._tables.run("""CREATE TABLE headings (
            node INTEGER, term VARCHAR, label VARCHAR, identifier VARCHAR, classes VARCHAR,
            is_statement BOOLEAN
        )""")

    def add(self, nodes: Relation) -> None:
        new = self._tables.keep(f"""
            SELECT node, (row_number() OVER (ORDER BY node) - 1) // {_SLICE} AS slice
            FROM (SELECT DISTINCT node FROM {nodes} ANTI JOIN headings USING (node))""")
        for number in range(math.ceil(self._graph.count(new) / _SLICE)):
            with self._tables.scope():
                self._add(self._tables.keep(f"SELECT node FROM {new} WHERE slice = {number}"))

    def users(self, nodes: Relation) -> Relation:
        """Return each `node` without a 001, and a `user` that links to it, preferably a record."""
        lost = self._tables.keep(f"""SELECT node, term FROM headings
            SEMI JOIN {nodes} USING (node) WHERE identifier IS NULL""")
        owning = [self._graph.properties.get(name, 0) for name in _OWNS]
        users = lost and self._tables.keep(f"""
            SELECT node, p, min(s) AS user FROM (
                SELECT s, p, o AS node FROM triples WHERE o IN (SELECT node FROM {lost})
                UNION ALL SELECT s, p, node FROM triples
                JOIN (FROM properties JOIN {lost} USING (term)) USING (p)
            ) WHERE s != node AND p NOT IN {owning} GROUP BY ALL""")
        if not users:
            return ""
        self.add(f"(SELECT user AS node FROM {users})")
        return self._tables.keep(f"""
            SELECT link.node, coalesce(min(user) FILTER (identifier IS NOT NULL), min(user)) AS user
            FROM {users} link JOIN headings ON headings.node = user GROUP BY ALL""")

    def _add(self, nodes: Relation) -> None:
        owners = self._chains_of_owners(nodes)
        statements = self._graph.links(_SUBJECT)
        is_statement = f"IN (SELECT s FROM {statements})" if statements else "IS NULL"
        # A statement node's label is the phrase of a link, and not a heading.
        holders = f"(FROM {owners} WHERE NOT owner {is_statement})"
        if xl := self._graph.links(iri("skosxl:prefLabel")):
            xl_labels = f"(SELECT node, step, o FROM {holders} JOIN {xl} ON s = owner)"
            holders = union([holders, xl_labels])
        labels = self._first(holders, _LABELS, _HAS_TEXT)
        identifiers = self._first(owners, [_IDENTIFIER], "true")
        self._tables.run(f"""INSERT INTO headings
            SELECT node, term, label.text, identifier.text, classes, node {is_statement}
            FROM (FROM terms SEMI JOIN {nodes} USING (node))
            LEFT JOIN {labels} label USING (node) LEFT JOIN {identifiers} identifier USING (node)
            LEFT JOIN {self._classes(nodes)} USING (node)""")

    def _chains_of_owners(self, nodes: Relation) -> Relation:
        """Return each node's chain of owners: itself at `step` 0, its `owner` at 1, and so on."""
        graph, identified = self._graph, self._graph.links(_IDENTIFIER)
        owned = graph.statements(*_OWNS)
        owned = owned and f"(SELECT o AS s, s AS o FROM {owned})"
        if owned and identified:
            owned = f"(FROM {owned} ANTI JOIN {identified} USING (s))"
        stated = graph.statements(*_OWNER)
        owners = union_all([stated and f"(SELECT s, o FROM {stated})", owned])
        steps = [f"(SELECT node, 0 AS step, node AS owner FROM {nodes})"]
        while owners and steps[-1] and len(steps) < _LONGEST_CHAIN:
            steps.append(
                self._tables.keep(f"""SELECT node, {len(steps)} AS step, min(o) AS owner
                    FROM {steps[-1]} JOIN {owners} ON s = owner GROUP BY node""")
            )
        return self._tables.keep(f"FROM {union_all(steps)}")

    def _first(self, owners: Relation, properties: list[str], condition: str) -> Relation:
        """Return each `node` with the `text` of its nearest owner, trying properties in order."""
        links = union_all(
            f"(SELECT s, o, {rank} AS rank FROM {self._graph.links(name)})"
            for rank, name in enumerate(properties)
            if name in self._graph.properties
        )
        found = links and self._tables.keep(f"""
            SELECT chain.node, arg_min(term, (step, rank, term)) AS text
            FROM {owners} chain JOIN {links} ON s = owner JOIN terms ON terms.node = o
            WHERE {condition} GROUP BY chain.node""")
        return found or "(SELECT NULL::INTEGER AS node, NULL AS text)"

    def _classes(self, nodes: Relation) -> Relation:
        """Return each `node` with the labels of its LRM `classes`, joined by commas."""
        known = ", ".join(
            f"({self._graph.classes[name]}, {quoted(term.label)})"
            for term in shipped_lrm().terms.values()
            if (name := iri(f"lrmer:{term.name}")) in self._graph.classes
        )
        if not known:
            return "(SELECT NULL::INTEGER AS node, NULL AS classes)"
        return f"""(SELECT s AS node, array_to_string(list_sort(list(name)), ', ') AS classes
            FROM {self._graph.links(iri("rdf:type"))} JOIN (VALUES {known}) known(o, name) USING (o)
            WHERE s IN (FROM {nodes}) GROUP BY s)"""
