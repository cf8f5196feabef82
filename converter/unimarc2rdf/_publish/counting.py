"""How many triples a store must count for a spool."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._system.database import scratch_database, streamed

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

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
    """A number of distinct triples, and the fewest that a store may make of them.

    Stores keep typed literals by value, so "01" and "1" as integers of one subject and predicate
    can become one triple. Without two such values in one place, both numbers are the same.
    """

    triples: int
    fewest: int

    def admits(self, found: int) -> bool:
        return self.fewest <= found <= self.triples


class CountedSpool(NamedTuple):
    spool: Spool
    expected: Count


def lines_sql(spool: Spool) -> tuple[str, dict[str, object]]:
    """SQL for the triples of the spool, and its parameters.

    The columns are `line`, a triple in N-Triples, and `slot`, its subject and predicate if its
    object is a literal with a datatype, else NULL.
    """
    longest = max(1 << 22, 2 * spool.longest_line)
    files = [str(spool.ground), str(spool.blank)]
    return _TRIPLES, {"files": files, "longest": longest}


def with_count(database: "DuckDBPyConnection", spool: Spool) -> CountedSpool:
    lines, parameters = lines_sql(spool)
    [row] = database.execute(_COUNT.format(lines), parameters).fetchall()
    return CountedSpool(spool, Count(*row))


def without_repeats(counted: CountedSpool) -> Path:
    """A file that has each of the triples without blank nodes once."""
    spool = counted.spool
    if spool.lines == counted.expected.triples:
        return spool.ground
    distinct = spool.ground.with_suffix(".distinct")
    lines, parameters = lines_sql(spool)
    with scratch_database(distinct.parent) as database:
        sql = f"SELECT DISTINCT line FROM {lines}"
        write_lines(database.execute(sql, parameters | {"files": [str(spool.ground)]}), distinct)
    return distinct


def write_lines(rows: "DuckDBPyConnection", path: Path) -> None:
    """`rows` has the one column `line`."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for (line,) in streamed(rows))
