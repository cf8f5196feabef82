"""The `shacl` package: the same results as pySHACL, from compiled code."""

import re
from collections.abc import Iterator

import shacl

from unimarc2rdf._check.data_graph import DataGraph
from unimarc2rdf._check.result import Result
from unimarc2rdf._check.shapes import TARGETS, Shapes
from unimarc2rdf._check.staging import Staged
from unimarc2rdf._check.terms import iri, is_blank, text_of
from unimarc2rdf._errors import InputError

# The engine renames blank nodes. If a result has one, we run it again with a pointer to each blank
# node from an IRI that holds its old name, and with a shape that reports every such pointer.
_POINTER = iri("shape:blank-node")
_POINTER_SHAPE = f"""
{_POINTER} {iri("sh:targetSubjectsOf")} {_POINTER} ; {iri("sh:path")} {_POINTER} ;
    {iri("sh:nodeKind")} {iri("sh:IRI")} .
"""
_CLASSES = f"( {iri('rdf:type')} [ {iri('sh:zeroOrMorePath')} {iri('rdfs:subClassOf')} ] )"
_RECIPROCAL = re.compile(iri("shape:[a-z-]+-is-returned"))
_ONE_PROPERTY = re.compile("<[^<>]*>")


def run(shapes: Shapes, staged: Staged, graph: DataGraph) -> list[Result]:
    """This may add to the staged file, so it must be the last to read it."""
    # The engine spends some 10 kB on a result, and a sound graph without inverses would give one
    # for each link. So a join answers for our shapes of reciprocals.
    reciprocals = {s for s, _, _ in shapes.triples if _RECIPROCAL.fullmatch(s)}
    turtle = "".join(_turtle(shapes, reciprocals))
    results = _validate(turtle, staged)
    if any(is_blank(result.focus) or is_blank(result.value) for result in results):
        with staged.path.open("a", encoding="utf-8", newline="\n") as file:
            numbers = range(staged.blank_nodes)
            file.writelines(f"<label:b{n}> {_POINTER} _:b{n} .\n" for n in numbers)
        results = _validate(turtle + _POINTER_SHAPE, staged)
    return [*results, *_missing_reciprocals(shapes, reciprocals, graph)]


def _validate(turtle: str, staged: Staged) -> list[Result]:
    try:
        found = shacl.Shapes.from_turtle(turtle).validate_file(str(staged.path)).results
    except ValueError as error:
        raise InputError(f"the native engine cannot run the shapes: {error}") from error
    return list(_results(found))


def _turtle(shapes: Shapes, left_out: set[str]) -> Iterator[str]:
    """The shapes, with `sh:class` spelt as a path wherever it only feeds another constraint.

    There the engine would list all the class's instances anew for each node: quadratic time.
    """
    targets, has_class = set(map(iri, TARGETS)), iri("sh:class")
    waiting = [*shapes.targets().classes, *(s for s, p, _ in shapes.triples if p in targets)]
    reporting = set()
    while waiting:
        if (shape := waiting.pop()) not in reporting:
            reporting.add(shape)
            waiting += shapes.values(shape, "sh:property")
    for s, p, o in shapes.triples:
        if p == has_class and s not in reporting:
            p, o = iri("sh:node"), f"[ {iri('sh:path')} {_CLASSES} ; {iri('sh:hasValue')} {o} ]"
        if s not in left_out:
            yield f"{s} {p} {o} .\n"


def _results(found: list[shacl.Result]) -> Iterator[Result]:
    labels = {
        result.value: "_:" + text_of(result.focus_node).removeprefix("label:")
        for result in found
        if result.source_shape == _POINTER
    }
    for result in found:
        if result.source_shape != _POINTER:
            yield Result(
                result.source_shape or "",
                f"<{result.component_iri.strip('<>')}>",
                labels.get(result.focus_node, result.focus_node),
                result.path if result.path and _ONE_PROPERTY.fullmatch(result.path) else "",
                labels.get(result.value, result.value or ""),
                min(result.messages, default=""),
            )


def _missing_reciprocals(shapes: Shapes, chosen: set[str], graph: DataGraph) -> Iterator[Result]:
    component = iri("sh:EqualsConstraintComponent")
    for shape in filter(shapes.is_active, chosen):
        steps = shapes.structure(shapes.values(shape, "sh:path")[0])
        stated = next(o for _, p, o in steps if p == iri("sh:inversePath"))
        classes, wanted = shapes.values(shape, "sh:targetClass"), shapes.values(shape, "sh:equals")
        for node, other in graph.unreturned_links(classes, stated, wanted[0]):
            yield Result(shape, component, node, "", other, "")
