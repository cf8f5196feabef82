"""Find the triples that differ between an old and a new graph, by comparing line digests."""

from typing import NamedTuple

from duckdb import DuckDBPyConnection

from unimarc2rdf._publish.counting import Count, CountedSpool, lines_sql, with_count, write_lines
from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._system.progress import no_progress

# `sieve` is a cheap hash. It finds the few added lines again without an MD5 of every other line.
_NEW = """
CREATE OR REPLACE TABLE new_lines AS
SELECT md5_number(line) AS digest, md5_number(slot) AS slot, hash(line) AS sieve FROM {}
"""
# The text of an old line is kept only if the new graph lacks that line.
_OLD = """
INSERT INTO old_lines
SELECT digest, md5_number(slot), if(digest IN (SELECT digest FROM new_lines), NULL, line)
FROM (SELECT *, md5_number(line) AS digest FROM {} WHERE line IS NOT NULL)
"""
_REMOVED = (
    "CREATE TABLE removed AS SELECT DISTINCT line, slot FROM old_lines WHERE line IS NOT NULL"
)
_ADDED = (
    "CREATE TABLE additions AS SELECT DISTINCT * FROM new_lines ANTI JOIN old_lines USING (digest)"
)
# The lines to insert: the added ones, and unchanged ones that a deletion may remove as well.
# A store that keeps typed literals by value may delete the integer "1" when asked to delete "01".
_SUSPECTS = """
CREATE TABLE suspects AS
SELECT digest, sieve, true AS is_added FROM additions UNION ALL
SELECT DISTINCT digest, sieve, false
FROM new_lines SEMI JOIN removed USING (slot) ANTI JOIN additions USING (digest)
"""
# Without IS TRUE, DuckDB plans a join and wrongly assumes that the file is its smaller side.
_SIFTED = """
CREATE TABLE sifted AS
SELECT line FROM {} WHERE (hash(line) IN (SELECT sieve FROM suspects)) IS TRUE
"""
_INSERTED = """
CREATE TABLE inserted AS
SELECT DISTINCT line, is_added FROM sifted JOIN suspects ON md5_number(line) = digest
"""
_SIZES = """
SELECT (SELECT count(DISTINCT digest) FROM new_lines), (SELECT count(*) FROM additions)
"""
# The number of triples that a store may merge with others of equal value. See `Count`.
_MERGEABLE = "SELECT count(DISTINCT digest) - count(DISTINCT slot) FROM {} WHERE slot IS NOT NULL"


class Difference(NamedTuple):
    """The triples to delete, and then those to insert, to turn the old graph into the new one."""

    deletions: CountedSpool
    insertions: CountedSpool
    added: int
    """The number of new triples. `insertions` may also restore some that a deletion removes."""


def compare(
    database: DuckDBPyConnection, old: Spool, new: Spool
) -> tuple[CountedSpool, Count, Difference]:
    """Return the new graph with its size, the old graph's size, and the difference between them.

    The tables `removed` (line) and `inserted` (line, is_added) stay in `database` for `--changes`.
    """
    folder = new.no_blanks.parent

    def run(query: str, spool: Spool) -> None:
        lines, parameters = lines_sql(spool)
        database.execute(query.format(lines), parameters)

    def spooled(name: str, query: str) -> Spool:
        spool = Spool.empty(folder, name)
        spool.longest_line = max(old.longest_line, new.longest_line)
        write_lines(database.execute(query), spool.no_blanks)
        return spool

    def count(table: str, triples: int) -> Count:
        [(mergeable,)] = database.execute(_MERGEABLE.format(table)).fetchall()
        return Count(triples, triples - mergeable)

    run(_NEW, new)
    database.execute(
        "CREATE OR REPLACE TABLE old_lines (digest UHUGEINT, slot UHUGEINT, line TEXT)"
    )
    run(_OLD, old)
    if old.is_unparsed:  # Parse only the old lines that the new graph does not have verbatim.
        others = spooled("others", "SELECT line FROM old_lines WHERE line IS NOT NULL")
        database.execute("DELETE FROM old_lines WHERE line IS NOT NULL")
        parsed = Spool.empty(folder, "parsed")
        parsed.read([others.no_blanks], no_progress)
        parsed.refuse_blank_nodes()
        run(_OLD, parsed)
    database.execute(_REMOVED).execute(_ADDED).execute(_SUSPECTS)
    run(_SIFTED, new)
    [(triples, added)] = database.execute(_INSERTED).execute(_SIZES).fetchall()
    deletions, insertions = (
        with_count(database, spooled(table, f"SELECT line FROM {table}"))
        for table in ("removed", "inserted")
    )
    difference = Difference(deletions, insertions, added)
    before = count("old_lines", triples - added + deletions.expected.triples)
    return CountedSpool(new, count("new_lines", triples)), before, difference
