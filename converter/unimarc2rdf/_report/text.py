"""Shorten record text for the report, and split it so each piece keeps its writing direction."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePath

from unimarc2rdf._system.plain_text import printable

_SUBFIELD = re.compile(r"(\$[^\s$<])")
_QUOTATION = re.compile("(?<=“)([^“”]+)(?=”)")
_FIRST_WORD, _LAST_WORD = re.compile(r"^\S{0,12} "), re.compile(r" \S{0,12}$")
_LONGEST_FILE_NAME = 80


def clipped(text: str, longest: int) -> str:
    """Make a text printable, and cut its middle if too long: the end has dates and qualifiers."""
    if len(text) > 2 * longest:
        text = text[:longest] + text[-longest:]
    text = printable(text)
    if len(text) <= longest:
        return text
    end = longest // 3
    head, tail = text[: longest - end - 5], text[-end:]
    return f"{_LAST_WORD.sub('', head)} […] {_FIRST_WORD.sub('', tail)}"


def subfields(field: str) -> list[str]:
    """Split a field into its tag with the indicators, and then alternating codes and values."""
    return _SUBFIELD.split(field)


def quotations(message: str) -> list[str]:
    """Split a message into alternating pieces: the tool's words, and the text quoted in “ ”."""
    return _QUOTATION.split(message)


def file_names(paths: Iterable[str]) -> dict[str, str]:
    """Map each path to its file name, or to the whole path if two files have the same name."""
    names = {path: PurePath(path).name for path in paths}
    uses = Counter(names.values())
    return {
        path: clipped(name if uses[name] == 1 else path, _LONGEST_FILE_NAME)
        for path, name in names.items()
    }
