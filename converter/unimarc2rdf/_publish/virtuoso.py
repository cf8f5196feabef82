"""Swap staged triples into a graph on Virtuoso, within its default limits at any graph size.

Each operation changes fewer triples than `ResultSetMaxRows`, and is safe to retry. Its triples all
have one predicate, so that it reads only that predicate's part of the index.

CLEAR and ADD are avoided. For a whole graph, Virtuoso sometimes picks an index that makes the work
quadratic, and then 25,000 triples of one predicate are enough to run out of time.
"""

from collections.abc import Callable
from typing import NamedTuple

from pyoxigraph import NamedNode

from unimarc2rdf._publish.connection import TRANSACTION_LIMIT, LimitError, TooLargeError
from unimarc2rdf._publish.sparql_service import Service, triples_in
from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._publish.swaps import Staged, while_it_has
from unimarc2rdf._system.errors import PublishError
from unimarc2rdf._system.plain_text import counted
from unimarc2rdf._system.progress import Progress

_ROWS = 9_000
# Either amount takes a quarter or so of the 60 seconds of `MaxQueryExecutionTime`, on two cores.
_MOST_WRITTEN_AT_ONCE = 250_000
_MOST_READ_AT_ONCE = 3_000_000
_MOST_OPERATIONS_AT_ONCE = 200
_SMALL_STORE = 10_000_000
# An update outside a transaction has no size limit. But such an insertion leaves transactions off
# for later requests from any client. So it is a last resort, and every update states its mode.
_ROW_BY_ROW = "DEFINE sql:log-enable 3 "
_IN_A_TRANSACTION = "DEFINE sql:log-enable 1 "


class VirtuosoService(Service):
    _small = True

    def scan(self, graph: NamedNode) -> str:
        """Return a pattern for the graph's triples. In a small store it scans all graphs.

        A full scan is cheap there, and keeps Virtuoso from picking a slow index.
        """
        everything = "GRAPH ?g { ?s ?p ?o }"
        if self._small:
            some = f"{{ SELECT ?s WHERE {{ {everything} }} LIMIT {_SMALL_STORE} }}"
            self._small = self.solutions(some) < _SMALL_STORE
        if self._small:
            return f"{everything} FILTER(IF(?g = {graph}, 1, 0) = 1)"
        return super().scan(graph)


class _Operation(NamedTuple):
    sparql: str
    written: int
    read: int


class VirtuosoSwaps:
    def __init__(
        self,
        service: Service,
        live: NamedNode,
        add: Callable[[Spool], None],
        notes: list[str],
        progress: Progress,
    ) -> None:
        """`add` is a function that uploads a spool, less its blank nodes, to the live graph."""
        self._service, self._live, self._add = service, live, add
        self._notes, self._progress = notes, progress

    def drop(self, graph: NamedNode) -> None:
        operations = [
            operation
            for predicate, number in self._service.by_predicate(self._service.scan(graph)).items()
            for operation in _operations(
                "DELETE", graph, predicate, _with(graph, predicate), number
            )
        ]
        self._in_steps(operations, "Clearing the staging graph")
        if operations and self._service.count(graph):  # A low `ResultSetMaxRows` left triples.
            self._service.update(f"{_ROW_BY_ROW}CLEAR GRAPH {graph}")

    def swap(self, staged: Staged, previous: int) -> None:
        sizes = self._service.by_predicate(self._service.scan(staged.graph))
        insertions, deletions = self._insertions(staged, sizes), self._deletions(staged, sizes)
        if obstacle := self._at_once(insertions + deletions):
            self._notes.append(
                f"The swap was too large for one transaction within {obstacle}, so it went in "
                "steps: the new triples were added first, and the old deleted after."
            )
            # Each INSERT must scan past the triples of those before it, so an upload is faster.
            if sum(operation.written for operation in insertions) > _MOST_WRITTEN_AT_ONCE:
                self._add(staged.spool)
                insertions = self._insertions(staged, sizes)
            self._in_steps(insertions + deletions)
        if previous and self._delete_retyped(staged):
            self._in_steps(self._insertions(staged, sizes))
        left = self._insertions(staged, sizes) + self._deletions(staged, sizes)
        if unmade := sum(operation.written for operation in left):
            raise PublishError(
                f"Virtuoso accepted the swap, but left {counted(unmade, 'change')} unmade. See "
                f"that [SPARQL] ResultSetMaxRows in virtuoso.ini is at least {_ROWS:,}"
            )

    def _at_once(self, operations: list[_Operation]) -> str:
        """Run the operations as one transaction. Return the limit that prevents it, if any."""
        if len(operations) > 1 and (
            len(operations) > _MOST_OPERATIONS_AT_ONCE
            or sum(operation.written for operation in operations) > _MOST_WRITTEN_AT_ONCE
            or sum(operation.read for operation in operations) > _MOST_READ_AT_ONCE
        ):
            return "the default [SPARQL] MaxQueryExecutionTime"
        try:
            if operations:
                sparql = " ;\n".join(operation.sparql for operation in operations)
                self._service.update(_IN_A_TRANSACTION + sparql)
        except LimitError as error:
            return error.setting
        except TooLargeError:
            return "the server's limit on a request"
        return ""

    def _in_steps(self, operations: list[_Operation], stage: str = "Swapping in steps") -> None:
        for done, operation in enumerate(operations):
            self._progress(stage, done, len(operations))
            try:
                self._service.update(_IN_A_TRANSACTION + operation.sparql)
            except LimitError as error:
                if error.setting != TRANSACTION_LIMIT:
                    raise
                self._service.update(_ROW_BY_ROW + operation.sparql)

    def _insertions(self, staged: Staged, sizes: dict[str, int]) -> list[_Operation]:
        missing = f"{self._service.scan(staged.graph)} {_not_in(self._live, '?p')}"
        operations = []
        for predicate, number in self._service.by_predicate(missing).items():
            pattern = f"{_with(staged.graph, predicate)} {_not_in(self._live, predicate)}"
            read = sizes.get(predicate, 0)
            operations += _operations("INSERT", self._live, predicate, pattern, number, read)
        return operations

    def _deletions(self, staged: Staged, sizes: dict[str, int]) -> list[_Operation]:
        source = staged.deletions or self._live

        def stale(predicate: str) -> str:
            held = f"FILTER EXISTS {{ {_with(self._live, predicate)} }}" if staged.deletions else ""
            return f"{held} {_not_in(staged.graph, predicate)}"

        numbers = self._service.by_predicate(f"{self._service.scan(source)} {stale('?p')}")
        operations = []
        for predicate, number in numbers.items():
            kept = sizes.get(predicate, 0)
            whole = while_it_has(kept, triples_in(staged.graph, f"?a {predicate} ?c"))
            pattern = f"{whole} {_with(source, predicate)} {stale(predicate)}"
            operations += _operations("DELETE", self._live, predicate, pattern, number, kept)
        return operations

    def _delete_retyped(self, staged: Staged) -> bool:
        """Delete live literals that differ in form or datatype from an equal staged value.

        Virtuoso treats 1 and 1.0, or 2020 and 2020-01-01, as one value and keeps the older, even if
        the same request deletes it. So this runs after the swap. Return True if any were deleted.
        """
        operations = []
        for predicate in staged.spool.predicates_with_datatypes():
            namesake = triples_in(staged.graph, f"?s {predicate} ?new")
            pattern = (
                f"{{ SELECT DISTINCT ?s WHERE {{ {_with(staged.graph, predicate)} }} }} "
                f"{_with(self._live, predicate)} FILTER(isLiteral(?o) && lang(?o) = '') "
                f"FILTER EXISTS {{ {_with(staged.graph, predicate)} }} "
                f"FILTER NOT EXISTS {{ {namesake} FILTER(str(?new) = str(?o) "
                "&& str(datatype(?new)) = str(datatype(?o))) }"
            )
            number = self._service.solutions(pattern)
            operations += _operations("DELETE", self._live, predicate, pattern, number)
        self._in_steps(operations)
        return bool(operations)


def _operations(
    verb: str, graph: NamedNode, predicate: str, pattern: str, number: int, others: int = 0
) -> list[_Operation]:
    """Return enough updates to insert or delete `number` triples. Each also scans `others`."""
    sparql = (
        f"{verb} {{ {_with(graph, predicate)} }} "
        f"WHERE {{ {{ SELECT ?s ?o WHERE {{ {pattern} }} LIMIT {_ROWS} }} }}"
    )
    return [
        _Operation(sparql, min(_ROWS, number - done), number + others)
        for done in range(0, number, _ROWS)
    ]


def _with(graph: NamedNode, predicate: str) -> str:
    return triples_in(graph, f"?s {predicate} ?o")


def _not_in(graph: NamedNode, predicate: str) -> str:
    return f"FILTER NOT EXISTS {{ {_with(graph, predicate)} }}"
