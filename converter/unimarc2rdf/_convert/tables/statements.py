"""Build rows of the table `statements`, one from each row of another table."""

from typing import Annotated

import polars as pl

from unimarc2rdf._convert.tables.columns import STATEMENTS, StatementRows, Table
from unimarc2rdf._rdf.namespaces import expand

Value = str | pl.Expr
"""A part of a statement: either a constant string, or an expression on the table's columns."""


def statements(
    table: Annotated[Table, "record", "field", "origin"],
    about: Value,
    predicate: Value,
    *,
    iri: Value | None = None,
    text: Value = "",
    language: Value = "",
    datatype: Value = "",
    is_literal: pl.Expr | None = None,
    subject: Value = "",
) -> StatementRows:
    """Return a statement for each row whose object, which is `iri` or `text`, is not empty.

    In the output, a statement is grouped under the row's `node` if it has one, else its record.
    """
    if table.is_empty():
        return STATEMENTS.to_frame()
    values = {
        "node": pl.col("node" if "node" in table.columns else "record"),
        "about": about,
        "subject": subject,
        "predicate": predicate,
        "object": text if iri is None else expand(iri) if isinstance(iri, str) else iri,
        "is_literal": pl.lit(iri is None) if is_literal is None else is_literal,
        "language": language,
        "datatype": datatype,
        **{name: pl.col(name) for name in ("record", "field", "origin")},
    }
    columns = (_column(values[name]).cast(kind).alias(name) for name, kind in STATEMENTS.items())
    rows = table.with_columns(columns)[STATEMENTS.names()]
    is_empty = rows["object"] == ""
    return rows.filter(~is_empty) if is_empty.any() else rows


def _column(value: Value) -> pl.Expr:
    return pl.lit(value) if isinstance(value, str) else value
