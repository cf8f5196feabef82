"""In the database: which copy of a record counts, and which node each link points at."""

from pathlib import Path

from duckdb import DuckDBPyConnection

from unimarc2rdf._link.rows import LINK_COLUMNS, RECORD_COLUMNS
from unimarc2rdf._mapping.lrm import Lrm

# A deletion without a date comes from a harvest, and is taken to be the last word.
_SUPERSEDED = """
CREATE TABLE superseded AS
SELECT id, version, first(id) OVER copies AS kept, first(version) OVER copies AS kept_version,
    first(deleted) OVER copies AS kept_deleted, checksum = first(checksum) OVER copies AS same
FROM records
SEMI JOIN (SELECT concept FROM records GROUP BY ALL HAVING count(*) > 1) USING (concept)
WINDOW copies AS (
    PARTITION BY concept
    ORDER BY deleted AND version = '' DESC, version DESC, deleted DESC, checksum DESC, id
)
QUALIFY id <> kept;
DELETE FROM records WHERE id IN (SELECT id FROM superseded)
"""

# A record's own IRI beats the other names of other records.
_NAMES = """
CREATE TABLE names AS
SELECT name, coalesce(min(id) FILTER (own), min(id)) AS id, max(id) AS last,
    if(bool_or(own) OR min(id) = max(id), 1, count(*)) AS answers, min(scheme) AS scheme
FROM (
    SELECT concept AS name, id, true AS own, hash(scheme) AS scheme FROM records
    UNION ALL
    SELECT unnest(string_split(names, chr(31))), id, false, hash(scheme)
    FROM records WHERE names <> ''
)
GROUP BY name
"""

# `found` is the letter of the name that found the target: in capitals, of the one that minted it.
# A heading is no match if the field says that it is of another subject system than the record.
_RESOLVED = """
CREATE MACRO finds(answers, letter, system, scheme) AS
    answers = 1 AND (letter <> 'h' OR system = '' OR scheme IN (hash(''), hash(system)));
CREATE TABLE resolved AS
WITH named AS (
    SELECT links.*,
        finds(one.answers, names[1], system, one.scheme) AS by_one,
        finds(two.answers, names[2], system, two.scheme) AS by_two,
        CASE WHEN by_one THEN one.id WHEN by_two THEN two.id END AS target,
        CASE WHEN by_one THEN names[1] WHEN by_two THEN names[2]
            WHEN names = 'ii' THEN 'I' ELSE 'H' END AS found,
        if(one.answers > 1, one.name, two.name) AS shared_name
    FROM links
    ANTI JOIN superseded ON source = superseded.id
    LEFT JOIN names AS one ON first_name = one.name
    LEFT JOIN names AS two ON second_name = two.name
)
SELECT named.id, source, source_node, source_class, coding, real_world, found, target,
    coalesce(records.node, named.node) AS node,
    coalesce(records.class, class_bit(coding)) AS class,
    coalesce(records.scheme = named.scheme AND NOT deleted, false) AS same_scheme,
    coalesce(deleted, false) AS deleted,
    if(target IS NULL, shared_name, NULL) AS shared_name,
    if(target IS NULL, concat_ws(chr(31), label, language, match), NULL) AS outside,
    if(target IS NULL AND named.names = 'hr', split_part(real_world, ' ', 1), '') AS thing,
    if(found = 'i' AND (named.kind <> records.kind OR label NOT IN ('', labels)),
        concat_ws(chr(31), label, named.kind, records.kind, records.class, identifier, labels),
        NULL) AS difference
FROM named LEFT JOIN records ON target = records.id
"""

# A heading's hash may already be the IRI of a record without 001, which the link must not pick.
# The first real-world URI is the entity of a node known by its heading. If links give different
# ones, they may mean different things, and each gets a node of its own.
_LINKED = r"""
CREATE TABLE unresolved AS
WITH renamed AS (
    SELECT resolved.* REPLACE (if(records.id IS NULL, resolved.node,
        regexp_replace(resolved.node, '(heading/[0-9a-f]{20})', '\1-other', 'g')) AS node)
    FROM resolved LEFT JOIN (FROM records WHERE identifier = '') AS records USING (node)
    WHERE target IS NULL
), things AS (
    SELECT node, min(thing) AS only_thing, min(thing) = max(thing) AS agreed
    FROM renamed WHERE thing <> '' GROUP BY node
)
SELECT renamed.* REPLACE (CASE
    WHEN agreed THEN concat(concept_in(node), ' <', only_thing, '>')
    WHEN thing = '' THEN node
    ELSE concat(regexp_replace(concept_in(node), 'heading/[0-9a-f]{20}',
        '\0-' || sha256(thing)[:20]), ' <', thing, '>')
END AS node)
FROM renamed LEFT JOIN things USING (node);

CREATE VIEW linked AS
FROM resolved WHERE target IS NOT NULL
UNION ALL
SELECT unresolved.* REPLACE (classes AS class) FROM unresolved
JOIN (SELECT entity_in(node) AS entity, bit_or(class) AS classes FROM unresolved GROUP BY ALL)
ON entity_in(node) = entity
"""


def resolve(database: DuckDBPyConnection, folder: Path, longest_row: int, lrm: Lrm) -> None:
    """From the row files in `folder`, make the table `records` and the view `linked`."""
    bits = " ".join(f"WHEN '{name}' THEN {lrm.bit(name)}" for name in lrm.classes)
    records, links = (sorted(folder.glob(f"*.{name}")) for name in ("records", "links"))
    # The planner cannot tell a file's size. As the joins are written, the larger side streams.
    database.execute(f"""
        SET disabled_optimizers = 'join_order,build_side_probe_side';
        CREATE MACRO class_bit(coding) AS CASE split_part(coding, chr(31), 5) {bits} END;
        CREATE MACRO concept_in(node) AS split_part(node, ' ', 1);
        CREATE MACRO entity_in(node) AS split_part(node, ' ', 2);
        CREATE TABLE records AS
        SELECT *, concept_in(node) AS concept {read_rows(records, RECORD_COLUMNS, longest_row)};
        CREATE VIEW links AS {read_rows(links, LINK_COLUMNS, longest_row)}
    """)
    for step in (_SUPERSEDED, _NAMES, _RESOLVED, _LINKED):
        database.execute(step)
    for path in (*records, *links):
        path.unlink()


def read_rows(paths: list[Path], columns: dict[str, str], longest_row: int = 0) -> str:
    """The query for files of rows. No text is null, and none is quoted."""
    names = ", ".join(quoted(path) for path in paths)
    line = max(4 * longest_row + 1, 1 << 18)
    return (
        f"FROM read_csv([{names}], columns = {columns}, auto_detect = false, header = false, "
        f"delim = '\t', quote = '', escape = '', nullstr = '\x01', new_line = '\\n', "
        f"max_line_size = {line}, buffer_size = {max(2 * line, 1 << 22)})"
    )


def quoted(path: Path) -> str:
    return "'" + str(path).replace("'", "''") + "'"
