"""The working tables of one validation. They spill to disk, so none has to fit in memory."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count, islice
from typing import Any

import duckdb

from unimarc2rdf._system.database import memory_limit, streamed

# What can stand after FROM: a table's name, or a query in brackets. The empty string is a relation
# that is known to have no rows, so that the steps that depend on it need not run.
Relation = str

_BATCH = 20_000
_WORTH_TWO_THREADS = 50 << 20  # Bytes. With less, handing a step over takes longer than doing it.


def union(relations: Iterable[Relation]) -> Relation:
    """The distinct rows of relations that have no row twice."""
    return _joined(dict.fromkeys(relations), "UNION")


def union_all(relations: Iterable[Relation]) -> Relation:
    return _joined(relations, "UNION ALL")


def _joined(relations: Iterable[Relation], operator: str) -> Relation:
    parts = [relation for relation in relations if relation]
    if len(parts) < 2:
        return "".join(parts)
    return "(" + f" {operator} ".join(f"FROM {part}" for part in parts) + ")"


class WorkingTables:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._names = (f"step{number}" for number in count())
        self._scopes: list[list[str]] = [[]]
        self._shared: dict[str, Relation] = {}

    def make_room(self, size: int) -> None:
        """Set the memory and the threads for a graph that has so many bytes as N-Triples."""
        limit = memory_limit(size * 2 // 7)  # As numbers it is far smaller.
        threads = 2 if size > _WORTH_TWO_THREADS else 1
        self.run(f"SET memory_limit = '{limit}'; SET threads = {threads}")

    def run(self, statements: str) -> int:
        """The number of rows that the last statement wrote, or the number that it selects."""
        rows = []
        for statement in self._connection.extract_statements(statements):
            rows = self._execute(self._connection, statement).fetchall()
        return int(rows[0][0]) if rows else 0

    def rows(self, query: str) -> Iterator[Any]:
        """A stream, so other statements can run while it is read."""
        with self._connection.cursor() as cursor:
            cursor.execute("SET enable_progress_bar = false")
            yield from streamed(self._execute(cursor, query))

    def keep(self, query: str) -> Relation:
        """The query's rows as a table, until the scope ends."""
        name = self._new_name()
        return name if self.run(f"CREATE TABLE {name} AS {query}") else ""

    def share(self, query: str) -> Relation:
        """The query's rows as a table that stays, and that is made only once."""
        if query not in self._shared:
            self._shared[query] = self.keep(query)
            self._scopes[-1].pop()
        return self._shared[query]

    def create(self, columns: str) -> Relation:
        """An empty table, until the scope ends."""
        name = self._new_name()
        self.run(f"CREATE TABLE {name} ({columns})")
        return name

    def store(self, columns: str, rows: Iterable[Sequence[object]]) -> Relation:
        """Rows from Python as a table, until the scope ends."""
        name, pending = "", iter(rows)
        cells = ", ".join(
            f"""from_json(cells[{n}], '["VARCHAR"]')""" if column.endswith("[]") else f"cells[{n}]"
            for n, column in enumerate(columns.split(","), 1)
        )
        while batch := list(islice(pending, _BATCH)):
            name = name or self.create(columns)
            # One JSON text goes to DuckDB far faster than a Python list.
            self._connection.execute(
                f"""INSERT INTO {name} SELECT {cells}
                FROM (SELECT unnest(from_json($1, '[["VARCHAR"]]')) AS cells)""",
                [json.dumps(batch)],
            )
        return name

    @contextmanager
    def scope(self) -> Iterator[None]:
        """Drop the tables that the block makes. After a failure the whole database goes."""
        self._scopes.append([])
        yield
        if names := self._scopes.pop():
            self.run("".join(f"DROP TABLE {name};" for name in names))

    def _execute(
        self, cursor: duckdb.DuckDBPyConnection, statement: "str | duckdb.Statement"
    ) -> duckdb.DuckDBPyConnection:
        with suppress(duckdb.OutOfMemoryException):
            return cursor.execute(statement)
        # DuckDB can promise the threads of one query more memory than it has. The rest of the work
        # then makes do with one. The first try can still meet the failure of the other thread.
        for _ in range(2):
            with suppress(duckdb.OutOfMemoryException):
                self._connection.execute("SET threads = 1")
        return cursor.execute(statement)

    def _new_name(self) -> str:
        name = next(self._names)
        self._scopes[-1].append(name)
        return name
