"""Subfields joined into one label."""

from collections.abc import Callable
from itertools import pairwise

import polars as pl
from polars import col, lit

from unimarc2rdf._describe.batch import with_columns_of
from unimarc2rdf._describe.punctuation import label_of
from unimarc2rdf._describe.text import cleaned, tidied, with_sorting_mark
from unimarc2rdf._tables.cases import joined
from unimarc2rdf._tables.columns import TEXT

_KEYS = ("field", "rank")


def labels(
    subfields: pl.DataFrame, records: pl.DataFrame, change: Callable[[str], str] | None = None
) -> pl.DataFrame:
    """The `label` of each field and rank of access points, after a `change` to each keyed value.

    Where `hashed_label` is not empty, IRIs are made of that: it is the label with its subfields in
    their keyed order and without tidying, so that spelling a label better changes no IRI.
    """
    subfields = subfields.select("record", *_KEYS, "position", "punctuation", "value")
    values, marks = subfields["value"], records.filter(col("sorting_mark") != "")
    keeps_mark = pl.repeat(False, len(values), eager=True)
    if len(marks):
        marks = joined(subfields.select("record"), marks, "record")
        values = pl.Series(map(with_sorting_mark, values, marks["sorting_mark"]), dtype=TEXT)
        keeps_mark = marks["hash_with_sorting_mark"].fill_null(False) & (
            values != subfields["value"]
        )
    if change:
        values = pl.Series(map(change, values), dtype=TEXT)
    texts = cleaned(values)
    is_later = subfields.select(_continues()).to_series()
    shown = tidied(texts, is_later)
    found = joined_texts(subfields.with_columns(text=shown))

    is_moved = is_later & (subfields["position"] < subfields["position"].shift())
    changed = subfields.filter((shown != texts) | is_moved | keeps_mark)
    if changed.is_empty():
        return found.with_columns(hashed_label=lit(""))
    if keeps_mark.any():
        texts = cleaned(subfields["value"]).zip_with(keeps_mark, texts)
    keyed = subfields.with_columns(text=texts).join(changed, on=_KEYS, how="semi")
    hashed = joined_texts(keyed.sort(*_KEYS, "position"))
    return with_columns_of(found, hashed, _KEYS, hashed_label="label")


def joined_texts(subfields: pl.DataFrame) -> pl.DataFrame:
    """A `label` for each field and rank, from subfields in order with `punctuation` and `text`."""
    subfields = subfields.select(*_KEYS, "punctuation", "text")
    first = ~subfields.select(_continues()).to_series()
    alone = first & first.shift(-1, fill_value=True)
    found, several = subfields.filter(first), subfields.filter(~alone)
    parts = list(zip(several["punctuation"].to_list(), several["text"].to_list(), strict=True))
    starts = [*first.filter(~alone).arg_true().to_list(), len(parts)]
    texts = pl.Series([label_of(parts[start:end]) for start, end in pairwise(starts)], dtype=TEXT)
    return found.select(
        *_KEYS, label=found["text"].scatter((~alone).filter(first).arg_true(), texts)
    )


def _continues() -> pl.Expr:
    """Whether a subfield belongs to the same label as the one before it."""
    return pl.all_horizontal(col(key).eq_missing(col(key).shift()) for key in _KEYS)
