"""Decide which `owl:sameAs`, match and replacement statements are written. Fills `equivalents`."""

from collections import defaultdict
from typing import Annotated

from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.tables.columns import IS_REPLACED_BY, REPLACES
from unimarc2rdf._convert.tables.rules import Verdict
from unimarc2rdf._findings.finding import Problem

# identity_claims: a field's claim that a node is, or exactly matches, something with another IRI. A
# record's claim about itself has the most `weight`, then a link's, then a deleted record's. A
# link's `$R` is left out if the field describes a thing of another class than the target.
_CLAIMS = f"""
SELECT record AS node, entity, if(deleted, 0, 2) AS weight, predicate, iri, identities.system,
    is_page, record, field, origin
FROM identities JOIN kept USING (record) WHERE link IS NULL AND predicate <> '{REPLACES}'
UNION ALL
SELECT target, entity, 1, predicate, iri, system, is_page, record, identities.field, origin
FROM identities JOIN linked USING (link) JOIN outcomes USING (outcome) JOIN nodes ON target = node
WHERE is_of_class AND iri NOT IN (concept, entity)
"""

# contradicted_claims: a link's claim that is not written, because the IRI belongs to a `rival`
# record of the input, or because the target has an `other_iri` in the same system.
_CONTRADICTED = """
WITH cited AS (
    FROM identity_claims ANTI JOIN (FROM identity_claims WHERE weight <> 1) USING (node, iri)
    WHERE weight = 1 AND NOT is_page
)
SELECT node, iri, record, field, coalesce(nullif(identifier, ''), heading) AS rival, '' AS other_iri
FROM cited JOIN (SELECT identifier, heading, unnest([concept, entity]) AS iri FROM kept) USING (iri)
UNION ALL
SELECT node, cited.iri, record, field, '', min(other.iri) FROM cited
JOIN (SELECT DISTINCT node, system, iri FROM identity_claims) AS other USING (node, system)
WHERE system <> '' AND cited.iri <> other.iri GROUP BY ALL
"""
_UNCONTRADICTED = "FROM identity_claims ANTI JOIN contradicted_claims USING (node, iri)"

# shared_claims: a claim to an IRI that another entity claims too, which would merge the two.
_SHARED = """
FROM identity_claims
SEMI JOIN (SELECT iri FROM identity_claims GROUP BY iri HAVING min(entity) <> max(entity))
USING (iri) WHERE NOT is_page
"""
# strongest_claimants: a node with the weightiest claim to a shared IRI, and `how_many` tie for it.
_STRONGEST_CLAIMANTS = """
SELECT *, count(*) OVER (PARTITION BY iri) AS how_many FROM (
    SELECT DISTINCT iri, node FROM shared_claims
    QUALIFY weight = max(weight) OVER (PARTITION BY iri)
)
"""
# names_of_one_person: a shared IRI, and whether its strongest claimants are names of one person.
# Two records are if a link says so, or if they are different agencies' records of one heading.
_NAMES_OF_ONE = r"""
WITH headings AS (
    SELECT iri, node, agency, practice, lrm_class,
        regexp_replace(lower(strip_accents(heading)), '[^\pL\pN]', '', 'g') AS letters
    FROM strongest_claimants JOIN kept ON node = record WHERE heading <> ''
), pairs AS (
    SELECT source, target FROM linked JOIN outcomes USING (outcome) WHERE is_one_person
    UNION ALL
    SELECT one.node, other.node FROM headings AS one
    JOIN headings AS other USING (iri, letters, lrm_class)
    WHERE one.agency <> other.agency OR one.practice <> other.practice
)
SELECT iri, how_many, list([source, target]) AS pairs FROM pairs
JOIN strongest_claimants AS one ON source = one.node
SEMI JOIN strongest_claimants AS other ON target = other.node AND one.iri = other.iri
GROUP BY iri, how_many
"""
# withheld_claims: a shared claim that is not written. The strongest claim is still written if it is
# the only one of its weight, or if all such claimants are names of one person.
_WITHHELD = """
FROM shared_claims ANTI JOIN (
    FROM strongest_claimants
    WHERE how_many = 1 OR iri IN (SELECT iri FROM names_of_one_person WHERE is_one)
) USING (iri, node)
"""
# findings: a withheld claim that is not a deleted record's, with one other claimant as `rival`.
_RIVALS = """
WITH rivals AS (
    SELECT iri, count(DISTINCT node) AS claimants, min(node) AS first, max(node) AS last
    FROM shared_claims GROUP BY iri
)
SELECT record, field, iri, claimants, coalesce(nullif(identifier, ''), label) AS rival
FROM withheld_claims JOIN rivals USING (iri)
JOIN nodes ON nodes.node = if(withheld_claims.node = first, last, first)
WHERE weight > 0
"""

# equivalents: a claim that is written, or the old IRI of a record that was merged into this one. An
# old IRI is written only if no other node has it, as its current or its former IRI.
_EQUIVALENTS = f"""
SELECT node, predicate, iri, false AS is_former, record, field, origin
FROM identity_claims ANTI JOIN withheld_claims USING (node, iri) WHERE predicate <> ''
UNION ALL
SELECT record, predicate, iri, true, record, field, origin
FROM identities SEMI JOIN kept USING (record)
WHERE predicate = '{REPLACES}' AND iri NOT IN (SELECT concept FROM nodes)
QUALIFY min(record) OVER (PARTITION BY iri) = max(record) OVER (PARTITION BY iri)
"""
# equivalents: the statement that a deleted record is replaced by its successor, or the inverse.
_SUCCESSIONS = f"""
SELECT successors.record, '{IS_REPLACED_BY}', concept, false, successors.record, NULL, ''
FROM successors JOIN kept ON successor = kept.record
UNION ALL
SELECT successor, '{REPLACES}', concept, false, record, NULL, ''
FROM successors JOIN kept USING (record)
"""


def find_equivalents(database: Database) -> None:
    if database.has_rows("FROM identities"):
        database.table("identity_claims", _CLAIMS)
        if database.table("contradicted_claims", _CONTRADICTED):
            database.check("FROM contradicted_claims", _contradicted)
            database.table("identity_claims", _UNCONTRADICTED)
        _withhold_shared_claims(database)
        database.insert("equivalents", _EQUIVALENTS)
    if database.has_rows("FROM successors"):
        database.insert("equivalents", _SUCCESSIONS)


def _withhold_shared_claims(database: Database) -> None:
    if not database.table("shared_claims", _SHARED):
        database.view("withheld_claims", "FROM shared_claims")
        return
    database.table("strongest_claimants", _STRONGEST_CLAIMANTS)
    database.decide("names_of_one_person", _NAMES_OF_ONE, _are_one)
    database.view("withheld_claims", _WITHHELD)
    database.check(_RIVALS, _shared)


def _are_one(how_many: int, pairs: list[list[int]]) -> Annotated[bool, "is_one"]:
    """True if the pairs, which link names of one person, connect all `how_many` nodes."""
    neighbours = defaultdict(set)
    for one, other in pairs:
        neighbours[one].add(other)
        neighbours[other].add(one)
    reached, waiting = set(), [min(neighbours)]
    while waiting:
        reached.add(node := waiting.pop())
        waiting += neighbours.pop(node, ())
    return len(reached) == how_many


def _contradicted(iri: str, rival: str, other_iri: str) -> Verdict:
    if not other_iri:
        return _shared(iri, 2, rival)
    detail = f"<{iri}> is not written, as the target is also said to be <{other_iri}>."
    return (Problem(codes.TWO_IDENTITIES, detail),)


def _shared(iri: str, claimants: int, rival: str) -> Verdict:
    detail = f"<{iri}> is claimed by {claimants} headings, so it is left out; another is {rival}."
    return (Problem(codes.SHARED_IDENTITY, detail),)
