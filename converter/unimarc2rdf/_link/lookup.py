"""Questions to the resolved database, for the report and for `explain`."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from unimarc2rdf._read.record import DELIMITER


class Heading(NamedTuple):
    label: str
    identifier: str
    in_input: bool


def headings_of(database: DuckDBPyConnection, concepts: Iterable[str]) -> dict[str, Heading]:
    """By concept IRI. A node outside the input has a label that one of its links gives it."""
    database.execute(
        "CREATE OR REPLACE TABLE wanted AS SELECT unnest(?) AS concept", [[*concepts, ""]]
    )
    found = {}
    query = (
        "SELECT concept, max(outside) FROM resolved SEMI JOIN wanted USING (concept) GROUP BY ALL"
    )
    for concept, outside in database.execute(query).fetchall():
        text = (outside or "").partition(DELIMITER)[0]
        label = json.loads(text[: text.rindex('"') + 1]) if text else ""
        found[concept] = Heading(label, "", in_input=False)
    query = "SELECT concept, labels, identifier FROM records SEMI JOIN wanted USING (concept)"
    for concept, labels, identifier in database.execute(query).fetchall():
        found[concept] = Heading(labels.partition(DELIMITER)[0], identifier, in_input=True)
    return found
