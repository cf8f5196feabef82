"""How many triples a store must count for a spool, and what differs between two spools."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._system.database import scratch_database

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# `slot` is the subject and predicate of a triple whose object is a literal with a datatype.
_TRIPLES = """(
    SELECT line, CASE WHEN suffix(line, '> .') AND contains(line, '"')
        THEN left(line, instr(line, '"')) END AS slot
    FROM read_csv(
        ${0}, columns = {{line: 'VARCHAR'}}, delim = '\t', quote = '', escape = '',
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


class Part(NamedTuple):
    spool: Spool
    expected: Count


class Difference(NamedTuple):
    """Delete `deletions`, then insert `insertions`, and the old graph is the new one."""

    deletions: Part
    insertions: Part
    added: int
    """Fewer than the insertions where a deletion may take another spelling's triple with it."""


def source(name: str, *spools: Spool) -> tuple[str, dict[str, object]]:
    """SQL for the lines of the first spool, and its parameters."""
    longest = max(1 << 22, *(2 * spool.longest_line for spool in spools))
    files = [str(spools[0].ground), str(spools[0].blank)]
    return _TRIPLES.format(name), {name: files, "longest": longest}


def counted_part(database: "DuckDBPyConnection", spool: Spool) -> Part:
    lines, parameters = source("files", spool)
    [row] = database.execute(_COUNT.format(lines), parameters).fetchall()
    return Part(spool, Count(*row))


def difference(database: "DuckDBPyConnection", old: Spool, new: Spool, folder: Path) -> Difference:
    old_lines, old_parameters = source("old", old, new)
    new_lines, new_parameters = source("new", new, old)
    both = old_parameters | new_parameters
    for table, one, other in (("removed", old_lines, new_lines), ("added", new_lines, old_lines)):
        database.execute(
            f"CREATE TABLE {table} AS SELECT DISTINCT one.* FROM {one} AS one "
            f"ANTI JOIN {other} AS other ON md5_number(one.line) = md5_number(other.line)",
            both,
        )
    [(added,)] = database.execute("SELECT count(*) FROM added").fetchall()
    database.execute(
        f"INSERT INTO added SELECT * FROM {new_lines} AS kept SEMI JOIN removed USING (slot)",
        new_parameters,
    )

    def part(table: str) -> Part:
        spool = Spool.empty(folder, table)
        spool.longest_line = max(old.longest_line, new.longest_line)
        _write(database.execute(f"SELECT line FROM {table}"), spool.ground)
        return counted_part(database, spool)

    return Difference(part("removed"), part("added"), added)


def without_repeats(part: Part) -> Path:
    """A file that has each of the triples without blank nodes once."""
    spool = part.spool
    if spool.lines == part.expected.triples:
        return spool.ground
    distinct = spool.ground.with_suffix(".distinct")
    lines, parameters = source("files", spool)
    with scratch_database(distinct.parent) as database:
        sql = f"SELECT DISTINCT line FROM {lines}"
        _write(database.execute(sql, parameters | {"files": [str(spool.ground)]}), distinct)
    return distinct


def _write(rows: "DuckDBPyConnection", path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        while lines := rows.fetchmany(10_000):
            file.writelines(f"{line}\n" for (line,) in lines)
