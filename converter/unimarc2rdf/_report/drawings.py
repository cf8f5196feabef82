"""Lay out the report's drawings of a work or a term with its neighbours.

The browser sets the labels in rows, so that they cannot collide in any font or script. The curves
between them are drawn in units of rows, and stretched to fit.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate, chain, groupby, islice, zip_longest
from operator import itemgetter
from typing import NamedTuple, TypeVar

from unimarc2rdf._mapping.wording import phrase_key
from unimarc2rdf._report.facts import (
    MOST_NEIGHBOURS,
    TERM_MAP,
    WORK_MAP,
    Converted,
    Heading,
    Neighbourhood,
)
from unimarc2rdf._report.text import clipped

Node = TypeVar("Node")

_LONGEST_LABEL = 80
_BROADER = "skos:broader"
_MOST_LOPSIDED = 2  # How many rows the split may move to keep a property's neighbours on one side.


class Branch(NamedTuple):
    """The neighbours in a drawing that are linked to its central work by the same property."""

    property: str
    words: str
    nodes: list[Heading]
    middle: float
    """The vertical centre of the branch, in rows from the top of its side of the drawing."""


class WorkMap(NamedTuple):
    centre: Heading
    degree: int
    drawn: int
    sides: list[list[Branch]]
    """The branches to the right of the central work, and then those to its left, if any."""


class Hierarchy(NamedTuple):
    centre: Heading
    degree: int
    drawn: int
    broader: list[Heading]
    narrower: list[Heading]


def work_maps(converted: Converted) -> list[WorkMap]:
    in_words = converted.tables.labels.in_words
    works = _of_topic(converted, WORK_MAP)
    return [work_map(each.centre, each.degree, each.neighbours, in_words) for each in works]


def work_map(
    centre: Heading, degree: int, linked: list[tuple[str, Heading]], in_words: Callable[[str], str]
) -> WorkMap:
    """Lay out a heading and some of its `degree` neighbours, each given with its property."""
    neighbours = _sorted(linked)
    cut = _middle([name for name, _ in neighbours])
    sides = [_branches(side, in_words) for side in (neighbours[:cut], neighbours[cut:]) if side]
    return WorkMap(_clipped(centre), degree, len(neighbours), sides)


def varied(neighbours: list[tuple[str, Node]]) -> list[tuple[str, Node]]:
    """Pick neighbours from each property in turn, so that a common one cannot hide the rest."""
    by_property = defaultdict(list)
    for predicate, other in neighbours:
        by_property[predicate].append((predicate, other))
    in_turn = filter(None, chain.from_iterable(zip_longest(*by_property.values())))
    return list(islice(in_turn, MOST_NEIGHBOURS))


def hierarchies(converted: Converted) -> list[Hierarchy]:
    found = []
    for each in _of_topic(converted, TERM_MAP):
        neighbours = _sorted(each.neighbours)
        broader = [node for name, node in neighbours if name == _BROADER]
        narrower = [node for name, node in neighbours if name != _BROADER]
        centre = _clipped(each.centre)
        found.append(Hierarchy(centre, each.degree, len(neighbours), broader, narrower))
    return found


def _of_topic(converted: Converted, topic: str) -> list[Neighbourhood]:
    return [each for each in converted.survey.neighbourhoods if each.topic == topic]


def _clipped(heading: Heading) -> Heading:
    label = heading.label or heading.identifier or heading.concept
    return heading._replace(
        label=clipped(label, _LONGEST_LABEL), identifier=clipped(heading.identifier, 40)
    )


def _sorted(neighbours: list[tuple[str, Heading]]) -> list[tuple[str, Heading]]:
    nodes = ((name, _clipped(heading)) for name, heading in neighbours)
    return sorted(nodes, key=lambda each: (each[0], phrase_key(each[1].label), each[1]))


def _middle(properties: list[str]) -> int:
    """Return the index at which a drawing's neighbours are split into the right and left sides."""
    half = (len(properties) + 1) // 2
    ends = accumulate(len(list(run)) for _, run in groupby(properties))
    nearest = min(ends, key=lambda end: abs(end - half), default=0)
    return nearest if abs(nearest - half) <= _MOST_LOPSIDED else half


def _branches(
    neighbours: list[tuple[str, Heading]], in_words: Callable[[str], str]
) -> list[Branch]:
    branches, top = [], 0
    for name, run in groupby(neighbours, itemgetter(0)):
        nodes = [node for _, node in run]
        branches.append(Branch(name, in_words(name), nodes, top + len(nodes) / 2))
        top += len(nodes)
    return branches
