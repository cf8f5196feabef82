"""Recognize an agency's record number, whether it is bare, prefixed (`FRBNF...`) or in a URL."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping import check_characters
from unimarc2rdf._mapping.profiles import Agency, Profile

_WITH_SOURCE = re.compile(r"\(([^()]+)\) *(.+)")


class Number(NamedTuple):
    """An identifier that has been recognized as the record number of a known agency."""

    profile: Profile
    agency: Agency
    id: str
    check: str
    """The correct check character for the number's digits."""
    expected_end: str
    """The correct last character if the identifier was entered with a wrong one, else empty."""
    is_stated: bool
    """True if the agency is certain, because a prefix such as `FRBNF`, a URL or a source names it.

    It is False for bare digits, which only have the shape of the agency's numbers.
    """

    @property
    def as_001(self) -> str:
        return self.agency.identifier.format(id=self.id, check=self.check)

    def wrong(self, value: str, outcome: str) -> Problems:
        if not self.expected_end:
            return ()
        detail = f"The check character of {value} should be {self.expected_end}; {outcome}."
        return (Problem(codes.WRONG_CHECK_CHARACTER, detail),)


def without_source(identifier: str) -> tuple[str, str]:
    """Split `(OCoLC)123` into `OCoLC` and `123`. Without brackets, the source is empty."""
    found = _WITH_SOURCE.fullmatch(identifier)
    return (found[1], found[2]) if found else ("", identifier)


class Agencies:
    def __init__(self, settings: Settings) -> None:
        chosen, known = settings.profile, settings.tables.profiles
        others = [p for name, p in known.items() if name not in (chosen.name, *chosen.extends)]
        self.profiles = [(p, p.agency) for p in (chosen, *others) if p.agency]
        self._chosen = chosen
        # Most identifiers belong to no agency, and one combined pattern rules them out quickly.
        patterns = [p.pattern for _, agency in self.profiles for p in (agency.number, agency.url)]
        either = re.sub(r"\(\?P<\w+>", "(", "|".join((*patterns, r"\(.*")))
        self._may_be_number = re.compile(either, re.IGNORECASE).fullmatch

    def named(self, source: str) -> list[Profile]:
        """Return the profiles of the agencies meant by a code in 801 `$b`, `$2` or brackets."""
        return [
            profile
            for profile, agency in self.profiles
            if agency.source.fullmatch(source) or source.upper() == agency.prefix.upper()
        ]

    def numbers(self, identifier: str, source: str = "") -> list[Number]:
        """Return each agency number that the identifier could be. `source` limits the agency."""
        if not self._may_be_number(identifier):
            return []
        if number := self.in_url(identifier):
            return [number]
        in_brackets, bare = without_source(identifier)
        source = in_brackets or source
        found = list(self._bare(bare))
        if not source:
            return found
        named = self.named(source)
        return [each._replace(is_stated=True) for each in found if each.profile in named]

    def in_url(self, url: str) -> Number | None:
        for profile, agency in self.profiles:
            if match := agency.url.fullmatch(url):
                return _number(profile, agency, match, is_stated=True)
        return None

    def of_record(self, identifier: str, url: str) -> Number | None:
        """Return the agency's number if the 001 or 003 marks the record as a known agency's."""
        for number in self._bare(identifier) if self._may_be_number(identifier) else ():
            is_marked = number.is_stated and number.agency.recognised_by != "url"
            if is_marked or number.profile is self._chosen:
                return number
        for profile, agency in self.profiles if url else ():
            if agency.recognised_by != "identifier" and (match := agency.url.fullmatch(url)):
                return _number(profile, agency, match, is_stated=True)
        return None

    def _bare(self, identifier: str) -> Iterator[Number]:
        for profile, agency in self.profiles:
            if match := agency.number.fullmatch(identifier):
                yield _number(profile, agency, match, is_stated=bool(match["prefix"]))


def _number(profile: Profile, agency: Agency, match: re.Match[str], *, is_stated: bool) -> Number:
    groups = match.groupdict("")
    digits, entered = groups["id"] + groups.get("rest", ""), groups.get("check", "").upper()
    checked = agency.check and digits.isdecimal()
    check = check_characters.CHECKS[agency.check](digits) if checked else entered
    expected = "" if entered in ("", check) else check
    ark_check = groups.get("ark_check", "").lower()
    if ark_check and ark_check != (right := check_characters.ark(digits)):
        expected = right
    return Number(profile, agency, digits, check, expected, is_stated)
