"""Find the node that each link points at. Fills `targets`."""

from typing import Annotated

import polars as pl

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.link import evidence
from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.by_identifier import link_by_identifier
from unimarc2rdf._convert.link.by_text import link_by_text
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.outside_nodes import add_outside_nodes
from unimarc2rdf._convert.link.outside_numbers import check_outside_numbers
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import Table
from unimarc2rdf._convert.tables.rules import Verdict
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.tables import Tables

# findings: a link to a deleted record, which `_REDIRECT` then points at the record's successor.
_REDIRECTED = """
SELECT links.record, field, gone.identifier AS gone, live.identifier AS live, live.heading
FROM targets JOIN redirects ON target = redirects.record JOIN links USING (link)
JOIN records AS gone ON target = gone.record JOIN records AS live ON successor = live.record
"""
_REDIRECT = f"""
UPDATE targets SET target = successor, evidence = '{evidence.BY_PREDECESSOR}'
FROM redirects WHERE target = redirects.record
"""


def find_targets(database: Database, batches: int, settings: Settings, minter: Minter) -> None:
    """Find targets by identifier, then by text, and give each other target a node of its own."""
    database.put("fitting_kinds", _fitting_kinds(settings.tables))
    if link_by_identifier(database, settings):
        check_outside_numbers(database, settings)
        link_by_text(database, settings.tables)
        database.drop("unresolved")
        add_outside_nodes(database, batches, settings.tables, minter)
    if database.has_rows("FROM redirects"):
        database.check(_REDIRECTED, _redirected)
        database.run(_REDIRECT)


def _fitting_kinds(tables: Tables) -> Annotated[Table, "wanted", "found"]:
    """Pair each kind that only links have, such as "agent", with the record kinds that fit it."""
    pairs = [
        (wanted.code, found.code)
        for wanted in tables.kinds.values()
        for found in tables.kinds.values()
        if wanted.code not in tables.headings and tables.lrm.is_a(found.lrm_class, wanted.lrm_class)
    ]
    return pl.DataFrame(pairs, {"wanted": pl.String, "found": pl.String}, orient="row")


def _redirected(gone: str, live: str, heading: str) -> Verdict:
    name = gone or "The record"
    detail = f"{name} is deleted; the link goes to its successor {live}, “{heading}”."
    return (Problem(codes.REPLACED_TARGET, detail),)
