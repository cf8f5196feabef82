"""The constraint components of SHACL Core, each as a function from a `Check` to its results."""

import operator
from collections.abc import Callable, Iterator
from functools import partial

from unimarc2rdf._system.database import quoted
from unimarc2rdf._validate.graph.tables import Relation, union, union_all
from unimarc2rdf._validate.graph.terms import TRUE, iri, is_blank, language_of, short, text_of
from unimarc2rdf._validate.shacl import literals
from unimarc2rdf._validate.shacl.check import Check, Failure, without
from unimarc2rdf._validate.shacl.patterns import compiled, is_plain
from unimarc2rdf._validate.shacl.value_nodes import follow
from unimarc2rdf._validate.shacl.vocabulary import component_of

_Constraint = Callable[[Check, str], Relation]  # The string is the parameter's value.
_LESS, _EQUAL, _GREATER = -1, 0, 1


def core_failures(check: Check) -> Iterator[Failure]:
    """Yield the results of all the shape's SHACL Core constraints except sh:property."""
    for name, values in check.shapes.about(check.shape).items():
        name = short(name)
        component = iri(component_of(name))
        for value in values:
            if name in _OF_EACH_VALUE and check.values:
                failing = check.keep(_OF_EACH_VALUE[name](check, value))
                nodes = failing if check.path is None else ""
                yield Failure(component, check.with_values(failing), nodes=nodes)
            elif name in _OF_ALL_VALUES:
                yield Failure(component, check.keep(_OF_ALL_VALUES[name](check, value)))


# These constraints test each value node by itself, and return each `node` that fails.


def _class(check: Check, name: str) -> Relation:
    return without(check.values, check.graph.instances([name]))


def _datatype(check: Check, datatype: str) -> Relation:
    ending = f"ends_with(term, {quoted(f'^^{datatype}')})"
    if datatype == iri("xsd:string"):
        ending = """ends_with(term, '"')"""
    elif datatype == iri("rdf:langString"):
        ending = """NOT ends_with(term, '"') AND NOT ends_with(term, '>')"""
    other = _where(check.values, f"NOT (kind = 'Literal' AND {ending})")
    if not literals.has_lexical_rules(datatype):
        return other
    return union([other, _unless(check, literals.is_well_formed, ending)])


def _node_kind(check: Check, kinds: str) -> Relation:
    allowed = ", ".join(map(quoted, short(kinds).removeprefix("sh:").split("Or")))
    return _where(check.values, f"kind NOT IN ({allowed})")


def _in_range(orders: tuple[int, ...], check: Check, limit: str) -> Relation:
    return _unless(check, lambda term: literals.compare(term, limit) in orders)


def _length(fits: Callable[[int, int], bool], check: Check, limit: str) -> Relation:
    length = int(text_of(limit))
    return _unless(check, lambda term: not is_blank(term) and fits(len(text_of(term)), length))


def _pattern(check: Check, pattern: str) -> Relation:
    text, flags = text_of(pattern), text_of(check.parameter("sh:flags"))
    search, in_sql, rest = compiled(text, flags).search, "", "true"
    if not flags and is_plain(text):  # DuckDB is far quicker, for literals that have no escapes.
        rest, source = (
            r"kind != 'Literal' OR contains(term, '\')",
            quoted(text.replace("\0", r"\x00")),
        )
        fails = f"""NOT ({rest}) AND NOT regexp_matches(split_part(term, '"', 2), {source})"""
        in_sql = _where(check.values, fails)
    in_python = _unless(
        check, lambda term: not is_blank(term) and bool(search(text_of(term))), f"({rest})"
    )
    return union_all([in_sql, in_python])


def _language_in(check: Check, languages: str) -> Relation:
    ranges = [text_of(member).lower() for member in check.shapes.members(languages)]
    starts = tuple("" if each == "*" else f"{each}-" for each in ranges)
    return _unless(
        check, lambda term: bool(tag := language_of(term)) and f"{tag}-".startswith(starts)
    )


def _in(check: Check, members: str) -> Relation:
    return without(check.values, check.graph.nodes(check.shapes.members(members)))


def _node(check: Check, shape: str) -> Relation:
    return check.failing(shape, check.values)


def _not(check: Check, shape: str) -> Relation:
    return check.conforming(shape, check.values)


def _and(check: Check, shapes: str) -> Relation:
    return union(_node(check, shape) for shape in check.shapes.members(shapes))


def _or(check: Check, shapes: str) -> Relation:
    left = check.values
    for shape in check.shapes.members(shapes):
        left = check.failing(shape, left)
    return left


def _xone(check: Check, shapes: str) -> Relation:
    met = (check.conforming(shape, check.values) for shape in check.shapes.members(shapes))
    times = union_all(met)
    once = times and f"(SELECT node FROM {times} GROUP BY node HAVING count(*) = 1)"
    return without(check.values, once)


def _where(nodes: Relation, condition: str, columns: str = "node") -> Relation:
    return f"(SELECT {columns} FROM terms SEMI JOIN {nodes} USING (node) WHERE {condition})"


def _unless(check: Check, passes: Callable[[str], bool], among: str = "true") -> Relation:
    """Return the value nodes that fail a Python test, which is called once per distinct term."""
    tables = check.graph.tables
    terms = tables.rows(f"FROM {_where(check.values, among, 'node, term')}")
    return tables.store("node INTEGER", ([node] for node, term in terms if not passes(term)))


# These constraints test all the values of a focus node together, and return rows for `Results.add`.
# `pairs` have the columns `focus` and `value`.


def _min_count(check: Check, limit: str) -> Relation:
    return _fewer(check, check.pairs, limit)


def _max_count(check: Check, limit: str) -> Relation:
    return _more(check.pairs, limit)


def _qualified_min_count(check: Check, limit: str) -> Relation:
    is_set = check.parameter("sh:qualifiedValueShape")
    return is_set and _fewer(check, _qualified(check, check.pairs), limit)


def _qualified_max_count(check: Check, limit: str) -> Relation:
    if not check.parameter("sh:qualifiedValueShape"):
        return ""
    return _more(_qualified(check, _crowded(check, limit)), limit)


def _unique_language(check: Check, wanted: str) -> Relation:
    pairs = _crowded(check, '"1"') if wanted == TRUE else ""
    return pairs and (
        f"""(SELECT focus FROM (
            SELECT focus, regexp_extract(term, '"@([^"]+)$', 1) AS tag
            FROM {pairs} JOIN terms ON node = value
        ) WHERE tag != '' GROUP BY focus, tag HAVING count(*) > 1)"""
    )


def _has_value(check: Check, value: str) -> Relation:
    number, pairs = check.graph.number(value), check.pairs
    having = pairs and f"(SELECT focus AS node FROM {pairs} WHERE value = {number})"
    return f"(SELECT node AS focus FROM {without(check.focus, having)})"


def _equals(check: Check, name: str) -> Relation:
    pairs, others = check.pairs, follow(check.graph, name, check.focus)
    if not pairs or not others:
        return pairs or others
    return f"""(SELECT focus, value FROM {union_all([pairs, others])}
        GROUP BY ALL HAVING count(*) = 1)"""


def _disjoint(check: Check, name: str) -> Relation:
    links = check.pairs and check.graph.links(name)
    return links and f"(FROM {check.pairs} SEMI JOIN {links} ON s = focus AND o = value)"


def _ordered(orders: tuple[int, ...], check: Check, name: str) -> Relation:
    links, tables = check.pairs and check.graph.links(name), check.graph.tables
    if not links:
        return ""
    rows = tables.rows(f"""SELECT focus, value, own.term, other.term
        FROM {check.pairs} JOIN {links} ON s = focus
        JOIN terms own ON own.node = value JOIN terms other ON other.node = o""")
    failing = (pair for *pair, own, other in rows if literals.compare(own, other) not in orders)
    return tables.store("focus INTEGER, value INTEGER", failing)


def _closed(check: Check, wanted: str) -> Relation:
    if wanted != TRUE or not check.pairs:
        return ""
    shapes, ignored = check.shapes, check.parameter("sh:ignoredProperties")
    allowed = {shapes.value(each, "sh:path") for each in shapes.values(check.shape, "sh:property")}
    allowed.update(shapes.members(ignored) if ignored else ())
    numbers = [p for name, p in check.graph.properties.items() if name in allowed]
    return f"""(SELECT focus, o AS value, term AS path
        FROM {check.pairs} JOIN triples ON s = value JOIN properties USING (p)
        WHERE p NOT IN (SELECT unnest({numbers}::INTEGER[])))"""


def _qualified(check: Check, pairs: Relation) -> Relation:
    """Return the pairs whose value conforms to sh:qualifiedValueShape and to no sibling shape."""
    values = pairs and f"(SELECT DISTINCT value AS node FROM {pairs})"
    values = check.conforming(check.parameter("sh:qualifiedValueShape"), values)
    for sibling in check.shapes.siblings(check.shape):
        values = check.failing(sibling, values)
    return values and f"(FROM {pairs} WHERE value IN (FROM {values}))"


def _fewer(check: Check, pairs: Relation, limit: str) -> Relation:
    if (least := int(text_of(limit))) <= 0:
        return ""
    enough = (
        pairs and f"(SELECT focus AS node FROM {pairs} GROUP BY ALL HAVING count(*) >= {least})"
    )
    return f"(SELECT node AS focus FROM {without(check.focus, enough)})"


def _more(pairs: Relation, limit: str) -> Relation:
    most = int(text_of(limit))
    return pairs and f"(SELECT focus FROM {pairs} GROUP BY focus HAVING count(*) > {most})"


def _crowded(check: Check, limit: str) -> Relation:
    """Return the pairs of the focus nodes, usually few, that have more values than the limit."""
    over = _more(check.pairs, limit)
    return check.keep(over and f"(FROM {check.pairs} SEMI JOIN {over} USING (focus))")


_OF_EACH_VALUE: dict[str, _Constraint] = {
    "sh:class": _class,
    "sh:datatype": _datatype,
    "sh:nodeKind": _node_kind,
    "sh:minExclusive": partial(_in_range, (_GREATER,)),
    "sh:minInclusive": partial(_in_range, (_GREATER, _EQUAL)),
    "sh:maxExclusive": partial(_in_range, (_LESS,)),
    "sh:maxInclusive": partial(_in_range, (_LESS, _EQUAL)),
    "sh:minLength": partial(_length, operator.ge),
    "sh:maxLength": partial(_length, operator.le),
    "sh:pattern": _pattern,
    "sh:languageIn": _language_in,
    "sh:in": _in,
    "sh:node": _node,
    "sh:not": _not,
    "sh:and": _and,
    "sh:or": _or,
    "sh:xone": _xone,
}
_OF_ALL_VALUES: dict[str, _Constraint] = {
    "sh:minCount": _min_count,
    "sh:maxCount": _max_count,
    "sh:qualifiedMinCount": _qualified_min_count,
    "sh:qualifiedMaxCount": _qualified_max_count,
    "sh:uniqueLang": _unique_language,
    "sh:hasValue": _has_value,
    "sh:equals": _equals,
    "sh:disjoint": _disjoint,
    "sh:lessThan": partial(_ordered, (_LESS,)),
    "sh:lessThanOrEquals": partial(_ordered, (_LESS, _EQUAL)),
    "sh:closed": _closed,
}
