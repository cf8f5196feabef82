"""The shapes of LRM and SKOS in shapes/, and the finding codes that they declare."""

from functools import cache

from unimarc2rdf._findings.finding import Code
from unimarc2rdf._system.shipped import SHAPES
from unimarc2rdf._validate.shacl.shapes import Shapes, read_shapes


@cache
def shipped_shapes() -> Shapes:
    return Shapes(read_shapes(sorted(SHAPES.glob("*.ttl")), "shipped"))


@cache
def shipped_codes() -> dict[str, Code]:
    """Return the finding codes that the shipped shapes declare, by name.

    The first sentence of sh:message is the code's meaning, unless the shape has an rdfs:comment.
    The rest of the message is the remedy.
    """
    shapes = shipped_shapes()
    codes: dict[str, Code] = {}
    for shape in dict.fromkeys(s for s, _, _ in shapes.triples):
        name, comment = (shapes.text(shape, p) for p in ("dcterms:identifier", "rdfs:comment"))
        if name and (comment or name not in codes):
            fault, _, remedy = shapes.text(shape, "sh:message").partition(". ")
            codes[name] = Code(name, shapes.severity(shape), comment or f"{fault}.", remedy)
    return codes
