"""The terms of SHACL, as prefixed names."""

from difflib import get_close_matches


def _names(text: str) -> list[str]:
    return [f"sh:{name}" for name in text.split()]


def component_of(parameter: str) -> str:
    """Return a parameter's component, as `sh:MinCountConstraintComponent` for `sh:minCount`."""
    return f"sh:{parameter[3:4].upper()}{parameter[4:]}ConstraintComponent"


TARGETS = _names("targetClass targetSubjectsOf targetObjectsOf targetNode")
# SHACL's parameters, grouped by the type of their value.
OF_SHAPE = _names("node not property qualifiedValueShape")
OF_SHAPES = _names("and or xone")
NODE_KINDS = _names("IRI BlankNode Literal BlankNodeOrIRI BlankNodeOrLiteral IRIOrLiteral")
COUNTS = _names("minCount maxCount minLength maxLength qualifiedMinCount qualifiedMaxCount")
LIMITS = _names("minExclusive minInclusive maxExclusive maxInclusive")
SWITCHES = _names("closed deactivated uniqueLang qualifiedValueShapesDisjoint")
OF_IRI = _names(
    "datatype equals disjoint lessThan lessThanOrEquals targetSubjectsOf targetObjectsOf"
)
OF_LIST = [*_names("in languageIn ignoredProperties"), *OF_SHAPES]
OF_NODE = [*_names("class targetClass sparql"), *OF_SHAPE]
SINGLE = _names("path flags qualifiedValueShape ignoredProperties")

# The terms of SHACL 1.0. A misspelling of one in CONSTRAINING would silently drop a constraint.
CONSTRAINING = {
    *(*TARGETS, *COUNTS, *LIMITS, *OF_IRI, *OF_LIST, *OF_NODE),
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
_COMPONENTS = [*map(component_of, CONSTRAINING), "sh:SPARQLConstraintComponent"]
KNOWN = {*CONSTRAINING, *_OTHER, *NODE_KINDS, *_COMPONENTS, "sh:"}
# The targets and constraints of SHACL's extensions and of its version 1.2.
BEYOND = _names("""
    target targetWhere expression js memberShape minListLength maxListLength uniqueMembers
    nodeByExpression reifierShape reificationRequired rootClass singleLine someValue subsetOf
    uniqueValuesFor
""")
# The constraints of DASH, which only the engines that have its definitions run.
DASH = {
    f"<http://datashapes.org/dash#{name}>": f"dash:{name}"
    for name in """closedByTypes coExistsWith hasValueIn hasValueWithClass nonRecursive reifiableBy
        rootClass singleLine stem subSetOf symmetric uniqueValueForClass uriStart""".split()  # noqa: SIM905
}
_SHORT = len("node")
_SPELLINGS = {name.removeprefix("sh:").lower(): name for name in sorted(CONSTRAINING | set(_OTHER))}


def meant_by(name: str, *, has_text: bool = False) -> str:
    """Return the SHACL term that a name seems to be a misspelling of, or else the name itself.

    The shortest terms resemble many words, but never have a literal as their value. So with
    `has_text` they are ruled out: `sh:note "…"` is not taken for `sh:not`.
    """
    word = name.removeprefix("sh:").lower()
    words = [known for known in _SPELLINGS if known == word or not has_text or len(known) > _SHORT]
    near = get_close_matches(word, words, 1, 0.8) or [w for w in words if sorted(w) == sorted(word)]
    return _SPELLINGS[near[0]] if near and name not in BEYOND else name
