"""Properties in words."""

from unimarc2rdf._mapping.lrm import Lrm

_LRM, _SKOS = "lrmer:", "skos:"
_SKOS_WORDS = {
    "related": "is related to",
    "broader": "has the broader term",
    "narrower": "has the narrower term",
    "closeMatch": "closely matches",
    "exactMatch": "exactly matches",
    "relatedMatch": "has the related match",
    "broadMatch": "has the broader match",
    "narrowMatch": "has the narrower match",
    "prefLabel": "has the heading",
    "altLabel": "has the variant",
    "hiddenLabel": "has the hidden variant",
    "inScheme": "is in the scheme",
    "topConceptOf": "is a top term of",
    "hasTopConcept": "has the top term",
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
