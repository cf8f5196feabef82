"""The `tags` column: which fields a row is for."""

import re
from typing import NamedTuple

from unimarc2rdf._mapping.sheet import Row

EXACT = 3


class Tags(NamedTuple):
    """Patterns: `531` is one tag, `5XX` and `53X` are blocks, `X31` is every field of kind 31."""

    patterns: tuple[str, ...]

    def closeness(self, tag: str, kind: str) -> int:
        """The digits of the closest pattern that covers the field; 0 if none does."""
        covering = (tag, f"X{kind}", f"{tag[:2]}X", f"{tag[0]}XX")
        return next((len(each.strip("X")) for each in covering if each in self.patterns), 0)


def read_tags(row: Row) -> Tags:
    words = re.split(r"[\s,]+", row.required("tags").upper())
    patterns = [word.zfill(3) if word.isdigit() else word for word in words]
    for pattern in patterns:
        if not re.fullmatch("[0-9X][0-9][0-9]|[0-9][0-9X]X", pattern):
            raise row.error("tags", f"{pattern!r} is not a tag or a pattern such as 5XX or X31")
    return Tags(tuple(patterns))
