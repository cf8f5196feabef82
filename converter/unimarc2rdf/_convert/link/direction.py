"""Decide whether each ambiguous `$5xxe` points at the whole or at a part. Fills `directions`."""

import re
from typing import NamedTuple

from unimarc2rdf._convert.describe.text import hashed_key
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.relations import PART, WHOLE

# The reasons for a direction, strongest first. A phrase or the profile overrules them all.
BY_LINK = "as another link between the two records says"
BY_LEADING_PART = "as one heading is the leading part of the other"
BY_MAJORITY = "because that is the meaning of $5xxe in most of your records that make it clear"
BY_MANUAL = "as in the UNIMARC manual"

# directions: a link whose direction is open, with the labels of its two ends. `as_whole` and
# `as_part` say what the unambiguous links between the same two nodes make of its target.
_UNDECIDED = f"""
WITH undecided AS (
    SELECT link, source, target, one, other, lrm, lrm_inverse
    FROM coded_links JOIN relations USING (coding)
    WHERE direction = '{WHOLE}' AND is_undecided AND source <> target
), settled AS (
    SELECT source, one, other, lrm FROM coded_links JOIN relations USING (coding)
    WHERE direction = '{WHOLE}' AND NOT is_undecided
), said AS (
    SELECT link, bool_or(agrees) AS as_whole, bool_or(NOT agrees) AS as_part FROM (
        SELECT link, (settled.lrm = undecided.lrm) = (settled.source = undecided.source) AS agrees
        FROM undecided JOIN settled USING (one, other)
        WHERE settled.lrm IN (undecided.lrm, lrm_inverse)
    ) GROUP BY link
)
SELECT link, coalesce(as_whole, false) AS as_whole, coalesce(as_part, false) AS as_part,
    own.label AS source_label,
    if(target_node.in_input, target_node.label, links.label) AS target_label
FROM undecided LEFT JOIN said USING (link) JOIN links USING (link)
JOIN nodes AS own ON source = own.node JOIN nodes AS target_node ON target = target_node.node
"""

# Counts the `$5xxe` links that are known to point at the whole, and those that point at a part.
_VOTES = f"""
SELECT count(*) FILTER (vote = '{WHOLE}'), count(*) FILTER (vote = '{PART}') FROM (
    SELECT direction AS vote FROM directions
    UNION ALL
    SELECT vote FROM coded_links JOIN relations USING (coding)
    WHERE direction = '{WHOLE}' AND source <> target
)
"""


class Direction(NamedTuple):
    direction: str
    ground: str


def decide_directions(database: Database) -> None:
    if not database.has_rows("FROM relations WHERE is_undecided"):
        return
    database.decide("directions", _UNDECIDED, _direction)
    ((wholes, parts),) = database.rows(_VOTES)
    usual = PART if parts > wholes else WHOLE, BY_MANUAL if parts == wholes else BY_MAJORITY
    database.run("UPDATE directions SET direction = ?, ground = ? WHERE direction = ''", *usual)


def _direction(as_whole: bool, as_part: bool, source_label: str, target_label: str) -> Direction:
    if as_whole != as_part:
        return Direction(WHOLE if as_whole else PART, BY_LINK)
    if _leads(target_label, source_label):
        return Direction(WHOLE, BY_LEADING_PART)
    if _leads(source_label, target_label):
        return Direction(PART, BY_LEADING_PART)
    return Direction("", "")


def _leads(short: str, long: str) -> bool:
    """True if `long` is `short` plus a part: "Bible. Genesis" and "Bible", but not "Rocky II"."""
    start, key = hashed_key(short).removesuffix("."), hashed_key(long)
    return bool(start and key.startswith(start) and re.match(r"[.,:;]\W*\w", key[len(start) :]))
