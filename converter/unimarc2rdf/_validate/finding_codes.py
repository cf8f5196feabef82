"""The finding codes of validation: those of the shipped shapes, and those of the graph checks."""

from collections.abc import Iterable
from difflib import get_close_matches

from unimarc2rdf._findings.finding import SEVERITIES, Code, Severity
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._validate.graph.terms import iri
from unimarc2rdf._validate.shacl.results import Rule
from unimarc2rdf._validate.shacl.shapes import Shapes
from unimarc2rdf._validate.shipped_shapes import shipped_codes, shipped_shapes

GRAPH_CHECK = iri("shape:GraphAlgorithm")
KNOWN_CLASS, KNOWN_PROPERTY = "known-class", "known-property"  # Shape names of UNKNOWN_TERM.
_BREAK_CYCLE = "Remove or reverse the link that points the wrong way."
_OF_CHECKS: list[Code] = []


def _code(name: str, severity: Severity, meaning: str, remedy: str) -> Code:
    _OF_CHECKS.append(Code(name, severity, meaning, remedy))
    return _OF_CHECKS[-1]


BROADER_CYCLE = _code(
    "skos-broader-cycle", "violation", "The broader links form a cycle.", _BREAK_CYCLE
)
LRM_CYCLES = {
    order: _code(f"lrm-{order}-cycle", "violation", meaning, _BREAK_CYCLE)
    for order, meaning in (
        ("part", "The whole/part links form a cycle, so each entity is a part of itself."),
        ("derivation", "The derivation links form a cycle, so each entity derives from itself."),
        ("sequence", "The sequence links form a cycle, so each work precedes itself."),
    )
}
LRM_CYCLES["succession"] = _code(
    "lrm-succession-cycle",
    "warning",
    "The links to earlier and later names form a cycle, so each collective agent precedes itself.",
    "That is correct if a body took back an earlier name. If not, reverse the wrong link.",
)
REPLACEMENT_CYCLE = _code(
    "replacement-cycle",
    "warning",
    "These records replace one another in a cycle, so none of them is the current record.",
    _BREAK_CYCLE,
)
RELATED_TO_ANCESTOR = _code(
    "skos-related-to-ancestor",
    "violation",
    "A concept has a related link to a concept that is above it in the hierarchy.",
    "Remove the related link from both records, or correct the hierarchy.",
)
REDUNDANT_BROADER = _code(
    "skos-redundant-broader",
    "warning",
    "A broader link is redundant, because a chain of broader links leads to the same concept.",
    "Remove the direct link unless it is intended: under Felines, Cats needs no link to Mammals.",
)
SHARED_LABEL = _code(
    "skos-shared-preferred-label",
    "warning",
    "Concepts of one scheme have the same preferred label.",
    "Compare the records. Merge duplicates, add a $3 to a link that missed its record, or tell the "
    "headings apart with a qualifier, such as $cfilm.",
)
UNASSERTED = _code(
    "statement-not-asserted",
    "warning",
    "The link that a statement node describes is not in the graph.",
    "Add the triple that its rdf:subject, rdf:predicate and rdf:object give, or remove the node.",
)
UNKNOWN_TERM = _code(
    "lrm-unknown-term",
    "violation",
    "A class or property is in the LRM namespace, but LRM does not define it.",
    "Use a term that mappings/lrm.csv lists, such as lrmer:E2 and not lrmer:Work.",
)
RELATOR = _code(
    "relator-not-an-agent",
    "warning",
    "A relator, such as author, leads to text or to an entity that cannot be an agent.",
    "Check that the tag and the $3 of the field with the $4 lead to a person, family or body.",
)
DATES_REVERSED = _code(
    "dates-reversed",
    "warning",
    "The year of death or dissolution is before that of birth or founding.",
    "Correct the dates, and check their era: a year before the common era must be negative.",
)
LONG_LIFE = _code(
    "life-too-long",
    "warning",
    "A life lasts over 125 years.",
    "Correct the year that has a slip, such as 758 for 1758.",
)
_CHECK_DATES = "Correct the wrong date, or the code or direction of the link."
YOUNGER_PARENT = _code(
    "parent-younger-than-child", "warning", "A parent is not older than the child.", _CHECK_DATES
)
BEFORE_CREATOR = _code(
    "older-than-creator", "warning", "A work is dated before its creator's birth.", _CHECK_DATES
)
BEFORE_SOURCE = _code(
    "older-than-source",
    "warning",
    "An adaptation or a translation is older than its source.",
    _CHECK_DATES,
)
OTHER_BIRTH = _code(
    "pseudonym-born-apart",
    "warning",
    "A pseudonym and its real identity have different years of birth.",
    _CHECK_DATES,
)
UNKNOWN_SKOS_TERM = _code(
    "skos-unknown-term",
    "warning",
    "SKOS or SKOS-XL does not define a term, so nothing checks or understands it.",
    "Spell the term as SKOS does, with its capitals, such as skos:altLabel and skos:Concept.",
)
WRONG_NAMESPACE = _code(
    "wrong-namespace",
    "warning",
    "A namespace looks like that of SKOS or LRM but is another, so its terms are not checked.",
    "Correct the prefix. The real namespaces begin with http, and not https.",
)
UNKNOWN_LANGUAGE = _code(
    "unknown-language-tag",
    "warning",
    "A language tag is not registered, or has three letters where there is a tag of two.",
    "Use the language's BCP 47 tag, such as fr and not fre, or el and not gr.",
)
SHARED_NOTATION = _code(
    "skos-shared-notation",
    "warning",
    "Concepts of one scheme have the same notation.",
    "Give each concept a notation of its own, or each system of notation a datatype of its own.",
)
ONLY_TRANSITIVE = _code(
    "skos-only-transitive",
    "warning",
    "A transitive link has no chain of broader links behind it.",
    "State skos:broader or skos:narrower. The transitive properties are meant to be inferred.",
)
COLLECTION_CYCLE = _code(
    "skos-collection-cycle", "warning", "Collections contain each other.", _BREAK_CYCLE
)
UNDECLARED_PREFIX = _code(
    "shapes-prefix-undeclared",
    "warning",
    "A query in your shapes relies on its file's @prefix. It was run, but other tools refuse it.",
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
    "A term or an import in your shapes was ignored, because it has no effect there in SHACL 1.0.",
    "If it should have an effect, correct it: SHACL Core and SHACL-SPARQL 1.0 are supported.",
)
NO_TARGETS = _code(
    "shape-found-nothing",
    "info",
    "One of your shapes checked nothing, because no node of the graph matches its target.",
    "Check the target's namespace. If the nodes have a subclass of its class, give --ontology.",
)
SUPERCLASS = _code(
    "shapes-superclass",
    "info",
    "Your shapes name an LRM class, such as Agent, but miss its subclasses, such as Person.",
    "Give --ontology lrm if the subclasses are meant too.",
)
FLAWED_TERM = _code(
    "flawed-term",
    "violation",
    "An IRI or a language tag is not valid in RDF. Most stores refuse it.",
    "Percent-encode spaces and brackets in an IRI (%20, %5B). Use a BCP 47 tag, such as en-US.",
)
NOTHING_CHECKED = _code(
    "nothing-checked",
    "violation",
    "No node of the graph matches the target of any shape, so nothing was checked.",
    "Check that this is the right file and that it uses the SKOS or LRM namespace.",
)


def graph_codes() -> list[Code]:
    """Return all the finding codes of validation, the most severe first and then by name."""
    codes = [*shipped_codes().values(), *_OF_CHECKS]
    return sorted(codes, key=lambda code: (SEVERITIES.index(code.severity), code.name))


def shape_names() -> set[str]:
    """Return the IRIs of the shipped shapes and graph checks, which a user may deactivate."""
    checks = [*(code.name for code in _OF_CHECKS), KNOWN_CLASS, KNOWN_PROPERTY, *shipped_codes()]
    return {s for s, _, _ in shipped_shapes().triples} | {iri(f"shape:{name}") for name in checks}


def known_codes(names: Iterable[str], shapes: Shapes) -> frozenset[str]:
    """Return the codes given to --allow. Raise OptionError if no check or shape has one of them."""
    chosen = frozenset([names] if isinstance(names, str) else names)
    known = {code.name for code in _OF_CHECKS} | shapes.code_names() if chosen else set()
    for name in sorted(chosen - known):
        near = " or ".join(get_close_matches(name, known))
        advice = f"did you mean {near}?" if near else "give a code as validate prints it"
        raise OptionError(f"cannot allow {name!r}: no check has this code; {advice}")
    return chosen


def rule(code: Code, field: str = "", *, shape: str = "", fault: str = "") -> Rule:
    """Return the `Rule` of a graph check, with the shape IRI that a SHACL report requires."""
    message, source = code.message(fault or code.meaning), iri(f"shape:{shape or code.name}")
    return Rule(code.severity, code.name, message, field, source, GRAPH_CHECK, path=field or None)
