"""The RDF syntaxes that we write and read, by name and by file extension."""

from dataclasses import dataclass
from pathlib import PurePath

from unimarc2rdf._system.errors import OptionError


@dataclass(frozen=True)
class Syntax:
    name: str
    title: str
    media_type: str
    extensions: tuple[str, ...]


TURTLE = Syntax("turtle", "Turtle", "text/turtle", ("ttl",))
NTRIPLES = Syntax("ntriples", "N-Triples", "application/n-triples", ("nt",))
NQUADS = Syntax("nquads", "N-Quads", "application/n-quads", ("nq",))
TRIG = Syntax("trig", "TriG", "application/trig", ("trig",))
JSONLD = Syntax("jsonld", "JSON-LD", "application/ld+json", ("jsonld", "json"))
RDFXML = Syntax("rdfxml", "RDF/XML", "application/rdf+xml", ("rdf", "xml", "owl"))
SYNTAXES = (TURTLE, NTRIPLES, NQUADS, TRIG, JSONLD, RDFXML)


def syntax_named(name: str) -> Syntax:
    """Return the RDF syntax that a `--format` value names, as `ntriples`, `N-Triples` or `nt`."""
    key = name.lower().replace("-", "").replace("/", "")
    for syntax in SYNTAXES:
        if key == syntax.name or key in syntax.extensions:
            return syntax
    names = ", ".join(syntax.name for syntax in SYNTAXES)
    raise OptionError(f"unknown format {name!r}; choose one of {names}")


def syntax_of(path: PurePath) -> Syntax | None:
    """Return the RDF syntax for a file's extension, ignoring `.gz`, or None if it is unknown."""
    extension = path.name.lower().removesuffix(".gz").rpartition(".")[2]
    return next((syntax for syntax in SYNTAXES if extension in syntax.extensions), None)
