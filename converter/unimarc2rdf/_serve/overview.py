"""What the site knows about the graph as a whole. It is worked out once, and kept in the index."""

import json
import re
from typing import NamedTuple
from urllib.parse import quote

from unimarc2rdf._serve.index import Index, values
from unimarc2rdf._validate.graph.terms import iri, short, text_of

_MOST_SCHEMES = _MOST_TOP_TERMS = 24
_NO_HEADINGS = ("rdf:Statement", "foaf:Document", "lrmer:E9", "skos:ConceptScheme", "skosxl:Label")
_CLASSES = """
SELECT object, count(DISTINCT subject) FROM links NOT INDEXED WHERE predicate = 'rdf:type'
GROUP BY object
"""
_IDENTIFIERS = "SELECT subject, text FROM labels WHERE rank = 0 LIMIT 1000"


class Overview(NamedTuple):
    fingerprint: str
    """It changes whenever a graph file or the release does."""
    base: str
    """The base IRI that the graph seems to have, or an empty string."""
    classes: dict[str, int]
    schemes: list[tuple[str, int, list[str]]]
    """The first schemes, each with the number of its top terms and the first of those."""
    scheme_count: int

    def as_json(self) -> str:
        return json.dumps(self)

    @classmethod
    def stored_in(cls, index: Index) -> "Overview":
        return cls(*json.loads(index.column("SELECT json FROM overview")[0]))


def overview_of(index: Index, fingerprint: str) -> Overview:
    counts = {short(term): number for term, number in index.rows(_CLASSES)}
    counts = {name: number for name, number in counts.items() if name not in _NO_HEADINGS}
    classes = {name: number for name, number in counts.items() if name.startswith("lrmer:")}
    schemes = sorted(index.pointing_at(iri("skos:ConceptScheme"), "rdf:type"))
    with_top_terms = []
    for scheme in schemes[:_MOST_SCHEMES]:
        terms = list(index.records_by_heading(index.pointing_at(scheme, "skos:topConceptOf")))
        with_top_terms.append((scheme, len(terms), terms[:_MOST_TOP_TERMS]))
    base = _base_of(index, schemes)
    return Overview(fingerprint, base, classes or counts, with_top_terms, len(schemes))


def _base_of(index: Index, schemes: list[str]) -> str:
    """Take the namespace that a scheme declares, or the start of a scheme's or a record's IRI."""
    triples = (triple for each in schemes for triple in index.triples(each, summary=True))
    found = [text_of(each) for each in values(triples, "vann:preferredNamespaceUri")]
    endings = [(scheme, "(?:scheme/[^/]+)?") for scheme in schemes]
    for subject, identifier in index.rows(_IDENTIFIERS):
        endings.append((subject, re.escape(quote(identifier, safe="")) + "(?:#entity)?"))
    for node, ending in endings:
        found += re.findall(f"^<(.*?[/#]){ending}>$", node)
    return next((each for each in found if re.match("https?://[^/]+/", each)), "")
