"""Words as the tables give them and as records do, compared apart from their spelling."""

import re
import unicodedata
from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import filterfalse
from typing import NamedTuple

from unimarc2rdf._mapping.sheet import Row

_REMARK, _WORD = re.compile(r"\[[^][]*\]"), re.compile(r"[\w*]+")
_LATIN = str.maketrans(
    dict(zip("абвгдезиклмнопрстуфыэ", "abvgdeziklmnoprstufye", strict=True))
    | {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "iu", "я": "ia"}
    | {"ъ": "", "ь": ""}
)


class Wording(NamedTuple):
    """The ways to say one thing, each as a `phrase_key`."""

    exact: frozenset[str] = frozenset()
    patterns: tuple[str, ...] = ()
    """`*` in these stands for anything."""
    excepted: "Wording | None" = None
    """Those to which the library gives another meaning, or none."""

    def __bool__(self) -> bool:
        return bool(self.exact or self.patterns)

    def fits(self, key: str) -> bool:
        # Looking for the words first saves compiling each pattern.
        likely = (each for each in self.patterns if all(part in key for part in each.split("*")))
        is_said = key in self.exact or any(fnmatchcase(key, each) for each in likely)
        return is_said and not (self.excepted and self.excepted.fits(key))


def phrase_key(text: str) -> str:
    """A phrase without case, accents, punctuation or remarks in square brackets."""
    text = _REMARK.sub(" ", text.casefold()).replace("œ", "oe")
    if not text.isascii():
        text = "".join(filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text)))
    return " ".join(_WORD.findall(text))


def romanized(key: str) -> str:
    """A `phrase_key` with Latin letters for the Russian ones."""
    return key.translate(_LATIN)


def read_wording(row: Row, column: str, overruling: Sequence[Row]) -> Wording:
    """Read the text in this column, and those in its column for each language (`phrases_fr`).

    A shipped row loses the texts that the library's `overruling` rows give another meaning.
    """
    if not phrase_key(row.required(column)).strip("* "):
        raise row.error(column, "it has no words")
    excepted = wording_of([] if row.is_own else [own[column] for own in overruling])
    return wording_of([row[column], *listed_texts(row, f"{column}s_")])._replace(excepted=excepted)


def listed_texts(row: Row, start: str) -> list[str]:
    """From the columns whose names start so. A cell parts its texts by semicolons."""
    cells = (cell for name, cell in row.cells.items() if name.startswith(start) and cell)
    return [text.strip() for cell in cells for text in cell.split(";")]


def wording_of(texts: list[str]) -> Wording:
    """A text that a spreadsheet has turned into question marks fits nothing."""
    keys = [key for key in map(phrase_key, texts) if key.strip("* ")]
    patterns = tuple(key for key in keys if "*" in key)
    return Wording(frozenset(keys).difference(patterns), patterns)
