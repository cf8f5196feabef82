"""The punctuation between the parts of a label. Hashed IRIs depend on it, so it never changes."""

from collections.abc import Iterable

from unimarc2rdf._mapping.fields import PUNCTUATION

_BRACKETS, _DASHES = PUNCTUATION["brackets"], PUNCTUATION["dashes"]
_FULL_STOP = PUNCTUATION["full stop"]


def label_of(parts: Iterable[tuple[str, str]]) -> str:
    """Join pairs of punctuation and text into a label, such as "Kim (film ; 1950)".

    Adjacent qualifiers share one pair of brackets. Punctuation already in a text is not doubled.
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
    """Return a qualifier without the brackets or separators that were entered around it."""
    text = qualifier.strip(",;: ")
    if text.endswith((").", ">.")):
        text = text[:-1]
    if text.startswith("<") and text.endswith(">"):  # SBN puts qualifiers in angle brackets.
        return text[1:-1].strip()
    opened, closed = text.count("("), text.count(")")
    if text.startswith("(") and opened == closed == 1 and text.endswith(")"):
        return text[1:-1].strip()
    if opened == closed:
        return text
    return (text.removeprefix("(") if opened > closed else text.removesuffix(")")).strip()
