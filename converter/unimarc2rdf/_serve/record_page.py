"""Sort what the graph says about one record into the parts of its page."""

from collections import defaultdict
from typing import NamedTuple

from unimarc2rdf._mapping.term_labels import COUNTRIES, LANGUAGES, TermLabels
from unimarc2rdf._report.drawings import WorkMap, varied, work_map
from unimarc2rdf._report.facts import Heading
from unimarc2rdf._serve.index import Index, Summary, Triple, values
from unimarc2rdf._serve.relationships import STRUCTURE, Link, main_nodes, relationships_of
from unimarc2rdf._validate.graph.terms import is_blank, is_iri, is_literal, language_of, text_of

_LONGEST_PATH, _MOST_PATHS = 30, 4
_NOT_LISTED = (
    *(*STRUCTURE, "skos:hiddenLabel", "owl:deprecated", "dcterms:identifier"),
    *("skos:topConceptOf", "vann:preferredNamespaceUri"),
)
_SECTIONS = ("Names", "Facts", "Notes", "Elsewhere", "Record")
_NOTES = ("skos:note", "skos:scopeNote", "skos:definition", "skos:historyNote", "skos:example")
_LABELS = ("skos:prefLabel", "rdfs:label", "dcterms:title")
_OF_THE_RECORD = (
    *("dcterms:created", "dcterms:modified", "dcterms:source", "skos:inScheme"),
    *("skos:editorialNote", "skos:changeNote"),
)


class Value(NamedTuple):
    text: str
    language: str = ""
    node: str = ""
    """The node of this graph that the text links to, if any."""
    address: str = ""
    """The web address elsewhere that the text links to, if any."""


class RecordPage(NamedTuple):
    summary: Summary
    successors: list[Summary]
    paths: list[list[Summary]]
    """Each path of broader terms, from the top down."""
    sections: dict[str, dict[str, list[Value]]]
    """The values that are no links, by the title of their section and the property's words."""
    relationships: dict[str, list[Link]]
    drawing: WorkMap | None


def record_page(index: Index, record: str, labels: TermLabels) -> RecordPage:
    description, summary = index.description(record), index.summary(record)
    relationships = relationships_of(index, record, description, labels)
    successors = values(description, "dcterms:isReplacedBy")
    successors += index.pointing_at(record, "dcterms:replaces")
    parents = index.records_by_heading(index.pointing_at(record, "skos:narrower"))
    return RecordPage(
        summary=summary,
        successors=list(map(index.summary, dict.fromkeys(successors))),
        paths=[_path(index, record, parent) for parent in list(parents)[:_MOST_PATHS]],
        sections=_sections(index, summary, description, labels),
        relationships=relationships,
        drawing=_drawing(index, summary, relationships) if relationships else None,
    )


def _path(index: Index, record: str, parent: str) -> list[Summary]:
    """Follow the first broader term upwards. A cycle ends the path."""
    path = [parent]
    while len(path) < _LONGEST_PATH:
        above = set(index.pointing_at(path[0], "skos:narrower")).difference(path, [record])
        if not above:
            break
        path.insert(0, min(above))
    return list(map(index.summary, path))


def _sections(
    index: Index, summary: Summary, description: list[Triple], labels: TermLabels
) -> dict[str, dict[str, list[Value]]]:
    own = main_nodes(summary.node, description)
    documents = [t.subject for t in description if t.predicate == "foaf:primaryTopic"]
    # The dates and sources of the record are on its document if it has one, else on its concept.
    of_record = documents or own[: len(own) > 1 or "skos:Concept" in summary.classes]
    triples = [t for t in description if t.subject in (*own, *documents)]
    triples = [t for t in triples if t.predicate not in _NOT_LISTED and t.predicate[:5] != "year:"]
    linked = index.records_by_heading(t.object for t in triples if is_iri(t.object))
    sections: dict[str, dict[str, list[Value]]] = {title: defaultdict(list) for title in _SECTIONS}
    for subject, predicate, term in sorted(triples, key=lambda t: index.preference(t.object)):
        if term in linked and predicate != "skos:inScheme" and not _is_code(term):
            continue  # It is listed among the relationships.
        value, words = _value(index, term, term in linked, labels), labels.label(predicate)
        if predicate in _LABELS:
            title, words = "Names", "heading in other languages"
        elif predicate == "skos:altLabel":
            title = "Names"
        elif predicate in _OF_THE_RECORD and (subject in of_record or predicate[:5] == "skos:"):
            title = "Record"
        else:
            title = "Elsewhere" if value.address else "Notes" if predicate in _NOTES else "Facts"
        is_heading = predicate in _LABELS and value.text == summary.label
        if not is_heading and value not in sections[title][words]:
            sections[title][words].append(value)
    return {title: section for title, section in sections.items() if section}


def _is_code(term: str) -> bool:
    return term[1:].startswith((LANGUAGES, COUNTRIES))


def _value(index: Index, term: str, is_in_graph: bool, labels: TermLabels) -> Value:
    text = text_of(term)
    if is_literal(term):
        return Value(text, language_of(term))
    if is_blank(term):
        return Value(
            "; ".join(text_of(t.object) for t in index.triples(term) if is_literal(t.object))
        )
    if _is_code(term):
        return Value(labels.label(text))
    if is_in_graph:
        return Value(index.summary(term).label, node=term)
    return Value(text, address=text if text.startswith(("http://", "https://")) else "")


def _drawing(index: Index, centre: Summary, relationships: dict[str, list[Link]]) -> WorkMap:
    def heading(each: Summary) -> Heading:
        return Heading(each.label, each.identifier, each.has_record, each.node, each.node)

    links = [(words, link.record) for words, group in relationships.items() for link in group]
    neighbours = [(words, heading(index.summary(other))) for words, other in varied(links)]
    return work_map(heading(centre), len(links), neighbours, str)
