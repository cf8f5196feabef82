"""Send each link to the chunks of its two ends, as one file sorted by chunk.

A line is a chunk's number and three columns. For an end of a link they are the pair's key, what
`End` reads, and either the link's place or what the link says of its target. For a notice they
are `!` and its kind, a place, and its details. Nodes outside the input get chunks of their own.
"""

from pathlib import Path

from duckdb import DuckDBPyConnection

from unimarc2rdf._link.resolution import quoted
from unimarc2rdf._link.rows import PLACE_BITS

_OUTSIDE_LINKS_A_CHUNK = 8000

# An entity and a concept that differ only in the fragment go to the same chunk.
_ROUTED = """
WITH directed AS NOT MATERIALIZED (
    SELECT linked.*, concat_ws(chr(30), chr(29) || coding, source_class, class,
        same_scheme::TINYINT, coalesce(direction, '{usual}')) AS reading
    FROM linked LEFT JOIN directions USING (id)
), identities AS (
    SELECT id, unnest(list_distinct(string_split(identities, chr(31)))) AS identity, identifier
    FROM records WHERE identities <> '' AND NOT deleted
), labelled AS NOT MATERIALIZED (
    SELECT id, node, split_part(outside, chr(31), 1) AS label FROM unresolved WHERE found = 'I'
), disagreeing AS (
    SELECT node, min(label) AS one, max(label) AS other
    FROM labelled WHERE label <> '' GROUP BY node HAVING one <> other
), shared AS (
    SELECT identity, count(*) AS records, min(id) AS first, max(id) AS last
    FROM identities GROUP BY identity HAVING count(*) > 1
)
SELECT chunk(id) AS chunk, concat(place(source), ' ', node),
    concat_ws(chr(30), reading, found, CASE WHEN source = target THEN 'circular'
        WHEN deleted THEN 'deleted' ELSE '' END),
    place(id)
FROM directed
UNION ALL
SELECT CASE WHEN target IS NOT NULL THEN chunk(target)
        ELSE {chunks} + (hash(split_part(rtrim(entity_in(node), '>'), '#', 1)) % {more})::INT END,
    concat(coalesce(place(target), replace(node, ' ', '')), ' ', source_node),
    concat(reading, chr(30), chr(30)), concat_ws(chr(31), real_world, outside)
FROM directed WHERE source IS DISTINCT FROM target
UNION ALL
SELECT chunk(id), '!different', place(id), difference FROM resolved WHERE difference IS NOT NULL
UNION ALL
SELECT chunk(resolved.id), '!ambiguous', place(resolved.id),
    concat_ws(chr(31), answers, one.identifier, two.identifier)
FROM unresolved AS resolved JOIN (FROM names WHERE answers > 1) AS names ON shared_name = name
JOIN records AS one ON names.id = one.id JOIN records AS two ON last = two.id
UNION ALL
SELECT chunk(id), '!labels', place(id), concat_ws(chr(31), label, one, other)
FROM labelled JOIN disagreeing USING (node) WHERE label <> ''
UNION ALL
SELECT chunk(id), '!superseded', place(id),
    concat_ws(chr(31), version, kept_version, kept_deleted::TINYINT, same::TINYINT)
FROM superseded
UNION ALL
SELECT chunk(identities.id), '!identity', place(identities.id),
    concat_ws(chr(31), identity, shared.records, other.identifier)
FROM identities JOIN shared USING (identity)
JOIN records AS other ON other.id = if(identities.id = first, last, first)
ORDER BY chunk
"""


def route(database: DuckDBPyConnection, path: Path, chunks: int, usual_direction: str) -> int:
    """Write the file, and return the number of chunks with those for outside nodes."""
    database.execute(f"CREATE MACRO chunk(id) AS (id >> {PLACE_BITS})::INT")
    database.execute(f"CREATE MACRO place(id) AS (id & {(1 << PLACE_BITS) - 1})::VARCHAR")
    ((outside,),) = database.execute("SELECT count(*) FROM unresolved").fetchall()
    more: int = -(-outside // _OUTSIDE_LINKS_A_CHUNK)
    database.execute("RESET disabled_optimizers")
    query = _ROUTED.format(usual=usual_direction, chunks=chunks, more=max(more, 1))
    options = "FORMAT csv, HEADER false, DELIMITER '\t', QUOTE '', ESCAPE '', NEW_LINE '\\n'"
    database.execute(f"COPY ({query}) TO {quoted(path)} ({options})")
    return chunks + more
