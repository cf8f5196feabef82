"""The `shacl` package: the same results as pySHACL, from compiled code."""

import re

import shacl

from unimarc2rdf._check.result import Result
from unimarc2rdf._check.shapes import Shapes
from unimarc2rdf._check.staging import Staged
from unimarc2rdf._check.terms import iri, text_of
from unimarc2rdf._errors import InputError

# The engine renames blank nodes. To learn the new names, we point at each blank node from an IRI
# that holds its old one, and add a shape that reports every such pointer.
_POINTER = iri("shape:blank-node")
_POINTER_SHAPE = f"""
{_POINTER} {iri("sh:targetSubjectsOf")} {_POINTER} ; {iri("sh:path")} {_POINTER} ;
    {iri("sh:nodeKind")} {iri("sh:IRI")} .
"""
_ONE_PROPERTY = re.compile("<[^<>]*>")


def run(shapes: Shapes, staged: Staged) -> list[Result]:
    """This adds to the staged file, so it must be the last to read it."""
    with staged.path.open("a", encoding="utf-8", newline="\n") as file:
        file.writelines(f"<label:b{n}> {_POINTER} _:b{n} .\n" for n in range(staged.blank_nodes))
    try:
        engine = shacl.Shapes.from_turtle(shapes.ntriples() + _POINTER_SHAPE)
        results = engine.validate_file(str(staged.path)).results
    except ValueError as error:
        raise InputError(f"the native engine cannot run the shapes: {error}") from error
    labels = {
        result.value: "_:" + text_of(result.focus_node).removeprefix("label:")
        for result in results
        if result.source_shape == _POINTER
    }

    def term(text: str) -> str:
        return labels.get(text, text)

    return [
        Result(
            result.source_shape or "",
            f"<{result.component_iri.strip('<>')}>",
            term(result.focus_node),
            result.path if result.path and _ONE_PROPERTY.fullmatch(result.path) else "",
            term(result.value or ""),
            min(result.messages, default=""),
        )
        for result in results
        if result.source_shape != _POINTER
    ]
