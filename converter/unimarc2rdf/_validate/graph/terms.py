"""RDF terms as the checks hold them: as N-Triples text, which both engines and SQL can share."""

import json
from collections.abc import Iterable
from functools import cache

from pyoxigraph import Literal

from unimarc2rdf._rdf.namespaces import PREFIXES

SH = "http://www.w3.org/ns/shacl#"
SHAPE = "urn:unimarc2rdf:shape:"
# The prefixes by which `iri` reads a name and `short` writes one.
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
    """The term for a prefixed name."""
    prefix, _, local = name.partition(":")
    return f"<{NAMESPACES[prefix]}{local}>"


def iris(names: str) -> list[str]:
    """The terms for prefixed names with spaces between them."""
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
    """A literal's text, without language or datatype; an IRI without its brackets."""
    if not is_literal(term):
        return term.strip("<>")
    text = term[1 : term.rindex('"')]
    # The escapes of canonical N-Triples are those of JSON.
    return str(json.loads(f'"{text}"', strict=False)) if "\\" in text else text


def datatype_of(term: str) -> str:
    """A literal's datatype; the empty string for any other term."""
    if not is_literal(term):
        return ""
    suffix = term.rpartition('"')[2]
    return suffix[2:] if suffix[:1] == "^" else iri("rdf:langString" if suffix else "xsd:string")


def language_of(term: str) -> str:
    suffix = term.rpartition('"')[2]
    return suffix[1:] if suffix.startswith("@") else ""


def english_first(texts: Iterable[str]) -> list[str]:
    """Sorted, with those in English or without a language before the others."""
    return sorted(texts, key=lambda term: (language_of(term)[:2] not in ("", "en"), term))


def short(term: str) -> str:
    """A term for a message: text in quotation marks, an IRI by its prefix if it has one."""
    if is_literal(term):
        language = language_of(term)
        return f"“{text_of(term)}”{language and '@'}{language}"
    for prefix, namespace in NAMESPACES.items():
        if term.startswith(namespace, 1):
            return f"{prefix}:{term[len(namespace) + 1 : -1]}"
    return term
