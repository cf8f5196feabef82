"""Every code that validation gives: those of the shipped shapes, and those of the graph checks."""

from collections.abc import Iterable
from difflib import get_close_matches

from unimarc2rdf._findings.finding import SEVERITIES, Code, Severity
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._validate.graph.terms import iri
from unimarc2rdf._validate.shacl.results import Rule
from unimarc2rdf._validate.shacl.shapes import Shapes
from unimarc2rdf._validate.shipped_shapes import shipped_codes, shipped_shapes

GRAPH_CHECK = iri("shape:GraphAlgorithm")
KNOWN_CLASS, KNOWN_PROPERTY = "known-class", "known-property"  # The shapes of UNKNOWN_TERM.
_BREAK_CYCLE = "Remove or reverse the link that points the wrong way."
_OF_CHECKS: list[Code] = []


def _code(name: str, severity: Severity, meaning: str, remedy: str) -> Code:
    _OF_CHECKS.append(Code(name, severity, meaning, remedy))
    return _OF_CHECKS[-1]


BROADER_CYCLE = _code(
    "skos-broader-cycle", "violation", "Broader links lead round in a circle.", _BREAK_CYCLE
)
LRM_CYCLES = {
    order: _code(f"lrm-{order}-cycle", "violation", meaning, _BREAK_CYCLE)
    for order, meaning in (
        ("part", "Through one another, these entities are parts of themselves."),
        ("derivation", "Through one another, these entities derive from themselves."),
        ("sequence", "Through one another, these entities precede themselves."),
    )
}
LRM_CYCLES["succession"] = _code(
    "lrm-succession-cycle",
    "warning",
    "Through one another, these collective agents precede themselves.",
    "That is sound if a body took back an earlier name. If not, reverse the wrong link.",
)
REPLACEMENT_CYCLE = _code(
    "replacement-cycle",
    "warning",
    "These records replace one another, so that none is left.",
    _BREAK_CYCLE,
)
RELATED_TO_ANCESTOR = _code(
    "skos-related-to-ancestor",
    "violation",
    "A concept is related to one that is above it in the hierarchy.",
    "Remove the related link from both records, or correct the hierarchy.",
)
REDUNDANT_BROADER = _code(
    "skos-redundant-broader",
    "warning",
    "This broader concept is also reached through another broader concept.",
    "Remove the direct link unless it is meant.",
)
SHARED_LABEL = _code(
    "skos-shared-preferred-label",
    "warning",
    "Concepts of one scheme have the same preferred label.",
    "Merge the records, correct the link that made a second concept, or qualify the headings.",
)
UNASSERTED = _code(
    "statement-not-asserted",
    "warning",
    "The link that a statement node describes is not in the graph.",
    "Add the link or remove the statement node.",
)
UNKNOWN_TERM = _code(
    "lrm-unknown-term",
    "violation",
    "A class or property is in the LRM namespace, but LRM does not define it.",
    "Correct its spelling; mappings/lrm.csv lists the terms.",
)
RELATOR = _code(
    "relator-not-an-agent",
    "warning",
    "A role is given to text, or to an entity that cannot be an agent.",
    "Check the field's tag, its $3 and its $4.",
)
DATES_REVERSED = _code(
    "dates-reversed",
    "warning",
    "The year of death or dissolution is before that of birth or founding.",
    "Correct the dates, and check the era of each.",
)
UNDECLARED_PREFIX = _code(
    "shapes-prefix-undeclared",
    "warning",
    "A query uses a prefix that only its file declares. It was run so, but other tools refuse it.",
    "Declare the prefix with sh:prefixes and sh:declare, or with PREFIX in the query.",
)
RELATIVE_IRI = _code(
    "relative-iri",
    "warning",
    "The graph has relative or file: IRIs, which mean nothing once it is published.",
    "Write the IRI in full, or declare a base IRI in the file.",
)
IGNORED_IN_SHAPES = _code(
    "shapes-term-ignored",
    "warning",
    "A file of shapes has a term or an import that has no effect there in SHACL 1.0.",
    "Correct it if it was meant to have an effect.",
)
NO_TARGETS = _code(
    "shape-found-nothing",
    "info",
    "One of your shapes was run, and the graph has nothing that it is aimed at.",
    "Check its namespace. For a class whose instances are typed by a subclass, give --ontology.",
)
SUPERCLASS = _code(
    "shapes-superclass",
    "info",
    "Your shapes name an LRM class with subclasses, but to SHACL a Person is no Agent by itself.",
    "Give --ontology lrm if the subclasses are meant too.",
)
FLAWED_TERM = _code(
    "flawed-term",
    "violation",
    "An IRI or a language tag is one that RDF does not allow. Most stores refuse it.",
    "Percent-encode spaces and brackets in an IRI, and use a BCP 47 tag.",
)
NOTHING_CHECKED = _code(
    "nothing-checked",
    "violation",
    "No shape found anything to check.",
    "Check that this is the right file and that it uses the SKOS or LRM namespace.",
)


def graph_codes() -> list[Code]:
    """The gravest first, then by name."""
    codes = [*shipped_codes().values(), *_OF_CHECKS]
    return sorted(codes, key=lambda code: (SEVERITIES.index(code.severity), code.name))


def shape_names() -> set[str]:
    """All that a user can switch off: the shipped shapes and the graph checks."""
    checks = [*(code.name for code in _OF_CHECKS), KNOWN_CLASS, KNOWN_PROPERTY, *shipped_codes()]
    return {s for s, _, _ in shipped_shapes().triples} | {iri(f"shape:{name}") for name in checks}


def known_codes(names: Iterable[str], shapes: Shapes) -> frozenset[str]:
    """The names, each of which must be one of our codes or the code of one of the shapes."""
    chosen = frozenset([names] if isinstance(names, str) else names)
    known = {code.name for code in _OF_CHECKS} | shapes.code_names() if chosen else set()
    for name in sorted(chosen - known):
        near = " or ".join(get_close_matches(name, known))
        advice = f"did you mean {near}?" if near else "give a code as validate prints it"
        raise OptionError(f"cannot allow {name!r}: no check has this code; {advice}")
    return chosen


def rule(code: Code, field: str = "", *, shape: str = "", fault: str = "") -> Rule:
    """A graph check's code, with the shape and component that a SHACL report asks for."""
    message, source = code.message(fault or code.meaning), iri(f"shape:{shape or code.name}")
    return Rule(code.severity, code.name, message, field, source, GRAPH_CHECK, path=field or None)
