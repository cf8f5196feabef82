"""The link stage's DuckDB database, which runs queries and applies Python rules to their rows."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from unimarc2rdf._convert.link.working_tables import INITIAL_TABLES
from unimarc2rdf._convert.tables.columns import Table
from unimarc2rdf._convert.tables.folder import TableFolder
from unimarc2rdf._convert.tables.rules import Rule, answers
from unimarc2rdf._system.database import quoted, scratch_database, streamed
from unimarc2rdf._system.files import temporary_space

Extension = Callable[[Table], Table]

_HELD_IN_MEMORY = 1 << 20
_CASES_AT_ONCE = 50_000
_ROW_GROUP = 32_768  # Rows in a Parquet row group. A batch reads only the groups that it needs.


class _Stream:
    """Exposes only a table's Arrow stream, so that neither Polars nor DuckDB imports pyarrow."""

    def __init__(self, source: Any) -> None:
        self._source = source

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._source.__arrow_c_stream__(requested_schema)


class Database:
    """The tables of the link stage. A method that fills a table returns the number of rows."""

    def __init__(self, connection: DuckDBPyConnection, folder: TableFolder, size: int) -> None:
        self._connection, self._folder = connection, folder
        # A small input is loaded into tables, because each query on a view reopens its files.
        define = self.table if size < _HELD_IN_MEMORY else self.view
        for name in ("records", "lookups", "links", "identities"):
            define(name, self.described(name))
        for name, columns in INITIAL_TABLES.items():
            self.run(f"CREATE TABLE {name} ({columns})")

    def described(self, name: str) -> str:
        """Return a query that reads one of the describe stage's tables, for all the batches."""
        files = ", ".join(quoted(str(path)) for path in self._folder.described_files(name))
        return f"FROM read_parquet([{files}], hive_partitioning = false)"

    def reopen(self, *names: str) -> None:
        """Define a view on the Parquet file of each of these tables, which `export` has saved."""
        for name in names:
            self.run(f"DROP TABLE IF EXISTS {name}")
            path = quoted(str(self._folder.linked_file(name)))
            self.view(name, f"FROM read_parquet({path}, hive_partitioning = false)")

    def run(self, statement: str, *values: object) -> None:
        self._connection.execute(statement, values)

    def table(self, name: str, query: str, *values: object) -> int:
        return self.number(f"CREATE OR REPLACE TABLE {name} AS {query}", *values)

    def insert(self, name: str, query: str, *values: object) -> int:
        return self.number(f"INSERT INTO {name} {query}", *values)

    def view(self, name: str, query: str) -> None:
        self.run(f"CREATE OR REPLACE VIEW {name} AS {query}")

    def drop(self, *tables: str) -> None:
        self.run("; ".join(f"DROP TABLE {name}" for name in tables))

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        return self._connection.execute(query, values).fetchall()

    def stream(self, query: str) -> Iterator[tuple[Any, ...]]:
        """Yield a query's rows gradually. No other query may run until the last row is read."""
        return streamed(self._connection.execute(query))

    def number(self, query: str, *values: object) -> int:
        ((number,),) = self.rows(query, *values)
        return int(number)

    def has_rows(self, query: str) -> bool:
        return bool(self.rows(f"FROM ({query}) LIMIT 1"))

    def put(self, name: str, table: Table, *, append: bool = False) -> None:
        self._connection.register("given", _Stream(table))
        (self.insert if append else self.table)(name, "FROM given")
        self._connection.unregister("given")

    def decide(self, name: str, cases: str, rule: Rule) -> int:
        """Create a table from the query `cases`, with the columns that `rule` adds to each row."""
        return self.extend(name, cases, partial(answers, rule=rule))

    def extend(self, name: str, query: str, with_columns: Extension) -> int:
        """Create a table from a query, with the columns that a Polars function adds to it."""
        count = self.table("cases", query)
        self._answer(name, count, with_columns)
        return count

    def _answer(self, name: str, count: int, with_columns: Extension) -> None:
        for start in range(0, max(count, 1), _CASES_AT_ONCE):
            rows = f"FROM cases WHERE rowid >= {start} AND rowid < {start + _CASES_AT_ONCE}"
            cases = pl.DataFrame(_Stream(self._connection.sql(rows)))
            self.put(name, with_columns(cases), append=start > 0)

    def report(self, problems: str) -> None:
        """Add findings from a query with the columns `record`, `field` and `problems`."""
        self.insert(
            "findings",
            "SELECT record, field, unnest(problems, recursive := true) "
            f"FROM ({problems}) WHERE problems IS NOT NULL",
        )

    def check(self, cases: str, rule: Rule) -> None:
        """Apply a rule to a query's rows, and report its problems on their `record` and `field`."""
        if count := self.table("cases", cases):
            self._answer("verdicts", count, partial(answers, rule=rule))
            self.report("FROM verdicts")

    def export(self, name: str, query: str, *values: object) -> None:
        """Save a query's result as a Parquet file in the temporary folder, for later stages."""
        path = quoted(str(self._folder.linked_file(name)))
        options = f"FORMAT parquet, COMPRESSION lz4_raw, ROW_GROUP_SIZE {_ROW_GROUP}"
        self.run(f"COPY ({query}) TO {path} ({options})", *values)


@contextmanager
def link_database(folder: TableFolder, threads: int, size: int) -> Iterator[Database]:
    """Open a temporary database on the described tables, which take `size` bytes in memory."""
    with scratch_database(folder.path, threads, size) as connection, temporary_space():
        yield Database(connection, folder, size)
