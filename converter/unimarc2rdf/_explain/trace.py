"""Collect everything that the conversion's tables hold about one record."""

from collections.abc import Iterator
from itertools import groupby
from typing import Annotated, NamedTuple

import polars as pl
from polars import col

from unimarc2rdf._convert.describe.identifiers import Identifiers
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.text import heading_keys
from unimarc2rdf._convert.finish.findings import findings_of
from unimarc2rdf._convert.finish.statements import statements_of
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.survey import headings_of
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import (
    FIELDS,
    KEYS_A_BATCH,
    OMISSIONS,
    FindingRows,
    Role,
    StatementRows,
    Table,
)
from unimarc2rdf._convert.tables.folder import TableFolder
from unimarc2rdf._report.facts import Heading

_MATCHING = f"""
SELECT record, leader FROM records
WHERE identifier = $1 OR concept IN ($1, $2) AND concept <> '' OR record IN (
    SELECT record FROM lookups
    WHERE (role = '{Role.HEADING}' AND key = $3)
        OR (role IN ('{Role.OWN}', '{Role.ADDRESS}', '{Role.SYSTEM_NUMBER}', '{Role.OTHER}',
            '{Role.FORMER}')
            AND (namespace, lookup) IN (('', $1), ($4, $5)))
)
ORDER BY record
"""
_TARGETS = (
    "SELECT field, target, evidence, direction, ground FROM found WHERE source = ? ORDER BY link"
)
_OF_TARGETS = """
SELECT field, predicate, iri, origin FROM equivalents
WHERE record = $1 AND node <> $1 AND field IS NOT NULL AND if(predicate LIKE 'skos:%', $2, $3)
ORDER BY ALL
"""


class Target(NamedTuple):
    field: int
    node: int
    evidence: str
    direction: str
    ground: str


class Trace(NamedTuple):
    record: int
    leader: str
    fields: Annotated[Table, FIELDS]
    omissions: Annotated[Table, OMISSIONS]
    findings: FindingRows
    statements: StatementRows
    targets: list[Target]
    same_things: list[tuple[int, str, str, str]]
    """What the record's `$R` say about its targets, as (field, property, IRI, table row)."""
    headings: dict[int, Heading]
    """The headings of the record, if it is converted, and of the nodes that it is linked with."""


def find_records(database: Database, wanted: str, settings: Settings) -> list[tuple[int, str]]:
    """Return (record, leader) for each record whose 001, IRI, number or heading is `wanted`."""
    reference = Identifiers(settings, Minter(settings)).reference(wanted, "", "", "", None)
    key = heading_keys(pl.Series([wanted]))["key"][0]
    names = wanted, reference.alias, key, reference.agency, reference.number
    return database.rows(_MATCHING, *names)


def traces_of(
    found: list[tuple[int, str]], database: Database, folder: TableFolder, settings: Settings
) -> Iterator[Trace]:
    for batch, records in groupby(found, key=lambda each: each[0] // KEYS_A_BATCH):
        statements = statements_of(batch, folder, settings, Minter(settings))
        fields, omissions = (folder.described(name, batch) for name in ("fields", "omissions"))
        findings = findings_of(batch, folder)
        for record, leader in records:
            own = col("record") == record
            others = database.rows("SELECT other FROM ends WHERE node = ?", record)
            yield Trace(
                record=record,
                leader=leader,
                fields=fields.filter(own),
                omissions=omissions.filter(own),
                findings=findings.filter(own),
                statements=statements.filter(col("node") == record),
                targets=[Target(*row) for row in database.rows(_TARGETS, record)],
                same_things=database.rows(_OF_TARGETS, record, settings.skos, settings.lrm),
                headings=headings_of(database, [record, *(other for (other,) in others)]),
            )
