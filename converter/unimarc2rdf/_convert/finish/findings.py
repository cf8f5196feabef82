"""Collect one batch's findings from the describe and link stages, and quote their fields."""

from typing import Annotated

import polars as pl
from polars import col

from unimarc2rdf._convert.read.record import line_notation
from unimarc2rdf._convert.tables.columns import FINDINGS, TEXT, FindingRows, stacked
from unimarc2rdf._convert.tables.folder import TableFolder


def findings_of(batch: int, folder: TableFolder) -> Annotated[FindingRows, "identifier"]:
    """Return a batch's findings in the order of the input, each with its 001 and heading."""
    records = folder.described("records", batch)
    # A superseded copy of a record is reported as left out. Its other findings are dropped.
    counted = pl.concat(
        [folder.linked("nodes", batch)["node"], records.filter(col("concept") == "")["record"]]
    )
    described = folder.described("findings", batch).filter(col("record").is_in(counted.implode()))
    findings = stacked([described, folder.linked("findings", batch)], FINDINGS)
    if findings["field"].count():
        fields = folder.described("fields", batch).join(findings, on="field", how="semi")
        quotations = map(line_notation, fields["tag"].to_list(), fields["content"].to_list())
        quoted = fields.select("field", entered=pl.Series(quotations, dtype=TEXT))
        findings = findings.join(quoted, on="field", how="left")
        quotation = pl.coalesce("entered", "quotation")
        findings = findings.with_columns(quotation=quotation).drop("entered")
    findings = findings.join(records.select("record", "identifier", "heading"), on="record")
    return findings.unique().sort("record", "field", "severity", "code", "quotation", "message")
