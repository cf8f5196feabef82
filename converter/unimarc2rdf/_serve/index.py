"""Look things up in the index that `indexing.py` builds. Nodes are in N-Triples syntax."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from unimarc2rdf._validate.graph.terms import is_blank, language_of, short, text_of

# A record consists of its concept and these parts: the entity, labels and nomens, which it points
# at, and the statement nodes of its links and the document with its dates, which point at it.
_TO_PARTS = ("foaf:focus", "lrmer:R13", "skosxl:prefLabel", "skosxl:altLabel", "skosxl:hiddenLabel")
_FROM_PARTS = ("rdf:subject", "foaf:primaryTopic")
_DEEPEST_PART = 3  # A statement node belongs to an entity, which belongs to a concept.
_HEADINGS = ("skos:prefLabel", "rdfs:label", "dcterms:title")

_HOLDER = f"SELECT min(subject) FROM links WHERE object = ? AND predicate IN {_TO_PARTS}"
_RECORDS_BY_HEADING = """
SELECT node, record FROM (
    SELECT value AS node, coalesce(
        (SELECT min(subject) FROM links WHERE object = value AND predicate = 'foaf:focus'), value
    ) AS record FROM json_each(?)
) JOIN subjects ON subject = record
GROUP BY node ORDER BY min(sort_key) NULLS LAST, record
"""


class Triple(NamedTuple):
    subject: str
    predicate: str
    """A prefixed name such as `skos:broader`, or else an IRI in angle brackets."""
    object: str


class Summary(NamedTuple):
    """What a list or a drawing shows of a record."""

    node: str
    label: str
    language: str
    identifier: str
    classes: list[str]
    has_record: bool
    """False for a target that is known only from the links to it."""
    is_deleted: bool


class Index:
    def __init__(self, database: sqlite3.Connection, languages: Sequence[str] = ()) -> None:
        """`languages` are the tags of the labels that the reader prefers, the best first."""
        self._database, self.languages = database, languages

    def rows(self, query: str, *values: object) -> Iterator[Any]:
        return self._database.execute(query, values)

    def column(self, query: str, *values: object) -> list[str]:
        return [value for (value,) in self.rows(query, *values) if value is not None]

    def triples(self, node: str, *, summary: bool = False) -> list[Triple]:
        """Return the triples about a node, or with `summary` only its labels and classes."""
        columns = "summary" if summary else "summary || details"
        text = "".join(self.column(f"SELECT {columns} FROM subjects WHERE subject = ?", node))
        return [Triple(node, *line.split(" ", 1)) for line in dict.fromkeys(text.split("\n")[:-1])]

    def incoming(self, node: str) -> list[Triple]:
        query = "SELECT subject, predicate, object FROM links WHERE object = ? AND predicate <> ?"
        return list(map(Triple._make, self.rows(query, node, "rdf:type")))

    def pointing_at(self, node: str, *predicates: str) -> list[str]:
        query = "SELECT subject FROM links WHERE object = ? AND predicate = ?"
        found = (subject for each in predicates for subject in self.column(query, node, each))
        return list(dict.fromkeys(found))

    def find(self, iri: str) -> str | None:
        """Return the record that an IRI belongs to. `…/W2` also finds `…/W2#entity`."""
        query = "SELECT min(subject) FROM subjects WHERE subject BETWEEN ? AND ?"
        found = self.column(query, f"<{iri}>", f"<{iri}>")
        found = found or self.column(query, f"<{iri}#", f"<{iri}#\U0010ffff")
        return self.record_of(found[0]) if found else None

    def record_of(self, node: str) -> str:
        """Return the main node of the record that a node is part of. That is usually a concept."""
        for _ in range(_DEEPEST_PART):
            classes = values(self.triples(node, summary=True), "rdf:type")
            if "skos:Concept" in map(short, classes):
                break
            holders = self.column(_HOLDER, node) or values(self.triples(node), *_FROM_PARTS)
            if not holders:
                break
            node = holders[0]
        return node

    def records_by_heading(self, nodes: Iterable[str]) -> dict[str, str]:
        """Return the record of each concept or entity that is described, in alphabetical order."""
        return dict(self.rows(_RECORDS_BY_HEADING, json.dumps(list(nodes))))

    def description(self, record: str) -> list[Triple]:
        """Return the triples about a record's main node, its parts and their blank nodes."""
        found: list[Triple] = []
        nodes, seen = [record], {record}
        for node in nodes:
            triples = self.triples(node)
            found += triples
            parts = [t.object for t in triples if t.predicate in _TO_PARTS or is_blank(t.object)]
            for part in (*parts, *self.pointing_at(node, *_FROM_PARTS)):
                if part not in seen:
                    seen.add(part)
                    nodes.append(part)
        return found

    def summary(self, record: str) -> Summary:
        triples = self.triples(record, summary=True)
        for entity in values(triples, "foaf:focus"):
            triples += self.triples(entity, summary=True)
        labels = next(filter(None, (values(triples, each) for each in _HEADINGS)), [])
        for label in () if labels else values(triples, "skosxl:prefLabel"):
            labels += values(self.triples(label), "skosxl:literalForm")
        best = min(labels, key=self.preference, default="")
        identifier = text_of(min(values(triples, "dcterms:identifier"), default=""))
        classes = [short(each) for each in values(triples, "rdf:type")]
        has_record = bool(identifier or values(triples, "skos:inScheme"))
        return Summary(
            node=record,
            label=text_of(best) or identifier or text_of(record),
            language=language_of(best),
            identifier=identifier,
            classes=[name for name in classes if name.startswith("lrmer:")] or classes,
            has_record=has_record or not any(name.startswith("lrmer:") for name in classes),
            is_deleted=bool({"true", "1"} & set(map(text_of, values(triples, "owl:deprecated")))),
        )

    def preference(self, literal: str) -> tuple[int, bool]:
        """Return a key by which the literal in the reader's best language sorts first."""
        tag = language_of(literal)
        primaries = [each.partition("-")[0] for each in self.languages]
        place = [*primaries, tag.partition("-")[0]].index(tag.partition("-")[0])
        return place, place < len(primaries) and tag != self.languages[place] and "-" in tag


def values(triples: Iterable[Triple], *predicates: str) -> list[str]:
    return [triple.object for triple in triples if triple.predicate in predicates]
