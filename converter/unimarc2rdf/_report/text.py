"""Record text cut to size, and split so that each piece keeps its own writing direction."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePath

from unimarc2rdf._system.plain_text import printable

_SUBFIELD = re.compile(r"(\$[^\s$<])")
_QUOTATION = re.compile("(?<=“)([^“”]+)(?=”)")
_FIRST_WORD, _LAST_WORD = re.compile(r"^\S{0,12} "), re.compile(r" \S{0,12}$")
_NON_SORTING = {0x88: "≠NSB≠", 0x98: "≠NSB≠", 0x89: "≠NSE≠", 0x9C: "≠NSE≠"}
_LONGEST_FILE_NAME = 80


def clipped(text: str, longest: int) -> str:
    """Printable text without its middle if it is too long: the end holds dates and qualifiers."""
    if len(text) > 2 * longest:
        text = text[:longest] + text[-longest:]
    text = printable(text)
    if len(text) <= longest:
        return text
    end = longest // 3
    head, tail = text[: longest - end - 5], text[-end:]
    return f"{_LAST_WORD.sub('', head)} […] {_FIRST_WORD.sub('', tail)}"


def with_visible_marks(field: str) -> str:
    """The field with its non-sorting marks as the manual prints them."""
    return field.translate(_NON_SORTING)


def subfields(field: str) -> list[str]:
    """Tag and indicators, then codes and values in turn."""
    return _SUBFIELD.split(field)


def quotations(message: str) -> list[str]:
    """Our words and the quoted headings in turn."""
    return _QUOTATION.split(message)


def file_names(paths: Iterable[str]) -> dict[str, str]:
    """Each path by its last part, unless another path ends in the same."""
    names = {path: PurePath(path).name for path in paths}
    uses = Counter(names.values())
    return {
        path: clipped(name if uses[name] == 1 else path, _LONGEST_FILE_NAME)
        for path, name in names.items()
    }
