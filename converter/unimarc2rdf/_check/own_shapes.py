"""Admit a library's own shapes, unless a constraint in them would go unchecked."""

import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches

from unimarc2rdf._check import codes
from unimarc2rdf._check.native import literals
from unimarc2rdf._check.native.patterns import compiled
from unimarc2rdf._check.native.queries import queries_of
from unimarc2rdf._check.shapes import (
    OF_SHAPE,
    OF_SHAPES,
    TARGETS,
    IllFormed,
    Shapes,
    read_shapes,
    shipped_shapes,
)
from unimarc2rdf._check.terms import (
    SH,
    SHAPE,
    Triples,
    datatype_of,
    iri,
    is_blank,
    is_iri,
    is_literal,
    short,
    text_of,
)
from unimarc2rdf._errors import InputError
from unimarc2rdf._files import StrPath
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._graph_files import graph_name


def _names(text: str) -> list[str]:
    return [f"sh:{name}" for name in text.split()]


_NODE_KINDS = _names("IRI BlankNode Literal BlankNodeOrIRI BlankNodeOrLiteral IRIOrLiteral")
_COUNTS = _names("minCount maxCount minLength maxLength qualifiedMinCount qualifiedMaxCount")
_LIMITS = _names("minExclusive minInclusive maxExclusive maxInclusive")
_SWITCHES = _names("closed deactivated uniqueLang qualifiedValueShapesDisjoint")
_OF_IRI = _names(
    "datatype equals disjoint lessThan lessThanOrEquals targetSubjectsOf targetObjectsOf"
)
_OF_LIST = [*_names("in languageIn ignoredProperties"), *OF_SHAPES]
_OF_NODE = [*_names("class targetClass sparql"), *OF_SHAPE]
_SINGLE = _names("path flags qualifiedValueShape ignoredProperties")
# What each parameter's value must be.
_VALUES: list[tuple[list[str], str, Callable[[str], object]]] = [
    (
        _COUNTS,
        "an integer",
        lambda v: is_literal(v) and re.fullmatch(r"[+-]?[0-9]{1,30}", text_of(v)),
    ),
    (
        _SWITCHES,
        "true or false",
        lambda v: datatype_of(v) == iri("xsd:boolean") and literals.is_well_formed(v),
    ),
    ([*_LIMITS, "sh:pattern", "sh:flags"], "a literal", is_literal),
    (_OF_IRI, "an IRI", is_iri),
    (_OF_NODE, "an IRI or a blank node", lambda v: not is_literal(v)),
    (["sh:nodeKind"], f"one of {', '.join(_NODE_KINDS)}", lambda v: short(v) in _NODE_KINDS),
]

# SHACL 1.0. To misspell one of the first kind is to lose a constraint.
_CONSTRAINING = {
    *(*TARGETS, *_COUNTS, *_LIMITS, *_OF_IRI, *_OF_LIST, *_OF_NODE),
    *_names("""closed flags hasValue nodeKind path pattern qualifiedValueShapesDisjoint uniqueLang
        ask select parameter validator nodeValidator propertyValidator ConstraintComponent"""),
}
_OTHER = _names("""
    alternativePath inversePath oneOrMorePath zeroOrMorePath zeroOrOnePath deactivated declare
    defaultValue description group labelTemplate message name namespace optional order prefix
    prefixes severity shapesGraph suggestedShapesGraph conforms detail focusNode result
    resultMessage resultPath resultSeverity shapesGraphWellFormed sourceConstraint
    sourceConstraintComponent sourceShape value AbstractResult Info NodeKind NodeShape Parameter
    Parameterizable PrefixDeclaration PropertyGroup PropertyShape Severity Shape SPARQLAskExecutable
    SPARQLAskValidator SPARQLConstraint SPARQLExecutable SPARQLSelectExecutable
    SPARQLSelectValidator ValidationReport ValidationResult Validator Violation Warning entailment
""")
_COMPONENTS = [f"sh:{name[3].upper()}{name[4:]}ConstraintComponent" for name in _CONSTRAINING]
_KNOWN = {
    *_CONSTRAINING,
    *_OTHER,
    *_NODE_KINDS,
    *_COMPONENTS,
    "sh:SPARQLConstraintComponent",
    "sh:",
}
# The targets and constraints of SHACL's extensions and of its version 1.2.
_BEYOND = _names("""
    target targetWhere expression js memberShape minListLength maxListLength uniqueMembers
    nodeByExpression reifierShape reificationRequired rootClass singleLine someValue subsetOf
    uniqueValuesFor
""")
_SPELLINGS = {name.removeprefix("sh:").lower(): name for name in sorted(_CONSTRAINING | set(_OTHER))}


def with_own_shapes(paths: list[StrPath]) -> tuple[Shapes, list[Finding]]:
    """The shipped shapes with those of the files, and warnings of what is ignored in these."""
    files = {graph_name(path): read_shapes([path], f"own{n}x") for n, path in enumerate(paths)}
    own = [triple for triples in files.values() for triple in triples]
    shapes, warnings = Shapes(shipped_shapes().triples + own), []
    place = ", ".join(files)
    try:
        homes = {s: name for name, triples in files.items() for s, _, _ in triples}
        in_use = set()
        for shape in shapes.in_use():
            in_use.add(shape)
            if shape in homes or not shapes.about(shape):
                place = homes.get(shape, place)
                _check_syntax(shapes, shape)
        for place, triples in files.items():
            if not any(SH in p or SH in o for _, p, o in triples):
                raise IllFormed("there is no SHACL in the file")
            for name, reason in dict(_ignored(shapes, triples, in_use)).items():
                warnings.append(codes.IGNORED_IN_SHAPES.finding(reason, file=place, field=name))
        place, aimed = (
            ", ".join(files),
            homes.keys() & {*shapes.with_targets, *_owl_classes(shapes)},
        )
        if not aimed and not any(subject.startswith(SHAPE, 1) for subject in homes):
            raise IllFormed("no active shape has a target")
    except IllFormed as error:
        raise InputError(f"cannot use the shapes in {place}: {error}") from error
    return shapes, warnings


def _check_syntax(shapes: Shapes, shape: str) -> None:
    """Only the syntax rules without which a constraint has no clear meaning."""
    name = ""
    try:
        for name in _SINGLE:
            if len(shapes.values(shape, name)) > 1:
                raise IllFormed("it has more than one value")
        for names, wanted, fits in _VALUES:
            for name in names:
                for value in shapes.values(shape, name):
                    if not fits(value):
                        raise IllFormed(f"{short(value)} is not {wanted}")
        for name in _OF_LIST:
            for value in shapes.values(shape, name):
                shapes.members(value)
        name = "sh:path"
        if shapes.path(shape) is None and shapes.subjects("sh:property", shape):
            raise IllFormed("a value of sh:property needs one")
        name = "sh:pattern"
        for pattern in shapes.values(shape, name):
            compiled(text_of(pattern), shapes.text(shape, "sh:flags"))
        name = "a query"
        queries_of(shapes, shape)
    except ValueError as error:
        raise IllFormed(f"{name} of {_name(shapes, shape)}: {error}") from error


def _ignored(shapes: Shapes, triples: Triples, in_use: set[str]) -> Iterator[tuple[str, str]]:
    """Each term that has no effect, with a sentence on it."""
    for s, p, o in triples:
        for term in (p, o):
            if not term.startswith(SH, 1) or not is_iri(term) or (name := short(term)) in _KNOWN:
                continue
            meant = _meant(name)
            reason = f"{name} is not part of SHACL Core or SHACL-SPARQL 1.0"
            reason += f" (is {meant} meant?)" if meant != name else ""
            is_stated = term == p or p == iri("rdf:type")
            if is_stated and _loses_a_constraint(shapes, s, meant, in_use):
                raise IllFormed(f"{reason}, and to ignore it would skip a constraint")
            yield name, f"{reason}, and is ignored."
        if p == iri("sh:entailment"):
            raise IllFormed("sh:entailment asks for inference, and none is done")
    for shape in sorted(_owl_classes(shapes) & {s for s, _, _ in triples}):
        reason = "is an owl:Class, but only an rdfs:Class is the target of its own shape."
        yield short(shape), f"{short(shape)} {reason}"


def _meant(name: str) -> str:
    """The term that the name seems to misspell, else the name. `sh:note` is no `sh:not`."""
    word = name.removeprefix("sh:").lower()
    words = [known for known in _SPELLINGS if known == word or len(known) > len("node")]
    near = get_close_matches(word, words, 1, 0.8)
    return _SPELLINGS[near[0]] if near and name not in _BEYOND else name


def _loses_a_constraint(shapes: Shapes, node: str, meant: str, in_use: set[str]) -> bool:
    if not shapes.is_active(node):
        return False
    if meant in ("sh:NodeShape", "sh:PropertyShape"):
        return node in shapes.instances("rdfs:Class")
    if meant.startswith("sh:target") or meant == "sh:ConstraintComponent":
        return True
    is_run = node in in_use or node in shapes.instances("sh:ConstraintComponent")
    return is_run and (meant in _CONSTRAINING or meant in _BEYOND)


def _owl_classes(shapes: Shapes) -> set[str]:
    """Shapes that are only an owl:Class. Some engines take that for a target; SHACL does not."""
    described = shapes.instances("sh:NodeShape") | shapes.instances("sh:PropertyShape")
    return (described & shapes.instances("owl:Class")).difference(shapes.with_targets)


def _name(shapes: Shapes, shape: str) -> str:
    if not is_blank(shape):
        return short(shape)
    path = shapes.value(shape, "sh:path")
    return f"the shape for {short(path)}" if is_iri(path) else "a shape"
