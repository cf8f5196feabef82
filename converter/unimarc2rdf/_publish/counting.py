"""Work out how many triples a store should report once a spool has been loaded into it."""

from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._system.database import scratch_database, streamed

_TRIPLES = """(
    SELECT line, CASE WHEN suffix(line, '> .') AND contains(line, '"')
        THEN left(line, instr(line, '"')) END AS slot
    FROM read_csv(
        $files, columns = {line: 'VARCHAR'}, delim = '\t', quote = '', escape = '',
        header = false, auto_detect = false, hive_partitioning = false,
        max_line_size = $longest, buffer_size = $longest
    )
)"""
_COUNT = """
SELECT count(*), count(*) - count(slot) + count(DISTINCT slot)
FROM (SELECT DISTINCT md5_number(line), md5_number(slot) AS slot FROM {})
"""


class Count(NamedTuple):
    """The number of distinct triples in a graph, and the lowest count that a store may report.

    Stores keep typed literals by value, so the integers "01" and "1" with the same subject and
    predicate can become one triple. If no subject has two typed literals for one predicate, the
    two numbers are equal.
    """

    triples: int
    fewest: int

    def admits(self, found: int) -> bool:
        return self.fewest <= found <= self.triples


class CountedSpool(NamedTuple):
    spool: Spool
    expected: Count


def lines_sql(spool: Spool) -> tuple[str, dict[str, object]]:
    """Return an SQL subquery that reads the spool's triples, and the parameters that it needs.

    The column `line` holds a triple in N-Triples. The column `slot` holds the triple's subject and
    predicate if its object is a literal with a datatype, and is otherwise NULL.
    """
    longest = max(1 << 22, 2 * spool.longest_line)
    files = [str(spool.no_blanks), str(spool.blanks)]
    return _TRIPLES, {"files": files, "longest": longest}


def with_count(database: DuckDBPyConnection, spool: Spool) -> CountedSpool:
    lines, parameters = lines_sql(spool)
    [row] = database.execute(_COUNT.format(lines), parameters).fetchall()
    return CountedSpool(spool, Count(*row))


def without_repeats(counted: CountedSpool) -> Path:
    """Return a file of the spool's triples that have no blank nodes, with duplicates removed."""
    spool = counted.spool
    if spool.lines == counted.expected.triples:
        return spool.no_blanks
    distinct = spool.no_blanks.with_suffix(".distinct")
    lines, parameters = lines_sql(spool)
    with scratch_database(distinct.parent) as database:
        sql = f"SELECT DISTINCT line FROM {lines}"
        write_lines(database.execute(sql, parameters | {"files": [str(spool.no_blanks)]}), distinct)
    return distinct


def write_lines(rows: DuckDBPyConnection, path: Path) -> None:
    """Write each row of a one-column query result to the file as a line of text."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for (line,) in streamed(rows))
