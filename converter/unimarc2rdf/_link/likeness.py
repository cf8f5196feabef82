"""How alike two headings are."""

import re
import unicodedata
from difflib import SequenceMatcher
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from unimarc2rdf._mapping.relationships import phrase_key

_QUALIFIERS = re.compile(r"\([^()]*\)|<[^<>]*>")
_ENDINGS = "aeiousxyаеиоуыюяь"  # Enough to pass over most plurals and cases.
_STEM = 5
_SHORTEST_WORD = 3
_MISSPELT = 0.85
# Words that many unrelated headings have in common.
_EMPTY_WORDS = frozenset(
    [
        "the",
        "and",
        "for",
        "les",
        "des",
        "une",
        "aux",
        "sur",
        "dans",
        "pour",
        "par",
        "avec",
        "der",
        "die",
        "das",
        "und",
        "del",
        "della",
        "dei",
        "degli",
        "gli",
        "los",
        "las",
        "dos",
        "для",
    ]
)


class Likeness(IntEnum):
    NONE = 0
    SOME_WORDS = 1
    UNKNOWN = 2
    """There is no text to compare, or it is in another language or script."""
    NEARLY = 3
    """Apart from dates, qualifiers, endings or spelling, or as a variant."""
    SAME = 4
    """Apart from case, accents and punctuation."""


class _Words(NamedTuple):
    all: list[str]
    main: list[str]
    """The stems of those that tell most, outside the qualifiers."""
    entry: list[str]
    """The same, before the first comma."""
    forenames: list[str]


def likeness(one: str, other: str, *, of_persons: bool) -> Likeness:
    """Two persons have something in common only through a surname: many share a forename."""
    ours, theirs = _words(one), _words(other)
    if sorted(ours.all) == sorted(theirs.all):
        return Likeness.SAME
    spelling = SequenceMatcher(None, " ".join(ours.main)[:200], " ".join(theirs.main)[:200])
    if set(ours.main) == set(theirs.main) or spelling.ratio() >= _MISSPELT:
        return Likeness.NEARLY
    if not of_persons:
        shared = not set(ours.main).isdisjoint(theirs.main)
    elif ours.entry == theirs.entry and _may_shorten(ours.forenames, theirs.forenames):
        return Likeness.NEARLY
    else:
        shared = any(set(a.entry) & set(b.main) for a, b in ((ours, theirs), (theirs, ours)))
    return Likeness.SOME_WORDS if shared else Likeness.NONE


def is_comparable(one: str, language: str, other: str, other_language: str) -> bool:
    """Whether the two could be expected to share a word. An empty language may be any."""
    languages = {each.partition("-")[0] for each in (language, other_language)} - {"", "und"}
    return len(languages) < 2 and _script(one) == _script(other)


@lru_cache(4096)
def _words(label: str) -> _Words:
    label = label.replace("[", " ").replace("]", " ")  # They enclose a title that is supplied.
    bare = _QUALIFIERS.sub(" ", label).strip() or label
    entry, _, forenames = bare.partition(",")
    return _Words(
        phrase_key(label).split(), _stems(bare), _stems(entry), phrase_key(forenames).split()
    )


def _stems(text: str) -> list[str]:
    words = phrase_key(text).split()
    long = [w for w in words if len(w) >= _SHORTEST_WORD and w not in _EMPTY_WORDS]
    telling = [word for word in long if not word.isdecimal()] or words
    return [max(word.rstrip(_ENDINGS), word[:_SHORTEST_WORD], key=len)[:_STEM] for word in telling]


def _may_shorten(ours: list[str], theirs: list[str]) -> bool:
    """Whether forenames agree as far as both go: "J." and "Jean Paul"."""
    return all(a.startswith(b) or b.startswith(a) for a, b in zip(ours, theirs, strict=False))


def _script(text: str) -> str:
    letter = next(filter(str.isalpha, text), "a")
    return unicodedata.name(letter, "").partition(" ")[0]
