"""Write the CSV file of `--changes`, which lists a publication's changes record by record."""

from collections.abc import Iterator
from typing import BinaryIO

from duckdb import DuckDBPyConnection

from unimarc2rdf._publish.counting import lines_sql
from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._rdf.namespaces import abbreviate, expand
from unimarc2rdf._system.database import streamed
from unimarc2rdf._system.plain_text import printable
from unimarc2rdf._system.spreadsheets import write_rows
from unimarc2rdf._validate.graph.terms import is_literal, text_of

_COLUMNS = ("change", "record", "heading", "from", "to", "triples_removed", "triples_added", "iri")
_MOST_NAMED = 5


def _among(names: str) -> str:
    """Return space-separated prefixed names as an SQL list of IRIs in N-Triples syntax."""
    return "(" + ", ".join(f"'<{expand(name)}>'" for name in names.split()) + ")"


_LABELS, _OF_RECORDS = "skos:prefLabel rdfs:label", "dcterms:identifier skos:inScheme"
_TO_PARTS, _FROM_PARTS = "foaf:focus lrmer:R13", "foaf:primaryTopic rdf:subject"
# These lead to a record's own scheme, entity or nomens, which are not the targets of links.
_NO_LINKS = _among("skos:inScheme skos:topConceptOf foaf:focus lrmer:R13 lrmer:R13i lrmer:E9A3")
_REPLACED = "dcterms:isReplacedBy"
_TELLING = _among(f"{_LABELS} {_OF_RECORDS} {_TO_PARTS} foaf:primaryTopic")
_TERMS = """split_part(line, ' ', 1) AS s, split_part(line, ' ', 2) AS p,
    line[len(s) + len(p) + 3:-3] AS o"""

_CHANGED = f"""
CREATE TABLE changed AS
SELECT {_TERMS}, false AS is_new FROM removed
UNION ALL SELECT {_TERMS}, true FROM inserted WHERE is_added
"""
# The changed triples, and the unchanged ones that give a record's identifier, heading or parts.
# `is_new` is NULL for a triple that is in both the old and the new graph.
_FACTS = f"""
CREATE TABLE facts AS
FROM changed UNION ALL
SELECT s, p, o, NULL FROM (SELECT {_TERMS} FROM {{}} WHERE p IN {_TELLING})
ANTI JOIN changed USING (s, p, o)
"""
# Assign each changed triple to a record. The triple's subject may be the concept or a part of the
# record: its entity, its document, or one of their nomens and statement nodes.
_OWNED = f"""
CREATE TABLE owned AS
WITH parts AS (
    SELECT part, min(whole) AS whole, bool_or(p IN {_among("rdf:subject")}) AS is_statement FROM (
        SELECT o AS part, s AS whole, p FROM facts WHERE p IN {_among(_TO_PARTS)}
        UNION ALL SELECT s, o, p FROM facts WHERE p IN {_among(_FROM_PARTS)}
    ) GROUP BY part
)
SELECT coalesce(two.whole, one.whole, s) AS iri, p, o, is_new, one.is_statement
FROM changed LEFT JOIN parts AS one ON s = one.part LEFT JOIN parts AS two ON one.whole = two.part
"""
_NODES = f"""
CREATE TABLE nodes AS
SELECT s AS iri, min(o) FILTER (p IN {_among("dcterms:identifier")}) AS number,
    arg_min(o, (is_new IS false, o)) FILTER (p IN {_among(_LABELS)}) AS heading,
    arg_min(o, (is_new IS true, o)) FILTER (p IN {_among(_LABELS)}) AS former_heading,
    bool_or(p IN {_among(_OF_RECORDS)} AND is_new IS NOT true) AS was_record,
    bool_or(p IN {_among(_OF_RECORDS)} AND is_new IS NOT false) AS is_record,
    bool_or(p IN {_among(_REPLACED)} AND is_new IS true) AS is_replaced,
    bool_or(p IN {_among("owl:deprecated")} AND is_new IS true) AS is_deprecated
FROM facts WHERE s IN (SELECT iri FROM owned UNION SELECT o FROM changed WHERE o LIKE '<%')
GROUP BY s
"""
_ROWS = f"""
WITH sorted AS (
    SELECT CASE WHEN own.is_replaced THEN 'replaced by'
        WHEN (own.was_record OR own.is_record) IS NOT true THEN 'outside the records'
        WHEN own.is_deprecated OR NOT own.is_record THEN 'deleted'
        WHEN NOT own.was_record THEN 'added'
        WHEN p IN {_among(_LABELS)} THEN 'heading changed'
        WHEN is_statement OR (other.heading IS NOT NULL AND p NOT IN {_NO_LINKS}
            AND other.iri <> own.iri) THEN 'links changed'
        ELSE 'other statements changed' END AS change,
    if(change = 'outside the records', NULL, own.iri) AS iri, is_new,
    CASE WHEN change = 'heading changed' THEN o
        WHEN change = 'other statements changed' THEN p
        WHEN (change = 'links changed' AND is_statement IS NOT true) OR p IN {_among(_REPLACED)}
            THEN coalesce(if(is_new, other.heading, other.former_heading), o) END AS detail
    FROM owned LEFT JOIN nodes AS own USING (iri) LEFT JOIN nodes AS other ON o = other.iri
), details AS (
    SELECT change, iri, is_new, detail, count(*) AS triples FROM sorted GROUP BY ALL
), summed AS (
    SELECT change, iri, min(detail, {_MOST_NAMED}) FILTER (NOT is_new) AS before,
        min(detail, {_MOST_NAMED}) FILTER (is_new) AS after,
        coalesce(sum(triples) FILTER (NOT is_new), 0) AS removals,
        coalesce(sum(triples) FILTER (is_new), 0) AS additions
    FROM details GROUP BY change, iri
)
SELECT change, number, heading, before, after, removals, additions, iri
FROM summed LEFT JOIN nodes USING (iri) ORDER BY iri NULLS LAST, change
"""


def write_changes(database: DuckDBPyConnection, new: Spool, stream: BinaryIO) -> None:
    """Write the changes by record as CSV. `difference.compare` must have run on `database`."""
    lines, parameters = lines_sql(new)
    database.execute(_CHANGED).execute(_FACTS.format(lines), parameters)
    result = database.execute(_OWNED).execute(_NODES).execute(_ROWS)

    def rows() -> Iterator[tuple[object, ...]]:
        for change, number, heading, before, after, removals, additions, iri in streamed(result):
            details = (" | ".join(map(_text, terms or ())) for terms in (before, after))
            names = _text(number), _text(heading)
            yield change, *names, *details, removals, additions, text_of(iri or "")

    write_rows(stream, _COLUMNS, rows())


def _text(term: str | None) -> str:
    text = text_of(term or "")
    return printable(text if is_literal(term or "") else abbreviate(text))
