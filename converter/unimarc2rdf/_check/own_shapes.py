"""Admit a library's own shapes only if both engines will run all of them, and fetch nothing."""

from collections.abc import Iterator
from typing import Any

from rdflib.plugins.sparql.parser import parseQuery

from unimarc2rdf._check.pyshacl_engine import ill_formed
from unimarc2rdf._check.shapes import Shapes, Triples, read_shapes
from unimarc2rdf._check.terms import SH, iri, short, text_of
from unimarc2rdf._errors import InputError
from unimarc2rdf._files import StrPath
from unimarc2rdf._graph_files import graph_name

# SHACL 1.0, Core and SPARQL. An engine would skip any other property without a word.
_SHACL = """
    alternativePath and ask class closed datatype deactivated declare defaultValue description
    disjoint equals flags group hasValue ignoredProperties in inversePath labelTemplate languageIn
    lessThan lessThanOrEquals maxCount maxExclusive maxInclusive maxLength message minCount
    minExclusive minInclusive minLength name namespace node nodeKind nodeValidator not oneOrMorePath
    optional or order parameter path pattern prefix prefixes property propertyValidator
    qualifiedMaxCount qualifiedMinCount qualifiedValueShape qualifiedValueShapesDisjoint select
    severity shapesGraph sparql suggestedShapesGraph targetClass targetNode targetObjectsOf
    targetSubjectsOf uniqueLang validator xone zeroOrMorePath zeroOrOnePath
"""
_KNOWN = {iri(f"sh:{name}") for name in _SHACL.split()}


def read_own_shapes(paths: list[StrPath]) -> Triples:
    triples: Triples = []
    for index, path in enumerate(paths):
        own = read_shapes([path], f"own{index}x")
        if reason := next(_objections(own), None):
            raise InputError(f"cannot use the shapes in {graph_name(path)}: {reason}")
        triples += own
    shapes, names = Shapes(triples), ", ".join(map(graph_name, paths))
    if reason := ill_formed(shapes):
        raise InputError(f"cannot use the shapes in {names}: they are not valid SHACL: {reason}")
    adjusts_ours = any(s.startswith(iri("shape:")[:-1]) for s, _, _ in triples)
    if not any(shapes.targets()) and not adjusts_ours:
        raise InputError(f"cannot use the shapes in {names}: no active shape has a target")
    return triples


def _objections(triples: Triples) -> Iterator[str]:
    if not any(SH in p or SH in o for _, p, o in triples):
        yield "there is no SHACL in the file"
    for _, p, o in triples:
        if p.startswith(f"<{SH}") and p not in _KNOWN:
            yield f"{short(p)} is not part of SHACL Core or SHACL-SPARQL 1.0"
        if p in (iri("sh:select"), iri("sh:ask")):
            try:
                query = parseQuery(text_of(o))
            except Exception as error:  # The parser's own, and others for bad escapes.
                yield f"a query is not valid SPARQL: {error}"
            else:
                if _leaves_the_graph(query):
                    yield "a query uses SERVICE or FROM, and nothing is fetched"


def _leaves_the_graph(part: Any) -> bool:
    if isinstance(part, dict):
        if getattr(part, "name", "") in ("ServiceGraphPattern", "DatasetClause"):
            return True
        part = part.values()
    if isinstance(part, str) or not hasattr(type(part), "__iter__"):
        return False
    return any(map(_leaves_the_graph, part))
