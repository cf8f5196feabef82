"""Interpret identifiers: a record's 001, the other numbers it carries, and the `$3` of a link."""

import re
from typing import NamedTuple

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.agency_numbers import Agencies, Number, without_source
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import Role
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.addresses import CONCEPT, THING, Address
from unimarc2rdf._mapping.lrm import RES

_BARE_NUMBER = re.compile(r"\d+[Xx]?")


class Identity(NamedTuple):
    """The IRIs and the agency of a record, as derived from its 001 and 003."""

    concept: str
    entity: str
    match: str = ""
    agency: str = ""
    """The name of the profile of the record's agency, whose numbers its links also use."""
    number: str = ""
    """The record's number at its agency, without prefix or check character."""
    problems: Problems = ()


class Lookup(NamedTuple):
    role: str
    namespace: str
    lookup: str


class Lookups(NamedTuple):
    lookups: tuple[Lookup, ...]
    former_iri: str = ""
    """The IRI of the concept of a record that was merged into this one, if any."""


class Reference(NamedTuple):
    """What a link's `$3` tells about its target. The defaults describe a plain local number."""

    is_usable: bool = True
    """False if the identifier is absent or faulty, so that it cannot find the target."""
    alias: str = ""
    """Another form of the identifier to look up: the concept's IRI, or the number as a 001."""
    agency: str = ""
    number: str = ""
    """The identifier as a record number of `agency`, without prefix or check character."""
    number_first: bool = False
    """True if the identifier is more likely an agency's number than a local 001."""
    is_foreign: bool = False
    """True if the identifier belongs to another vocabulary, named in `$2`, such as LCSH."""
    concept: str = ""
    """The concept's IRI for a target that is not in the input. `entity` and `match` go with it."""
    entity: str = ""
    match: str = ""
    problems: Problems = ()


_LOCAL, _NONE = Reference(), Reference(is_usable=False)


class Identifiers:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._minter, self._systems = minter, settings.tables.systems
        self._tables = settings.tables
        self._chosen = settings.profile if settings.profile.agency else None
        self.agencies = Agencies(settings)

    def identity(self, identifier: str, url: str) -> Identity:
        number = self.agencies.of_record(identifier, url)
        node = self._minter.of_record(identifier, number)
        if number:
            problems = number.wrong(identifier, "the number is used anyway")
            return Identity(*node, number.profile.name, number.id, problems)
        if not self._chosen:
            return Identity(*node)
        detail = f"The 001 {identifier} is not a record number of the profile {self._chosen.name}."
        return Identity(*node, self._chosen.name, problems=(Problem(codes.NOT_OF_PROFILE, detail),))

    def of_control_field(self, text: str, role: str) -> Lookups:
        """Return the lookups for a 003, 009, system number or OAI-PMH identifier."""
        # An OAI-PMH identifier may end in an agency's number, after a colon.
        endings = [text, *(text[colon.end() :] for colon in re.finditer(":", text))]
        numbers = next(filter(None, map(self._valid_numbers, endings)), [])
        return Lookups((Lookup(role, "", text), *_lookups(numbers, role)))

    def of_subfield(
        self, text: str, source: str, merged_by: str, is_cancelled: bool, agency: str
    ) -> Lookups:
        """Return the lookups for a 033 or 035. A bare number counts only if the heading agrees."""
        role = Role.NEAR if is_cancelled else Role.OTHER
        for number in self._valid_numbers(text) if merged_by else ():
            if number.agency.merged_by.fullmatch(merged_by) and number.profile.name == agency:
                former = Lookup(Role.FORMER, agency, number.id), Lookup(Role.FORMER, "", text)
                return Lookups(former, self._minter.of_number(text, number).concept)
        in_brackets, bare = without_source(text)
        found = [Lookup(Role.NEAR if _BARE_NUMBER.fullmatch(text) else role, "", text)]
        if in_brackets:
            found.append(Lookup(Role.NEAR, "", bare))
        return Lookups((*found, *_lookups(self._valid_numbers(text, source), role)))

    def reference(
        self,
        identifier: str,
        system_code: str,
        own_system: str,
        own_agency: str,
        sources: list[str] | None,
    ) -> Reference:
        """Interpret a link's `$3`, given its `$2` and the linking record's system and agencies."""
        if not identifier:
            return _NONE
        if (":" in identifier or identifier[0] == "<") and (found := self._uri(identifier)):
            return found
        numbers = self.agencies.numbers(identifier)
        if identifier[0] == "(" and self._systems.knows(source := without_source(identifier)[0]):
            system_code = source
        if system_code and not any(number.is_stated for number in numbers):
            is_other = self._systems.name(system_code) != own_system
            if is_other and self._systems.has_own_numbers(system_code):
                return self._foreign(identifier, system_code)
        if not numbers:
            return _LOCAL
        for number in numbers:
            if number.is_stated or number.profile.name == own_agency:
                return self._agencys(identifier, number)
        # A bare number may be any agency's, but only in a local record, not in another agency's.
        numbers = [number for number in numbers if not number.expected_end and not own_agency]
        hinted = [number for number in numbers if number.profile.name in (sources or ())]
        if len(hinted) == 1:
            return self._agencys(identifier, hinted[0])._replace(alias="", number_first=False)
        return (
            Reference(agency=numbers[0].profile.name, number=numbers[0].id) if numbers else _LOCAL
        )

    def _agencys(self, identifier: str, number: Number) -> Reference:
        if problems := number.wrong(identifier, "the link ignores this number"):
            return Reference(is_usable=False, problems=problems)
        node = self._minter.of_number(identifier, number)
        return Reference(
            alias=number.as_001 if node.match else "",
            agency=number.profile.name,
            number=number.id,
            number_first=True,
            **node._asdict(),
        )

    def _foreign(self, identifier: str, system: str) -> Reference:
        _, number = without_source(identifier)
        iri, name = self._systems.iri(system, number), self._systems.name(system)
        node = self._minter.of_another(iri) if iri else self._minter.of_vocabulary(name, identifier)
        return Reference(
            alias=node.concept, is_foreign=True, concept=node.concept, entity=node.entity
        )

    def _uri(self, value: str) -> Reference | None:
        """Interpret a `$3` that holds a URI. Return None if the value is not meant as a URI."""
        uri = value.removeprefix("<").removesuffix(">")
        concept, number = self._minter.concept_of(uri), self.agencies.in_url(uri)
        if number:
            found = self._agencys(uri, number)
            if found.is_usable and concept == self._minter.agency_iri(number):
                node = self._minter.at(concept, number.profile.entity_suffix)
                found = found._replace(concept=concept, entity=node.entity, match="")
            return found._replace(alias=found.alias or concept)
        if self._minter.can_be_target(uri):
            return self._address(concept)
        if "://" in value:
            problem = Problem(codes.BAD_URI, f"{value!r} in $3 is not the URI of a record.")
        elif value[0] == "<":
            problem = Problem(codes.PLACEHOLDER, f"$3 holds the placeholder {value}.")
        else:
            return None
        return Reference(is_usable=False, problems=(problem,))

    def _address(self, entered: str) -> Reference:
        """Interpret a URI of no known agency. The concept keeps it as entered, for stable IRIs."""
        is_ours = self._minter.is_ours(entered)
        address = Address(entered) if is_ours else self._tables.addresses.read(entered, RES)
        is_valid = bool(address.system) and not address.is_mistyped
        iri, entity = address.iri if is_valid else entered, self._minter.of_another(entered).entity
        return Reference(
            alias=iri,
            concept=entered,
            entity=iri if address.names == THING and iri != entered else entity,
            match=iri if address.names == CONCEPT and iri != entered else "",
        )

    def _valid_numbers(self, text: str, source: str = "") -> list[Number]:
        return [each for each in self.agencies.numbers(text, source) if not each.expected_end]


def _lookups(numbers: list[Number], role: str) -> list[Lookup]:
    """Return lookups for agency numbers. If the agency is a guess, the heading must also agree."""
    return [
        Lookup(role if number.is_stated else Role.NEAR, number.profile.name, number.id)
        for number in numbers
    ]
