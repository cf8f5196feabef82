"""A temporary DuckDB database, for joining and sorting more data than fits in memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from unimarc2rdf._system.errors import OutputError
from unimarc2rdf._system.files import temporary_folder_error

_LEAST_MB, _MOST_MB = 400, 1200
_ROWS_AT_ONCE = 10_000
_MOST_THREADS = 4  # Each thread needs its own share of the memory.


def quoted(text: str) -> str:
    """Return the text as a quoted SQL string literal."""
    return "'" + text.replace("'", "''") + "'"


def streamed(result: duckdb.DuckDBPyConnection) -> Iterator[tuple[Any, ...]]:
    """Yield the rows of a query without holding them all in memory."""
    while rows := result.fetchmany(_ROWS_AT_ONCE):
        yield from rows


def memory_limit(size: int, threads: int = 2) -> str:
    """Return DuckDB's memory limit, which grows, up to a cap, with the data's `size` in bytes."""
    megabytes = min(max(size // 1_800_000, _LEAST_MB), _MOST_MB)
    return f"{megabytes * max(threads, 2) // 2}MB"


@contextmanager
def scratch_database(
    folder: Path, threads: int = 2, size: int = 0
) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open a temporary DuckDB database that spills to `folder` and installs no extensions."""
    threads = min(threads, _MOST_THREADS)
    connection = duckdb.connect(
        config={
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "memory_limit": memory_limit(size, threads),
            "preserve_insertion_order": False,
            "temp_directory": str(folder / "spill"),
            "threads": threads,
        }
    )
    try:
        connection.execute("SET enable_progress_bar = false")
        yield connection
    except (duckdb.IOException, duckdb.OutOfMemoryException) as error:
        reason = str(error).splitlines()[0]
        # DuckDB may report a full disk as out of memory, with the words "failed to offload".
        if "failed to offload" not in reason and isinstance(error, duckdb.OutOfMemoryException):
            raise OutputError(f"a database query ran out of memory: {reason}") from error
        raise temporary_folder_error(reason) from error
    except RuntimeError as error:
        # DuckDB turns a signal handler's exception into RuntimeError, and may keep it as the cause.
        if isinstance(error.__cause__, KeyboardInterrupt | SystemExit):
            raise error.__cause__ from None
        if str(error) == "Query interrupted":
            raise KeyboardInterrupt from None
        raise
    finally:
        connection.close()
