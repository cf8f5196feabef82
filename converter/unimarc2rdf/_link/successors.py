"""Which records replace the deleted ones.

Makes `successors`, and `redirects` for the deleted records that lead to exactly one live record.
"""

from unimarc2rdf._link.database import Database
from unimarc2rdf._tables.columns import Role

_LONGEST_CHAIN = 256

# A deleted record names its successors in 835; a successor names it in 836 or in 035.
# Where several records have the heading, a live one and one of the same kind come first.
_SUCCESSORS = f"""
WITH named AS (
    SELECT names.*, deleted, kind FROM names JOIN kept USING (record)
    UNION ALL BY NAME
    SELECT record, '{Role.OWN}' AS role, '' AS register, name, deleted
    FROM (SELECT record, deleted, unnest([identifier, system_number]) AS name FROM kept)
    WHERE name <> ''
), pairs AS (
    SELECT gone.record, other.record AS successor, gone.record AS says, gone.name,
        (other.deleted, gone.kind <> other.kind) AS doubt
    FROM named AS gone JOIN named AS other USING (name)
    WHERE gone.deleted AND gone.record <> other.record AND (
        (gone.role = '{Role.SUCCESSOR}' AND other.role = '{Role.HEADING}')
        OR (gone.role = '{Role.SUCCESSOR_NUMBER}' AND other.role = '{Role.OWN}'))
    UNION ALL
    SELECT gone.record, other.record, other.record, gone.name, (false, false)
    FROM named AS gone JOIN named AS other USING (register, name)
    WHERE gone.deleted AND gone.record <> other.record AND (
        (gone.role = '{Role.HEADING}' AND other.role = '{Role.FORMER_HEADING}')
        OR (gone.role = '{Role.OWN}' AND other.role = '{Role.FORMER}'))
), best AS (
    FROM pairs QUALIFY doubt = min(doubt) OVER (PARTITION BY says, name)
)
SELECT DISTINCT min(record) AS record, min(successor) AS successor FROM best GROUP BY says, name
HAVING min(record) = max(record) AND min(successor) = max(successor)
"""

# A record that was split leads nowhere, even if only one of its successors is in the input.
_REDIRECTS = f"""
SELECT record, min(successor) AS successor FROM successors
ANTI JOIN (
    SELECT record FROM names WHERE role IN ('{Role.SUCCESSOR}', '{Role.SUCCESSOR_NUMBER}')
    GROUP BY record, role HAVING count(DISTINCT name) > 1
) USING (record)
GROUP BY record HAVING count(*) = 1
"""
_ONE_STEP_ON = """
SELECT one.record, coalesce(next.successor, one.successor) AS successor
FROM redirects AS one LEFT JOIN redirects AS next ON one.successor = next.record
"""
_CHAINS = "FROM redirects WHERE successor IN (SELECT record FROM redirects)"


def find_successors(database: Database) -> None:
    if not database.has_rows("FROM kept WHERE deleted"):
        for name in ("successors", "redirects"):
            database.run(f"CREATE TABLE {name} (record BIGINT, successor BIGINT)")
        return
    database.table("successors", _SUCCESSORS)
    database.table("redirects", _REDIRECTS)
    for _ in range(_LONGEST_CHAIN.bit_length()):  # Each step doubles the length that is followed.
        if database.has_rows(_CHAINS):
            database.table("redirects", _ONE_STEP_ON)
    database.run("DELETE FROM redirects WHERE successor IN (SELECT record FROM kept WHERE deleted)")
