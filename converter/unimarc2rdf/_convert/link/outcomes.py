"""Decide what is written for each link, given the other links between the same two nodes."""

from collections.abc import Iterator
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.broader_places import find_overlaps
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.direction import BY_MAJORITY, BY_MANUAL, decide_directions
from unimarc2rdf._convert.link.relations import (
    HIERARCHY,
    PART,
    RELATED,
    WHOLE,
    Coding,
    Relation,
    relation_of,
)
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import About
from unimarc2rdf._convert.tables.rules import Problems, Verdict
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import ASSOCIATED
from unimarc2rdf._mapping.relationships import (
    SAYS_NO_MORE,
    SKOS_INVERSES,
    WHOLE_OR_PART,
    Relationship,
    coded_positions,
)
from unimarc2rdf._mapping.relators import relator_key

_CODING = ", ".join(Coding._fields)

# links_with_ends: a link, with the kinds and classes of the nodes at its two ends.
_LINKS_WITH_ENDS = """
SELECT link, links.record AS source, field, target, evidence, tag, indicator_2, control, phrase,
    phrase_text <> '' AS has_phrase, is_doubted, is_doubted_author,
    coalesce(relators, []) AS relators, practice,
    own.kind AS source_kind, target_node.kind AS target_kind,
    links.lrm_class AS field_class, own.lrm_class AS source_class,
    target_node.lrm_class AS target_class,
    target_node.entity_node, target_node.in_input, target_node.deleted AS target_deleted,
    target_node.in_input AND own.scheme = target_node.scheme AND NOT target_node.deleted
        AS same_scheme
FROM targets JOIN links USING (link)
JOIN nodes AS own ON links.record = own.node JOIN nodes AS target_node ON target = target_node.node
"""

# codings: a distinct combination of tag, codes, phrase and classes (a `Coding`), and its number.
_CODINGS = f"""
SELECT row_number() OVER () - 1 AS coding, * FROM (SELECT DISTINCT {_CODING} FROM links_with_ends)
"""
# coded_links: a link with the number of its coding. `one` is its lower-numbered node and `other`
# the higher. In `other_entity`, outside nodes that share an entity count as one node.
_CODED = f"""
SELECT * EXCLUDE ({_CODING}, entity_node), least(source, target) AS one,
    greatest(source, target) AS other, greatest(source, entity_node) AS other_entity
FROM links_with_ends JOIN codings USING ({_CODING})
"""

# oriented_links: a link with its properties as read from `one` to `other`, so that all the links
# between two nodes can be compared. `opposite` is the LRM property that would contradict it.
_ORIENTED = f"""
SELECT coded_links.*, relations.direction, coalesce(ground, '') AS ground, by_phrase,
    if(source < target, skos, skos_inverse) AS skos,
    if(source < target, lrm, lrm_inverse) AS lrm,
    if(is_asymmetric, if(source < target, lrm_inverse, lrm), NULL) AS opposite
FROM coded_links LEFT JOIN directions USING (link)
JOIN relations ON coded_links.coding = relations.coding
    AND coalesce(directions.direction, '{WHOLE}') = relations.direction
"""

# situations: a link, and how the other links between its two nodes conflict with it. It
# `is_opposed` if its one-way property is also given the other way, and no phrase favours this link.
_SITUATIONS = """
WITH hierarchies AS (
    SELECT one, other, min(skos) <> max(skos) AS both_ways
    FROM oriented_links WHERE skos IN ('broader', 'narrower') GROUP BY ALL
), given AS (
    SELECT one, other_entity, lrm, bool_or(by_phrase) AS by_phrase
    FROM oriented_links WHERE opposite IS NOT NULL GROUP BY ALL
)
SELECT link, source, field, target, evidence, same_scheme, coding, direction, ground,
    in_input, target_deleted, source = target AS is_circular,
    both_ways IS NOT NULL AS in_hierarchy, coalesce(both_ways, false) AS both_broader,
    against.lrm IS NOT NULL AND (against.by_phrase OR NOT own.by_phrase) AS is_opposed,
    link IN (SELECT unnest(overlapping) FROM overlapping_places) AS only_overlaps
FROM oriented_links LEFT JOIN hierarchies USING (one, other)
LEFT JOIN given AS own USING (one, other_entity, lrm)
LEFT JOIN given AS against ON oriented_links.one = against.one
    AND oriented_links.other_entity = against.other_entity AND opposite = against.lrm
"""
_SITUATION_COLUMNS = (
    "coding, direction, ground, in_input, target_deleted, "
    "is_circular, in_hierarchy, both_broader, is_opposed, only_overlaps"
)
# outcomes: a distinct situation and its number. `Rules.outcome` adds the columns of `Outcome`.
_DISTINCT_SITUATIONS = f"""
SELECT row_number() OVER () AS outcome, *
FROM (SELECT DISTINCT {_SITUATION_COLUMNS} FROM situations)
"""
# linked: a finished link, with its two nodes and the number of its outcome.
_LINKED = f"""
SELECT link, source, field, target, evidence, same_scheme, outcome
FROM situations JOIN outcomes USING ({_SITUATION_COLUMNS})
"""
# findings: a link that gets only R1 because its phrase is not understood.
_WEAKENED = """
SELECT record, links.field, phrase_text
FROM linked SEMI JOIN (FROM outcomes WHERE is_weakened) USING (outcome) JOIN links USING (link)
"""


class Alone(NamedTuple):
    """The properties that a link would have if it were the only link between its two nodes."""

    skos: str
    skos_inverse: str
    lrm: str
    lrm_inverse: str
    is_asymmetric: bool
    by_phrase: bool
    is_undecided: bool
    """True if the link's `$5` does not say which end is the whole."""
    vote: str
    """`WHOLE` or `PART`: what the link's `$5xxe` points at, if its phrase says so. Else empty."""
    skos_of_place: str
    """`broader` or `narrower` if the link's row has an `if_several` property. Else empty."""


class Property(NamedTuple):
    outgoing: bool
    """True if the triple's subject is the link's source, and False if it is the target."""
    about: str
    predicate: str
    is_inverse: bool
    origin: str


class UnknownCode(NamedTuple):
    sheet: str
    """The name of the mapping table that has no row for the code."""
    text: str
    tags: str = ""
    place: str = ""
    """The position of the unknown code in `$5`."""


class Outcome(NamedTuple):
    skos: str = ""
    lrm: str = ""
    properties: tuple[Property, ...] = ()
    notation: str = ""
    """The link's `$5`, for its statement node. Empty if the properties say all that `$5` says."""
    is_one_person: bool = False
    is_of_class: bool = False
    """True if the target's class is compatible with the class that the link's field implies."""
    is_weakened: bool = False
    """True if the LRM property is R1 only because the link's phrase is not understood."""
    has_unknown_phrase: bool = False
    unknown_codes: tuple[UnknownCode, ...] = ()
    problems: Problems = ()


def choose_properties(database: Database, settings: Settings) -> None:
    database.table("links_with_ends", _LINKS_WITH_ENDS)
    database.table("codings", _CODINGS)
    database.table("coded_links", _CODED)
    database.drop("links_with_ends", "targets")
    codings = database.rows(f"SELECT {_CODING} FROM codings ORDER BY coding")
    rules = Rules([Coding(*each) for each in codings], settings)

    both_ways = f"SELECT coding, unnest(['{WHOLE}', '{PART}']) AS direction FROM codings"
    database.decide("relations", both_ways, rules.alone)
    decide_directions(database)
    find_overlaps(database)
    database.view("oriented_links", _ORIENTED)
    database.table("situations", _SITUATIONS)
    database.drop("coded_links")
    database.decide("outcomes", _DISTINCT_SITUATIONS, rules.outcome)
    database.table("linked", _LINKED)
    database.drop("situations")
    database.report(
        "SELECT source AS record, field, problems FROM linked JOIN outcomes USING (outcome)"
    )
    if database.has_rows("FROM outcomes WHERE is_weakened"):
        database.check(_WEAKENED, _unknown_phrase)


def _unknown_phrase(phrase_text: str) -> Verdict:
    detail = f"The phrase “{phrase_text}” is unknown for such a link, so LRM gets only R1."
    return (Problem(codes.UNKNOWN_PHRASE, detail),)


class Rules:
    def __init__(self, codings: list[Coding], settings: Settings) -> None:
        self._codings, self._settings, self._lrm = codings, settings, settings.tables.lrm
        self._relation = cache(lambda coding, way: relation_of(codings[coding], way, settings))

    def alone(self, coding: int, direction: str) -> Alone:
        relation = self._relation(coding, direction)
        # A phrase that its `$5` contradicts can still oppose other links between the two nodes.
        lrm, row = relation.overruled or relation.lrm, relation.lrm_row
        term = self._lrm.terms.get(lrm)
        inverse, is_asymmetric = (term.inverse, term.asymmetric) if term else ("", False)
        for further in relation.further[:1] if lrm == ASSOCIATED else ():
            # A further property can be one-way too: nobody is the parent of their parent.
            lrm, inverse = further.property, further.inverse
            is_asymmetric = bool(lrm and inverse) and lrm != inverse
        vote = ""
        if isinstance(row, Relationship) and row.effect == WHOLE_OR_PART and relation.phrase:
            vote = WHOLE if relation.lrm == row.lrm else PART
        return Alone(
            skos=relation.skos,
            skos_inverse=SKOS_INVERSES.get(relation.skos, ""),
            lrm=lrm,
            lrm_inverse=inverse,
            is_asymmetric=is_asymmetric,
            by_phrase=bool(relation.phrase or relation.overruled),
            is_undecided=relation.is_undecided,
            vote=vote,
            skos_of_place=row.skos if isinstance(row, Relationship) and relation.if_several else "",
        )

    def outcome(
        self,
        coding: int,
        direction: str,
        ground: str,
        in_input: bool,
        target_deleted: bool,
        is_circular: bool,
        in_hierarchy: bool,
        both_broader: bool,
        is_opposed: bool,
        only_overlaps: bool,
    ) -> Outcome:
        if is_circular:
            problem = Problem(codes.SELF_LINK, "The field links to its own record.")
            return Outcome(problems=(problem,))
        field, relation = self._codings[coding], self._relation(coding, direction)
        skos, lrm, further = relation.skos, relation.lrm, relation.further
        problems = list(relation.problems)
        if target_deleted:
            problems.append(Problem(codes.DELETED_TARGET, "The target's record is deleted."))
        if not in_input and not self._lrm.is_a(field.target_class, field.field_class):
            own = self._lrm.terms[field.field_class].label
            common = self._lrm.terms[field.target_class].label
            detail = f"Another field excludes the class {own}, so the target's class is {common}."
            problems.append(Problem(codes.CLASS_CONFLICT, detail))
        is_assumed = ground in (BY_MAJORITY, BY_MANUAL)
        is_weakened = relation.is_weakened or (is_assumed and relation.has_unknown_phrase)
        if is_weakened:
            lrm, is_opposed = ASSOCIATED, False
        elif is_assumed:
            detail = "$5xxe does not say which of the two is the part. "
            detail += f"The target is treated as the {direction}, {ground}."
            problems.append(Problem(codes.DIRECTION_ASSUMED, detail))
        if both_broader and skos in HIERARCHY:
            skos = RELATED
            problems.append(Problem(codes.CONTRADICTION, "Each record is broader than the other."))
        elif in_hierarchy and not both_broader and skos == RELATED:
            skos = ""
            detail = "Another field makes one record the broader, so skos:related is not written."
            problems.append(Problem(codes.HIERARCHY_CLASH, detail))
        if is_opposed and not relation.overruled:
            name = further[0].property if lrm == ASSOCIATED else self._lrm.phrase(lrm)
            detail = f"Each of the two records has the one-way relationship {name} to the other."
            problems.append(Problem(codes.CONTRADICTION, detail))
            lrm, further = ASSOCIATED, ()
        elif only_overlaps:
            detail = "The narrower place has several broader ones, so it may only overlap this one."
            problems.append(Problem(codes.OVERLAPPING_PLACE, detail))
            lrm, further = ASSOCIATED, (*further, relation.if_several)
        if not relation.skos and not relation.lrm:
            problems.append(Problem(codes.NO_PROPERTY, f"This {field.tag} maps to no property."))
        is_said = self._is_expressed(field, relation, skos, lrm)
        written = relation._replace(skos=skos, lrm=lrm, further=further)
        return Outcome(
            skos=skos,
            lrm=lrm,
            properties=tuple(self._properties(written)),
            notation="" if is_said else field.control,
            is_one_person=relation.is_one_person,
            is_of_class=self._lrm.compatible(field.field_class, field.target_class),
            is_weakened=is_weakened,
            has_unknown_phrase=relation.has_unknown_phrase,
            unknown_codes=tuple(self._unknown_codes(field)),
            problems=tuple(problems),
        )

    def _is_expressed(self, field: Coding, relation: Relation, skos: str, lrm: str) -> bool:
        """True if the properties that are written, `skos` and `lrm`, say all that the `$5` says."""
        tables = self._settings.tables
        said: list[object] = []
        if skos == relation.skos and skos not in ("", RELATED):
            said.append(relation.skos_row)
        if lrm == relation.lrm and relation.is_specific:
            said.append(relation.lrm_row)
        return all(
            any(
                row in said or row.effect in (SAYS_NO_MORE, "suppress")
                for row in tables.rows_for(tables.fields[field.tag], position, code, field.practice)
            )
            for position, code in coded_positions(field.control)
        )

    def _unknown_codes(self, field: Coding) -> Iterator[UnknownCode]:
        tables = self._settings.tables
        for position, code in tables.unknown_codes(field.tag, field.control, field.practice):
            yield UnknownCode("relationships", code, field.tag, str(position))
        for code in set(map(relator_key, field.relators)).difference(tables.relators):
            yield UnknownCode("relator-codes", code)

    def _properties(self, relation: Relation) -> Iterator[Property]:
        skos, lrm = relation.skos, relation.lrm
        inverse = lrm and self._lrm.terms[lrm].inverse
        both_ways = (
            (About.CONCEPT, "skos:", skos, SKOS_INVERSES.get(skos), relation.skos_row),
            (About.ENTITY, "lrmer:", lrm, inverse, relation.lrm_row),
            *((About.ENTITY, "", each.property, each.inverse, each) for each in relation.further),
        )
        for about, prefix, name, inverse_name, row in both_ways:
            origin = row.origin if row else ""
            if name:
                yield Property(True, about, prefix + name, False, origin)
            if inverse_name:
                yield Property(False, about, prefix + inverse_name, bool(name), origin)
        if roles := relation.roles:
            for role in filter(attrgetter("property"), roles.relators):
                yield Property(roles.from_source, About.ENTITY, role.property, False, role.origin)
