"""RDF terms as the checks hold them: as N-Triples text, which both engines and SQL can share."""

from pyoxigraph import Literal, RdfFormat, parse

from unimarc2rdf._namespaces import PREFIXES, abbreviate

SH = "http://www.w3.org/ns/shacl#"
SHAPE = "urn:unimarc2rdf:shape:"
_NAMESPACES = {
    **PREFIXES,
    "sh": SH,
    "shape": SHAPE,
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
}


def iri(name: str) -> str:
    """The term for a prefixed name."""
    prefix, _, local = name.partition(":")
    return f"<{_NAMESPACES[prefix]}{local}>"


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
    if "\\" not in term:
        return term[1 : term.rindex('"')]
    value = next(parse(f"<a:a> <a:a> {term} .", RdfFormat.N_TRIPLES)).object
    assert isinstance(value, Literal)
    return value.value


def language_of(term: str) -> str:
    suffix = term.rpartition('"')[2]
    return suffix[1:] if suffix.startswith("@") else ""


def short(term: str) -> str:
    """A term for a message: text in quotation marks, an IRI by its prefix if it has one."""
    if is_literal(term):
        language = language_of(term)
        return f"“{text_of(term)}”{language and '@'}{language}"
    if term.startswith(f"<{SH}"):
        return f"sh:{term[len(SH) + 1 : -1]}"
    name = abbreviate(term[1:-1])
    return term if name == term[1:-1] else name
