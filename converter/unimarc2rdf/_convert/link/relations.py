"""Choose the properties of one link from its field and the classes of its two ends.

`LRM_STEPS`, at the end of this file, is the order in which the LRM property is chosen. Afterwards
`outcomes.py` compares the link with the other links between the same two records.
"""

from typing import NamedTuple

from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.roles import CREATED_BY, Roles, roles_of
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Code, Problem
from unimarc2rdf._mapping.lrm import ASSOCIATED, PERSON, Lrm
from unimarc2rdf._mapping.relationships import (
    SAYS_NO_MORE,
    WHOLE_OR_PART,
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
    """The facts that decide a link's properties, apart from other links between its two nodes."""

    tag: str
    indicator_2: str
    control: str
    phrase: str
    has_phrase: bool
    """True if the link has a phrase, known or not, that says more than "see also"."""
    is_doubted: bool
    is_doubted_author: bool
    relators: tuple[str, ...]
    practice: str
    field_class: str
    """The LRM class that the link's field implies for its target, such as Work for a 531."""
    source_class: str
    target_class: str
    source_kind: str
    target_kind: str


class Relation(NamedTuple):
    """The properties chosen for a link so far. A layer that is switched off has none."""

    skos: str = ""
    skos_row: Relationship | None = None
    lrm: str = ""
    lrm_row: Relationship | Phrase | Relator | None = None
    further: tuple[Further, ...] = ()
    """Properties that are written beside the LRM one, such as `schema:spouse`."""
    roles: Roles | None = None
    phrase: Phrase | None = None
    """The link's row of phrases.csv, if the link has a phrase and it agrees with `lrm`."""
    overruled: str = ""
    """The LRM property of a phrase that is not written because the `$5` code contradicts it."""
    misfit: str = ""
    """An LRM property that is not written because it cannot join the classes of the two ends."""
    is_one_person: bool = False
    """True if the two ends are names of one person."""
    is_undecided: bool = False
    """True if the field does not say which end is the whole and which is the part."""
    has_unknown_phrase: bool = False
    is_weakened: bool = False
    """True if the LRM property is R1 only because the phrase is not understood."""
    problems: Problems = ()

    @property
    def is_specific(self) -> bool:
        """True if the LRM property says more than R1, "is associated with"."""
        return self.lrm not in ("", ASSOCIATED)

    @property
    def if_several(self) -> Further:
        """The property that replaces the LRM one if a place has several broader places."""
        row = self.lrm_row
        if not (self.is_specific and isinstance(row, Relationship)):
            return Further()
        return Further(row.if_several, row.if_several, row.origin)

    def with_problem(self, code: Code, detail: str) -> "Relation":
        return self._replace(problems=(*self.problems, Problem(code, detail)))


class _Choice(NamedTuple):
    """The row of relationships.csv that applies to one `$5` code, or to the tag."""

    row: Relationship
    lrm: str
    misfit: str
    """The property that the code asks for, if it cannot join the two classes and R1 stands in."""


class _Link(NamedTuple):
    """A link, with the rows of the mapping tables that apply to it."""

    coding: Coding
    direction: str
    """`WHOLE` or `PART`: what `$5xxe` points at if the field itself does not say."""
    choices: list[_Choice]
    """The choice for each code in `$5`, from left to right, and last the choice for the tag."""
    phrases: list[Phrase]
    settings: Settings


def relation_of(coding: Coding, direction: str, settings: Settings) -> Relation:
    tables = settings.tables
    codes_and_tag = [*coded_positions(coding.control), (None, "")]
    choices = [choice for each in codes_and_tag if (choice := _choice(coding, *each, tables))]
    link = _Link(coding, direction, choices, _phrases(coding, tables), settings)
    is_known = bool(link.phrases if settings.lrm else coding.phrase)
    relation = Relation(
        is_one_person=any(choice.row.effect == "one person" for choice in choices),
        has_unknown_phrase=coding.has_phrase and not is_known and not coding.is_doubted,
    )
    for step in (_with_skos, *(LRM_STEPS if settings.lrm else [_in_doubt])):
        relation = step(relation, link)
    return relation


def _choice(coding: Coding, position: int | None, code: str, tables: Tables) -> _Choice | None:
    """Take the first row whose conditions hold and whose property fits the two classes."""
    rows = [
        row
        for row in tables.rows_for(tables.fields[coding.tag], position, code, coding.practice)
        if _applies(row, coding, tables.lrm)
        if not row.indicator_2 or coding.indicator_2 in row.indicator_2
    ]
    for row in rows:
        if not row.lrm or tables.lrm.fits(row.lrm, coding.source_class, coding.target_class):
            weaker = row is not rows[0] and row.lrm in ("", ASSOCIATED)
            return _Choice(row, row.lrm, rows[0].lrm if weaker else "")
    return _Choice(rows[0], ASSOCIATED, rows[0].lrm) if rows else None


def _phrases(coding: Coding, tables: Tables) -> list[Phrase]:
    """Find the rows of phrases.csv that have the link's phrase and fit its two classes."""
    return [
        row
        for row in (tables.phrases if coding.phrase else ())
        if row.lrm and row.wording.fits(coding.phrase) and _applies(row, coding, tables.lrm)
        if tables.lrm.fits(row.lrm, coding.source_class, coding.target_class)
    ]


def _applies(row: Relationship | Phrase, coding: Coding, lrm: Lrm) -> bool:
    return lrm.is_a(coding.source_class, row.heading) and lrm.is_a(coding.target_class, row.target)


def _with_skos(relation: Relation, link: _Link) -> Relation:
    """The first code that says more than `related` gives the SKOS property: `550 $5g` is broader.

    A hierarchy is written only where classes.csv allows it. A person is no narrower term of a body.
    """
    coding, tables = link.coding, link.settings.tables
    rows = (choice.row for choice in link.choices if choice.row.skos)
    row = min(rows, key=lambda row: row.skos == RELATED, default=None)
    relation = relation._replace(skos=row.skos if row and link.settings.skos else "", skos_row=row)
    if relation.skos not in HIERARCHY:
        return relation
    ends = [(coding.source_kind, coding.source_class), (coding.target_kind, coding.target_class)]
    (_, narrower), (code, broader) = ends if relation.skos == "broader" else reversed(ends)
    kind = tables.kinds.get(code)
    # A heading with a subdivision is a subject, which anything can be narrower than.
    if not kind or kind.lrm_class != broader or narrower in (kind.narrower_classes or [narrower]):
        return relation
    detail = f"No {tables.lrm.terms[narrower].label} can be a narrower term of this {kind.name}."
    return relation._replace(skos=RELATED).with_problem(codes.NO_HIERARCHY, detail)


def _by_code(relation: Relation, link: _Link) -> Relation:
    """The first code in `$5` that says more than R1 decides: `531 $5xxa` gives R22."""
    coded = (choice for choice in link.choices if choice.row.code and choice.lrm)
    best = min(coded, key=lambda choice: choice.lrm == ASSOCIATED, default=None)
    return relation._replace(lrm=best.lrm, lrm_row=best.row) if best else relation


def _by_phrase(relation: Relation, link: _Link) -> Relation:
    """If no `$5` code is specific, a known phrase decides: `531 $pIs adaptation of` gives R22."""
    if relation.is_specific or not link.phrases:
        return relation
    return relation._replace(lrm=link.phrases[0].lrm, lrm_row=link.phrases[0])


def _by_tag(relation: Relation, link: _Link) -> Relation:
    """If no code or phrase decides, the tag does: `501 $aStoker` gives R5, "was created by".

    An unknown phrase might deny what the tag says, so `501 $0Muse$aStoker` gives only R1.
    """
    tag = next((choice for choice in link.choices if not choice.row.code and choice.lrm), None)
    if not tag or relation.is_specific or link.phrases or (relation.lrm and tag.lrm == ASSOCIATED):
        return relation
    relation = relation._replace(lrm=tag.lrm, lrm_row=tag.row)
    if relation.has_unknown_phrase and tag.row.effect not in (SAYS_NO_MORE, WHOLE_OR_PART):
        return relation._replace(lrm=ASSOCIATED, is_weakened=relation.is_specific)
    return relation


def _whole_or_part(relation: Relation, link: _Link) -> Relation:
    """`531 $5xxe` may point at the whole or at a part.

    The profile decides first, then the phrase, then an agency's row, and last `direction.py`.
    """
    row, fixed = relation.lrm_row, link.settings.profile.xxe_points_at
    if not (relation.is_specific and isinstance(row, Relationship) and row.effect == WHOLE_OR_PART):
        return relation
    to_target = {WHOLE: row.lrm, PART: link.settings.tables.lrm.terms[row.lrm].inverse}
    if fixed in to_target:
        return relation._replace(lrm=to_target[fixed])
    if link.phrases and link.phrases[0].lrm in to_target.values():
        return relation._replace(lrm=link.phrases[0].lrm)
    if row.agency:
        return relation
    return relation._replace(lrm=to_target[link.direction], is_undecided=True)


def _report_misfit(relation: Relation, link: _Link) -> Relation:
    """Report a property that did not fit: `531 $5xxa` in a person's record cannot be R22."""
    lrm, coding = link.settings.tables.lrm, link.coding
    for choice in link.choices:
        if choice.misfit and (choice.row.code or relation.lrm == ASSOCIATED):
            source = lrm.terms[coding.source_class].label
            target = lrm.terms[coding.target_class].label
            detail = f"{lrm.phrase(choice.misfit)} cannot join {source} to {target}."
            return relation._replace(misfit=choice.misfit).with_problem(codes.DOMAIN_RANGE, detail)
    return relation


def _compare_with_phrase(relation: Relation, link: _Link) -> Relation:
    """Report a phrase that contradicts the code, as in `531 $5xxa$pHas part`.

    A code whose meaning is specified keeps its property. One whose meaning is inferred gives R1.
    """
    for phrase in link.phrases:
        # A phrase such as "Spouse" only adds a further property, and so agrees with any code.
        if phrase.lrm == relation.lrm or (phrase.lrm == ASSOCIATED and phrase.further):
            return relation._replace(phrase=phrase)
    if not link.phrases or not isinstance(relation.lrm_row, Relationship):
        return relation
    lrm, meant = link.settings.tables.lrm, link.phrases[0].lrm
    detail = f"The phrase means {lrm.phrase(meant)}, but the code means {lrm.phrase(relation.lrm)}."
    if relation.lrm_row.status == "inferred" or relation.is_undecided:
        relation = relation._replace(lrm=ASSOCIATED, is_undecided=False, overruled=meant)
    return relation.with_problem(codes.PHRASE_CONTRADICTS, detail)


def _by_role(relation: Relation, link: _Link) -> Relation:
    """`$4` says whether an agent is a creator: `500 $4070` gives R5, and `501 $4650` only R1."""
    coding, tables = link.coding, link.settings.tables
    roles = roles_of(
        coding.relators, coding.source_class, coding.target_class, relation.lrm, tables
    )
    # A field that has contradicted itself is not trusted to name a creator.
    is_distrusted = roles.creator and (relation.misfit or relation.overruled)
    if roles.lrm != relation.lrm and not is_distrusted:
        row = roles.creator or relation.lrm_row
        relation = relation._replace(lrm=roles.lrm, lrm_row=row, phrase=None)
    return relation._replace(
        roles=roles,
        is_weakened=relation.is_weakened and not roles.relators,
        problems=(*relation.problems, *roles.problems),
    )


def _add_further(relation: Relation, link: _Link) -> Relation:
    """Add the further properties of the codes and the phrase: `500 $5xxxe` adds `schema:spouse`.

    An unknown phrase may narrow the code, so `500 $5xxxg$0Godfather` gives no `schema:parent`.
    """
    rows = (choice.row for choice in link.choices if choice.row.lrm in (relation.lrm, ASSOCIATED))
    further, phrase = [row.further for row in rows if row.further], relation.phrase
    if further and relation.has_unknown_phrase and not relation.is_specific:
        return relation._replace(is_weakened=True)
    # Between two persons, the code and the phrase must name the same kinship.
    is_kinship = link.coding.source_class == link.coding.target_class == PERSON
    if phrase and (said := phrase.further):
        if any(said.opposes(each) or (is_kinship and each[:2] != said[:2]) for each in further):
            detail = "The phrase and the code give different relationships, so neither is written."
            further, relation = [], relation.with_problem(codes.PHRASE_CONTRADICTS, detail)
        else:
            further.append(said)
    if phrase and link.settings.rda:
        further.append(phrase.rda)
    return relation._replace(further=tuple(further))


def _in_doubt(relation: Relation, link: _Link) -> Relation:
    """Doubt overrules all the other steps: `501 $0Attributed to` gives R1 and `skos:related`."""
    coding, roles = link.coding, relation.roles
    is_creation = relation.lrm.removesuffix("i") in CREATED_BY.values()
    if not (coding.is_doubted or (coding.is_doubted_author and is_creation)):
        return relation
    weak = Relation(
        skos=relation.skos and RELATED,
        skos_row=relation.skos_row,
        lrm=relation.lrm and ASSOCIATED,
        lrm_row=relation.lrm_row,
        roles=roles and roles._replace(relators=[r for r in roles.relators if not r.creates]),
        problems=relation.problems,
    )
    if (weak.skos, weak.lrm) == (relation.skos, relation.lrm) and not relation.further:
        return weak
    sign = "phrase" if coding.is_doubted else "name, its qualifier or the title"
    detail = f"The {sign} doubts or denies the link, so only a general relationship is written."
    return weak.with_problem(codes.DOUBTED_LINK, detail)


LRM_STEPS = (
    _by_code,
    _by_phrase,
    _by_tag,
    _whole_or_part,
    _report_misfit,
    _compare_with_phrase,
    _by_role,
    _add_further,
    _in_doubt,
)
