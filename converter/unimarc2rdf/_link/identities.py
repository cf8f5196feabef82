"""Which real things are the same. Makes `same_things`: node, iri, and the field that says so."""

from unimarc2rdf._link import codes
from unimarc2rdf._link.database import Database
from unimarc2rdf._read.record import Problem
from unimarc2rdf._tables.cases import Verdict

# A `$R` is withheld if the field describes a thing of another class than its target.
_SAME_THINGS = """
SELECT record AS node, iri, record, field, origin FROM identities SEMI JOIN kept USING (record)
WHERE link IS NULL
UNION ALL
SELECT target, iri, record, identities.field, origin
FROM identities JOIN linked USING (link) JOIN outcomes USING (outcome) JOIN nodes ON target = node
WHERE is_of_class AND iri NOT IN (concept, entity)
"""

_SHARED = """
WITH given AS (
    SELECT DISTINCT record, iri FROM identities JOIN kept USING (record)
    WHERE link IS NULL AND NOT deleted
), shared AS (
    SELECT iri, count(*) AS records, min(record) AS first, max(record) AS last
    FROM given GROUP BY iri HAVING count(*) > 1
)
SELECT given.record, NULL::INT AS field, iri, shared.records, other.identifier AS other
FROM given JOIN shared USING (iri)
JOIN kept AS other ON other.record = if(given.record = first, last, first)
"""


def find_same_things(database: Database) -> None:
    database.table("same_things", _SAME_THINGS)
    database.check(_SHARED, _shared)


def _shared(iri: str, records: int, other: str) -> Verdict:
    detail = f"{records} records give <{iri}>; another is {other or 'without 001'}."
    return Verdict((Problem(codes.SHARED_IDENTITY, detail),))
