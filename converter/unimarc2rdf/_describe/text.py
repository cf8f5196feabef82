"""Record text made fit for a label, and the key by which headings are compared.

The functions take many values at once and work on them as one text, which is several times
quicker than a call for each.
"""

import re
from collections.abc import Iterable
from unicodedata import normalize

from unimarc2rdf._read.record import DELIMITER

_BEGIN, _END = "\x98", "\x9c"
_SPELT_MARKS = {"≠NSB≠": _BEGIN, "≠NSE≠": _END, "\x88": _BEGIN, "\x89": _END}
_ARTICLE_IN_ANGLES = re.compile(r"(?<![^\x1f]) *<<(\w{1,5}[ '’])>>")
_NOT_SORTING = re.compile(f"(?:^|{_BEGIN})[^{_BEGIN}{_END}]*{_END}")
_BREAKS = "\t\n\v\f\r\x85\u2028\u2029"
# Controls, direction marks, and what XML cannot carry. Joiners stay: Persian spelling needs them.
_INVISIBLE = re.compile(
    "[\x00-\x1e\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_SPACES = re.compile("  +")
_SPACE_BY_PUNCTUATION = re.compile(r" (?:(?!\w)|(?<!\w ))")


def clean_all(values: Iterable[str]) -> list[str]:
    """NFC, trimmed and single-spaced, without non-sorting marks, direction marks or controls."""
    text = _marked(DELIMITER.join(values)).replace(_BEGIN, "").replace(_END, "")
    text = _INVISIBLE.sub(lambda match: " " * (match[0] in _BREAKS), text)
    text = normalize("NFC", _SPACES.sub(" ", text))
    return list(map(str.strip, text.split(DELIMITER)))


def clean(value: str) -> str:
    return " ".join(clean_all([value]))


def sorting_part(value: str) -> str:
    """The value without what its non-sorting marks enclose."""
    return _NOT_SORTING.sub("", _marked(value))


def _marked(text: str) -> str:
    """The text with one form of non-sorting mark."""
    text = text.replace("=\u0338", "≠")
    for spelling, mark in _SPELT_MARKS.items():
        text = text.replace(spelling, mark)
    return _ARTICLE_IN_ANGLES.sub(f"{_BEGIN}\\1{_END}", text) if "<<" in text else text


def with_sorting_mark(value: str, mark: str) -> str:
    """The value with an agency's own sign for "sort from here", if any, as a standard mark."""
    before, found, after = value.partition(mark) if mark else (value, "", "")
    # Inside a word it is a letter, as in an e-mail address.
    if not found or before[-1:].isalnum() or not after[:1].strip():
        return value
    return f"{before}{_END}{after}"


def heading_keys(labels: Iterable[str]) -> list[str]:
    """Clean labels apart from case and spacing. A space between two words still parts them."""
    text = " ".join(normalize("NFC", "\0".join(labels).casefold()).split())
    return _SPACE_BY_PUNCTUATION.sub("", text).split("\0")
