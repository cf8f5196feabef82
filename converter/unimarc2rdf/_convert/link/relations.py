"""One link's properties, from its coding and the classes at its ends."""

from typing import NamedTuple

from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.roles import CREATED_BY, Roles, roles_of
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import ASSOCIATED, Lrm
from unimarc2rdf._mapping.relationships import (
    SAYS_NO_MORE,
    Further,
    Phrase,
    Relationship,
    coded_positions,
)
from unimarc2rdf._mapping.relators import Relator
from unimarc2rdf._mapping.tables import Tables

RELATED = "related"
HIERARCHY = ("broader", "narrower")
WHOLE, PART = "whole", "part"


class Coding(NamedTuple):
    """All that decides a link's properties, apart from the other links between its two nodes."""

    tag: str
    indicator_2: str
    control: str
    phrase: str
    has_phrase: bool
    """Whether it has one, known or not, that says more than "see also"."""
    is_doubted: bool
    is_doubted_author: bool
    relators: tuple[str, ...]
    practice: str
    field_class: str
    """What the field takes its target for."""
    source_class: str
    target_class: str
    source_kind: str
    target_kind: str


class Relation(NamedTuple):
    """A property is empty where its layer is off or the tables give none."""

    skos: str
    skos_row: Relationship | None
    is_one_person: bool
    """Whether the two ends are names of one person."""
    problems: list[Problem]
    lrm: str = ""
    lrm_row: Relationship | Phrase | Relator | None = None
    further: tuple[Further, ...] = ()
    """The plainer properties, and with `--rda` the finer one."""
    is_undecided: bool = False
    """Whether `$5` leaves open which end is the whole."""
    phrase: Phrase | None = None
    """One that names the LRM property."""
    overruled: str = ""
    """The LRM property of a phrase that was not written because its code says otherwise."""
    roles: Roles | None = None
    has_unknown_phrase: bool = False
    is_weakened: bool = False
    """Whether that phrase took away the property of the tag."""


class _Choice(NamedTuple):
    """Among the rows for one code or for the tag."""

    row: Relationship
    lrm: str
    misfit: str
    """A property that the guard refused, if no other sharp one took its place."""


def relation_of(coding: Coding, direction: str, settings: Settings) -> Relation:
    """`direction` is what a disputed code points at, if that has been decided."""
    tables = settings.tables
    coded = [*coded_positions(coding.control), (None, "")]
    choices = [c for each in coded if (c := _choice(coding, *each, tables))]
    with_skos = (choice.row for choice in choices if choice.row.skos)
    skos_row = min(with_skos, key=lambda row: row.skos == RELATED, default=None)
    skos, problems = _skos(skos_row.skos if skos_row and settings.skos else "", coding, tables)
    is_one_person = any(choice.row.effect == "one person" for choice in choices)
    is_unknown = coding.has_phrase and not (coding.phrase or coding.is_doubted)
    relation = Relation(skos, skos_row, is_one_person, problems, has_unknown_phrase=is_unknown)
    if settings.lrm:
        relation = _with_lrm(relation, coding, choices, direction, settings)
    is_creation = relation.lrm.removesuffix("i") in CREATED_BY.values()
    if coding.is_doubted or (coding.is_doubted_author and is_creation):
        return _in_doubt(relation, coding)
    return relation


def _with_lrm(
    relation: Relation, coding: Coding, choices: list[_Choice], direction: str, settings: Settings
) -> Relation:
    """A code comes before a phrase, and a phrase before the tag, even if it is not understood."""
    tables, lrm, problems = settings.tables, settings.tables.lrm, relation.problems
    source, target = coding.source_class, coding.target_class
    phrases = [
        row
        for row in (tables.phrases if coding.phrase else ())
        if row.lrm and row.wording.fits(coding.phrase) and _applies(row, source, target, lrm)
        if lrm.fits(row.lrm, source, target)
    ]
    has_unknown_phrase = coding.has_phrase and not phrases and not coding.is_doubted
    best = min((c for c in choices if c.lrm), key=lambda c: c.lrm == ASSOCIATED, default=None)
    row: Relationship | Phrase | Relator | None = best.row if best else None
    name, is_undecided, is_weakened = best.lrm if best else "", False, False
    if phrases and (not best or name == ASSOCIATED or not best.row.code):
        row, name = phrases[0], phrases[0].lrm
    elif best and name != ASSOCIATED and best.row.effect == "whole or part":
        name, is_undecided = _whole_or_part(best.row, phrases, direction, settings)
    elif best and has_unknown_phrase and not best.row.code and best.row.effect != SAYS_NO_MORE:
        name, is_weakened = ASSOCIATED, name != ASSOCIATED

    misfit = next(
        (c.misfit for c in choices if c.misfit and (c.row.code or name == ASSOCIATED)), ""
    )
    if misfit:
        ends = f"{lrm.terms[source].label} to {lrm.terms[target].label}"
        problems.append(Problem(codes.DOMAIN_RANGE, f"{lrm.phrase(misfit)} cannot join {ends}."))
    # A phrase that only adds a further property to R1 has no quarrel with a sharper code.
    fitting = (
        p
        for p in phrases
        if p.lrm == name or (p.lrm == ASSOCIATED and p.further and best and best.row.code)
    )
    agreeing, overruled = next(fitting, None), ""
    if phrases and not agreeing:
        detail = f"The phrase means {lrm.phrase(phrases[0].lrm)}, the code {lrm.phrase(name)}."
        problems.append(Problem(codes.PHRASE_CONTRADICTS, detail))
        if best and (best.row.status == "inferred" or is_undecided):
            name, is_undecided, overruled = ASSOCIATED, False, phrases[0].lrm
    roles = roles_of(coding.relators, source, target, name, tables)
    if roles.lrm != name and not (roles.creator and (misfit or overruled)):
        name, row, agreeing = roles.lrm, roles.creator or row, None
    problems += roles.problems
    further = _further(choices, agreeing, name, problems)
    if agreeing and settings.rda:
        further.append(agreeing.rda)
    return relation._replace(
        lrm=name,
        lrm_row=row,
        further=tuple(further),
        is_undecided=is_undecided,
        phrase=agreeing,
        overruled=overruled,
        roles=roles,
        has_unknown_phrase=has_unknown_phrase,
        is_weakened=is_weakened and name == ASSOCIATED and not roles.relators,
    )


def _further(
    choices: list[_Choice], phrase: Phrase | None, lrm: str, problems: list[Problem]
) -> list[Further]:
    """Those of the rows whose LRM property holds, unless code and phrase point opposite ways."""
    found = [c.row.further for c in choices if c.row.further and c.row.lrm in (lrm, ASSOCIATED)]
    if not phrase or not phrase.further:
        return found
    if any(map(phrase.further.opposes, found)):
        problems.append(Problem(codes.PHRASE_CONTRADICTS, "The two point opposite ways."))
        return []
    return [*found, phrase.further]


def _in_doubt(relation: Relation, coding: Coding) -> Relation:
    """Whatever the codes say, the two are only related."""
    skos, lrm = relation.skos and RELATED, relation.lrm and ASSOCIATED
    problems, roles = relation.problems, relation.roles
    if (skos, lrm) != (relation.skos, relation.lrm) or relation.further:
        sign = "phrase" if coding.is_doubted else "name or its qualifier"
        problems = [
            *problems,
            Problem(
                codes.DOUBTED_LINK,
                f"The {sign} doubts or denies the link, so the two are only related.",
            ),
        ]
    if roles:
        roles = roles._replace(relators=[each for each in roles.relators if not each.creates])
    return Relation(skos, relation.skos_row, False, problems, lrm, relation.lrm_row, roles=roles)


def _skos(skos: str, coding: Coding, tables: Tables) -> tuple[str, list[Problem]]:
    """A hierarchy only where classes.csv allows it: a person is no narrower term of a body."""
    if skos not in HIERARCHY:
        return skos, []
    ends = [(coding.source_kind, coding.source_class), (coding.target_kind, coding.target_class)]
    (_, narrower), (code, broader) = ends if skos == "broader" else reversed(ends)
    kind = tables.kinds.get(code)
    # With a subdivision, a heading is a subject of any kind.
    if not kind or kind.lrm_class != broader or narrower in (kind.narrower_classes or [narrower]):
        return skos, []
    detail = f"A {tables.lrm.terms[narrower].label} is no narrower term of a {kind.name}."
    return RELATED, [Problem(codes.NO_HIERARCHY, detail)]


def _applies(row: Relationship | Phrase, source: str, target: str, lrm: Lrm) -> bool:
    return lrm.is_a(source, row.heading) and lrm.is_a(target, row.target)


def _choice(coding: Coding, position: int | None, code: str, tables: Tables) -> _Choice | None:
    """The first row whose conditions hold and whose property passes the guard."""
    source, target = coding.source_class, coding.target_class
    rows = [
        row
        for row in tables.rows_for(tables.fields[coding.tag], position, code, coding.practice)
        if _applies(row, source, target, tables.lrm)
        if not row.indicator_2 or coding.indicator_2 in row.indicator_2
    ]
    for row in rows:
        if not row.lrm or tables.lrm.fits(row.lrm, source, target):
            weaker = row is not rows[0] and row.lrm in ("", ASSOCIATED)
            return _Choice(row, row.lrm, rows[0].lrm if weaker else "")
    return _Choice(rows[0], ASSOCIATED, rows[0].lrm) if rows else None


def _whole_or_part(
    row: Relationship, phrases: list[Phrase], direction: str, settings: Settings
) -> tuple[str, bool]:
    """The property, and whether the profile, the phrase and the agency all leave it undecided."""
    whole = row.lrm
    part, fixed = settings.tables.lrm.terms[whole].inverse, settings.profile.xxe_points_at
    if fixed in (WHOLE, PART):
        return whole if fixed == WHOLE else part, False
    if phrases and phrases[0].lrm in (whole, part):
        return phrases[0].lrm, False
    if row.agency:
        return whole, False
    return part if direction == PART else whole, True


def is_expressed(
    coding: Coding, relation: Relation, skos: str, lrm: str, settings: Settings
) -> bool:
    """Whether the properties as written say all that the `$5` does."""
    tables = settings.tables
    said: list[object] = []
    if skos == relation.skos and skos not in ("", RELATED):
        said.append(relation.skos_row)
    if lrm == relation.lrm and lrm not in ("", ASSOCIATED):
        said.append(relation.lrm_row)
    return all(
        any(
            row in said or row.effect in (SAYS_NO_MORE, "suppress")
            for row in tables.rows_for(tables.fields[coding.tag], position, code, coding.practice)
        )
        for position, code in coded_positions(coding.control)
    )
