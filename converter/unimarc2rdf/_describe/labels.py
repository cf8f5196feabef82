"""Subfields joined into one label."""

from collections.abc import Iterable
from itertools import pairwise

import polars as pl

from unimarc2rdf._mapping.fields import PUNCTUATION

_BRACKETS, _DASHES = PUNCTUATION["brackets"], PUNCTUATION["dashes"]
_FULL_STOP = PUNCTUATION["full stop"]


def labels_of(subfields: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """The keys and a `label`, from subfields in their order with `punctuation` and `text`."""
    subfields = subfields.select(*keys, "punctuation", "text")
    changes = (pl.col(key).ne_missing(pl.col(key).shift()) for key in keys)
    first = subfields.select(pl.any_horizontal(changes)).to_series()
    alone = first & first.shift(-1, fill_value=True)
    labels, several = subfields.filter(first), subfields.filter(~alone)
    parts = list(zip(several["punctuation"].to_list(), several["text"].to_list(), strict=True))
    starts = [*first.filter(~alone).arg_true().to_list(), len(parts)]
    texts = [label_of(parts[start:end]) for start, end in pairwise(starts)]
    label = labels["text"].scatter(
        (~alone).filter(first).arg_true(), pl.Series(texts, dtype=pl.String)
    )
    return labels.select(*keys, label=label)


def label_of(parts: Iterable[tuple[str, str]]) -> str:
    """From texts, each after its punctuation.

    Neighbouring qualifiers share one pair of brackets. Keyed punctuation is not doubled.
    """
    label = qualifiers = ""
    for punctuation, text in parts:
        if not label or not text:
            label = label or text
        elif punctuation == _BRACKETS:
            if text[0] in "(<,;:" or text[-1] in ").,;:":
                text = bare(text)
            qualifiers = f"{qualifiers} ; {text}" if qualifiers and text else qualifiers or text
        else:
            if qualifiers:
                label, qualifiers = f"{label.rstrip(', ')} ({qualifiers})", ""
            label = _joined(label, punctuation, text)
    return f"{label.rstrip(', ')} ({qualifiers})" if qualifiers else label


def _joined(label: str, separator: str, text: str) -> str:
    if separator == _DASHES:
        return f"{label.removesuffix('--').rstrip()}{separator}{text}"
    if text.startswith((", ", ". ")):
        return label.rstrip(text[0]) + text
    if label[-1] in ",;:،؛" or (separator == _FULL_STOP and label[-1] in ".?!…"):
        return f"{label} {text}"
    return f"{label}{separator}{text}"


def bare(qualifier: str) -> str:
    """Without the brackets or separators that the cataloguer keyed around it."""
    text = qualifier.strip(",;: ")
    if text.endswith((").", ">.")):
        text = text[:-1]
    if text.startswith("<") and text.endswith(">"):  # As SBN keys them.
        return text[1:-1].strip()
    opened, closed = text.count("("), text.count(")")
    if text.startswith("(") and opened == closed == 1 and text.endswith(")"):
        return text[1:-1].strip()
    if opened == closed:
        return text
    return (text.removeprefix("(") if opened > closed else text.removesuffix(")")).strip()
