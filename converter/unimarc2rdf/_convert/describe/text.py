"""Clean the text of records for use in labels, and make the keys that compare headings."""

import re
from typing import Annotated
from unicodedata import normalize

import polars as pl

from unimarc2rdf._convert.tables.columns import Table

HeadingKeys = Annotated[Table, "key", "loose"]

_BEGIN, _END = "\x98", "\x9c"
_VARIANT_MARKS = {"≠NSB≠": _BEGIN, "≠NSE≠": _END, "\x88": _BEGIN, "\x89": _END}
_ARTICLE_IN_ANGLES = re.compile(r"^ *<<(\w{1,5}[ '’])>>")
_NOT_SORTING = re.compile(f"(?:^|{_BEGIN})[^{_BEGIN}{_END}]*{_END}")
_BREAKS = re.compile("[\t\n\v\f\r\x85\u2028\u2029]")
# Controls, direction marks and characters illegal in XML. Joiners stay, since Persian needs them.
_INVISIBLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_SPACES = re.compile("  +")
_SPACE_BY_PUNCTUATION = re.compile(r" (?:(?!\w)|(?<!\w ))")
# These filing marks are ordinary characters, so they are removed only from access points.
_FILING_MARKS = re.compile(r"<<(.*?)>>|¬(.*?)¬|^˜(.*?)œ|[<{[]NSB[]}>](.*?)[<{[]NSE[]}>]")
MAY_HAVE_MARKS = "[\x89\x9c¬˜]|>>|NSE"
_MAY_BE_UNTIDY = "[<>¬˜]|NSB|^-$"
_FOLDED = {"ß": "ss", "ς": "σ", "ſ": "s", "\u00a0": " ", "\u2009": " ", "\u202f": " "}
_QUALIFIERS = re.compile(r"\(([^()]*)\)")
# Common letters and signs that `clean` never changes.
_STABLE = r" -~\u00a1-\u02ff\u0388-\u0482\u05d0-\u05ea\u0621-\u064a\u2010-\u2027\u4e00-\u9fff"
_MAY_BE_UNCLEAN = f"[^{_STABLE}]|<<|  |^ | $"


def clean(value: str) -> str:
    """Return the text in NFC, single-spaced, without non-sorting marks or invisible controls.

    Hashed IRIs depend on this function, so it never changes. Put any new clean-up in `tidy`.
    """
    text = _marked(value).replace(_BEGIN, "").replace(_END, "")
    if not text.isprintable():
        text = _INVISIBLE.sub("", _BREAKS.sub(" ", text))
    return normalize("NFC", _SPACES.sub(" ", text)).strip()


def cleaned(values: pl.Series) -> pl.Series:
    """Apply `clean` to a column, skipping the many values that are evidently clean already."""
    rows = values.str.contains(_MAY_BE_UNCLEAN).arg_true()
    if rows.is_empty():
        return values
    return values.clone().scatter(rows, list(map(clean, values.gather(rows).to_list())))


def tidy(text: str, is_later: bool) -> str:
    """Remove filing marks, such as the signs in `¬Der¬`, from a subfield of an access point.

    After the first subfield, SBN's signs are removed too: `-` for an absent subfield, and angle
    brackets that open in one qualifier and close in another.
    """
    text = clean(_FILING_MARKS.sub(lambda found: "".join(found.groups("")), text))
    if not is_later:
        return text
    if text.count("<") != text.count(">"):
        text = text.lstrip(",;: ").removeprefix("<").removesuffix(">").strip()
    return "" if text == "-" else text


def tidied(texts: pl.Series, is_later: pl.Series) -> pl.Series:
    """Apply `tidy` to a column of subfield texts, skipping those that cannot need it."""
    rows = texts.str.contains(_MAY_BE_UNTIDY).arg_true()
    if rows.is_empty():
        return texts
    return texts.clone().scatter(rows, list(map(tidy, texts.gather(rows), is_later.gather(rows))))


def sorting_part(value: str) -> str:
    """Return the value without the words that are marked as non-sorting, such as an article."""
    return _FILING_MARKS.sub("", _NOT_SORTING.sub("", _marked(value)))


def _marked(text: str) -> str:
    """Return the text with variant non-sorting marks, such as `≠NSB≠`, in the standard form."""
    text = text.replace("=\u0338", "≠")
    for spelling, mark in _VARIANT_MARKS.items():
        text = text.replace(spelling, mark)
    return _ARTICLE_IN_ANGLES.sub(f"{_BEGIN}\\1{_END}", text) if "<<" in text else text


def with_sorting_mark(value: str, mark: str | None) -> str:
    """Replace an agency's "sort from here" sign, such as IdRef's `@`, with the standard mark."""
    before, found, after = value.partition(mark) if mark else (value, "", "")
    # Inside a word the sign is ordinary text, as in an e-mail address.
    if not found or before[-1:].isalnum() or not after[:1].strip():
        return value
    return f"{before}{_END}{after}"


def hashed_key(label: str) -> str:
    """Fold a label's case and spacing for hashing. IRIs depend on this, so it never changes."""
    return _SPACE_BY_PUNCTUATION.sub("", " ".join(normalize("NFC", label.casefold()).split()))


def heading_keys(labels: pl.Series) -> HeadingKeys:
    """Return two keys for each label, by which headings are compared.

    `key` ignores case and the spaces beside punctuation, but not a space between two words. `loose`
    also ignores final punctuation, the style of apostrophes and the order of qualifiers.
    """
    folded = labels.str.to_lowercase().str.replace_many(_FOLDED)
    keys = folded.str.replace_all(r" \B|\B ", "")
    loose = keys.str.replace_all("[’‘ʼ]", "'").str.strip_chars_end(".,;:")
    loose = loose.str.replace_all(r"[.,;:]+\)", ")")
    rows = loose.str.contains(r"\([^()]*[;,]").arg_true()
    ordered = [_QUALIFIERS.sub(_in_order, key) for key in loose.gather(rows).to_list()]
    return pl.DataFrame(
        {"key": keys, "loose": loose.scatter(rows, pl.Series(ordered, dtype=pl.String))}
    )


def _in_order(qualifiers: re.Match[str]) -> str:
    return f"({';'.join(sorted(qualifiers[1].replace(',', ';').split(';')))})"
