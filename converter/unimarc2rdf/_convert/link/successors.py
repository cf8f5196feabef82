"""Find the records that replace the deleted ones. Fills `successors` and `redirects`."""

from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.tables.columns import Role

_LONGEST_CHAIN = 256

# successors: a deleted record, and a record that replaces it. The deleted record names its
# successors in 835, or a successor names it in 836 or 035. If several records have the heading that
# is named, a live record is preferred, and then one of the same kind.
_SUCCESSORS = f"""
WITH own_numbers AS (
    SELECT record, deleted, kind, '{Role.OWN}' AS role, '' AS namespace,
        unnest([identifier, system_number]) AS lookup
    FROM kept
), named AS (
    SELECT record, deleted, kind, role, namespace, lookup FROM lookups JOIN kept USING (record)
    UNION ALL FROM own_numbers WHERE lookup <> ''
), mentions AS (
    SELECT record AS says, lookup, kind, namespace,
        role IN ('{Role.SUCCESSOR}', '{Role.SUCCESSOR_NUMBER}') AS of_successor,
        if(role IN ('{Role.SUCCESSOR}', '{Role.FORMER_HEADING}'), '{Role.HEADING}', '{Role.OWN}')
            AS wanted
    FROM named WHERE if(of_successor, deleted, role IN ('{Role.FORMER_HEADING}', '{Role.FORMER}'))
), bearers AS (
    SELECT role AS wanted, lookup, namespace, kind, deleted,
        min(record) AS first, max(record) AS last
    FROM named WHERE lookup IN (SELECT lookup FROM mentions) GROUP BY ALL
), best AS (
    SELECT says, lookup, of_successor, first, last,
        (deleted, mentions.kind <> bearers.kind) AS doubt
    FROM mentions JOIN bearers USING (wanted, lookup)
    WHERE (first, last) <> (says, says)
        AND (of_successor OR (deleted AND mentions.namespace = bearers.namespace))
    QUALIFY doubt = min(doubt) OVER (PARTITION BY says, lookup, of_successor)
)
SELECT DISTINCT if(of_successor, says, min(first)) AS record,
    if(of_successor, min(first), says) AS successor
FROM best GROUP BY says, lookup, of_successor HAVING min(first) = max(last)
"""

# redirects: a deleted record and its only successor. A record that was split has no row, even if
# only one of its successors is in the input. `_ONE_STEP_ON` then follows chains of successors.
_REDIRECTS = f"""
SELECT record, min(successor) AS successor FROM successors
ANTI JOIN (
    SELECT record FROM lookups WHERE role IN ('{Role.SUCCESSOR}', '{Role.SUCCESSOR_NUMBER}')
    GROUP BY record, role HAVING count(DISTINCT lookup) > 1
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
        return
    database.table("successors", _SUCCESSORS)
    database.table("redirects", _REDIRECTS)
    for _ in range(_LONGEST_CHAIN.bit_length()):  # Each step doubles the length that is followed.
        if database.has_rows(_CHAINS):
            database.table("redirects", _ONE_STEP_ON)
    database.run("DELETE FROM redirects WHERE successor IN (SELECT record FROM kept WHERE deleted)")
