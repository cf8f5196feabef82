"""Nodes that links point at but no record describes. Makes `outside`, and completes `targets`."""

from typing import NamedTuple

from unimarc2rdf._describe.batch import MOST_ROWS
from unimarc2rdf._describe.minting import Minter, Node
from unimarc2rdf._iris import digest
from unimarc2rdf._link import codes
from unimarc2rdf._link.database import Database
from unimarc2rdf._link.targets import BY_HEADING, BY_IDENTIFIER, words
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._read.record import Problem
from unimarc2rdf._tables.cases import Verdict
from unimarc2rdf._tables.columns import Role

OUTSIDE = "outside the input, "
_ENTITIES_A_BATCH = 20_000

# `is_taken`: a record without 001 has the heading's hash as its IRI, and the link must not pick it.
# `things`: the first real-world URIs that links with this heading give.
_HEADINGS = f"""
WITH unfound AS (
    SELECT link, kind, key, if(iri = '', thing, '') AS thing
    FROM by_text ANTI JOIN targets USING (link)
), hashed AS (
    SELECT DISTINCT register AS kind, name AS key, true AS is_taken
    FROM names JOIN kept USING (record)
    WHERE role = '{Role.HEADING}' AND identifier = '' AND label = heading
), things AS (
    SELECT kind, key, min(thing) AS least_thing, max(thing) AS greatest_thing
    FROM unfound WHERE thing <> '' GROUP BY ALL
)
SELECT unfound.*, coalesce(is_taken, false) AS is_taken,
    if(least_thing = greatest_thing, least_thing, '') AS agreed_thing
FROM unfound LEFT JOIN hashed USING (kind, key) LEFT JOIN things USING (kind, key)
"""

_STRAYS = f"""
SELECT link, record, field, tag, lrm_class, label, language,
    coalesce(heading_nodes.concept, links.concept) AS concept,
    coalesce(heading_nodes.entity, links.entity) AS entity, links.match,
    if(links.concept = '', '{BY_HEADING}', '{BY_IDENTIFIER}') AS evidence
FROM live_links AS links ANTI JOIN targets USING (link) LEFT JOIN heading_nodes USING (link)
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

# The label is the commonest that a whole access point gives. An entity stays within one batch.
_OUTSIDE = f"""
WITH votes AS (
    SELECT concept, entity, label, language, list_contains($3, tag) AS in_heading,
        count(*) AS votes, max(match) AS match
    FROM strays GROUP BY ALL
), elected AS (
    SELECT * REPLACE (max(match) OVER node AS match) FROM votes
    WINDOW node AS (PARTITION BY concept, entity)
    QUALIFY 1 = row_number()
        OVER (node ORDER BY label = '', in_heading, votes DESC, label, language)
)
SELECT $1 + row_number() OVER (ORDER BY entity, concept) AS node,
    ($2 + (dense_rank() OVER (ORDER BY entity) - 1) // {_ENTITIES_A_BATCH})::INT AS batch,
    concept, entity, coalesce(common_class, lrm_class) AS lrm_class, label, language, match
FROM elected JOIN classes USING (entity) LEFT JOIN common_classes USING (entity)
"""

_UNLIKE_LABELS = f"""
WITH numbered AS (FROM strays WHERE evidence = '{BY_IDENTIFIER}' AND label <> '')
SELECT record, field, label, one, other FROM numbered JOIN (
    SELECT concept, entity, min(label) AS one, max(label) AS other
    FROM numbered GROUP BY ALL HAVING one <> other
) USING (concept, entity)
"""


class CommonClass(NamedTuple):
    common_class: str


def add_outside_nodes(database: Database, batches: int, tables: Tables, minter: Minter) -> None:
    """They get batches of their own, after the `batches` of records."""

    def heading_node(kind: str, key: str, is_taken: bool, thing: str, agreed_thing: str) -> Node:
        """The first `$R` is the entity. Links that give different ones may mean several things."""
        by_thing = [digest(thing)] if thing and not agreed_thing else []
        node = minter.heading(kind, key, *by_thing, *(["other"] if is_taken else []))
        return node._replace(entity=agreed_thing or thing or node.entity)

    def common_class(classes: list[str]) -> CommonClass:
        return CommonClass(tables.lrm.common_class(classes))

    database.decide("heading_nodes", _HEADINGS, heading_node)
    database.table("strays", _STRAYS)
    database.table("classes", _CLASSES)
    database.decide("common_classes", _DISPUTED_CLASSES, common_class)
    heading_tags = [tag for tag, rule in tables.fields.items() if rule.role == "heading"]
    database.table("outside", _OUTSIDE, batches * MOST_ROWS, batches, heading_tags)
    database.run(
        f"INSERT INTO targets SELECT link, node, '{OUTSIDE}' || evidence "
        "FROM strays JOIN outside USING (concept, entity)"
    )
    database.check(_UNLIKE_LABELS, _unlike)
    database.drop("heading_nodes", "strays", "classes", "by_text")


def _unlike(label: str, one: str, other: str) -> Verdict:
    """Whether links to one outside record give it headings with no word in common."""
    for each in (one, other):
        if set(words(label)).isdisjoint(words(each)):
            detail = f"Another field gives the same number to “{each}”."
            return Verdict((Problem(codes.OTHER_HEADING, detail),))
    return Verdict()
