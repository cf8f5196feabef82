"""The counts of a conversion, for its summary and its report."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from unimarc2rdf._link.ends import RESOLUTIONS
from unimarc2rdf._link.linked import LinkedChunk
from unimarc2rdf._link.neighbourhoods import Neighbourhood, best_connected
from unimarc2rdf._mapping.kinds import Kind


class LinkKind(NamedTuple):
    tag: str
    control: str
    skos: str
    lrm: str
    """As written. A link with neither property became a finding."""


@dataclass
class Survey:
    kinds: Counter[str] = field(default_factory=Counter)
    """The converted records."""
    skipped: int = 0
    superseded: int = 0
    triples: int = 0
    links: Counter[LinkKind] = field(default_factory=Counter)
    resolutions: Counter[str] = field(default_factory=Counter)
    """Of the links that were written."""
    unmapped: Counter[str] = field(default_factory=Counter)
    neighbourhoods: list[Neighbourhood] = field(default_factory=list)

    def add(self, other: "Survey") -> None:
        self.kinds += other.kinds
        self.skipped += other.skipped
        self.superseded += other.superseded
        self.triples += other.triples
        self.links += other.links
        self.resolutions += other.resolutions
        self.unmapped += other.unmapped
        self.neighbourhoods = best_connected(self.neighbourhoods + other.neighbourhoods)


def survey_of(chunk: LinkedChunk, kinds: dict[str, Kind]) -> Survey:
    survey, described = Survey(superseded=len(chunk.superseded)), chunk.described
    places = chunk.places.values() if described.identifiers else ()
    records = Counter((described.deleted[place], described.kinds[place]) for place in places)
    for (deleted, kind), count in records.items():
        survey.kinds["deleted" if deleted else kinds[kind].name if kind else "no heading"] += count
    for link, count in Counter(chunk.outgoing).items():
        coding = link.end.coding
        survey.links[LinkKind(coding.tag, coding.control, link.skos, link.lrm)] += count
        if link.predicate:
            survey.resolutions[RESOLUTIONS[link.end.found]] += count
    return survey
