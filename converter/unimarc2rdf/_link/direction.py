"""Which end is the whole, for each link whose code (`$5xxe`) is used both ways."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from unimarc2rdf._describe.coding import Coding
from unimarc2rdf._describe.text import heading_keys
from unimarc2rdf._link.ends import BY_HEADING, BY_LINK, BY_MAJORITY, BY_MANUAL
from unimarc2rdf._link.relations import PART, WHOLE, Relation, relation_of
from unimarc2rdf._link.resolution import read_rows
from unimarc2rdf._mapping.relationships import Relationship
from unimarc2rdf._read.record import DELIMITER
from unimarc2rdf._settings import Settings

_PAIRS = """
WITH paired AS (
    SELECT *, least(source_node, node) || greatest(source_node, node) AS pair
    FROM linked WHERE source IS DISTINCT FROM target
)
SELECT pair, paired.id, source, coding, source_class, paired.class, own.labels,
    coalesce(other.labels, outside)
FROM paired
SEMI JOIN (SELECT pair FROM paired WHERE ({disputed})) USING (pair)
JOIN records AS own ON source = own.id
LEFT JOIN records AS other ON target = other.id
ORDER BY pair
"""


class _Link(NamedTuple):
    pair: str
    id: int
    source: int
    coding: str
    source_class: int
    target_class: int
    source_labels: str
    target_labels: str


def decide_directions(database: DuckDBPyConnection, folder: Path, settings: Settings) -> str:
    """Make the table `directions`, and return what holds for the disputed links not in it.

    Each answer is a direction, a space and its ground.
    """
    lrm = settings.tables.lrm

    @lru_cache(4096)
    def relation(coding: str, source: int, target: int) -> Relation:
        classes = lrm.class_of(source), lrm.class_of(target)
        return relation_of(Coding.read(coding), *classes, "", settings)

    votes: Counter[str] = Counter()
    path = folder / "directions"
    with path.open("w", encoding="utf-8", newline="") as file:
        for _, group in groupby(_links(database, settings), attrgetter("pair")):
            links = [(each, relation(*each[3:6])) for each in group]
            for link, direction, ground in _decide(links, settings):
                votes[direction] += 1
                if ground:
                    file.write(f"{link.id}\t{direction} {ground}\n")
    rows = read_rows([path], {"id": "BIGINT", "direction": "VARCHAR"})
    database.execute(f"CREATE TABLE directions AS {rows}")
    if votes[WHOLE] == votes[PART]:
        return f"{WHOLE} {BY_MANUAL}"
    return f"{votes.most_common(1)[0][0]} {BY_MAJORITY}"


def _links(database: DuckDBPyConnection, settings: Settings) -> Iterator[_Link]:
    """All the links of each pair of nodes that has a disputed one."""
    tests = {
        f"unicode(split_part(coding, chr(31), 3)[{row.position + 1}]) = {ord(row.code)}"
        for row in settings.tables.relationships
        if row.effect == "whole or part" and row.position is not None
    }
    disputed = " OR ".join(tests) or "false"
    if not database.execute(f"FROM resolved WHERE {disputed} LIMIT 1").fetchall():
        return
    database.execute(_PAIRS.format(disputed=disputed))
    while rows := database.fetchmany(10_000):
        yield from map(_Link._make, rows)


def _decide(
    links: list[tuple[_Link, Relation]], settings: Settings
) -> Iterator[tuple[_Link, str, str]]:
    terms = settings.tables.lrm.terms
    settled = {(link.source, relation.lrm) for link, relation in links if not relation.whole}
    for link, relation in links:
        row, whole = relation.lrm_row, relation.whole
        if not whole:
            by_phrase = isinstance(row, Relationship) and row.effect == "whole or part"
            if row and by_phrase and terms[relation.lrm].asymmetric:
                yield link, WHOLE if relation.lrm == row.lrm else PART, ""
            continue
        said = {
            WHOLE if (name == whole) == (source == link.source) else PART
            for source, name in settled
            if name in (whole, terms[whole].inverse)
        }
        if len(said) == 1:
            yield link, said.pop(), BY_LINK
        elif _leads(link.target_labels, link.source_labels):
            yield link, WHOLE, BY_HEADING
        elif _leads(link.source_labels, link.target_labels):
            yield link, PART, BY_HEADING


def _leads(short: str, long: str) -> bool:
    """Whether one heading is the other with a part added. "Rocky II" is no part of "Rocky"."""
    start, key = heading_keys(labels.partition(DELIMITER)[0] for labels in (short, long))
    start = start.removesuffix(".")
    return bool(start and key.startswith(start) and re.match(r"[.,:;]\W*\w", key[len(start) :]))
