"""Read the `tags` column of a mapping table, which says which fields a row applies to."""

import re

from unimarc2rdf._mapping.sheet import Row, listed

EXACT = 3


# Tag patterns: `531` is one tag, `5XX` and `53X` are blocks, `X31` is every field of kind 31.
Tags = tuple[str, ...]


def patterns_of(tag: str, kind: str) -> dict[str, int]:
    """Return the tag patterns that cover a field, most specific first, with their digit counts."""
    return {tag: EXACT, f"X{kind}": 2, f"{tag[:2]}X": 2, f"{tag[0]}XX": 1}


def read_tags(row: Row) -> Tags:
    words = listed(row.required("tags").upper())
    patterns = [word.zfill(3) if word.isdigit() else word for word in words]
    for pattern in patterns:
        if not re.fullmatch("[0-9X][0-9][0-9]|[0-9][0-9X]X", pattern):
            raise row.error("tags", f"{pattern!r} is not a tag or a pattern such as 5XX or X31")
    return tuple(patterns)
