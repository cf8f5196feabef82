"""The state that the constraints share while one shape is checked on a set of focus nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.tables import Relation
from unimarc2rdf._validate.shacl.paths import Path
from unimarc2rdf._validate.shacl.shapes import Shapes
from unimarc2rdf._validate.shacl.value_nodes import follow, to_itself


class Failure(NamedTuple):
    """The validation results that one constraint of a shape has produced."""

    component: str
    rows: Relation
    """The results, with the column `focus` and any of `value`, `path` and `messages`."""
    constraint: str = ""
    nodes: Relation = ""
    """The focus nodes of the results, if a table of them already exists, else ""."""


@dataclass
class Check:
    """One shape applied to focus nodes. Node sets have `node`; pairs have `focus` and `value`."""

    graph: DataGraph
    shapes: Shapes
    shape: str
    focus: Relation
    failing: Callable[[str, Relation], Relation]
    """A function of a shape and nodes, which returns the nodes that do not conform to it."""

    @cached_property
    def path(self) -> Path | None:
        return self.shapes.path(self.shape)

    @cached_property
    def pairs(self) -> Relation:
        """The pairs of each focus node with each value node that the shape's path leads to."""
        if self.path is None:
            return to_itself(self.focus)
        return follow(self.graph, self.path, self.focus)

    @cached_property
    def values(self) -> Relation:
        if self.path is None:
            return self.focus
        return self.pairs and f"(SELECT DISTINCT value AS node FROM {self.pairs})"

    def parameter(self, name: str) -> str:
        return self.shapes.value(self.shape, name)

    def keep(self, relation: Relation) -> Relation:
        """Store a relation's rows as a table. Return "" if there are no rows."""
        is_query = relation.startswith("(")
        return self.graph.tables.keep(f"FROM {relation}") if is_query else relation

    def with_values(self, nodes: Relation) -> Relation:
        """Return the (focus, value) pairs whose value is among the given value nodes."""
        if self.path is None or not nodes:
            return to_itself(nodes)
        return f"(FROM {self.pairs} WHERE value IN (FROM {nodes}))"

    def conforming(self, shape: str, nodes: Relation) -> Relation:
        return self.keep(without(nodes, self.failing(shape, nodes)))


def without(nodes: Relation, others: Relation) -> Relation:
    if nodes == others:
        return ""
    return f"(FROM {nodes} ANTI JOIN {others} USING (node))" if nodes and others else nodes
