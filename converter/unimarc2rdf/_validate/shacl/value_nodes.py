"""Follow a property path from focus nodes (the column `node`) to pairs of `focus` and `value`."""

import duckdb

from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.tables import Relation, union, union_all
from unimarc2rdf._validate.shacl.paths import Path, Step

# A recursive query cannot spill to disk, so it starts from about _SLICE nodes at a time. If it runs
# out of memory even so, as in a very deep hierarchy, the slice is cut into _PARTS smaller ones.
_SLICE, _PARTS = 100_000, 8


def to_itself(nodes: Relation) -> Relation:
    return nodes and f"(SELECT node AS focus, node AS value FROM {nodes})"


def follow(graph: DataGraph, path: Path, focus: Relation) -> Relation:
    """Return the (focus, value) pairs that a SHACL path gives, or "" if there are none."""
    pairs = _from_nodes(graph, path, focus, inverse=False)
    if isinstance(path, str) and graph.has_all_subjects(focus, path):
        return pairs
    return pairs and graph.tables.keep(f"FROM {pairs}")


def _from_nodes(graph: DataGraph, path: Path, nodes: Relation, inverse: bool) -> Relation:
    if not nodes:
        return ""
    if (steps := _single_steps(path, inverse)) is not None:
        links = union_all(graph.links(name, inverse=back) for name, back in steps)
        if links and any(back or not graph.has_all_subjects(nodes, name) for name, back in steps):
            links = f"(FROM {links} WHERE s IN (FROM {nodes}))"
        distinct = "DISTINCT" if len(steps) > 1 else ""
        return links and f"(SELECT {distinct} s AS focus, o AS value FROM {links})"
    assert not isinstance(path, str)
    first, *rest = path.parts[::-1] if inverse else path.parts
    match path.step:
        case Step.INVERSE:
            return _from_nodes(graph, first, nodes, not inverse)
        case Step.ALTERNATIVE:
            return union(_from_nodes(graph, part, nodes, inverse) for part in path.parts)
        case Step.ZERO_OR_ONE:
            return union([to_itself(nodes), _from_nodes(graph, first, nodes, inverse)])
        case Step.SEQUENCE:
            pairs = _from_nodes(graph, first, nodes, inverse)
            for part in rest:
                pairs = _onward(graph, part, pairs, inverse)
            return pairs
        case Step.ZERO_OR_MORE:
            return _closure(graph, first, to_itself(nodes), inverse)
        case Step.ONE_OR_MORE:
            return _closure(graph, first, _from_nodes(graph, first, nodes, inverse), inverse)


def _single_steps(path: Path, inverse: bool) -> list[tuple[str, bool]] | None:
    """Return (property, is inverse) pairs if the path is a choice of single links, else None.

    Most paths are such a choice, and one join then serves all their alternatives.
    """
    if isinstance(path, str):
        return [(path, inverse)]
    if path.step not in (Step.INVERSE, Step.ALTERNATIVE):
        return None
    steps = []
    for part in path.parts:
        if (more := _single_steps(part, inverse != (path.step is Step.INVERSE))) is None:
            return None
        steps += more
    return steps


def _onward(graph: DataGraph, path: Path, pairs: Relation, inverse: bool) -> Relation:
    pairs = pairs and graph.tables.keep(f"FROM {pairs}")
    ends = pairs and f"(SELECT DISTINCT value AS node FROM {pairs})"
    further = _from_nodes(graph, path, ends, inverse)
    return further and (
        f"""(SELECT DISTINCT here.focus, there.value
        FROM {pairs} here JOIN {further} there ON there.focus = here.value)"""
    )


def _closure(graph: DataGraph, path: Path, start: Relation, inverse: bool) -> Relation:
    """Return the pairs of `start`, and all the pairs that repeating the path reaches from them."""
    tables = graph.tables
    steps = start and _from_nodes(graph, path, "(SELECT node FROM terms)", inverse)
    if not steps or not (steps := tables.keep(f"FROM {steps}")):
        return start
    if not (start := tables.keep(f"FROM {start}")):
        return ""
    reached, size = tables.create("focus INTEGER, value INTEGER"), graph.count(start)
    count = size // _SLICE + 1
    slices = [(number, count) for number in range(count)]
    while slices:
        number, count = slices.pop()
        try:
            tables.run(f"""INSERT INTO {reached} WITH RECURSIVE reach AS (
                FROM {start} WHERE hash(focus) % {count} = {number}
                UNION SELECT reach.focus, step.value
                FROM reach JOIN {steps} step ON step.focus = reach.value
            ) FROM reach""")
        except duckdb.OutOfMemoryException:
            if count > size:
                raise
            slices += [(number + count * part, count * _PARTS) for part in range(_PARTS)]
    return reached
