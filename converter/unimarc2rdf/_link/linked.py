"""A chunk in the link stage. Its text is bytes from here on, as it will be written."""

from collections import defaultdict
from functools import cached_property

from unimarc2rdf._link.described import DescribedChunk, Remark, remark
from unimarc2rdf._link.pairs import Pair, Written
from unimarc2rdf._read.record import FIELD_END, Problem, line_notation
from unimarc2rdf._write.blocks import Subjects


class LinkedChunk:
    """Nodes have places, as records do. Those outside the input have chunks of their own."""

    def __init__(self, described: DescribedChunk) -> None:
        self.described = described
        self.places = {b"%d" % n: n for n, concept in enumerate(described.concepts) if concept}
        """Of the nodes that are written, by their keys in the routed lines."""
        self.concepts, self.entities = described.concepts, described.entities
        self.of_concept, self.of_entity = described.of_concept, described.of_entity
        self.further: dict[int, dict[bytes, bytes]] = defaultdict(dict, described.nomens)
        """The nomens and statement nodes that follow each node."""
        self.may_repeat = False
        """Whether a statement may have been added twice."""
        self.pairs: dict[bytes, Pair] = {}
        """By a node's key and the other's two IRIs, parted by spaces."""
        self.outgoing: list[Written] = []
        self.remarks: list[Remark] = []
        self.superseded: set[int] = set()
        self.top_concepts: dict[str, list[bytes]] = {}
        """For every scheme that the chunk uses, by its code."""

    def subjects(self) -> Subjects:
        """A concept may be its own entity, and two concepts may have the same one."""
        subjects: Subjects = defaultdict(list)
        further = self.further
        for place in self.places.values():
            subjects[self.concepts[place]].append(self.of_concept[place])
            subjects[self.entities[place]].append(self.of_entity[place])
            if place in further:
                for iri, text in further[place].items():
                    subjects[iri].append(text)
        return subjects

    def report(self, link: int, problems: list[Problem]) -> None:
        place, number = self.described.link_records[link], self.described.link_numbers[link]
        field = line_notation(self._link_fields[link][:3], self._link_fields[link][3:])
        self.remarks += (remark(place, number, each._replace(field=field)) for each in problems)

    @cached_property
    def _link_fields(self) -> list[str]:
        return self.described.link_fields.split(FIELD_END)
