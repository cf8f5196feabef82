"""Prepare a shape's SPARQL queries: its sh:sparql constraints and its constraint components."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise, product
from typing import Any, NamedTuple

from unimarc2rdf._validate.graph.terms import TRUE, english_first, iri, literal, text_of
from unimarc2rdf._validate.shacl.paths import as_sparql
from unimarc2rdf._validate.shacl.shapes import IllFormed, Shapes

# Strings, IRIs and comments are matched so that nothing inside them is taken for syntax.
_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^\\"])*"|'(?:\\.|[^\\'])*'
    |<[^<>"{}|^`\\\x00-\x20]*>|\#[^\n\r]*|[?$]\w+|(?:[\w:-]|\\.)+|\s+|.''',
    re.DOTALL | re.VERBOSE,
)
_FETCHING = ("ServiceGraphPattern", "DatasetClause")
_UNBINDABLE = {"MinusGraphPattern": "MINUS", "InlineData": "VALUES", "ValuesClause": "VALUES"}


class Query(NamedTuple):
    component: str
    constraint: str
    """The sh:sparql node that holds the query, or "" if a constraint component holds it."""
    is_ask: bool
    text: str
    parameters: dict[str, str]
    """The values that the shape gives a constraint component's parameters, by variable name."""
    messages: list[str]
    """The sh:message literals of the query, which may have placeholders such as `{?value}`."""

    def mentions(self, variable: str) -> bool:
        return variable in _variables(self.text)

    def starting_groups_with(self, pattern: str) -> str:
        """Return the query with a pattern at the start of each group, to pre-bind variables."""
        return f"{{ {pattern} ".join(_between_groups(self.text))

    def calling(self, name: str, function: str) -> "Query":
        """Return the query with a built-in function, such as REGEX, replaced by an extension."""
        tokens = _TOKEN.findall(self.text)
        return self._replace(text="".join(function if t.upper() == name else t for t in tokens))


def queries_of(shapes: Shapes, shape: str) -> list[Query]:
    """Return a shape's SPARQL queries. Raise IllFormed if one cannot run as SHACL defines it."""
    component = iri("sh:SPARQLConstraintComponent")
    found = [
        _query(shapes, shape, node, {}, component)._replace(constraint=node)
        for node in shapes.values(shape, "sh:sparql")
        if shapes.is_active(node)
    ]
    own = "sh:propertyValidator" if shapes.values(shape, "sh:path") else "sh:nodeValidator"
    for component in shapes.components:
        if validator := shapes.value(component, own) or shapes.value(component, "sh:validator"):
            for parameters in _arguments(shapes, shape, component):
                found.append(_query(shapes, shape, validator, parameters, component))
    return found


def undeclared_prefixes(text: str) -> set[str]:
    """Return the prefixes that a query uses without declaring them with PREFIX."""
    tokens = [token for token in _TOKEN.findall(text) if not token.isspace()]
    named = [
        (b, t.partition(":")[0]) for b, t in pairwise(["", *tokens]) if re.match(r"[\w-]*:", t)
    ]
    return {name for _, name in named} - {
        name for before, name in named if before.upper() == "PREFIX"
    }


def _arguments(shapes: Shapes, shape: str, component: str) -> Iterator[dict[str, str]]:
    """Yield each combination of values that a shape gives a constraint component's parameters."""
    given = {}
    for parameter in shapes.values(component, "sh:parameter"):
        path = shapes.value(parameter, "sh:path")
        if values := shapes.about(shape).get(path):
            given[re.split("[/#:]", text_of(path))[-1]] = values
        elif TRUE not in shapes.values(parameter, "sh:optional"):
            return
    if given:
        yield from (dict(zip(given, values, strict=True)) for values in product(*given.values()))


def _query(
    shapes: Shapes, shape: str, node: str, parameters: dict[str, str], component: str
) -> Query:
    ask = shapes.text(node, "sh:ask")
    if not (text := ask or shapes.text(node, "sh:select")):
        raise IllFormed("it has neither sh:select nor sh:ask")
    if path := shapes.path(shape):
        tokens = _TOKEN.findall(text)
        text = "".join(
            as_sparql(path) if token in ("$PATH", "?PATH") else token for token in tokens
        )
    text = f"{_prologue(shapes, node)}\n{text}"
    _check(text, frozenset({"this", *parameters, *(["value"] if ask else [])}))
    messages = (shapes.values(each, "sh:message") for each in (node, component, shape))
    nearest = english_first(next(filter(None, messages), ()))
    return Query(component, "", bool(ask), text, parameters, nearest)


def _prologue(shapes: Shapes, node: str) -> str:
    """Return a query's PREFIX lines. Any sh:declare counts, as shapes often omit sh:prefixes."""
    sources = list(shapes.values(node, "sh:prefixes"))
    for source in sources:
        sources += [each for each in shapes.values(source, "owl:imports") if each not in sources]
    anywhere = [o for _, p, o in shapes.triples if p == iri("sh:declare")]
    declared = [each for source in sources for each in shapes.values(source, "sh:declare")]
    prefixes = {prefix: iri(f"{prefix}:")[1:-1] for prefix in ("owl", "rdf", "rdfs", "xsd")}
    for each in anywhere + declared:
        prefixes[shapes.text(each, "sh:prefix")] = shapes.text(each, "sh:namespace")
    return "".join(f"PREFIX {prefix}: <{namespace}> " for prefix, namespace in prefixes.items())


@cache
def _variables(text: str) -> set[str]:
    return {token[1:] for token in _TOKEN.findall(text) if token[0] in "?$"}


@cache
def _between_groups(text: str) -> list[str]:
    """Split a query at each `{` that opens a group in which the variables must be pre-bound.

    The braces of a subquery are skipped, because it has a group of its own further in. So are those
    of EXISTS, which sees the variables around it.
    """
    tokens = [token for token in _TOKEN.findall(text) if not token.startswith("#")]
    words = [(n, token.upper()) for n, token in enumerate(tokens) if not token.isspace()]
    parts, start = [], 0
    for (_, before), (n, word), (_, after) in zip(words, words[1:], words[2:], strict=False):
        if word == "{" and before != "EXISTS" and after != "SELECT":
            parts.append("".join(tokens[start:n]))
            start = n + 1
    return [*parts, "".join(tokens[start:])]


@cache
def _check(text: str, bound: frozenset[str]) -> None:
    from rdflib.plugins.sparql.algebra import translateQuery  # Slow to import.
    from rdflib.plugins.sparql.parser import parseQuery

    try:
        parts = list(_parts(parseQuery(text)))
        translateQuery(parseQuery(text))
    except Exception as error:  # Bad syntax, escapes and prefixes raise unrelated exceptions.
        raise IllFormed(
            f"it is not valid SPARQL: {str(error).partition('(at ')[0].strip()}"
        ) from error
    if any(part.name in _FETCHING for part in parts):
        raise IllFormed("it uses SERVICE or FROM, and nothing is fetched")
    declared = {part.prefix for part in parts if part.name == "PrefixDecl"}
    for part in parts:
        if part.name == "pname" and part.prefix not in declared:  # rdflib predefines a few.
            raise IllFormed(f"its prefix {part.prefix or ''}: is not declared with sh:prefixes")
        if part.name in _UNBINDABLE:
            raise IllFormed(f"SHACL does not allow {_UNBINDABLE[part.name]}")
        if (name := str(part.var if part.name == "Bind" else part.evar)) in bound:
            raise IllFormed(f"SHACL does not allow AS ${name}")
        if part.name == "SubSelect":
            selected = {str(each.var) for each in part.projection or ()}
            if missing := (bound & (_variables(text) | {"this"})) - selected:
                raise IllFormed(f"a subquery must select ${min(missing)} by name")


def patterns_in(text: str, parameters: dict[str, str]) -> dict[str, list[tuple[str, str]]]:
    """Return the pattern and flags of each REGEX and REPLACE call; `?unknown` if computed."""
    from rdflib import Variable
    from rdflib.plugins.sparql.parser import parseQuery

    def constant(expression: Any) -> str:
        parts = [each for each in _nodes(expression) if isinstance(each, str)]
        is_call = any(each.name.startswith(("Builtin", "Function")) for each in _parts(expression))
        if is_call or len(parts) > 1:
            return "?unknown"
        is_variable = parts and isinstance(parts[0], Variable)
        return parameters.get(str(parts[0]), "?unknown") if is_variable else literal("".join(parts))

    found: dict[str, list[tuple[str, str]]] = {"REGEX": [], "REPLACE": []}
    for part in _parts(parseQuery(text)):
        if (name := part.name.removeprefix("Builtin_")) in found:
            found[name].append((constant(part.pattern), constant(part.flags)))
    return found


@cache
def properties_in(text: str) -> set[str] | None:
    """Return the IRIs that a query may use as properties, or None if it can match any property."""
    from rdflib import URIRef, Variable
    from rdflib.plugins.sparql.algebra import translatePName, translatePrologue
    from rdflib.plugins.sparql.parser import parseQuery

    declarations, tree = parseQuery(text)
    for part in _parts(tree):
        # rdflib flattens several triples into one row, so every third item is a predicate.
        if any(isinstance(verb, Variable) for row in part.triples or () for verb in row[1::3]):
            return None
        if part.name == "PathNegatedPropertySet" or part.mod in ("*", "?"):
            return None
    prologue = translatePrologue(declarations, None)
    names = (translatePName(node, prologue) for node in _nodes(tree))
    return {f"<{name}>" for name in names if isinstance(name, URIRef)}


def _parts(tree: Any) -> Iterator[Any]:
    """Yield the nodes of rdflib's SPARQL parse tree that have a name and attributes."""
    return (node for node in _nodes(tree) if isinstance(node, dict))


def _nodes(tree: Any) -> Iterator[Any]:
    yield tree
    if not isinstance(tree, str) and hasattr(type(tree), "__iter__"):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from _nodes(branch)
