"""The working tables of one validation. They spill to disk, so none has to fit in memory."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count, islice
from typing import Any

import duckdb

from unimarc2rdf._system.database import memory_limit, streamed

# A relation is SQL that can follow FROM: a table's name, or a query in parentheses. The empty
# string is a relation that is known to have no rows, so the steps that depend on it are skipped.
Relation = str

_BATCH = 20_000
_WORTH_TWO_THREADS = 50 << 20  # Bytes. On a smaller graph a second thread slows the queries.


def union(relations: Iterable[Relation]) -> Relation:
    """Return the SQL union of the relations. Each of them must already be free of duplicates."""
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
        """Set DuckDB's memory limit and threads for a graph of `size` bytes of N-Triples."""
        limit = memory_limit(size * 2 // 7)  # Numbered terms take far less room than N-Triples.
        threads = 2 if size > _WORTH_TWO_THREADS else 1
        self.run(f"SET memory_limit = '{limit}'; SET threads = {threads}")

    def run(self, statements: str) -> int:
        """Run SQL. Return the last statement's count of written rows, or the number it selects."""
        rows = []
        for statement in self._connection.extract_statements(statements):
            rows = self._execute(self._connection, statement).fetchall()
        return int(rows[0][0]) if rows else 0

    def rows(self, query: str) -> Iterator[Any]:
        """Stream a query's rows on a separate cursor, so that other SQL can run meanwhile."""
        with self._connection.cursor() as cursor:
            cursor.execute("SET enable_progress_bar = false")
            yield from streamed(self._execute(cursor, query))

    def keep(self, query: str) -> Relation:
        """Store a query's rows in a table until the scope ends. Return "" if there are no rows."""
        name = self._new_name()
        return name if self.run(f"CREATE TABLE {name} AS {query}") else ""

    def share(self, query: str) -> Relation:
        """Store a query's rows in a table that outlives the scope and serves repeated calls."""
        if query not in self._shared:
            self._shared[query] = self.keep(query)
            self._scopes[-1].pop()
        return self._shared[query]

    def create(self, columns: str) -> Relation:
        """Create an empty table that is dropped when the current scope ends."""
        name = self._new_name()
        self.run(f"CREATE TABLE {name} ({columns})")
        return name

    def store(self, columns: str, rows: Iterable[Sequence[object]]) -> Relation:
        """Store Python rows in a table until the scope ends. Return "" if there are no rows."""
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
        """Drop the tables made in the `with` block. A failure discards the whole database."""
        self._scopes.append([])
        yield
        if names := self._scopes.pop():
            self.run("".join(f"DROP TABLE {name};" for name in names))

    def _execute(
        self, cursor: duckdb.DuckDBPyConnection, statement: "str | duckdb.Statement"
    ) -> duckdb.DuckDBPyConnection:
        with suppress(duckdb.OutOfMemoryException):
            return cursor.execute(statement)
        # DuckDB can grant a query's threads more memory than it has, so go on with one thread. The
        # setting is tried twice, because the first try can still get the other thread's error.
        for _ in range(2):
            with suppress(duckdb.OutOfMemoryException):
                self._connection.execute("SET threads = 1")
        return cursor.execute(statement)

    def _new_name(self) -> str:
        name = next(self._names)
        self._scopes[-1].append(name)
        return name
