"""Identifiers in other systems (010, 033, 822) as `owl:sameAs` and SKOS matches."""

import re

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batches import Batch
from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._iris import is_iri
from unimarc2rdf._mapping.check_characters import CHECKS
from unimarc2rdf._mapping.matches import Match
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings


def add_matches(settings: Settings, chunk: Descriptions, batches: list[Batch]) -> None:
    for batch in batches:
        rows = [row for row in settings.tables.matches if batch.layout.rule.closeness(row.tags)]
        for index in batch.layout.values:
            for number, value in zip(batch.numbers, batch.texts(index), strict=True):
                found, place = _statement(rows, value), chunk.places[number]
                if isinstance(found, Problem):
                    chunk.report(number, [found])
                    continue
                name, iri = found
                if iri in (chunk.concepts[place], chunk.entities[place]):
                    continue
                subject = chunk.of_concept if name.startswith("skos:") else chunk.of_entity
                subject[place][f"{settings.terms[name]} {iri}"] = number
                if name == "owl:sameAs":
                    chunk.identities[place].append(iri)


def first_match(rows: list[Match], value: str) -> tuple[Match, re.Match[str]] | None:
    return next(((row, found) for row in rows if (found := row.pattern.fullmatch(value))), None)


def _statement(rows: list[Match], value: str) -> tuple[str, str] | Problem:
    row, found = first_match(rows, value) or (None, None)
    if not row or not found or not is_iri(iri := found.expand(row.iri)):
        return Problem(codes.BAD_URI, f"{value!r} is no identifier that matches.csv knows.")
    if row.check:
        number = "".join(found.groups(""))
        if not number[:-1].isdecimal() or CHECKS[row.check](number[:-1]) != number[-1]:
            detail = f"{value} is not a valid {row.name}, and is left out."
            return Problem(codes.WRONG_CHECK_CHARACTER, detail)
    return row.property, f"<{iri}>"
