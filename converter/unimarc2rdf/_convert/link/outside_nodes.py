"""Make a node for each target that has no record in the input. Fills `outside` and `targets`."""

from typing import Annotated, NamedTuple

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.text import hashed_key
from unimarc2rdf._convert.link import evidence, parallel_authors
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.outside_numbers import USUAL_LABELS, heading_tags
from unimarc2rdf._convert.tables.columns import KEYS_A_BATCH
from unimarc2rdf._mapping.lrm import AGENT
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._rdf.iris import digest

_ENTITIES_A_BATCH = 20_000

# outside_headings: a link whose heading found no record, and the `key` to hash into its IRI.
_OUTSIDE_HEADINGS = """
SELECT link, kind, hashed_text, address, hashed_address, thing
FROM text_links ANTI JOIN targets USING (link)
"""
# heading_nodes: a link of outside_headings, and the IRIs of its target. Links with one heading but
# different first `$R` may mean different things, so each `$R` is the `distinction` of a separate
# node. `thing` becomes the node's entity, if the links to the node agree on one.
_WITH_DISTINCTIONS = """
WITH distinguished AS (
    SELECT link, kind, key, thing, if(
        address <> '' AND min(nullif(address, '')) OVER heading <> max(address) OVER heading,
        min(hashed_address) OVER (PARTITION BY kind, key, address), ''
    ) AS distinction
    FROM outside_headings WINDOW heading AS (PARTITION BY kind, key)
)
SELECT link, kind, key, distinction,
    if(min(nullif(thing, '')) OVER node = max(thing) OVER node, max(thing) OVER node, '') AS thing
FROM distinguished WINDOW node AS (PARTITION BY kind, key, distinction)
"""

# local_nodes: a local number that no record of the input has, and the IRIs minted for it.
_LOCAL_NUMBERS = "SELECT DISTINCT identifier FROM outside_numbers WHERE identifier <> ''"
# outside_links: a link to a target outside the input, and the target's IRIs, here by identifier.
_BY_NUMBER = f"""
SELECT link, tag, kind, lrm_class, label, language, outside_numbers.match,
    coalesce(local_nodes.concept, outside_numbers.concept) AS concept,
    coalesce(local_nodes.entity, outside_numbers.entity) AS entity,
    '{evidence.OUTSIDE_BY_IDENTIFIER}' AS evidence, false AS is_author
FROM outside_numbers LEFT JOIN local_nodes USING (identifier)
"""
# outside_links, by heading. If a record without 001 already has the heading's hash as its IRI, the
# link gets another IRI, since it was not matched to that record.
_BY_HEADING = f"""
SELECT link, tag, links.kind, lrm_class, label, language, '' AS match,
    if(is_taken, other_concept, hashed.concept) AS concept,
    if(is_taken, other_entity, hashed.entity) AS entity,
    '{evidence.OUTSIDE_BY_HEADING}' AS evidence, is_author
FROM (
    SELECT *, plain_concept IN (SELECT concept FROM kept WHERE identifier = '') AS is_taken
    FROM heading_nodes
) AS hashed JOIN links USING (link)
"""

# Points the author in a name/title heading at the outside agent that other links give the same
# name, if they all mean one agent.
_SAME_AUTHORS = """
UPDATE outside_links SET concept = named.concept, entity = named.entity FROM (
    SELECT label, min(concept) AS concept, min(entity) AS entity FROM outside_links
    WHERE NOT is_author AND list_contains(?, lrm_class)
    GROUP BY label HAVING min(concept) = max(concept)
) AS named
WHERE is_author AND outside_links.label = named.label
"""

# outside_classes: an entity outside the input, and whether links give it several classes. Two
# concepts may share an entity, so its class depends on the links to both.
_CLASSES = """
SELECT entity, min(lrm_class) AS lrm_class, min(lrm_class) <> max(lrm_class) AS is_disputed
FROM outside_links GROUP BY entity
"""
# common_classes: an outside entity that links give several classes, and the class that it gets.
_DISPUTED_CLASSES = """
SELECT entity, list(lrm_class) AS classes
FROM (
    SELECT DISTINCT entity, outside_links.lrm_class
    FROM outside_links JOIN outside_classes USING (entity) WHERE is_disputed
) GROUP BY entity
"""

# outside: an outside node, numbered so that all the nodes of one entity fall in the same batch.
# `entity_node` is the first of those nodes.
_OUTSIDE = f"""
SELECT *, min(node) OVER (PARTITION BY entity) AS entity_node FROM (
    SELECT ($2 + (dense_rank() OVER (ORDER BY entity) - 1) // {_ENTITIES_A_BATCH}) * {KEYS_A_BATCH}
            + row_number() OVER (ORDER BY entity, concept) AS node,
        usual.*, coalesce(common_class, lrm_class) AS lrm_class
    FROM ({USUAL_LABELS.format(node="concept, entity", links="outside_links")}) AS usual
    JOIN outside_classes USING (entity) LEFT JOIN common_classes USING (entity)
)
"""
_TARGETS = "SELECT link, node, evidence FROM outside_links JOIN outside USING (concept, entity)"


class HeadingNode(NamedTuple):
    plain_concept: str
    """The concept IRI that is hashed from the heading alone, without any `$R`."""
    concept: str
    entity: str
    other_concept: str
    """The concept IRI to use instead if a record of the input already has `plain_concept`."""
    other_entity: str


def add_outside_nodes(database: Database, batches: int, tables: Tables, minter: Minter) -> None:
    """Create the outside nodes, in new batches that follow the `batches` batches of records."""

    def heading_node(kind: str, key: str, distinction: str, thing: str) -> HeadingNode:
        by_uri = [digest(distinction)] if distinction else []
        node, other = (minter.heading(kind, key, *by_uri, *more) for more in ([], ["other"]))
        plain = minter.heading(kind, key).concept
        return HeadingNode(
            plain, node.concept, thing or node.entity, other.concept, thing or other.entity
        )

    def common_class(classes: list[str]) -> Annotated[str, "common_class"]:
        return tables.lrm.common_class(classes)

    ways, has_parallels = [], parallel_authors.link_to_records(database)
    if database.has_rows("FROM outside_numbers"):
        database.decide("local_nodes", _LOCAL_NUMBERS, minter.local)
        ways.append(_BY_NUMBER)
    if database.has_rows(_OUTSIDE_HEADINGS):
        database.decide("outside_headings", _OUTSIDE_HEADINGS, _key)
        database.decide("heading_nodes", _WITH_DISTINCTIONS, heading_node)
        database.drop("outside_headings")
        ways.append(_BY_HEADING)
    if not ways:
        return
    database.table("outside_links", " UNION ALL ".join(ways))
    if database.has_rows("FROM outside_links WHERE is_author"):
        database.run(_SAME_AUTHORS, tables.lrm.family(AGENT))
    if has_parallels:
        database.run(parallel_authors.SHARE_OUTSIDE_NODES)
    database.table("outside_classes", _CLASSES)
    if database.has_rows("FROM outside_classes WHERE is_disputed"):
        database.decide("common_classes", _DISPUTED_CLASSES, common_class)
    database.table("outside", _OUTSIDE, heading_tags(tables), batches)
    database.insert("targets", _TARGETS)
    if has_parallels:
        database.insert("parallel_labels", parallel_authors.LABELS)
    database.drop("outside_numbers", "text_links", "outside_links", "outside_classes")


def _key(hashed_text: str) -> Annotated[str, "key"]:
    return hashed_key(hashed_text)
