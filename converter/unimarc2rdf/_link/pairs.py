"""What is written between two nodes, given every link between them.

The chunks of both nodes work this out, each for its own side, and so they agree.
"""

from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from unimarc2rdf._link import codes
from unimarc2rdf._link.ends import READING_START, End, read_end
from unimarc2rdf._link.relations import RELATED, Relation, is_expressed, relation_of
from unimarc2rdf._mapping.lrm import ASSOCIATED
from unimarc2rdf._mapping.relationships import SKOS_INVERSES
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import statement_text
from unimarc2rdf._write.terms import literal

_HIERARCHY = {"broader", "narrower"}


@dataclass(frozen=True, eq=False)
class Written:
    """One link, with its properties as they stand beside the pair's other links."""

    end: End
    outgoing: bool
    relation: Relation
    skos: str
    lrm: str
    rda: tuple[str, str]
    predicate: str
    """The property that a statement node would be about."""
    notation: str
    """The `$5` as a literal, if the properties do not say all that it does."""
    problems: list[Problem]


class Pair(NamedTuple):
    of_concept: tuple[bytes, ...]
    of_entity: tuple[bytes, ...]
    """The statements of this node about the other, as the text around the other's IRI."""
    has_broader: bool
    """Whether the other is broader and in the same scheme."""
    matches: bool
    """Whether a SKOS mapping property is among them."""
    links: dict[bytes, Written]
    """By their readings."""


def settle(text: bytes, settings: Settings) -> Pair:
    """`text` is the different readings of the pair's links, one after another."""
    readings = [READING_START + each for each in text.split(READING_START)[1:]]
    terms = settings.tables.lrm.terms
    ends = [read_end(reading, settings.tables.lrm) for reading in readings]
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
        lrm[name] = lrm.get(name, False) or bool(relation.phrase)
    links = tuple(_written(end, relation, skos, lrm, settings) for end, relation in both)
    sides = [properties(link, settings) for link in links if link.outgoing or settings.inverses]
    return Pair(
        of_concept=_predicates([side[0] for side in sides], settings),
        of_entity=_predicates([side[1] for side in sides], settings),
        has_broader=any(
            link.end.same_scheme and link.skos == ("broader" if link.outgoing else "narrower")
            for link in links
        ),
        matches=any(link.skos not in ("", RELATED, *_HIERARCHY) for link in links),
        links=dict(zip(readings, links, strict=True)),
    )


def _predicates(names: list[list[str]], settings: Settings) -> tuple[bytes, ...]:
    statements = [f"{settings.terms[name]} \0" for name in dict.fromkeys(chain(*names))]
    return tuple(statement_text(statements).split(b"\0"))


def properties(link: Written, settings: Settings) -> tuple[list[str], list[str]]:
    """What a link says of this node's concept and of its entity."""
    skos, lrm, rda = link.skos, link.lrm, link.rda[0]
    if not link.outgoing:
        skos, rda = skos and SKOS_INVERSES[skos], link.rda[1]
        lrm = lrm and settings.tables.lrm.terms[lrm].inverse
    return [f"skos:{skos}"] * bool(skos), [f"lrmer:{lrm}"] * bool(lrm) + [rda] * bool(rda)


def _written(
    end: End, relation: Relation, all_skos: set[str], all_lrm: dict[str, bool], settings: Settings
) -> Written:
    if end.state == "circular":
        problem = Problem(codes.SELF_LINK, "The target is the record itself.")
        return Written(end, end.outgoing, relation, "", "", ("", ""), "", "", [problem])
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
    predicate = f"lrmer:{lrm}" if lrm else skos and f"skos:{skos}"
    return Written(end, end.outgoing, relation, skos, lrm, rda, predicate, notation, problems)
