"""Every code that validation gives: those of the shipped shapes, and those of the algorithms."""

from collections.abc import Iterable
from difflib import get_close_matches

from unimarc2rdf._check.result import Rule
from unimarc2rdf._check.shapes import Shapes, load_shapes
from unimarc2rdf._check.terms import iri
from unimarc2rdf._errors import OptionError
from unimarc2rdf._findings.finding import SEVERITIES, Code

_BREAK_CYCLE = "Remove or reverse the link that points the wrong way."

BROADER_CYCLE = Code(
    "skos-broader-cycle", "violation", "Broader links lead round in a circle.", _BREAK_CYCLE
)
LRM_CYCLES = {
    order: Code(f"lrm-{order}-cycle", "violation", meaning, _BREAK_CYCLE)
    for order, meaning in (
        ("part", "Through one another, these entities are parts of themselves."),
        ("derivation", "Through one another, these entities derive from themselves."),
        ("sequence", "Through one another, these entities precede themselves."),
    )
}
RELATED_TO_ANCESTOR = Code(
    "skos-related-to-ancestor",
    "violation",
    "A concept is related to one that is above it in the hierarchy.",
    "Remove the related link from both records, or correct the hierarchy.",
)
REDUNDANT_BROADER = Code(
    "skos-redundant-broader",
    "warning",
    "This broader concept is also reached through another broader concept.",
    "Remove the direct link unless it is meant.",
)
UNASSERTED = Code(
    "statement-not-asserted",
    "warning",
    "The link that a statement node describes is not in the graph.",
    "Add the link or remove the statement node.",
)
RELATIVE_IRI = Code(
    "relative-iri",
    "warning",
    "The graph describes relative or file: IRIs, which mean nothing once it is published.",
    "Declare a base IRI in the file.",
)
NOTHING_CHECKED = Code(
    "nothing-checked",
    "violation",
    "No shape found anything to check, so the graph has not passed.",
    "Check that this is the right file and that it uses the SKOS or LRM namespace.",
)


def graph_codes() -> list[Code]:
    """The gravest first, then by name."""
    own = [BROADER_CYCLE, *LRM_CYCLES.values(), RELATED_TO_ANCESTOR, REDUNDANT_BROADER]
    codes = [*load_shapes().codes(), *own, UNASSERTED, RELATIVE_IRI, NOTHING_CHECKED]
    return sorted(codes, key=lambda code: (SEVERITIES.index(code.severity), code.name))


def known_codes(names: Iterable[str], shapes: Shapes) -> frozenset[str]:
    """The names, each of which must be one of our codes or the code of one of the shapes."""
    chosen = frozenset([names] if isinstance(names, str) else names)
    known = {code.name for code in graph_codes()} | shapes.code_names() if chosen else set()
    for name in sorted(chosen - known):
        near = " or ".join(get_close_matches(name, known))
        advice = f"did you mean {near}?" if near else "give a code as validate prints it"
        raise OptionError(f"cannot allow {name!r}: no check has this code; {advice}")
    return chosen


def rule(code: Code, field: str = "") -> Rule:
    """An algorithm's code, with the shape and component that a SHACL report asks for."""
    message, shape = f"{code.meaning} {code.remedy}", iri(f"shape:{code.name}")
    return Rule(code.severity, code.name, message, shape, iri("shape:GraphAlgorithm"), field)
