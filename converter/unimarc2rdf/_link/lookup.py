"""Questions to the resolved database, for the report and for `explain`."""

from collections.abc import Iterable
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from unimarc2rdf._read.record import DELIMITER


class Heading(NamedTuple):
    label: str
    identifier: str
    in_input: bool


def headings_of(database: DuckDBPyConnection, concepts: Iterable[str]) -> dict[str, Heading]:
    """By concept IRI. A node outside the input has the label that most of its links give it."""
    database.execute(
        "CREATE OR REPLACE TABLE wanted AS SELECT unnest(?) AS concept", [[*concepts, ""]]
    )
    query = """
        SELECT concept, first(label ORDER BY label = '', in_heading, votes DESC, label), '', false
        FROM (
            SELECT concept_in(node) AS concept, split_part(outside, chr(31), 1) AS label,
                coding LIKE '2%' AS in_heading, count(*) AS votes
            FROM unresolved SEMI JOIN wanted ON concept_in(node) = wanted.concept GROUP BY ALL
        )
        GROUP BY concept
        UNION ALL
        SELECT concept, labels, identifier, true FROM records SEMI JOIN wanted USING (concept)
    """
    return {
        concept: Heading(labels.partition(DELIMITER)[0], identifier, in_input)
        for concept, labels, identifier, in_input in database.execute(query).fetchall()
    }
