"""Measure how alike two headings are, to check a link's text against its target's heading."""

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
# The least similarity at which two texts count as spellings of one: in one script, and in two.
_MISSPELT, _ROMANIZED = 0.88, 0.6
# Words that many unrelated headings have in common.
_STOP_WORDS = {
    *("the", "and", "for", "les", "des", "une", "aux", "sur", "dans", "pour", "par", "avec"),
    *("der", "die", "das", "und", "del", "della", "dei", "degli", "gli", "los", "las", "dos"),
}


class Likeness(IntEnum):
    NONE = 0
    SOME_WORDS = 1
    UNKNOWN = 2
    """The headings cannot be compared: one is empty, or they differ in language or script."""
    NEARLY = 3
    """The headings differ only in endings, spelling, or compatible dates and qualifiers."""
    SAME = 4
    """The headings have the same words, ignoring case, accents, punctuation and word order."""


class _Parts(NamedTuple):
    words: list[str]
    main: list[str]
    """The heading's significant words, without its qualifiers, short words and stop words."""
    entry: list[str]
    """The significant words before the heading's first comma: for a person, the surname."""
    forenames: list[str]
    qualifiers: list[str]
    years: list[int]
    numbers: set[str]


def likeness(one: str, other: str, *, of_persons: bool) -> Likeness:
    """Return how alike two headings are. Russian letters are romanized before they are compared.

    Two persons have something in common only through a surname, because many share a forename:
    "Sand, George" and "Eliot, George" give `NONE`.
    """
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
    """True if every word of a link's text is in the heading, which may add dates or qualifiers.

    A word may have another ending. In an agent's name it must be the same word or its initial.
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
    """True if two headings could share words, given their scripts and, unless names, languages."""
    scripts = {script_of(one), script_of(other)}
    if of_agents:
        return len(scripts) == 1 or scripts == {"LATIN", "CYRILLIC"}
    languages = [each.partition("-")[0] for each in (language, other_language)]
    if {"", "und"}.isdisjoint(languages):
        return len(set(languages)) == 1
    return len(scripts) == 1


@lru_cache(4096)
def _parts(label: str) -> _Parts:
    label = label.replace("[", " ").replace("]", " ")  # Brackets enclose a supplied title.
    bare = _QUALIFIERS.sub(" ", label).strip() or label
    entry, _, forenames = bare.partition(",")
    qualifiers = _significant(" ".join(_QUALIFIERS.findall(label)))
    return _Parts(
        words=_words(label),
        main=_significant(bare) or _words(bare),
        entry=_significant(entry) or _words(entry),
        forenames=_words(forenames),
        qualifiers=qualifiers,
        years=list(map(int, _YEAR.findall(label))),
        numbers=set(_NUMBER.findall(bare)),
    )


def _words(text: str) -> list[str]:
    return romanized(phrase_key(text)).split()[:50]


def _significant(text: str) -> list[str]:
    long = (word for word in _words(text) if len(word) >= _SHORTEST_WORD)
    return [word for word in long if word not in _STOP_WORDS and not word.isdecimal()]


def _is_inflected(one: str, other: str) -> bool:
    """True if two words differ at most in their endings, as "cheval" and "chevaux" do."""
    shorter, longer = sorted((len(one), len(other)))
    common = next((place for place in range(shorter) if one[place] != other[place]), shorter)
    return one == other or common >= max(_SHORTEST_WORD, shorter - 1, longer - _LONGEST_ENDING)


def _found(
    words: list[str], among: list[str], is_alike: Callable[[str, str], bool] = _is_inflected
) -> list[bool]:
    return [any(is_alike(word, other) for other in among) for word in words]


def _may_shorten(ours: list[str], theirs: list[str]) -> bool:
    """True if one list of forenames may be short for the other, as "J." is for "Jean Paul"."""
    return all(a.startswith(b) or b.startswith(a) for a, b in zip(ours, theirs, strict=False))


def _conflict(ours: _Parts, theirs: _Parts) -> bool:
    """True if two headings have conflicting years, numbers or qualifiers: Louis XIV, Louis XVI."""
    gaps = [abs(one - other) for one in ours.years for other in theirs.years]
    has_qualifiers = bool(ours.qualifiers and theirs.qualifiers)
    return (
        min(gaps, default=0) > _CORRECTED_YEARS
        or bool(ours.numbers and theirs.numbers and ours.numbers != theirs.numbers)
        or (has_qualifiers and not any(_found(ours.qualifiers, theirs.qualifiers)))
    )


def script_of(text: str) -> str:
    """Return the script of a text's first letter, such as "LATIN" or "CYRILLIC"."""
    letter = next(filter(str.isalpha, text), "a")
    return unicodedata.name(letter, "").partition(" ")[0]
