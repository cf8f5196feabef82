"""How alike two headings are."""

import re
import unicodedata
from collections.abc import Callable
from difflib import SequenceMatcher
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from unimarc2rdf._mapping.wording import phrase_key, romanized

_QUALIFIERS = re.compile(r"\([^()]*\)|<[^<>]*>")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_NUMBER = re.compile(r"\b(?:\d{1,3}|[IVX]{1,6})\b(?!\.)")
_SHORTEST_WORD = _LONGEST_ENDING = 3
_CORRECTED_YEARS = 2
# From these shares of common letters, a text is taken for another spelling of the other.
_MISSPELT, _ROMANIZED = 0.88, 0.6
# Words that many unrelated headings have in common.
_EMPTY_WORDS = {
    *("the", "and", "for", "les", "des", "une", "aux", "sur", "dans", "pour", "par", "avec"),
    *("der", "die", "das", "und", "del", "della", "dei", "degli", "gli", "los", "las", "dos"),
}


class Likeness(IntEnum):
    NONE = 0
    SOME_WORDS = 1
    UNKNOWN = 2
    """There is no text to compare, or it is in another language or script."""
    NEARLY = 3
    """Apart from endings, spelling, or dates and qualifiers that do not conflict; or a variant."""
    SAME = 4
    """Apart from case, accents and punctuation."""


class _Parts(NamedTuple):
    words: list[str]
    main: list[str]
    """The words that tell most, outside the qualifiers."""
    entry: list[str]
    """The same, before the first comma."""
    forenames: list[str]
    qualifiers: list[str]
    years: list[int]
    numbers: set[str]


def likeness(one: str, other: str, *, of_persons: bool) -> Likeness:
    """Two persons have something in common only through a surname: many share a forename."""
    ours, theirs = _parts(one), _parts(other)
    if sorted(ours.words) == sorted(theirs.words):
        return Likeness.SAME
    least = _MISSPELT if script_of(one) == script_of(other) else _ROMANIZED

    def is_spelt_alike(a: str, b: str) -> bool:
        return a == b or SequenceMatcher(None, a[:200], b[:200]).ratio() >= least

    is_near = is_spelt_alike(" ".join(ours.main), " ".join(theirs.main))
    if of_persons:
        is_same_surname = is_spelt_alike(" ".join(ours.entry), " ".join(theirs.entry))
        is_near = is_near or (is_same_surname and _may_shorten(ours.forenames, theirs.forenames))
        pairs = ((ours.entry, theirs.main), (theirs.entry, ours.main))
        shares = any(any(_found(*pair, is_spelt_alike)) for pair in pairs)
    else:
        found = [*_found(ours.main, theirs.main), *_found(theirs.main, ours.main)]
        is_near, shares = is_near or all(found), any(found)
    if is_near and not _conflict(ours, theirs):
        return Likeness.NEARLY
    return Likeness.SOME_WORDS if is_near or shares else Likeness.NONE


def is_contained(text: str, heading: str, *, of_agents: bool) -> bool:
    """Whether the text says nothing but what the heading does, which may add dates or qualifiers.

    A word may have another ending, or in a name be an initial.
    """

    def is_alike(word: str, other: str) -> bool:
        if of_agents or not word.isalpha():
            return word == other or (word.isalpha() and word == other[0])
        return _is_inflected(word, other)

    is_near = likeness(text, heading, of_persons=of_agents) >= Likeness.NEARLY
    return is_near and all(_found(_parts(text).words, _parts(heading).words, is_alike))


def is_comparable(
    one: str, language: str, other: str, other_language: str, *, of_agents: bool
) -> bool:
    """Whether the two could be expected to share a word. A name is not translated."""
    scripts = {script_of(one), script_of(other)}
    if of_agents:
        return len(scripts) == 1 or scripts == {"LATIN", "CYRILLIC"}
    languages = [each.partition("-")[0] for each in (language, other_language)]
    if {"", "und"}.isdisjoint(languages):
        return len(set(languages)) == 1
    return len(scripts) == 1


@lru_cache(4096)
def _parts(label: str) -> _Parts:
    label = label.replace("[", " ").replace("]", " ")  # They enclose a title that is supplied.
    bare = _QUALIFIERS.sub(" ", label).strip() or label
    entry, _, forenames = bare.partition(",")
    qualifiers = _telling(" ".join(_QUALIFIERS.findall(label)))
    return _Parts(
        words=_words(label),
        main=_telling(bare) or _words(bare),
        entry=_telling(entry) or _words(entry),
        forenames=_words(forenames),
        qualifiers=qualifiers,
        years=list(map(int, _YEAR.findall(label))),
        numbers=set(_NUMBER.findall(bare)),
    )


def _words(text: str) -> list[str]:
    return romanized(phrase_key(text)).split()[:50]


def _telling(text: str) -> list[str]:
    long = (word for word in _words(text) if len(word) >= _SHORTEST_WORD)
    return [word for word in long if word not in _EMPTY_WORDS and not word.isdecimal()]


def _is_inflected(one: str, other: str) -> bool:
    """Whether two words differ only in their endings, as most plurals and cases do."""
    shorter, longer = sorted((len(one), len(other)))
    common = next((place for place in range(shorter) if one[place] != other[place]), shorter)
    return one == other or common >= max(_SHORTEST_WORD, shorter - 1, longer - _LONGEST_ENDING)


def _found(
    words: list[str], among: list[str], is_alike: Callable[[str, str], bool] = _is_inflected
) -> list[bool]:
    return [any(is_alike(word, other) for other in among) for word in words]


def _may_shorten(ours: list[str], theirs: list[str]) -> bool:
    """Whether forenames agree as far as both go: "J." and "Jean Paul"."""
    return all(a.startswith(b) or b.startswith(a) for a, b in zip(ours, theirs, strict=False))


def _conflict(ours: _Parts, theirs: _Parts) -> bool:
    """Whether what tells namesakes apart is in both, and differs: Louis XIV and Louis XVI."""
    gaps = [abs(one - other) for one in ours.years for other in theirs.years]
    has_qualifiers = bool(ours.qualifiers and theirs.qualifiers)
    return (
        min(gaps, default=0) > _CORRECTED_YEARS
        or bool(ours.numbers and theirs.numbers and ours.numbers != theirs.numbers)
        or (has_qualifiers and not any(_found(ours.qualifiers, theirs.qualifiers)))
    )


def script_of(text: str) -> str:
    letter = next(filter(str.isalpha, text), "a")
    return unicodedata.name(letter, "").partition(" ")[0]
