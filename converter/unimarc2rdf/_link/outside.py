"""Nodes that links point at but no record describes. Makes `outside`, and completes `targets`."""

from typing import NamedTuple

from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import hashed_key
from unimarc2rdf._iris import digest
from unimarc2rdf._link import codes, evidence
from unimarc2rdf._link.database import Database
from unimarc2rdf._link.likeness import Likeness, is_comparable, likeness
from unimarc2rdf._mapping.lrm import PERSON
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._tables.cases import Problems, Verdict
from unimarc2rdf._tables.columns import KEYS_A_BATCH

_ENTITIES_A_BATCH = 20_000

# A plain local number has no concept until it is known to be outside.
_NUMBERED = """
SELECT link, record, field, tag, kind, lrm_class, label, language, is_foreign,
    if(concept = '', identifier, '') AS identifier, concept, entity, match
FROM live_links ANTI JOIN targets USING (link) ANTI JOIN refused USING (link) WHERE is_usable
"""

# A node's label is the commonest that a whole access point gives, and not one inside a heading.
_ELECTED = """
WITH votes AS (
    SELECT {node}, label, language, list_contains($1, tag) AS in_heading, count(*) AS votes,
        min(kind) AS kind, max(match) AS match
    FROM {links} GROUP BY ALL
)
SELECT {node}, label, language, kind, max(match) OVER node AS match FROM votes
WINDOW node AS (PARTITION BY {node})
QUALIFY 1 = row_number() OVER (node ORDER BY label = '', in_heading, votes DESC, label, language)
"""

_DISAGREEING = """
FROM numbered SEMI JOIN (
    SELECT identifier, concept FROM numbered WHERE label <> ''
    GROUP BY ALL HAVING min(label) <> max(label)
) USING (identifier, concept)
"""
_DISSENTING = """
SELECT link, record, field, lrm_class, numbered.label, numbered.language,
    elected.label AS usual, elected.language AS usual_language
FROM numbered JOIN elected USING (identifier, concept) WHERE numbered.label NOT IN ('', usual)
"""

# A thesaurus has each heading once, whereas two persons or works may share one.
_TWINS = """
SELECT numbered.record, field, min(kept.identifier) AS twin FROM numbered
JOIN kept ON label = heading AND numbered.kind = kept.kind AND NOT deleted
WHERE NOT is_foreign AND numbered.record <> kept.record AND kept.kind IN (FROM thesaurus_kinds)
GROUP BY link, numbered.record, field
"""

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
FROM ({_ELECTED.format(node="concept, entity", links="strays")}) AS elected
JOIN classes USING (entity) LEFT JOIN common_classes USING (entity)
"""


class Dissent(NamedTuple):
    is_refused: bool = False
    problems: Problems = ()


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


def check_outside_numbers(database: Database, settings: Settings) -> None:
    """Make `numbered`, of the links whose number is not in the input and is to be relied on."""

    def dissent(
        lrm_class: str, label: str, language: str, usual: str, usual_language: str
    ) -> Dissent:
        alike = likeness(label, usual, of_persons=lrm_class == PERSON)
        if alike > Likeness.NONE or not is_comparable(label, language, usual, usual_language):
            return Dissent()
        detail = f"Other fields give the number to “{usual}”"
        if settings.profile.trust_numbers:
            return Dissent(False, (Problem(codes.DOUBTFUL_HEADING, f"{detail}."),))
        problem = Problem(codes.NUMBER_CONTRADICTED, f"{detail}, so the link goes by its text.")
        return Dissent(True, (problem,))

    database.table("numbered", _NUMBERED)
    if not database.has_rows("FROM numbered"):
        return
    if database.has_rows(_DISAGREEING):
        elected = _ELECTED.format(node="identifier, concept", links=f"({_DISAGREEING})")
        database.table("elected", elected, _heading_tags(settings.tables))
        database.decide("dissenting", _DISSENTING, dissent)
        database.report("FROM dissenting")
        database.run("INSERT INTO refused SELECT link FROM dissenting WHERE is_refused")
        database.run("DELETE FROM numbered WHERE link IN (FROM refused)")
    database.check(_TWINS, _twin)


def _twin(twin: str) -> Verdict:
    detail = f"No record has this number, but {twin or 'one without 001'} has this heading."
    return Verdict((Problem(codes.NUMBER_NOT_FOUND, detail),))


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

    local = "SELECT DISTINCT identifier FROM numbered WHERE identifier <> ''"
    database.decide("local_nodes", local, minter.local)
    database.decide("keyed", _UNFOUND, _key)
    database.decide("heading_nodes", _HEADINGS, heading_node)
    database.table("strays", _STRAYS)
    database.table("classes", _CLASSES)
    database.decide("common_classes", _DISPUTED_CLASSES, common_class)
    database.table("outside", _OUTSIDE, _heading_tags(tables), batches)
    database.run(
        "INSERT INTO targets SELECT link, node, evidence "
        "FROM strays JOIN outside USING (concept, entity)"
    )
    database.drop(
        "numbered", "local_nodes", "keyed", "heading_nodes", "strays", "classes", "by_text"
    )


def _key(hashed_text: str) -> Key:
    return Key(hashed_key(hashed_text))


def _heading_tags(tables: Tables) -> list[str]:
    return [tag for tag, rule in tables.fields.items() if rule.role == "heading"]
