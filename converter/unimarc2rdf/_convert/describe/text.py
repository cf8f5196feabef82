"""Record text made fit for a label, and the key by which headings are compared."""

import re
from typing import Annotated
from unicodedata import normalize

import polars as pl

from unimarc2rdf._convert.tables.columns import Table

HeadingKeys = Annotated[Table, "key", "loose"]

_BEGIN, _END = "\x98", "\x9c"
_SPELT_MARKS = {"≠NSB≠": _BEGIN, "≠NSE≠": _END, "\x88": _BEGIN, "\x89": _END}
_ARTICLE_IN_ANGLES = re.compile(r"^ *<<(\w{1,5}[ '’])>>")
_NOT_SORTING = re.compile(f"(?:^|{_BEGIN})[^{_BEGIN}{_END}]*{_END}")
_BREAKS = re.compile("[\t\n\v\f\r\x85\u2028\u2029]")
# Controls, direction marks, and what XML cannot carry. Joiners stay: Persian spelling needs them.
_INVISIBLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_SPACES = re.compile("  +")
_SPACE_BY_PUNCTUATION = re.compile(r" (?:(?!\w)|(?<!\w ))")
# Filing marks that are made of ordinary characters, and so are marks only in an access point.
_FILING_MARKS = re.compile(r"<<(.*?)>>|¬(.*?)¬|^˜(.*?)œ|[<{[]NSB[]}>](.*?)[<{[]NSE[]}>]")
_MAY_BE_UNTIDY = "[<>¬˜]|NSB|^-$"
_FOLDED = {"ß": "ss", "ς": "σ", "ſ": "s", "\u00a0": " ", "\u2009": " ", "\u202f": " "}
_QUALIFIERS = re.compile(r"\(([^()]*)\)")
# Common letters and signs that no Unicode form and no mark can change.
_STABLE = r" -~\u00a1-\u02ff\u0388-\u0482\u05d0-\u05ea\u0621-\u064a\u2010-\u2027\u4e00-\u9fff"
_MAY_BE_UNCLEAN = f"[^{_STABLE}]|<<|  |^ | $"


def clean(value: str) -> str:
    """NFC, trimmed and single-spaced, without non-sorting marks, direction marks or controls.

    Hashed IRIs depend on it, so it never changes: what is new goes in `tidy`.
    """
    text = _marked(value).replace(_BEGIN, "").replace(_END, "")
    if not text.isprintable():
        text = _INVISIBLE.sub("", _BREAKS.sub(" ", text))
    return normalize("NFC", _SPACES.sub(" ", text)).strip()


def cleaned(values: pl.Series) -> pl.Series:
    """`clean` for a column. Most values are plainly clean already, and are passed over."""
    rows = values.str.contains(_MAY_BE_UNCLEAN).arg_true()
    if rows.is_empty():
        return values
    return values.clone().scatter(rows, list(map(clean, values.gather(rows).to_list())))


def tidy(text: str, is_later: bool) -> str:
    """A clean subfield of an access point without filing marks, nor SBN's signs.

    After the first subfield, SBN writes `-` for one that is absent, and opens angle brackets in one
    qualifier to close them in another.
    """
    text = clean(_FILING_MARKS.sub(lambda found: "".join(found.groups("")), text))
    if not is_later:
        return text
    if text.count("<") != text.count(">"):
        text = text.lstrip(",;: ").removeprefix("<").removesuffix(">").strip()
    return "" if text == "-" else text


def tidied(texts: pl.Series, is_later: pl.Series) -> pl.Series:
    """`tidy` for a column."""
    rows = texts.str.contains(_MAY_BE_UNTIDY).arg_true()
    if rows.is_empty():
        return texts
    return texts.clone().scatter(rows, list(map(tidy, texts.gather(rows), is_later.gather(rows))))


def sorting_part(value: str) -> str:
    """The value without what its non-sorting marks enclose."""
    return _FILING_MARKS.sub("", _NOT_SORTING.sub("", _marked(value)))


def _marked(text: str) -> str:
    """The text with one form of non-sorting mark."""
    text = text.replace("=\u0338", "≠")
    for spelling, mark in _SPELT_MARKS.items():
        text = text.replace(spelling, mark)
    return _ARTICLE_IN_ANGLES.sub(f"{_BEGIN}\\1{_END}", text) if "<<" in text else text


def with_sorting_mark(value: str, mark: str | None) -> str:
    """The value with an agency's own sign for "sort from here", if any, as a standard mark."""
    before, found, after = value.partition(mark) if mark else (value, "", "")
    # Inside a word it is a letter, as in an e-mail address.
    if not found or before[-1:].isalnum() or not after[:1].strip():
        return value
    return f"{before}{_END}{after}"


def hashed_key(label: str) -> str:
    """A clean label apart from case and spacing. Hashed IRIs depend on it, so it never changes."""
    return _SPACE_BY_PUNCTUATION.sub("", " ".join(normalize("NFC", label.casefold()).split()))


def heading_keys(labels: pl.Series) -> HeadingKeys:
    """The keys by which headings are compared.

    `key` is apart from case and spacing, though a space between two words still parts them.
    `loose` is also apart from final punctuation, apostrophes and the order of qualifiers.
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
