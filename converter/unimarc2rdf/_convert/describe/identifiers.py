"""What an identifier stands for: a record's own, its others, and the `$3` of a link."""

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
    """What a record's 001 and 003 make of it."""

    concept: str
    entity: str
    match: str = ""
    agency: str = ""
    """The profile whose numbers the record's links use."""
    number: str = ""
    """The record's number at that agency."""
    problems: Problems = ()


class Lookup(NamedTuple):
    role: str
    namespace: str
    lookup: str


class Lookups(NamedTuple):
    lookups: tuple[Lookup, ...]
    former_iri: str = ""
    """The concept of a record that was merged into this one."""


class Reference(NamedTuple):
    """What a `$3` names. The defaults are those of a plain local number."""

    is_usable: bool = True
    """If not, the field's heading must decide."""
    alias: str = ""
    """What to ask for in place of the identifier as keyed: its concept, or its form as a 001."""
    agency: str = ""
    number: str = ""
    """The identifier as that agency's."""
    number_first: bool = False
    """Whether it is more surely the agency's number than a local one."""
    is_foreign: bool = False
    """Whether it is a number of the vocabulary that `$2` names, and not of the catalogue."""
    concept: str = ""
    """With `entity` and `match`, the node for a target outside the input."""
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
            problems = number.wrong(identifier, "its digits are used as they are")
            return Identity(*node, number.profile.name, number.id, problems)
        if not self._chosen:
            return Identity(*node)
        detail = f"{identifier} is not a number of the profile {self._chosen.name}."
        return Identity(*node, self._chosen.name, problems=(Problem(codes.NOT_OF_PROFILE, detail),))

    def of_control_field(self, text: str, role: str) -> Lookups:
        """A 003, a 009, a system number, or an OAI-PMH identifier, which may end in a number."""
        endings = [text, *(text[colon.end() :] for colon in re.finditer(":", text))]
        numbers = next(filter(None, map(self._sound_numbers, endings)), [])
        return Lookups((Lookup(role, "", text), *_lookups(numbers, role)))

    def of_subfield(
        self, text: str, source: str, merged_by: str, is_cancelled: bool, agency: str
    ) -> Lookups:
        """A number in 033 or 035. One that could be any system's needs the heading to agree."""
        role = Role.NEAR if is_cancelled else Role.OTHER
        for number in self._sound_numbers(text) if merged_by else ():
            if number.agency.merged_by.fullmatch(merged_by) and number.profile.name == agency:
                former = Lookup(Role.FORMER, agency, number.id), Lookup(Role.FORMER, "", text)
                return Lookups(former, self._minter.of_number(text, number).concept)
        in_brackets, bare = without_source(text)
        found = [Lookup(Role.NEAR if _BARE_NUMBER.fullmatch(text) else role, "", text)]
        if in_brackets:
            found.append(Lookup(Role.NEAR, "", bare))
        return Lookups((*found, *_lookups(self._sound_numbers(text, source), role)))

    def reference(
        self,
        identifier: str,
        system_code: str,
        own_system: str,
        own_agency: str,
        sources: list[str] | None,
    ) -> Reference:
        """`system_code` is the field's `$2`. The rest is from the record that links."""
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
        # A bare number in a local record. Another agency's records have only their own.
        numbers = [number for number in numbers if not number.expected_end and not own_agency]
        hinted = [number for number in numbers if number.profile.name in (sources or ())]
        if len(hinted) == 1:
            return self._agencys(identifier, hinted[0])._replace(alias="", number_first=False)
        return (
            Reference(agency=numbers[0].profile.name, number=numbers[0].id) if numbers else _LOCAL
        )

    def _agencys(self, identifier: str, number: Number) -> Reference:
        if problems := number.wrong(identifier, "the link does not rely on it"):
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
        """None if the value is not meant as a URI."""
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
            problem = Problem(codes.PLACEHOLDER, f"{value} names no record.")
        else:
            return None
        return Reference(is_usable=False, problems=(problem,))

    def _address(self, keyed: str) -> Reference:
        """The concept is the URI as keyed, since released graphs have that."""
        is_ours = self._minter.is_ours(keyed)
        address = Address(keyed) if is_ours else self._tables.addresses.read(keyed, RES)
        is_sound = bool(address.system) and not address.is_mistyped
        iri, entity = address.iri if is_sound else keyed, self._minter.of_another(keyed).entity
        return Reference(
            alias=iri,
            concept=keyed,
            entity=iri if address.names == THING and iri != keyed else entity,
            match=iri if address.names == CONCEPT and iri != keyed else "",
        )

    def _sound_numbers(self, text: str, source: str = "") -> list[Number]:
        return [each for each in self.agencies.numbers(text, source) if not each.expected_end]


def _lookups(numbers: list[Number], role: str) -> list[Lookup]:
    """A number is only perhaps an agency's if nothing says that it is."""
    return [
        Lookup(role if number.is_stated else Role.NEAR, number.profile.name, number.id)
        for number in numbers
    ]
