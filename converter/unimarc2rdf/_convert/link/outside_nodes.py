"""Nodes that links point at but no record describes. Makes `outside`, and completes `targets`."""

from typing import NamedTuple

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.text import hashed_key
from unimarc2rdf._convert.link import evidence
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.outside_numbers import ELECTED_LABELS, heading_tags
from unimarc2rdf._convert.tables.columns import KEYS_A_BATCH
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._rdf.iris import digest

_ENTITIES_A_BATCH = 20_000

_UNFOUND = """
SELECT link, kind, hashed_text, thing FROM by_text ANTI JOIN targets USING (link)
WHERE NOT is_tentative
"""
# `agreed_thing`: the first real-world URI, if all links with this heading that give one agree.
_HEADINGS = """
SELECT link, kind, key, thing, if(
    min(nullif(thing, '')) OVER heading = max(thing) OVER heading, max(thing) OVER heading, ''
) AS agreed_thing
FROM keyed WINDOW heading AS (PARTITION BY kind, key)
"""

# A record without 001 may have the heading's hash as its IRI, and the link must not pick it.
_STRAYS = f"""
SELECT link, tag, kind, lrm_class, label, language, numbered.match,
    coalesce(local_nodes.concept, numbered.concept) AS concept,
    coalesce(local_nodes.entity, numbered.entity) AS entity,
    '{evidence.OUTSIDE_BY_IDENTIFIER}' AS evidence
FROM numbered LEFT JOIN local_nodes USING (identifier)
UNION ALL
SELECT link, tag, links.kind, lrm_class, label, language, '',
    if(is_taken, other_concept, hashed.concept), if(is_taken, other_entity, hashed.entity),
    '{evidence.OUTSIDE_BY_HEADING}'
FROM (
    SELECT *, plain_concept IN (SELECT concept FROM kept WHERE identifier = '') AS is_taken
    FROM heading_nodes
) AS hashed JOIN links USING (link)
"""

# Two concepts may have one entity, and so its class is that of all the links to either.
_CLASSES = """
SELECT entity, min(lrm_class) AS lrm_class, min(lrm_class) <> max(lrm_class) AS is_disputed
FROM strays GROUP BY entity
"""
_DISPUTED_CLASSES = """
SELECT entity, list(lrm_class) AS classes
FROM (SELECT DISTINCT entity, strays.lrm_class FROM strays JOIN classes USING (entity)
    WHERE is_disputed)
GROUP BY entity
"""

# An entity stays within one batch.
_OUTSIDE = f"""
SELECT ($2 + (dense_rank() OVER (ORDER BY entity) - 1) // {_ENTITIES_A_BATCH}) * {KEYS_A_BATCH}
        + row_number() OVER (ORDER BY entity, concept) AS node,
    elected.*, coalesce(common_class, lrm_class) AS lrm_class
FROM ({ELECTED_LABELS.format(node="concept, entity", links="strays")}) AS elected
JOIN classes USING (entity) LEFT JOIN common_classes USING (entity)
"""
_NO_OUTSIDE = """
CREATE TABLE outside (node BIGINT, concept TEXT, entity TEXT, label TEXT, language TEXT, kind TEXT,
    match TEXT, lrm_class TEXT)
"""


class HeadingNode(NamedTuple):
    plain_concept: str
    """The hash of the heading alone."""
    concept: str
    entity: str
    other_concept: str
    """With `other_entity`, the node for when a record has the plain concept."""
    other_entity: str


class Key(NamedTuple):
    key: str


class CommonClass(NamedTuple):
    common_class: str


def add_outside_nodes(database: Database, batches: int, tables: Tables, minter: Minter) -> None:
    """They get batches of their own, after the `batches` of records."""

    def heading_node(kind: str, key: str, thing: str, agreed_thing: str) -> HeadingNode:
        """The first `$R` is the entity. Links that give different ones may mean several things."""
        by_thing = [digest(thing)] if thing and not agreed_thing else []
        node, other = (minter.heading(kind, key, *by_thing, *more) for more in ([], ["other"]))
        plain, thing = minter.heading(kind, key).concept, agreed_thing or thing
        return HeadingNode(
            plain, node.concept, thing or node.entity, other.concept, thing or other.entity
        )

    def common_class(classes: list[str]) -> CommonClass:
        return CommonClass(tables.lrm.common_class(classes))

    if not database.has_rows(f"SELECT link FROM numbered UNION ALL SELECT link FROM ({_UNFOUND})"):
        database.run(_NO_OUTSIDE)
        return
    local = "SELECT DISTINCT identifier FROM numbered WHERE identifier <> ''"
    database.decide("local_nodes", local, minter.local)
    database.decide("keyed", _UNFOUND, _key)
    database.decide("heading_nodes", _HEADINGS, heading_node)
    database.table("strays", _STRAYS)
    database.table("classes", _CLASSES)
    database.decide("common_classes", _DISPUTED_CLASSES, common_class)
    database.table("outside", _OUTSIDE, heading_tags(tables), batches)
    database.run(
        "INSERT INTO targets SELECT link, node, evidence "
        "FROM strays JOIN outside USING (concept, entity)"
    )
    database.drop(
        "numbered", "local_nodes", "keyed", "heading_nodes", "strays", "classes", "by_text"
    )


def _key(hashed_text: str) -> Key:
    return Key(hashed_key(hashed_text))
