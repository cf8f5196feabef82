"""Gather a record's links in both directions, and group them by their names in words."""

from collections import defaultdict
from typing import NamedTuple

from unimarc2rdf._mapping.term_labels import TermLabels
from unimarc2rdf._serve.index import Index, Triple, values
from unimarc2rdf._validate.graph.terms import is_iri, is_literal, text_of

# These join the parts of one record, or are shown elsewhere on its page.
STRUCTURE = (
    *("rdf:type", "rdf:subject", "rdf:predicate", "rdf:object", "foaf:focus", "foaf:primaryTopic"),
    *("lrmer:R13", "lrmer:R13i", "skosxl:prefLabel", "skosxl:altLabel", "skosxl:hiddenLabel"),
)
_NO_LINKS = (*STRUCTURE, "skos:inScheme", "skos:topConceptOf", "lrmer:E9A3")
# Each of these is shown only if the two records have no link that says more.
_VAGUE = ("lrmer:R1", "skos:related", "lrmer:R33i", "lrmer:R33")
_DETAILS = ("marcrel:", "rdaw:", "rdae:")  # They are shown beside the LRM link that they refine.
_PHRASES = ("rdfs:label", "rdfs:comment", "dcterms:temporal")


class Link(NamedTuple):
    record: str
    details: list[str]
    """The words for the role or the RDA property that refines the link."""
    phrases: list[str]
    is_phrase_of_other: bool
    """True if the phrases are from the other record's field, and so read the other way."""


def relationships_of(
    index: Index, record: str, description: list[Triple], labels: TermLabels
) -> dict[str, list[Link]]:
    """Return the links by the words for their property. Each list is in alphabetical order."""
    own = main_nodes(record, description)
    incoming = [triple for node in own for triple in index.incoming(node)]
    ends = [(t.object, t.predicate, True) for t in description if t.subject in own]
    ends += [(t.subject, t.predicate, False) for t in incoming]
    names: dict[str, set[str]] = defaultdict(set)
    for other, predicate, is_outgoing in ends:
        name = predicate if is_outgoing else labels.inverse(predicate)
        if is_iri(other) and name.removeprefix("^") not in _NO_LINKS and other not in own:
            names[other].add(name)
    records = index.records_by_heading(names)
    by_record: dict[str, set[str]] = defaultdict(set)
    for node, other in records.items():
        by_record[other] |= names[node]

    ours = _phrases(description, "rdf:object", records)
    statements = (triple.subject for triple in incoming if triple.predicate == "rdf:object")
    theirs = _phrases(
        [t for each in statements for t in index.triples(each)], "rdf:subject", records
    )
    groups: dict[str, list[Link]] = defaultdict(list)
    for other, found in by_record.items():
        main, details = _shown(found)
        phrases = ours.get(other) or theirs.get(other, [])
        link = Link(other, list(map(labels.label, details)), phrases, other not in ours)
        for words in {labels.label(name) for name in main}:
            groups[words].append(link)
    return dict(sorted(groups.items(), key=lambda group: (len(group[1]), group[0])))


def main_nodes(record: str, description: list[Triple]) -> list[str]:
    """Return a record's concept and entity. They may be one node."""
    entities = values((triple for triple in description if triple.subject == record), "foaf:focus")
    return [record, *entities]


def _shown(names: set[str]) -> tuple[list[str], list[str]]:
    """Split the properties between two records into those to group by, and those that refine."""
    details = sorted(name for name in names if name.removeprefix("^").startswith(_DETAILS))
    specific = sorted(names.difference(details, _VAGUE))
    if specific:
        return specific, details
    return details or [name for name in _VAGUE if name in names][-1:], []


def _phrases(triples: list[Triple], end: str, records: dict[str, str]) -> dict[str, list[str]]:
    """Return the phrases on the statement nodes among the triples, by the record at one end."""
    others = {t.subject: records.get(t.object, "") for t in triples if t.predicate == end}
    phrases: dict[str, list[str]] = defaultdict(list)
    for subject, predicate, value in triples:
        if subject in others and predicate in _PHRASES and is_literal(value):
            phrases[others[subject]].append(text_of(value).rstrip(" :"))
    return {other: list(dict.fromkeys(texts)) for other, texts in phrases.items()}
