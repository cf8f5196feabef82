"""Join the subfields of an access point into one label, with punctuation between them."""

from collections.abc import Callable
from itertools import pairwise
from typing import Annotated

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe.batch import with_columns_of
from unimarc2rdf._convert.describe.punctuation import label_of
from unimarc2rdf._convert.describe.text import MAY_HAVE_MARKS, cleaned, tidied, with_sorting_mark
from unimarc2rdf._convert.describe.working_tables import IdentifiedRecords, LabelRows, SubfieldRows
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import TEXT, Table
from unimarc2rdf._convert.tables.rules import joined

_KEYS = ("field", "author")


class Labels:
    def __init__(self, records: IdentifiedRecords, settings: Settings) -> None:
        self._settings = settings
        self._marked = records.filter(col("sorting_mark") != "")
        self._signed = records.filter("has_filing_signs")

    def of(
        self, subfields: SubfieldRows, change: Callable[[str], str] | None = None
    ) -> Annotated[LabelRows, "hashed_label"]:
        """Return the label of each access point or author, after applying `change` to each value.

        If tidying or reordering altered a label, `hashed_label` has the subfields as they were
        entered. IRIs are hashed from that, so that improving a label never changes an IRI.
        """
        subfields = subfields.select("record", *_KEYS, "position", "punctuation", "value")
        is_later = subfields.select(_continues(_KEYS)).to_series()
        texts = self._entered(subfields, change)
        shown = self._shown(subfields, texts, is_later)
        found = joined_texts(subfields.with_columns(text=shown))
        is_moved = is_later & (subfields["position"] < subfields["position"].shift())
        changed = subfields.filter((shown != texts) | is_moved)
        if changed.is_empty():
            return found.with_columns(hashed_label=lit(""))
        entered = subfields.with_columns(text=texts).join(changed, on=_KEYS, how="semi")
        hashed = joined_texts(entered.sort(*_KEYS, "position"))
        return with_columns_of(found, hashed, _KEYS, hashed_label="label")

    def with_marks(self, subfields: SubfieldRows) -> SubfieldRows:
        """Return the subfields that may have non-sorting marks."""
        has_agency_mark = col("record").is_in(self._marked["record"].implode())
        return subfields.filter(col("value").str.contains(MAY_HAVE_MARKS) | has_agency_mark)

    def texts(self, subfields: Annotated[Table, "record", "value"]) -> pl.Series:
        """Return the text of each subfield, cleaned and tidied as it would appear in a label."""
        is_later = pl.repeat(True, len(subfields), eager=True)
        return self._shown(subfields, self._entered(subfields, None), is_later)

    def _entered(
        self, subfields: Annotated[Table, "record", "value"], change: Callable[[str], str] | None
    ) -> pl.Series:
        values = subfields["value"]
        if len(self._marked):
            marks = joined(subfields.select("record"), self._marked, "record")["sorting_mark"]
            values = pl.Series(map(with_sorting_mark, values, marks), dtype=TEXT)
        return cleaned(pl.Series(map(change, values), dtype=TEXT) if change else values)

    def _shown(
        self, subfields: Annotated[Table, "record"], texts: pl.Series, is_later: pl.Series
    ) -> pl.Series:
        if len(self._signed):
            practices = joined(subfields.select("record"), self._signed, "record")["practice"]
            without = map(self._settings.without_filing_signs, texts, practices.fill_null(""))
            texts = pl.Series(without, dtype=TEXT)
        return tidied(texts, is_later)


def joined_texts(
    subfields: Annotated[Table, "field", "punctuation", "text"], keys: tuple[str, ...] = _KEYS
) -> LabelRows:
    """Join each run of consecutive subfields that have the same `keys` into one `label`."""
    subfields = subfields.select(*keys, "punctuation", "text")
    first = ~subfields.select(_continues(keys)).to_series()
    alone = first & first.shift(-1, fill_value=True)
    found, several = subfields.filter(first), subfields.filter(~alone)
    parts = list(zip(several["punctuation"].to_list(), several["text"].to_list(), strict=True))
    starts = [*first.filter(~alone).arg_true().to_list(), len(parts)]
    texts = pl.Series([label_of(parts[start:end]) for start, end in pairwise(starts)], dtype=TEXT)
    joined_rows = (~alone).filter(first).arg_true()
    return found.select(*keys, label=found["text"].scatter(joined_rows, texts))


def _continues(keys: tuple[str, ...]) -> pl.Expr:
    """Return an expression that is true if a subfield is in the same label as the one before."""
    return pl.all_horizontal(col(key).eq_missing(col(key).shift()) for key in keys)
