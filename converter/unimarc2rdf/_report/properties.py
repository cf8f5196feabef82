"""Properties in words."""

from unimarc2rdf._mapping.lrm import Lrm

_LRM, _SKOS = "lrmer:", "skos:"
_SKOS_WORDS = {
    "related": "related term",
    "broader": "broader term",
    "narrower": "narrower term",
    "closeMatch": "close match",
    "exactMatch": "exact match",
    "relatedMatch": "related match",
    "broadMatch": "broader match",
    "narrowMatch": "narrower match",
    "prefLabel": "heading",
    "altLabel": "variant",
    "hiddenLabel": "hidden variant",
    "inScheme": "in scheme",
    "topConceptOf": "top term of",
    "hasTopConcept": "top term",
}


def in_words(name: str, lrm: Lrm) -> str:
    """`is a transformation of` for `lrmer:R22`; the prefixed name itself if there are no words."""
    if name.startswith(_SKOS):
        return _SKOS_WORDS.get(name.removeprefix(_SKOS), name)
    term = lrm.terms.get(name.removeprefix(_LRM)) if name.startswith(_LRM) else None
    if not term or not term.label:
        return name
    if term.type != "relationship":
        return term.label
    # Labels name their domain to be unique, which misleads in a sentence: "was created by work".
    return f"{term.label} ".replace(f" {lrm.terms[term.domain].label.lower()} ", " ").strip()
