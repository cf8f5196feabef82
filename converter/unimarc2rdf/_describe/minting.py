"""Every IRI that we mint, and what an identifier in a record or a link stands for."""

import re
from typing import NamedTuple
from urllib.parse import quote

from unimarc2rdf._describe import codes
from unimarc2rdf._iris import digest, is_iri
from unimarc2rdf._mapping import check_characters
from unimarc2rdf._mapping.profiles import Agency, Profile
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._tables.cases import Problems


class Node(NamedTuple):
    concept: str
    entity: str
    match: str = ""
    """The agency's IRI, where the concept is not that."""


class Identity(NamedTuple):
    """What a record's 001 and 003 make of it."""

    concept: str
    entity: str
    match: str = ""
    agency: str = ""
    """The profile whose numbers the record's links use."""
    number: str = ""
    """The record's number at that agency."""
    local_iri: str = ""
    """What its 001 gives under the base, where the concept is the agency's."""
    problems: Problems = ()


class Reference(NamedTuple):
    """What a `$3` names."""

    iri: str = ""
    """The concept that it is as a URI, or as a local number."""
    concept: str = ""
    """With `entity` and `match`, the node for a target outside the input. Empty if the identifier
    cannot be relied on, so that the field's heading must decide."""
    entity: str = ""
    match: str = ""
    agency: str = ""
    number: str = ""
    """The identifier as that agency's."""
    number_first: bool = False
    """Whether it is more surely the agency's number than a local one."""
    problems: Problems = ()


class Number(NamedTuple):
    """An identifier read as an agency's."""

    profile: Profile
    agency: Agency
    id: str
    check: str
    """What the check character should be."""
    sound: bool
    prefixed: bool

    def wrong(self, value: str, outcome: str) -> Problems:
        detail = f"{value} should end in {self.check}; {outcome}."
        return (Problem(codes.WRONG_CHECK_CHARACTER, detail),)


class Minter:
    def __init__(self, settings: Settings) -> None:
        chosen, known = settings.profile, settings.tables.profiles
        self._base = settings.base
        self._reserved = tuple(f"{self._base}{name}/" for name in ("scheme", "nomen", "statement"))
        self._chosen = chosen if chosen.agency else None
        others = [p for name, p in known.items() if name not in (chosen.name, *chosen.extends)]
        self.agencies = [(p, p.agency) for p in (chosen, *others) if p.agency]
        # Most identifiers are no agency's, and one test says so.
        patterns = "|".join(agency.number.pattern for _, agency in self.agencies)
        self._is_number = re.compile(re.sub(r"\(\?P<\w+>", "(", patterns), re.IGNORECASE).fullmatch
        self._minting = {chosen, *(known[name] for name in chosen.delegates)}
        local = known["generic"] if chosen.agency else chosen
        self._suffix = local.entity_suffix
        self._local_template = self._node(local.concept.replace("{base}", self._base))
        self._suffixes = tuple({p.entity_suffix for p in (chosen, *known.values())} - {""})

    def identity(self, identifier: str, url: str) -> Identity:
        local = self._local(identifier)
        number = (url or self._is_number(identifier)) and self._own_number(identifier, url)
        if not number:
            if not self._chosen:
                return Identity(*local)
            detail = f"{identifier} is not a number of the profile {self._chosen.name}."
            problem = Problem(codes.NOT_OF_PROFILE, detail)
            return Identity(*local, agency=self._chosen.name, problems=(problem,))
        problems = (
            () if number.sound else number.wrong(identifier, "its digits are used as they are")
        )
        if number.profile in self._minting:
            node, local_iri = self._agency_node(number), local.concept
        else:
            node = local._replace(match=self._agency_iri(number) if number.sound else "")
            local_iri = ""
        return Identity(*node, number.profile.name, number.id, local_iri, problems)

    def reference(self, identifier: str, own_agency: str, sources: list[str] | None) -> Reference:
        """`own_agency` is the linking record's. `sources` are the agencies that its 801 names."""
        if not identifier:
            return Reference()
        if (":" in identifier or identifier[0] == "<") and (found := self._uri(identifier)):
            return found
        local = self._local(identifier)
        if not self._is_number(identifier):
            return Reference(local.concept, *local)
        numbers = self._numbers(identifier)
        for number in numbers:
            if number.prefixed or number.profile.name == own_agency:
                if not number.sound:
                    problems = number.wrong(identifier, "the link does not rely on it")
                    return Reference(local.concept, problems=problems)
                node = self._agency_node(number)
                iri = node.concept if node.match else local.concept
                return Reference(iri, *node, number.profile.name, number.id, number_first=True)
        # A bare number in a local record. Another agency's records have only their own.
        numbers = [number for number in numbers if number.sound and not own_agency]
        if not numbers:
            return Reference(local.concept, *local)
        hinted = [number for number in numbers if number.profile.name in (sources or ())]
        number = hinted[0] if len(hinted) == 1 else numbers[0]
        node = self._agency_node(number) if len(hinted) == 1 else local
        return Reference(local.concept, *node, number.profile.name, number.id)

    def heading(self, kind: str, key: str, *distinctions: str) -> Node:
        """The node of a heading. `distinctions` tell apart several things with that heading."""
        return self._node(
            "-".join((f"{self._base}heading/{digest(f'{kind} {key}')}", *distinctions))
        )

    def scheme(self, code: str) -> str:
        return f"{self._base}scheme/{_encoded(code)}" if code else self._base

    def nomen(self, content: str) -> str:
        return f"{self._base}nomen/{digest(content)}"

    def statement(self, content: str) -> str:
        return f"{self._base}statement/{digest(content)}"

    def can_be_target(self, uri: str) -> bool:
        """Whether it is an IRI, and not one of our schemes, nomens or statement nodes."""
        reserved = uri == self._base or uri.startswith(self._reserved)
        return not reserved and is_iri(uri)

    def concept_of(self, iri: str) -> str:
        """The concept's IRI if this is one of an entity as we mint them; else the IRI itself."""
        for suffix in self._suffixes:
            iri = iri.removesuffix(suffix.replace("#", "/") if "#" in self._base else suffix)
        return iri

    def _uri(self, value: str) -> Reference | None:
        """None if the value is not meant as a URI."""
        uri = value.removeprefix("<").removesuffix(">")
        if self.can_be_target(uri):
            concept = self.concept_of(uri)
            for profile, agency in self.agencies:
                if match := agency.url.fullmatch(uri):
                    number = _number(profile, agency, match)
                    own = concept == self._agency_iri(number)
                    node = self._node(concept, profile.entity_suffix if own else None)
                    return Reference(concept, *node, profile.name, number.id)
            return Reference(concept, *self._node(concept))
        if "://" in value:
            problem = Problem(codes.BAD_URI, f"{value!r} in $3 is not the URI of a record.")
        elif value[0] == "<":
            problem = Problem(codes.PLACEHOLDER, f"{value} names no record.")
        else:
            return None
        return Reference(problems=(problem,))

    def _own_number(self, identifier: str, url: str) -> Number | None:
        for number in self._numbers(identifier):
            named = number.prefixed and number.agency.recognised_by == "identifier"
            if named or number.profile is self._chosen:
                return number
        for profile, agency in self.agencies:
            if url and agency.recognised_by == "url" and (match := agency.url.fullmatch(url)):
                return _number(profile, agency, match)
        return None

    def _numbers(self, value: str) -> list[Number]:
        numbers = []
        for profile, agency in self.agencies:
            if match := agency.number.fullmatch(value):
                numbers.append(_number(profile, agency, match))
        return numbers

    def _local(self, identifier: str) -> Node:
        text, template = _encoded(identifier), self._local_template
        return Node(template.concept.replace("{id}", text), template.entity.replace("{id}", text))

    def _node(self, concept: str, suffix: str | None = None) -> Node:
        suffix = self._suffix if suffix is None else suffix
        if "#" in concept:  # An IRI has one fragment at most.
            suffix = suffix.replace("#", "/")
        return Node(concept, concept + suffix)

    def _agency_iri(self, number: Number) -> str:
        template = number.profile.concept
        ark_check = check_characters.ark(number.id) if "{ark_check}" in template else ""
        return template.format(
            base=self._base, id=_encoded(number.id), check=number.check, ark_check=ark_check
        )

    def _agency_node(self, number: Number) -> Node:
        if number.profile in self._minting:
            return self._node(self._agency_iri(number), number.profile.entity_suffix)
        identifier = number.agency.identifier.format(id=number.id, check=number.check)
        return self._local(identifier)._replace(match=self._agency_iri(number))


def _number(profile: Profile, agency: Agency, match: re.Match[str]) -> Number:
    groups = match.groupdict()
    digits, keyed = groups["id"] or "", (groups.get("check") or "").upper()
    checked = agency.check and digits.isdecimal()
    check = check_characters.CHECKS[agency.check](digits) if checked else keyed
    return Number(profile, agency, digits, check, keyed in ("", check), bool(groups.get("prefix")))


def _encoded(text: str) -> str:
    if text.isalnum() and text.isascii():
        return text
    # "." and ".." would be read as path steps.
    return quote(text, safe="") if text.strip(".") else text.replace(".", "%2E")
