"""One link's properties, from its coding and the classes at its ends."""

from typing import NamedTuple

from unimarc2rdf._link import codes
from unimarc2rdf._mapping.lrm import ASSOCIATED, Lrm
from unimarc2rdf._mapping.relationships import Phrase, Relationship, coded_positions
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings

RELATED = "related"
WHOLE, PART = "whole", "part"


class Coding(NamedTuple):
    """All that decides a link's properties, apart from the other links between its two nodes."""

    tag: str
    indicator_2: str
    control: str
    phrase: str
    field_class: str
    """What the field takes its target for."""
    source_class: str
    target_class: str


class Relation(NamedTuple):
    """A property is empty where its layer is off or the tables give none."""

    skos: str
    lrm: str
    rda: tuple[str, str]
    """The finer property and its inverse."""
    skos_row: Relationship | None
    lrm_row: Relationship | Phrase | None
    whole: str
    """The property for a target that is the whole, if the direction is still to be decided."""
    phrase: Phrase | None
    """One that names the LRM property."""
    problems: list[Problem]


class _Choice(NamedTuple):
    """Among the rows for one code or for the tag."""

    row: Relationship
    lrm: str
    misfit: str
    """A property that the guard refused, if no other sharp one took its place."""


def relation_of(coding: Coding, direction: str, settings: Settings) -> Relation:
    """A code comes before a phrase, and a phrase before the tag.

    `direction` is what a disputed code points at, if that has been decided.
    """
    tables, lrm = settings.tables, settings.tables.lrm
    source, target = coding.source_class, coding.target_class
    coded = [*coded_positions(coding.control), (None, "")]
    choices = [c for each in coded if (c := _choice(coding, *each, tables))]
    with_skos = (choice.row for choice in choices if choice.row.skos)
    skos_row = min(with_skos, key=lambda row: row.skos == RELATED, default=None)
    skos = skos_row.skos if skos_row and settings.skos else ""
    if not settings.lrm:
        return Relation(skos, "", ("", ""), skos_row, None, "", None, [])

    phrases = [
        row
        for row in tables.phrases
        if row.pattern.fullmatch(coding.phrase) and _applies(row, source, target, lrm)
        if lrm.fits(row.lrm, source, target)
    ]
    best = min((c for c in choices if c.lrm), key=lambda c: c.lrm == ASSOCIATED, default=None)
    row: Relationship | Phrase | None = best.row if best else None
    name, whole = best.lrm if best else "", ""
    if phrases and (not best or name == ASSOCIATED or not best.row.code):
        row, name = phrases[0], phrases[0].lrm
    elif best and name != ASSOCIATED and best.row.effect == "whole or part":
        name, whole = _whole_or_part(name, phrases, direction, settings)

    problems = []
    misfit = next(
        (c.misfit for c in choices if c.misfit and (c.row.code or name == ASSOCIATED)), ""
    )
    if misfit:
        ends = f"{lrm.terms[source].label} to {lrm.terms[target].label}"
        problems.append(Problem(codes.DOMAIN_RANGE, f"{lrm.phrase(misfit)} cannot join {ends}."))
    agreeing = next((phrase for phrase in phrases if phrase.lrm == name), None)
    if phrases and not agreeing:
        detail = f"The phrase means {lrm.phrase(phrases[0].lrm)}, the code {lrm.phrase(name)}."
        problems.append(Problem(codes.PHRASE_CONTRADICTS, detail))
    rda = (agreeing.rda, agreeing.rda_inverse) if agreeing and settings.rda else ("", "")
    return Relation(skos, name, rda, skos_row, row, whole, agreeing, problems)


def _applies(row: Relationship | Phrase, source: str, target: str, lrm: Lrm) -> bool:
    return lrm.is_a(source, row.heading) and lrm.is_a(target, row.target)


def _choice(coding: Coding, position: int | None, code: str, tables: Tables) -> _Choice | None:
    """The first row whose conditions hold and whose property passes the guard."""
    source, target = coding.source_class, coding.target_class
    rows = [
        row
        for row in tables.rows_for(tables.fields[coding.tag], position, code)
        if _applies(row, source, target, tables.lrm)
        if not row.indicator_2 or coding.indicator_2 in row.indicator_2
    ]
    for row in rows:
        if not row.lrm or tables.lrm.fits(row.lrm, source, target):
            weaker = row is not rows[0] and row.lrm in ("", ASSOCIATED)
            return _Choice(row, row.lrm, rows[0].lrm if weaker else "")
    return _Choice(rows[0], ASSOCIATED, rows[0].lrm) if rows else None


def _whole_or_part(
    whole: str, phrases: list[Phrase], direction: str, settings: Settings
) -> tuple[str, str]:
    """The property, and `whole` again unless the profile or the phrase has settled it."""
    part, fixed = settings.tables.lrm.terms[whole].inverse, settings.profile.xxe_points_at
    if fixed in (WHOLE, PART):
        return whole if fixed == WHOLE else part, ""
    if phrases and phrases[0].lrm in (whole, part):
        return phrases[0].lrm, ""
    return part if direction == PART else whole, whole


def is_expressed(
    coding: Coding, relation: Relation, skos: str, lrm: str, settings: Settings
) -> bool:
    """Whether the properties as written say all that the `$5` does."""
    tables = settings.tables
    said: list[Relationship | Phrase | None] = []
    if skos == relation.skos and skos not in ("", RELATED):
        said.append(relation.skos_row)
    if lrm == relation.lrm and lrm not in ("", ASSOCIATED):
        said.append(relation.lrm_row)
    return all(
        any(
            row in said or row.effect in ("says no more", "suppress")
            for row in tables.rows_for(tables.fields[coding.tag], position, code)
        )
        for position, code in coded_positions(coding.control)
    )
