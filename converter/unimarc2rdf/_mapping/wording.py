"""Compare phrases in records with those in the tables, ignoring case, accents and punctuation."""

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
    """A set of phrases that have the same meaning, each normalized by `phrase_key`."""

    exact: frozenset[str] = frozenset()
    patterns: tuple[str, ...] = ()
    """The phrases that contain the wildcard `*`, which matches any text."""
    excepted: "Wording | None" = None
    """The phrases that must not match, because a library's own row redefines or disables them."""

    def __bool__(self) -> bool:
        return bool(self.exact or self.patterns)

    def fits(self, key: str) -> bool:
        # A substring test first avoids compiling the patterns that cannot match.
        likely = (each for each in self.patterns if all(part in key for part in each.split("*")))
        is_said = key in self.exact or any(fnmatchcase(key, each) for each in likely)
        return is_said and not (self.excepted and self.excepted.fits(key))


def phrase_key(text: str) -> str:
    """Normalize a phrase by removing case, accents, punctuation and remarks in square brackets."""
    text = _REMARK.sub(" ", text.casefold()).replace("œ", "oe")
    if not text.isascii():
        text = "".join(filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text)))
    return " ".join(_WORD.findall(text))


def romanized(key: str) -> str:
    """Transliterate the Russian letters of a normalized phrase into Latin letters."""
    return key.translate(_LATIN)


def read_wording(row: Row, column: str, overruling: Sequence[Row]) -> Wording:
    """Read a row's phrase and its translations, which are in columns such as `phrases_fr`.

    A shipped row loses the phrases that the library's `overruling` rows redefine or disable.
    """
    if not phrase_key(row.required(column)).strip("* "):
        raise row.error(column, "it has no words")
    excepted = wording_of([] if row.is_own else [own[column] for own in overruling])
    return wording_of([row[column], *listed_texts(row, f"{column}s_")])._replace(excepted=excepted)


def listed_texts(row: Row, start: str) -> list[str]:
    """Return the semicolon-separated texts in all of a row's columns whose name has this start."""
    cells = (cell for name, cell in row.cells.items() if name.startswith(start) and cell)
    return [text.strip() for cell in cells for text in cell.split(";")]


def wording_of(texts: list[str]) -> Wording:
    """Build a `Wording` from phrases, skipping any that a spreadsheet turned into `???`."""
    keys = [key for key in map(phrase_key, texts) if key.strip("* ")]
    patterns = tuple(key for key in keys if "*" in key)
    return Wording(frozenset(keys).difference(patterns), patterns)
