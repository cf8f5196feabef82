"""Properties in words."""

from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.term_labels import term_label

_LRM = "lrmer:"
_WORDS = {
    "skos:related": "related term",
    "skos:broader": "broader term",
    "skos:narrower": "narrower term",
    "skos:closeMatch": "close match",
    "skos:exactMatch": "exact match",
    "skos:relatedMatch": "related match",
    "skos:broadMatch": "broader match",
    "skos:narrowMatch": "narrower match",
    "skos:prefLabel": "heading",
    "skos:altLabel": "variant",
    "skos:hiddenLabel": "hidden variant",
    "skos:inScheme": "in scheme",
    "skos:topConceptOf": "top term of",
    "skos:hasTopConcept": "top term",
    "skos:note": "note",
    "skos:scopeNote": "scope note",
    "skos:editorialNote": "editorial note",
    "skos:changeNote": "change note",
    "skos:historyNote": "history note",
    "skos:example": "example",
    "skos:notation": "coded as",
    "dcterms:identifier": "identifier",
    "dcterms:created": "created",
    "dcterms:modified": "modified",
    "dcterms:source": "source",
    "dcterms:conformsTo": "subject system",
    "dcterms:subject": "subject category",
    "dcterms:temporal": "during",
    "dcterms:type": "applies to a",
    "dcterms:date": "date",
    "dcterms:spatial": "place",
    "dcterms:language": "language",
    "foaf:focus": "stands for",
    "owl:sameAs": "is the same as",
    "owl:deprecated": "deleted",
    "rdf:type": "is a",
    "rdf:subject": "from",
    "rdf:predicate": "is about the link",
    "rdf:object": "to",
    "rdfs:label": "label",
    "rdfs:comment": "comment",
    "dcterms:isReplacedBy": "is replaced by",
    "dcterms:replaces": "replaces",
    "foaf:primaryTopic": "describes",
    "rdfs:seeAlso": "see also",
    "dcterms:issued": "first issued",
    "dcterms:available": "issued again",
    "dcterms:dateCopyrighted": "copyright",
    "schema:addressCountry": "in the country",
    "schema:countryOfOrigin": "country of origin",
    "schema:geoIntersects": "lies at least partly in",
    "schema:locationCreated": "place of origin",
    "schema:birthDate": "born",
    "schema:birthPlace": "born in",
    "schema:deathDate": "died",
    "schema:deathPlace": "died in",
    "schema:dissolutionDate": "dissolved",
    "schema:familyName": "family name",
    "schema:foundingDate": "founded",
    "schema:children": "has as child",
    "schema:founder": "was founded by",
    "schema:genre": "form",
    "schema:parent": "has as parent",
    "schema:sibling": "has as sibling",
    "schema:spouse": "has as spouse",
    "gndo:pseudonym": "has as pseudonym",
    "gndo:realIdentity": "is a name of",
    "org:headOf": "is or was head of",
    "foaf:homepage": "home page",
    "schema:gender": "gender",
    "schema:givenName": "given name",
    "schema:identifier": "identifier",
    "schema:isrcCode": "ISRC",
    "schema:iswcCode": "ISWC",
    "schema:latitude": "latitude",
    "schema:location": "country",
    "schema:longitude": "longitude",
    "schema:nationality": "nationality",
    "schema:roleName": "role",
}


def in_words(name: str, lrm: Lrm) -> str:
    """`is a transformation of` for `lrmer:R22`; the prefixed name itself if there are no words."""
    if name.startswith(("rdaw:", "rdae:")):
        return "more exactly, in RDA"
    if name.startswith("marcrel:"):
        label = term_label(name)
        return f"has as {label}" if label else "has in that role"
    term = lrm.terms.get(name.removeprefix(_LRM)) if name.startswith(_LRM) else None
    if not term or not term.label:
        return _WORDS.get(name) or term_label(name) or name
    if term.type != "relationship":
        return term.label
    # Labels name their domain to be unique, which misleads in a sentence: "was created by work".
    return f"{term.label} ".replace(f" {lrm.terms[term.domain].label.lower()} ", " ").strip()
