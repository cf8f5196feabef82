"""Check a shape against those syntax rules of SHACL without which its meaning is unclear."""

import re
from collections.abc import Callable

from unimarc2rdf._validate.graph.terms import (
    datatype_of,
    iri,
    is_blank,
    is_iri,
    is_literal,
    short,
    text_of,
)
from unimarc2rdf._validate.shacl import literals
from unimarc2rdf._validate.shacl.patterns import compiled
from unimarc2rdf._validate.shacl.shapes import IllFormed, Shapes
from unimarc2rdf._validate.shacl.sparql_queries import queries_of
from unimarc2rdf._validate.shacl.vocabulary import (
    COUNTS,
    LIMITS,
    NODE_KINDS,
    OF_IRI,
    OF_LIST,
    OF_NODE,
    SINGLE,
    SWITCHES,
)

UNDESCRIBED = "is not described in the files (owl:imports is not followed beyond local files)"


def _is_integer(term: str) -> bool:
    return is_literal(term) and bool(re.fullmatch("[+-]?[0-9]{1,30}", text_of(term)))


def _is_boolean(term: str) -> bool:
    return datatype_of(term) == iri("xsd:boolean") and literals.is_well_formed(term)


# Each row has some parameters, what their values must be (for the message), and the test for it.
_VALUES: list[tuple[list[str], str, Callable[[str], bool]]] = [
    (COUNTS, "an integer", _is_integer),
    (SWITCHES, "true or false", _is_boolean),
    ([*LIMITS, "sh:pattern", "sh:flags"], "a literal", is_literal),
    (OF_IRI, "an IRI", is_iri),
    (OF_NODE, "an IRI or a blank node", lambda term: not is_literal(term)),
    (["sh:nodeKind"], f"one of {', '.join(NODE_KINDS)}", lambda term: short(term) in NODE_KINDS),
]


def check_syntax(shapes: Shapes, shape: str) -> None:
    """Raise IllFormed if a parameter of the shape is not valid, such as `sh:minCount "one"`."""
    name = ""
    try:
        for name in SINGLE:
            if len(shapes.values(shape, name)) > 1:
                raise IllFormed("it has more than one value")
        for names, wanted, fits in _VALUES:
            for name in names:
                for value in shapes.values(shape, name):
                    if not fits(value):
                        raise IllFormed(f"{short(value)} is not {wanted}")
        for name in OF_LIST:
            for value in shapes.values(shape, name):
                shapes.members(value)
        name = "sh:path"
        if shapes.path(shape) is None and shapes.subjects("sh:property", shape):
            absent = "" if shapes.about(shape) else f", and this one {UNDESCRIBED}"
            raise IllFormed(f"a value of sh:property needs one{absent}")
        name = "sh:pattern"
        for pattern in shapes.values(shape, name):
            compiled(text_of(pattern), shapes.text(shape, "sh:flags"))
        name = "a query"
        queries_of(shapes, shape)
    except ValueError as error:
        raise IllFormed(f"{name} of {_name(shapes, shape)}: {error}") from error


def _name(shapes: Shapes, shape: str) -> str:
    if not is_blank(shape):
        return short(shape)
    path = shapes.value(shape, "sh:path")
    return f"the shape for {short(path)}" if is_iri(path) else "a shape"
