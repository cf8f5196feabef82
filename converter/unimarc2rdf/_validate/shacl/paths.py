"""SHACL property paths, and their serialization as RDF and as SPARQL."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from unimarc2rdf._validate.graph.terms import Triples, iri


class Step(Enum):
    """The kinds of compound SHACL path. Each value is the property that marks the kind in RDF."""

    SEQUENCE = "rdf:first"
    ALTERNATIVE = "sh:alternativePath"
    INVERSE = "sh:inversePath"
    ZERO_OR_MORE = "sh:zeroOrMorePath"
    ONE_OR_MORE = "sh:oneOrMorePath"
    ZERO_OR_ONE = "sh:zeroOrOnePath"


class Compound(NamedTuple):
    step: Step
    parts: "tuple[Path, ...]"


Path = str | Compound  # A property's IRI, or a path that is built from others.

_SPARQL = {
    Step.INVERSE: "(^{})",
    Step.ZERO_OR_MORE: "({}*)",
    Step.ONE_OR_MORE: "({}+)",
    Step.ZERO_OR_ONE: "({}?)",
}


def first_property(path: Path) -> str:
    """Return the first property that a path follows forwards, or "" if it starts backwards."""
    if isinstance(path, str):
        return path
    starts = {Step.INVERSE: (), Step.ALTERNATIVE: path.parts}.get(path.step, path.parts[:1])
    return next(filter(None, map(first_property, starts)), "")


def alternatives(path: Path | None) -> list[str]:
    """Return the properties of a path that is a choice between plain properties, else []."""
    if isinstance(path, Compound) and path.step is Step.ALTERNATIVE:
        properties = [part for part in path.parts if isinstance(part, str)]
        return properties if len(properties) == len(path.parts) else []
    return []


def as_sparql(path: Path, format_term: Callable[[str], str] = str) -> str:
    if isinstance(path, str):
        return format_term(path)
    parts = (as_sparql(part, format_term) for part in path.parts)
    separator = "/" if path.step is Step.SEQUENCE else "|"
    return _SPARQL.get(path.step, "({})").format(separator.join(parts))


def as_rdf(path: Path, label: str, triples: Triples) -> str:
    """Add a path's RDF to `triples` and return its node. Blank node labels start with `label`."""
    if isinstance(path, str):
        return path
    parts = [as_rdf(part, f"{label}p{n}", triples) for n, part in enumerate(path.parts)]
    value = parts[0]
    if path.step in (Step.SEQUENCE, Step.ALTERNATIVE):
        cells = [*(f"{label}l{n}" for n in range(len(parts))), iri("rdf:nil")]
        for cell, part, rest in zip(cells, parts, cells[1:], strict=False):
            triples += [(cell, iri("rdf:first"), part), (cell, iri("rdf:rest"), rest)]
        value = cells[0]
    if path.step is Step.SEQUENCE:
        return value
    triples.append((label, iri(path.step.value), value))
    return label
