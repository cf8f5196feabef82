"""What is written between two nodes, given every link between them.

The chunks of both nodes work this out, each for its own side, and so they agree.
"""

from dataclasses import dataclass
from typing import NamedTuple

from unimarc2rdf._link import codes
from unimarc2rdf._link.ends import End
from unimarc2rdf._link.relations import RELATED, Relation, is_expressed, relation_of
from unimarc2rdf._mapping.lrm import ASSOCIATED
from unimarc2rdf._mapping.relationships import SKOS_INVERSES
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literal

_HIERARCHY = {"broader", "narrower"}


class Written(NamedTuple):
    """One link, with its properties as they stand beside the pair's other links."""

    end: End
    relation: Relation
    skos: str
    lrm: str
    rda: tuple[str, str]
    notation: str
    """The `$5` as a literal, if the properties do not say all that it does."""
    problems: list[Problem]


@dataclass(frozen=True, eq=False)
class Pair:
    of_concept: tuple[str, ...]
    of_entity: tuple[str, ...]
    """The properties from this node to the other, by prefixed name."""
    has_broader: bool
    """Whether the other is broader and in the same scheme."""
    links: tuple[Written, ...]


def settle(ends: list[End], settings: Settings) -> Pair:
    terms = settings.tables.lrm.terms
    relations = [
        relation_of(end.coding, end.source_class, end.target_class, end.direction, settings)
        for end in ends
    ]
    both = list(zip(ends, relations, strict=True))
    skos = {r.skos if end.outgoing else SKOS_INVERSES[r.skos] for end, r in both if r.skos}
    # For each LRM property from this node, whether a phrase bears it out.
    lrm: dict[str, bool] = {}
    for end, relation in both:
        name = relation.lrm if end.outgoing or not relation.lrm else terms[relation.lrm].inverse
        lrm[name] = lrm.get(name, False) or relation.confirmed
    links = tuple(_written(end, relation, skos, lrm, settings) for end, relation in both)
    sides = [properties(link, settings) for link in links if link.end.outgoing or settings.inverses]
    return Pair(
        of_concept=tuple(dict.fromkeys(name for side in sides for name in side[0])),
        of_entity=tuple(dict.fromkeys(name for side in sides for name in side[1])),
        has_broader=any(
            link.end.same_scheme and link.skos == ("broader" if link.end.outgoing else "narrower")
            for link in links
        ),
        links=links,
    )


def properties(link: Written, settings: Settings) -> tuple[list[str], list[str]]:
    """What a link says of this node's concept and of its entity."""
    skos, lrm, rda = link.skos, link.lrm, link.rda[0]
    if not link.end.outgoing:
        skos, rda = skos and SKOS_INVERSES[skos], link.rda[1]
        lrm = lrm and settings.tables.lrm.terms[lrm].inverse
    return [f"skos:{skos}"] * bool(skos), [f"lrmer:{lrm}"] * bool(lrm) + [rda] * bool(rda)


def _written(
    end: End, relation: Relation, all_skos: set[str], all_lrm: dict[str, bool], settings: Settings
) -> Written:
    if end.state == "circular":
        problem = Problem(codes.SELF_LINK, "The target is the record itself.")
        return Written(end, relation, "", "", ("", ""), "", [problem])
    table = settings.tables.lrm
    skos, lrm, rda = relation.skos, relation.lrm, relation.rda
    problems = [*relation.problems, *end.problems(relation, settings)]
    if all_skos >= _HIERARCHY and skos in _HIERARCHY:
        skos = RELATED
        problems.append(Problem(codes.CONTRADICTION, "Each would be broader than the other."))
    elif len(all_skos & _HIERARCHY) == 1 and skos == RELATED:
        skos = ""
        detail = "Another field makes one of the two broader, so skos:related is not written."
        problems.append(Problem(codes.HIERARCHY_CLASH, detail))
    if lrm and table.terms[lrm].asymmetric:
        own, opposite = (lrm, table.terms[lrm].inverse)[:: 1 if end.outgoing else -1]
        if opposite in all_lrm and (all_lrm[opposite] or not all_lrm[own]):
            detail = f"{table.phrase(lrm)} would hold in both directions."
            problems.append(Problem(codes.CONTRADICTION, detail))
            lrm, rda = ASSOCIATED, ("", "")
    if not relation.skos and not relation.lrm:
        problems.append(Problem(codes.NO_PROPERTY, f"No row gives {end.coding.tag} a property."))
    expressed = is_expressed(end.coding, relation, skos, lrm, settings)
    notation = "" if expressed else literal(end.coding.control)
    return Written(end, relation, skos, lrm, rda, notation, problems)
