"""The native SHACL engine. Each step is one query on a set of nodes; empty sets are skipped."""

from collections.abc import Callable, Iterable, Iterator

from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.tables import Relation, union
from unimarc2rdf._validate.shacl.check import Check, Failure, without
from unimarc2rdf._validate.shacl.constraints import core_failures
from unimarc2rdf._validate.shacl.results import Results
from unimarc2rdf._validate.shacl.shapes import Shapes


class Engine:
    """Runs shapes as SQL. The relations `nodes`, `focus` and `visits` have one column, `node`."""

    def __init__(
        self,
        graph: DataGraph,
        shapes: Shapes,
        sparql_failures: Callable[[Check], Iterable[Failure]],
    ) -> None:
        self._graph, self._tables, self._shapes = graph, graph.tables, shapes
        self._sparql_failures = sparql_failures
        self._recursive = shapes.recursive
        # For each recursive shape being checked: the nodes to check, and the nodes known to fail.
        self._open: dict[str, tuple[Relation, Relation]] = {}

    def validate(self, shape: str, results: Results) -> None:
        """Validate the shape's target nodes against it, and add what fails to `results`."""
        if not self._shapes.is_active(shape):
            return
        with self._tables.scope():
            targets = self._graph.targeted(self._shapes.targets(shape))
            # SHACL reports a node once for each parent from which sh:property leads to it. So while
            # `focus` has each node once, `visits` has it once for each time that it was reached.
            waiting: list[tuple[str, Relation, Relation]] = [(shape, targets, targets)]
            visited: dict[str, Relation] = {}
            for shape, focus, visits in waiting:
                if focus and shape in self._recursive:
                    focus = self._first_visits(shape, focus, visited)
                if not focus or not self._shapes.is_active(shape):
                    continue
                check = Check(self._graph, self._shapes, shape, focus, self.failing)
                for component, rows, constraint, _ in self._failures(check):
                    rule = self._shapes.rule(shape, component, constraint)
                    results.add(rule, _once_per_visit(rows, focus, visits))
                for nested in self._shapes.values(shape, "sh:property"):
                    onward = visits
                    if check.path is not None:
                        pairs = _once_per_visit(check.pairs, focus, visits)
                        onward = check.keep(pairs and f"(SELECT value AS node FROM {pairs})")
                    waiting.append((nested, check.values, onward))

    def failing(self, shape: str, nodes: Relation) -> Relation:
        """Return the given nodes that do not conform to the shape."""
        if not nodes or not self._shapes.is_active(shape):
            return ""
        if shape not in self._recursive:
            return self._failing(shape, nodes)
        if shape in self._open:
            return self._ask(shape, nodes)
        return self._fixed_point(shape, nodes)

    def _failures(self, check: Check) -> Iterator[Failure]:
        for failures in (core_failures(check), self._sparql_failures(check)):
            yield from (failure for failure in failures if failure.rows)

    def _failing(self, shape: str, nodes: Relation) -> Relation:
        check = Check(self._graph, self._shapes, shape, nodes, self.failing)
        failing = [failure.nodes or _focus_of(failure.rows) for failure in self._failures(check)]
        for nested in self._shapes.values(shape, "sh:property"):
            failing.append(_focus_of(check.with_values(self.failing(nested, check.values))))
        return check.keep(union(failing))

    # SHACL leaves recursion to the engine. Here a node conforms unless a finite chain of reasons
    # shows that it does not. Each step of such a chain costs one round of queries.

    def _fixed_point(self, shape: str, nodes: Relation) -> Relation:
        """Return the nodes that fail a recursive shape, checking until nothing changes."""
        tables, cycle = self._tables, self._recursive[shape]
        for member in cycle:
            self._open[member] = tables.create("node INTEGER"), tables.create("node INTEGER")
        self._ask(shape, nodes)
        growing = [table for member in cycle for table in self._open[member]]
        size = " + ".join(f"(SELECT count(*) FROM {table})" for table in growing)
        before = 0
        while before < (now := tables.run(f"SELECT {size}")):
            before = now
            for member in cycle:
                asked, failed = self._open[member]
                with tables.scope():
                    undecided = tables.keep(f"FROM {without(asked, failed)}")
                    if found := undecided and self._failing(member, undecided):
                        tables.run(f"INSERT INTO {failed} FROM {found}")
        answer = self._ask(shape, nodes)
        for member in cycle:
            del self._open[member]
        return answer

    def _ask(self, shape: str, nodes: Relation) -> Relation:
        """Queue nodes for a recursive shape's next round. Return those already known to fail."""
        asked, failed = self._open[shape]
        self._tables.run(f"INSERT INTO {asked} FROM {without(nodes, asked)}")
        return self._tables.keep(f"FROM {nodes} SEMI JOIN {failed} USING (node)")

    def _first_visits(self, shape: str, nodes: Relation, visited: dict[str, Relation]) -> Relation:
        """Return the nodes that a recursive shape has not visited yet, and mark them as visited."""
        if shape not in visited:
            visited[shape] = self._tables.create("node INTEGER")
        if new := self._tables.keep(f"FROM {without(nodes, visited[shape])}"):
            self._tables.run(f"INSERT INTO {visited[shape]} FROM {new}")
        return new


def _focus_of(rows: Relation) -> Relation:
    return rows and f"(SELECT DISTINCT focus AS node FROM {rows})"


def _once_per_visit(rows: Relation, focus: Relation, visits: Relation) -> Relation:
    """Return each of the rows as many times as its focus node occurs in `visits`.

    The rows were computed for `focus`, which has each node once. If `visits` is that same
    relation, then no node was reached twice, and the join is skipped.
    """
    if not rows or visits == focus:
        return rows
    return f"(SELECT found.* FROM {rows} found JOIN {visits} visit ON visit.node = found.focus)"
