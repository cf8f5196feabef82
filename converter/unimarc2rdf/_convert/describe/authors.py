"""Pair the authors in a name/title heading with their identifiers.

In `240 $3A1$aMarx$bKarl$aEngels$tManifest`, Marx is author 1 and has the identifier A1. Engels is
author 2, and has to be found by his name.
"""

from bisect import bisect
from collections.abc import Iterator

from unimarc2rdf._convert.describe.uses import SubfieldUse, Use
from unimarc2rdf._mapping.fields import NAME_PART_ROLES, SubfieldRule


def author_uses(rules: dict[int, SubfieldRule], *, is_subject: bool) -> Iterator[SubfieldUse]:
    """Yield the uses of the subfields that name or identify the authors in a heading.

    `rules` has each subfield's row by position. A subject string links only to identified authors.
    """
    names, numbers, same_as, titles = (
        [at for at, rule in rules.items() if rule.role == role]
        for role in ("name", "identifier", "same as", "title")
    )
    identified = _owners(numbers, names)
    for at, author in zip(numbers, identified, strict=True):
        yield SubfieldUse(Use.HEADING_LINK_NUMBER, at, author=author)

    before_title = (at for at in rules if at < min(titles, default=0))
    parts = [at for at in before_title if rules[at].role in (*NAME_PART_ROLES, "name")]
    unidentified = set() if is_subject else {bisect(names, at) for at in parts} - {0, *identified}
    for at in sorted({*names, *parts}):
        author = bisect(names, at)
        if author in identified:
            yield SubfieldUse(Use.HEADING_LINK_TEXT, at, rules[at].punctuation, author=author)
        elif author in unidentified and at in parts:
            yield SubfieldUse(Use.AUTHOR, at, rules[at].punctuation, author=author)

    # If the first $o stands before the first name, each $o stands before its name.
    for at in same_as if names else ():
        author = bisect(names, at) + (same_as[0] < names[0])
        if author in (*identified, *unidentified):
            yield SubfieldUse(Use.SAME_AS, at, origin=rules[at].origin, author=author)


def _owners(numbers: list[int], names: list[int]) -> list[int]:
    """Return the author of each `$3`: the next name, unless every name is followed by its `$3`."""
    next_authors = [bisect(names, at) + 1 for at in numbers]
    follow_their_names = len(numbers) == len(names) < max(next_authors, default=0)
    return list(range(1, len(names) + 1)) if follow_their_names else next_authors
