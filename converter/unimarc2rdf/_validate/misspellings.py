"""Recognize a term that is meant to be of SKOS or LRM, but is misspelt or in a wrong namespace."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from unimarc2rdf._findings.finding import Code
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.terms import NAMESPACES, short

_TERMS = {
    "skos": """Concept ConceptScheme Collection OrderedCollection inScheme hasTopConcept
        topConceptOf prefLabel altLabel hiddenLabel notation note changeNote definition example
        editorialNote historyNote scopeNote semanticRelation broader narrower related
        broaderTransitive narrowerTransitive member memberList mappingRelation broadMatch
        narrowMatch relatedMatch exactMatch closeMatch""",
    "skosxl": "Label literalForm prefLabel altLabel hiddenLabel labelRelation",
}
_KNOWN = [f"{prefix}:{name}" for prefix, names in _TERMS.items() for name in names.split()]
_LOOK_ALIKES = {
    "skosxl": r"w3\.org/[\d/]+/skos-?xl[^/#]*[/#]?",
    "skos": r"w3\.org/(?:[\d/]+/skos(?:/(?:core|mapping|extensions))?[.\w]*[/#]*|TR/skos[^#]*#)",
    "lrmer": r"iflastandards\.info/(?:ns/)?(?:lrm/|fr/)*(?:lrmer[/#]*|lrm[/#](?-i:(?=[ER]\d)))",
}


def misspellings(terms: Iterable[str]) -> Iterator[tuple[str, Code, str]]:
    """Yield each faulty IRI with its code and a sentence. A wrong namespace is named only once."""
    namespaces = {NAMESPACES[prefix].rstrip("/") for prefix in _LOOK_ALIKES}
    for term in sorted(set(terms)):
        if re.fullmatch("skos(xl)?:.+", name := short(term)) and name not in _KNOWN:
            (nearest,) = get_close_matches(name, _KNOWN, 1, 0)
            yield term, codes.UNKNOWN_SKOS_TERM, f"There is no {name}; the nearest is {nearest}."
        for prefix, pattern in _LOOK_ALIKES.items():
            used = re.match(rf"(?i)<(https?://(?:www\.)?(?:{pattern})|{prefix}:)", term)
            if used and not term.startswith(tuple(namespaces), 1):
                namespaces.add(used[1])
                detail = f"The namespace <{used[1]}> should be <{NAMESPACES[prefix]}>."
                yield term, codes.WRONG_NAMESPACE, detail
