"""Helpers for RDF terms. Validation holds a term as N-Triples text, in Python and in SQL."""

import json
from collections.abc import Iterable
from functools import cache

from pyoxigraph import Literal

from unimarc2rdf._rdf.namespaces import PREFIXES

SH = "http://www.w3.org/ns/shacl#"
SHAPE = "urn:unimarc2rdf:shape:"
# The prefixes that `iri` expands and that `short` abbreviates IRIs with.
NAMESPACES = {
    **PREFIXES,
    "sh": SH,
    "shape": SHAPE,
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
}
TRUE = '"true"^^<http://www.w3.org/2001/XMLSchema#boolean>'

Triples = list[tuple[str, str, str]]


@cache
def iri(name: str) -> str:
    """Return the full IRI, in angle brackets, of a prefixed name such as `skos:broader`."""
    prefix, _, local = name.partition(":")
    return f"<{NAMESPACES[prefix]}{local}>"


def iris(names: str) -> list[str]:
    """Return the full IRIs, in angle brackets, of prefixed names that are separated by spaces."""
    return [iri(name) for name in names.split()]


def is_iri(term: str) -> bool:
    return term.startswith("<")


def is_blank(term: str) -> bool:
    return term.startswith("_:")


def is_literal(term: str) -> bool:
    return term.startswith('"')


def literal(text: str) -> str:
    return str(Literal(text))


def text_of(term: str) -> str:
    """Return a literal's text without language or datatype, or an IRI without its brackets."""
    if not is_literal(term):
        return term.strip("<>")
    text = term[1 : term.rindex('"')]
    # The escapes of canonical N-Triples are those of JSON.
    return str(json.loads(f'"{text}"', strict=False)) if "\\" in text else text


def datatype_of(term: str) -> str:
    """Return a literal's datatype IRI, or "" if the term is not a literal."""
    if not is_literal(term):
        return ""
    suffix = term.rpartition('"')[2]
    return suffix[2:] if suffix[:1] == "^" else iri("rdf:langString" if suffix else "xsd:string")


def language_of(term: str) -> str:
    suffix = term.rpartition('"')[2]
    return suffix[1:] if suffix.startswith("@") else ""


def english_first(texts: Iterable[str]) -> list[str]:
    """Return the literals sorted, with those in English or without a language tag first."""
    return sorted(texts, key=lambda term: (language_of(term)[:2] not in ("", "en"), term))


def short(term: str) -> str:
    """Format a term for a message: a literal in quotation marks, an IRI as a prefixed name."""
    if is_literal(term):
        language = language_of(term)
        return f"“{text_of(term)}”{language and '@'}{language}"
    for prefix, namespace in NAMESPACES.items():
        if term.startswith(namespace, 1):
            return f"{prefix}:{term[len(namespace) + 1 : -1]}"
    return term
