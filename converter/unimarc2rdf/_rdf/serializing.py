"""Write parsed triples in any RDF syntax, with the tool's prefixes."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from operator import attrgetter
from typing import Any, BinaryIO

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, serialize

from unimarc2rdf._rdf.namespaces import PREFIXES, abbreviate, expand
from unimarc2rdf._rdf.syntaxes import JSONLD, RDFXML, Syntax

_json = json.JSONEncoder(ensure_ascii=False).encode
_name = lru_cache(4096)(abbreviate)
_STRING = NamedNode(expand("xsd:string"))


def write_triples(triples: Iterable[Quad], stream: BinaryIO, syntax: Syntax) -> None:
    if syntax is JSONLD:
        _write_json_ld(triples, stream)
        return
    serialize(triples, stream, RdfFormat.from_media_type(syntax.media_type), prefixes=PREFIXES)
    stream.write(b"\n" if syntax is RDFXML else b"")


def _write_json_ld(triples: Iterable[Quad], stream: BinaryIO) -> None:
    """Write each node on a line. Oxigraph would write the whole graph as one line of full IRIs."""
    stream.write(f'{{"@context": {_json(PREFIXES)},\n"@graph": ['.encode())
    for number, (subject, run) in enumerate(groupby(triples, attrgetter("subject"))):
        properties: dict[str, list[Any]] = defaultdict(list)
        for triple in run:
            name, term = _name(triple.predicate.value), triple.object
            if name == "rdf:type" and isinstance(term, NamedNode):
                properties["@type"].append(_name(term.value))
            else:
                properties[name].append(_value(term))
        node = {name: found[0] if len(found) == 1 else found for name, found in properties.items()}
        stream.write(f"{',' if number else ''}\n{_json(_value(subject) | node)}".encode())
    stream.write(b"\n]}\n")


def _value(term: Any) -> Any:
    if isinstance(term, NamedNode | BlankNode):
        return {"@id": term.value if isinstance(term, NamedNode) else str(term)}
    if not isinstance(term, Literal) or term.direction:
        raise ValueError(f"JSON-LD cannot hold {term}")
    if term.language:
        return {"@value": term.value, "@language": term.language}
    is_text = term.datatype == _STRING
    return term.value if is_text else {"@value": term.value, "@type": _name(term.datatype.value)}
