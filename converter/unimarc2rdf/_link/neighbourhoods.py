"""The best-connected works and hierarchies, with their neighbours, for the report to draw."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from unimarc2rdf._link.linked import LinkedChunk
from unimarc2rdf._link.pairs import properties
from unimarc2rdf._mapping.lrm import ASSOCIATED
from unimarc2rdf._settings import Settings

WORK, HIERARCHY = "work", "hierarchy"
MOST_OF_A_TOPIC = 4
MOST_NEIGHBOURS = 24
_WORK_CLASS = "E2"
_HIERARCHICAL = ("skos:broader", "skos:narrower")


class Neighbourhood(NamedTuple):
    topic: str
    concept: str
    degree: int
    neighbours: list[tuple[str, str]]
    """Some of them: the property from the centre, by prefixed name, and the neighbour's concept."""


def neighbourhoods_of(chunk: LinkedChunk, settings: Settings) -> list[Neighbourhood]:
    found: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for key, pair in chunk.pairs.items() if chunk.described.identifiers else ():
        own, other, _ = key.decode().split(" ")
        concept = chunk.concepts[chunk.places[own.encode()]].decode()
        for link in pair.links.values():
            of_concept, of_entity = properties(link, settings)
            if of_concept and of_concept[0] in _HIERARCHICAL:
                found[HIERARCHY, concept][other] = of_concept[0]
            own_class = link.end.source_class if link.outgoing else link.end.target_class
            if of_entity and own_class == _WORK_CLASS:
                known = found[WORK, concept]
                if other not in known or link.lrm != ASSOCIATED:
                    known[other] = of_entity[0]
    return best_connected(
        Neighbourhood(topic, concept, len(others), _varied(others))
        for (topic, concept), others in found.items()
    )


def best_connected(neighbourhoods: Iterable[Neighbourhood]) -> list[Neighbourhood]:
    by_topic: dict[str, list[Neighbourhood]] = {WORK: [], HIERARCHY: []}
    for each in neighbourhoods:
        by_topic[each.topic].append(each)
    return [
        best
        for candidates in by_topic.values()
        for best in heapq.nsmallest(MOST_OF_A_TOPIC, candidates, lambda n: (-n.degree, n.concept))
    ]


def _varied(others: dict[str, str]) -> list[tuple[str, str]]:
    """Take from each property in turn, so that a common one does not crowd out the rest."""
    by_property = defaultdict(list)
    for other, name in others.items():
        by_property[name].append((name, other))
    in_turn = filter(None, chain.from_iterable(zip_longest(*by_property.values())))
    return sorted(islice(in_turn, MOST_NEIGHBOURS))
