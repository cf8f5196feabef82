"""The namespace prefixes that the mapping tables, the Turtle output and queries share."""

PREFIXES = {
    "dcterms": "http://purl.org/dc/terms/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "gndo": "https://d-nb.info/standards/elementset/gnd#",
    "lrmer": "http://iflastandards.info/ns/lrm/lrmer/",
    "marcrel": "http://id.loc.gov/vocabulary/relators/",
    "org": "http://www.w3.org/ns/org#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdae": "http://rdaregistry.info/Elements/e/",
    "rdaw": "http://rdaregistry.info/Elements/w/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "http://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "vann": "http://purl.org/vocab/vann/",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    # The tool's namespace: no known vocabulary has an integer year for each kind of date.
    "year": "urn:unimarc2rdf:year:",
}


def expand(name: str) -> str:
    """Return the full IRI of a prefixed name such as `skos:note`. Other text is unchanged."""
    prefix, _, local = name.partition(":")
    return PREFIXES[prefix] + local if prefix in PREFIXES else name


def abbreviate(iri: str) -> str:
    """Return an IRI as a prefixed name, or unchanged if it is in none of the known namespaces."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri[len(namespace) :]}"
    return iri
