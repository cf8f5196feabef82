"""Access points and notes, read: their labels, languages and codes."""

from collections.abc import Callable

import polars as pl
from polars import col

from unimarc2rdf._describe.batch import Batch, with_columns_of
from unimarc2rdf._describe.coding import Codings
from unimarc2rdf._describe.labels import labels_of
from unimarc2rdf._describe.languages import Languages
from unimarc2rdf._describe.text import cleaned, with_sorting_mark
from unimarc2rdf._tables.columns import TEXT

OWN_ROLES = ("heading", "parallel", "variant")
"""Of the access points that name the record itself, the most authoritative first."""
LINK_ROLES = ("related", "subject", "parallel record")


def access_points(
    batch: Batch, records: pl.DataFrame, languages: Languages, codings: Codings
) -> pl.DataFrame:
    """One row for each access point and note, with its label, `FieldLanguage` and `Coding`."""
    fields = batch.fields(*OWN_ROLES, *LINK_ROLES, "note")
    fields = with_columns_of(fields, labels(batch.subfields("text"), records), "field", "label")
    # Text that the tables leave out of the label still makes another heading of it.
    others = (
        batch.texts("other text").group_by("field").agg(other_text=(" $" + col("text")).str.join())
    )
    fields = with_columns_of(fields, others, "field", "other_text")
    fields = with_columns_of(fields, records, "record", "record_language")
    fields = languages.of_fields(batch, fields)
    fields = batch.with_subfields(fields, indicators="indicators", subfield_5="relationship")
    return batch.decide(fields, codings.of_field).drop(
        "record_language", "indicators", "subfield_5"
    )


def labels(
    subfields: pl.DataFrame, records: pl.DataFrame, change: Callable[[str], str] | None = None
) -> pl.DataFrame:
    """The `label` of each field and rank, after a `change` to each keyed value."""
    values = subfields["value"]
    marks = records.filter(col("sorting_mark") != "")
    if len(marks):
        marked = with_columns_of(subfields, marks, "record", "sorting_mark").select(
            pl.when(col("role") != "note").then("sorting_mark").otherwise(pl.lit(""))
        )
        values = pl.Series(map(with_sorting_mark, values, marked.to_series()), dtype=TEXT)
    if change:
        values = pl.Series(map(change, values), dtype=TEXT)
    return labels_of(subfields.with_columns(text=cleaned(values)), "field", "rank")
