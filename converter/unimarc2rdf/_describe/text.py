"""Record text made fit for a label, and the key by which headings are compared."""

import re
from unicodedata import normalize

_BEGIN, _END = "\x98", "\x9c"
_SPELT_MARKS = {"≠NSB≠": _BEGIN, "≠NSE≠": _END, "\x88": _BEGIN, "\x89": _END}
_ARTICLE_IN_ANGLES = re.compile(r"^ *<<(\w{1,5}[ '’])>>")
_NOT_SORTING = re.compile(f"{_BEGIN}[^{_BEGIN}{_END}]*{_END}|^[^{_BEGIN}{_END}]*{_END}")
_BREAKS = re.compile("[\t-\r\x85\u2028\u2029 ]+")
# Controls, direction marks, and what XML cannot carry. Joiners stay: Persian spelling needs them.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_SPACE_BY_PUNCTUATION = re.compile(r" (?:(?!\w)|(?<!\w ))")


def clean(text: str) -> str:
    """NFC, trimmed and single-spaced, without non-sorting marks, direction marks or controls."""
    text = normalize("NFC", text)
    if not text.isprintable() or "  " in text or "≠" in text or "<<" in text:
        text = normalize("NFC", _BREAKS.sub(" ", _INVISIBLE.sub("", _marked(text))))
    return text.strip()


def sorting_part(text: str) -> str:
    """The text without what its non-sorting marks enclose."""
    return _NOT_SORTING.sub("", _marked(normalize("NFC", text)))


def _marked(text: str) -> str:
    """The text with one form of non-sorting mark."""
    for spelling, mark in _SPELT_MARKS.items():
        text = text.replace(spelling, mark)
    return _ARTICLE_IN_ANGLES.sub(f"{_BEGIN}\\1{_END}", text) if "<<" in text else text


def with_sorting_mark(text: str, mark: str) -> str:
    """The text with an agency's own sign for "sort from here" as a standard mark."""
    before, found, after = text.partition(mark)
    # Inside a word it is a letter, as in an e-mail address.
    if not found or before[-1:].isalnum() or not after[:1].strip():
        return text
    return f"{before}{_END}{after}"


def heading_key(label: str) -> str:
    """The label apart from case and spacing. A space between two words still parts them."""
    return _SPACE_BY_PUNCTUATION.sub("", " ".join(normalize("NFC", label.casefold()).split()))
