"""Mint the IRIs of the graph. Published graphs depend on them, so these rules never change."""

from typing import NamedTuple
from urllib.parse import quote

import polars as pl

from unimarc2rdf._convert.describe.agency_numbers import Number
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._mapping import check_characters
from unimarc2rdf._rdf.iris import digest, is_iri


class Node(NamedTuple):
    concept: str
    entity: str
    match: str = ""
    """The agency's IRI for the record, if the concept is minted under the base instead."""


class Minter:
    def __init__(self, settings: Settings) -> None:
        chosen, known = settings.profile, settings.tables.profiles
        self._base = settings.base
        self._reserved = tuple(f"{self._base}{name}/" for name in ("scheme", "nomen", "statement"))
        self._delegates = {chosen, *(known[name] for name in chosen.delegates)}
        local = known["generic"] if chosen.agency and chosen.agency.own_iris else chosen
        self._suffix = local.entity_suffix
        self._template = self.at(local.concept.replace("{base}", self._base))
        self._suffixes = tuple({p.entity_suffix for p in (chosen, *known.values())} - {""})

    def local(self, identifier: str) -> Node:
        text, template = encoded(identifier), self._template
        return Node(template.concept.replace("{id}", text), template.entity.replace("{id}", text))

    def of_record(self, identifier: str, number: Number | None) -> Node:
        """Return a record's IRIs: the agency's if the profile says so, else under the base."""
        if not number or not number.agency.own_iris:
            return self.local(identifier)
        if number.profile in self._delegates:
            return self.at(self.agency_iri(number), number.profile.entity_suffix)
        match = "" if number.expected_end else self.agency_iri(number)
        return self.local(identifier)._replace(match=match)

    def of_number(self, entered: str, number: Number) -> Node:
        """Return the IRIs that the record with this agency number would get if it were input."""
        return self.of_record(number.as_001 if number.agency.own_iris else entered, number)

    def at(self, concept: str, suffix: str | None = None) -> Node:
        suffix = self._suffix if suffix is None else suffix
        if "#" in concept:  # An IRI has one fragment at most.
            suffix = suffix.replace("#", "/")
        return Node(concept, concept + suffix)

    def of_another(self, concept: str) -> Node:
        """Return the IRIs for a concept cited by IRI. A minted entity is always under our base."""
        node = self.at(concept)
        if self.is_ours(concept) or node.entity == concept:
            return node
        return Node(concept, f"{self._base}entity/{digest(concept)}")

    def is_ours(self, iri: str) -> bool:
        start = self._template.concept.partition("{id}")[0]
        return iri.startswith((self._base, start or self._base))

    def agency_iri(self, number: Number) -> str:
        template = number.profile.concept
        ark_check = check_characters.ark(number.id) if "{ark_check}" in template else ""
        return template.format(
            base=self._base, id=encoded(number.id), check=number.check, ark_check=ark_check
        )

    def heading(self, kind: str, key: str, *distinctions: str) -> Node:
        """Return the IRIs hashed from a heading. `distinctions` separate things that share it."""
        return self.at("-".join((f"{self._base}heading/{digest(f'{kind} {key}')}", *distinctions)))

    def other_record(self, concept: str, *distinctions: str) -> Node:
        """Return new IRIs for a record whose identifier collides with a different record's."""
        return self.at(f"{self._base}record/{digest(' '.join((concept, *distinctions)))}")

    def of_vocabulary(self, system: str, number: str) -> Node:
        """Return IRIs under the base for a number in a vocabulary whose IRI pattern is unknown."""
        return self.at(f"{self._base}vocabulary/{encoded(system)}/{encoded(number)}")

    def scheme(self, code: str) -> str:
        return f"{self._base}scheme/{encoded(code)}" if code else self._base

    def nomen(self, content: str) -> str:
        return f"{self._base}nomen/{digest(content)}"

    def statement(self, content: str) -> str:
        return f"{self._base}statement/{digest(content)}"

    def can_be_target(self, uri: str) -> bool:
        """True if a link may point at this IRI: it is valid, and no scheme, nomen or statement."""
        reserved = uri == self._base or uri.startswith(self._reserved)
        return not reserved and is_iri(uri)

    def concept_of(self, iri: str) -> str:
        """Return the IRI without an entity suffix such as `#entity`, which gives its concept."""
        for suffix in self._suffixes:
            iri = iri.removesuffix(suffix.replace("#", "/") if "#" in self._base else suffix)
        return iri


def document_iris(concept: pl.Expr) -> pl.Expr:
    """Return an IRI for the record as a document, for concepts that are also their entities.

    The record of `http://www.idref.fr/02731667X/id` is `http://www.idref.fr/02731667X`.
    """
    return (
        pl.when(concept.str.ends_with("/id"))
        .then(concept.str.strip_suffix("/id"))
        .when(concept.str.contains("#", literal=True))
        .then(concept + "/record")
        .otherwise(concept + "#record")
    )


def encoded(text: str) -> str:
    if text.isalnum() and text.isascii():
        return text
    # "." and ".." would be read as relative path segments.
    return quote(text, safe="") if text.strip(".") else text.replace(".", "%2E")
