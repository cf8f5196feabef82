"""Every IRI that we mint, and the names by which a link can find a record.

A name is a concept's IRI, an agency's number as `bnf:11937299`, or a heading's kind and key.
"""

import re
from typing import NamedTuple
from urllib.parse import quote

from unimarc2rdf._describe import codes
from unimarc2rdf._iris import digest, is_iri
from unimarc2rdf._mapping import check_characters
from unimarc2rdf._mapping.profiles import Agency, Profile
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings

# Concept, entity, and the agency's IRI where the concept is not that.
Node = tuple[str, str, str]
# The first and the second name to look for, and the node for when neither is in the input.
Reference = tuple[str, str, Node | None]
NO_REFERENCE: Reference = "", "", None


class Number(NamedTuple):
    """An identifier read as an agency's."""

    profile: Profile
    agency: Agency
    id: str
    check: str
    """What the check character should be."""
    sound: bool
    prefixed: bool

    @property
    def name(self) -> str:
        return f"{self.profile.name}:{self.id}"

    def wrong(self, value: str, outcome: str) -> Problem:
        detail = f"{value} should end in {self.check}; {outcome}."
        return Problem(codes.WRONG_CHECK_CHARACTER, detail)


class Minter:
    def __init__(self, settings: Settings) -> None:
        chosen, known = settings.profile, settings.tables.profiles
        self._base = settings.base
        self._reserved = tuple(f"{self._base}{name}/" for name in ("scheme", "nomen", "statement"))
        self._chosen = chosen if chosen.agency else None
        others = [p for name, p in known.items() if name not in (chosen.name, *chosen.extends)]
        self._agencies = [(p, p.agency) for p in (chosen, *others) if p.agency]
        # Most identifiers are no agency's, and one test says so.
        patterns = "|".join(agency.number.pattern for _, agency in self._agencies)
        self._is_number = re.compile(re.sub(r"\(\?P<\w+>", "(", patterns), re.IGNORECASE).fullmatch
        self._minting = {chosen, *(known[name] for name in chosen.delegates)}
        local = known["generic"] if chosen.agency else chosen
        self._suffix = local.entity_suffix
        concept, entity, _ = self._node(f"<{local.concept.replace('{base}', self._base)}>")
        self._around_concept, self._around_entity = concept.split("{id}"), entity.split("{id}")
        self._suffixes = tuple({p.entity_suffix for p in (chosen, *known.values())} - {""})

    def record(
        self, identifier: str, url: str, problems: list[Problem]
    ) -> tuple[Node, list[str], Profile | None]:
        """A record's node, its other names, and the agency whose numbers its links use."""
        local = self._local(identifier)
        number = (url or self._is_number(identifier)) and self._own_number(identifier, url)
        if not number:
            if self._chosen:
                detail = f"{identifier} is not a number of the profile {self._chosen.name}."
                problems.append(Problem(codes.NOT_OF_PROFILE, detail))
            return local, [], self._chosen
        if not number.sound:
            problems.append(number.wrong(identifier, "its digits are used as they are"))
        if number.profile in self._minting:
            return self._agency_node(number), [number.name, local[0]], number.profile
        node = (*local[:2], self._agency_iri(number) if number.sound else "")
        return node, [number.name], number.profile

    def reference(
        self,
        value: str,
        agency: Profile | None,
        sources: tuple[Profile, ...],
        problems: list[Problem],
    ) -> Reference:
        """What a `$3` names. Without a node, the field's heading must decide.

        `agency` is the linking record's own. `sources` are those that its 801 names.
        """
        if ":" in value or value[0] == "<":
            reference = self._uri_reference(value, problems)
            if reference:
                return reference
        own = self._local(value)
        local, numbers = own[0], self._is_number(value) and self._numbers(value)
        if not numbers:
            return local, "", own
        for number in numbers:
            if number.prefixed or number.profile is agency:
                if not number.sound:
                    problems.append(number.wrong(value, "the link does not rely on it"))
                    return local, "", None
                node = self._agency_node(number)
                return number.name, node[0] if node[2] else local, node
        # A bare number in a local record. Another agency's records have only their own.
        numbers = [number for number in numbers if number.sound and not agency]
        hinted = [number for number in numbers if number.profile in sources]
        if len(hinted) == 1:
            return local, hinted[0].name, self._agency_node(hinted[0])
        return local, numbers[0].name if numbers else "", own

    def heading(self, name: str) -> Node:
        return self._node(f"<{self._base}heading/{digest(name.encode())}>")

    def scheme(self, code: str) -> str:
        return f"<{self._base}scheme/{_encoded(code)}>" if code else f"<{self._base}>"

    def nomen(self, entity: str, category: str, label: str) -> str:
        return f"<{self._base}nomen/{digest(f'{entity} {category} {label}'.encode())}>"

    def statement(self, content: bytes) -> bytes:
        return f"<{self._base}statement/{digest(content)}>".encode()

    def can_be_target(self, uri: str) -> bool:
        """Whether it is an IRI, and not one of our schemes, nomens or statement nodes."""
        reserved = uri == self._base or uri.startswith(self._reserved)
        return not reserved and is_iri(uri)

    def concept_of(self, iri: str) -> str:
        """The concept's IRI if this is one of an entity as we mint them; else the IRI itself."""
        for suffix in self._suffixes:
            iri = iri.removesuffix(suffix.replace("#", "/") if "#" in self._base else suffix)
        return f"<{iri}>"

    def agencies_named(self, source: str) -> tuple[Profile, ...]:
        return tuple(p for p, agency in self._agencies if agency.source.fullmatch(source))

    def _uri_reference(self, value: str, problems: list[Problem]) -> Reference | None:
        uri = value.removeprefix("<").removesuffix(">")
        if self.can_be_target(uri):
            concept = self.concept_of(uri)
            for profile, agency in self._agencies:
                if match := agency.url.fullmatch(uri):
                    number = _number(profile, agency, match)
                    own = concept == self._agency_iri(number)
                    node = self._node(concept, profile.entity_suffix if own else None)
                    return concept, number.name, node
            return concept, self._local(value)[0], self._node(concept)
        if "://" in value:
            problems.append(Problem(codes.BAD_URI, f"{value!r} in $3 is not the URI of a record."))
        elif value[0] == "<":
            problems.append(Problem(codes.PLACEHOLDER, f"{value} names no record."))
        else:
            return None
        return NO_REFERENCE

    def _own_number(self, identifier: str, url: str) -> Number | None:
        for number in self._numbers(identifier):
            named = number.prefixed and number.agency.recognised_by == "identifier"
            if named or number.profile is self._chosen:
                return number
        for profile, agency in self._agencies:
            if url and agency.recognised_by == "url" and (match := agency.url.fullmatch(url)):
                return _number(profile, agency, match)
        return None

    def _numbers(self, value: str) -> list[Number]:
        numbers = []
        for profile, agency in self._agencies:
            if match := agency.number.fullmatch(value):
                numbers.append(_number(profile, agency, match))
        return numbers

    def _local(self, identifier: str) -> Node:
        join = _encoded(identifier).join
        return join(self._around_concept), join(self._around_entity), ""

    def _node(self, concept: str, suffix: str | None = None) -> Node:
        suffix = self._suffix if suffix is None else suffix
        if "#" in concept:  # An IRI has one fragment at most.
            suffix = suffix.replace("#", "/")
        return concept, f"{concept[:-1]}{suffix}>", ""

    def _agency_iri(self, number: Number) -> str:
        template = number.profile.concept
        ark_check = check_characters.ark(number.id) if "{ark_check}" in template else ""
        iri = template.format(
            base=self._base, id=_encoded(number.id), check=number.check, ark_check=ark_check
        )
        return f"<{iri}>"

    def _agency_node(self, number: Number) -> Node:
        if number.profile in self._minting:
            return self._node(self._agency_iri(number), number.profile.entity_suffix)
        identifier = number.agency.identifier.format(id=number.id, check=number.check)
        return *self._local(identifier)[:2], self._agency_iri(number)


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
