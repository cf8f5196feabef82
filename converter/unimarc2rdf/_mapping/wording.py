"""Words as the tables give them and as records do, compared apart from their spelling."""

import re
import unicodedata
from fnmatch import fnmatchcase
from typing import NamedTuple

from unimarc2rdf._mapping.sheet import Row

_LATIN = str.maketrans(
    dict(zip("абвгдезиклмнопрстуфыэ", "abvgdeziklmnoprstufye", strict=True))
    | {"ж": "zh", "х": "kh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "shch", "ю": "iu", "я": "ia"}
    | {"ъ": "", "ь": ""}
)


class Wording(NamedTuple):
    key: str
    """A `phrase_key`, in which `*` stands for anything."""

    def fits(self, key: str) -> bool:
        # Looking for the words first saves compiling a pattern for each row.
        return all(part in key for part in self.key.split("*")) and fnmatchcase(key, self.key)


def phrase_key(text: str) -> str:
    """A phrase without case, accents, punctuation or remarks in square brackets."""
    text = re.sub(r"\[[^][]*\]", " ", text.casefold()).replace("œ", "oe")
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[\w*]+", "".join(letters)))


def romanized(key: str) -> str:
    """A `phrase_key` with Latin letters for the Russian ones."""
    return key.translate(_LATIN)


def read_wording(row: Row, column: str) -> Wording:
    key = phrase_key(row.required(column))
    if not key.strip("* "):
        raise row.error(column, "it has no words")
    return Wording(key)
