"""The plain values that a conversion or a validation passes to the HTML report."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._mapping.tables import Tables

WORK_MAP, TERM_MAP = "work", "hierarchy"
MOST_NEIGHBOURS = 24
MOST_FINDINGS = 2_000
_MOST_CORRECTIONS = 50_000


class LinkKind(NamedTuple):
    tag: str
    control: str
    """The value of the link's `$5`, such as `xxa`."""
    skos: str
    lrm: str
    """The LRM property that was written. If `skos` is empty too, the field only gave a finding."""


class Heading(NamedTuple):
    label: str
    identifier: str
    in_input: bool
    concept: str
    entity: str


class Neighbourhood(NamedTuple):
    topic: str
    """The type of drawing: WORK_MAP for a work, or TERM_MAP for broader and narrower terms."""
    centre: Heading
    degree: int
    """The total number of the central node's neighbours, including those that are not drawn."""
    neighbours: list[tuple[str, Heading]]
    """The neighbours to draw, each as (property from the central node, neighbour's heading)."""


class Correction(NamedTuple):
    record: str
    heading: str
    field: str
    """The field as it was catalogued. It is empty if the proposed field is to be added."""
    proposed: str
    why: str
    file: str
    position: int


class WorkList:
    """The headings, corrections and unknown values that the report shows beside the findings."""

    def __init__(self, unknowns: Mapping[str, Mapping[object, dict[str, str]]]) -> None:
        self.unknowns = unknowns
        """The rows that `mappings draft` would write, for each mapping table."""
        self.headings: dict[tuple[str, int | None], str] = {}
        self.corrections: list[Correction] = []
        self.proposed = 0
        self._seen: Counter[tuple[str, str]] = Counter()

    def noted(self, correction: Correction) -> Correction:
        """Count a correction, keep it if there is room, and return it for the corrections file."""
        self.proposed += 1
        if self.proposed <= _MOST_CORRECTIONS:
            self.corrections.append(correction)
        return correction

    def add_heading(self, finding: Finding, heading: str) -> None:
        """Keep the heading of a finding's record, for the first findings of each code and tag."""
        kind = finding.code, finding.field[:3]
        self._seen[kind] += 1
        if self._seen[kind] <= MOST_FINDINGS:
            self.headings[finding.file, finding.position] = heading


class Survey(NamedTuple):
    """The figures about the records and their links, counted at the end of the link stage."""

    kinds: Counter[str]
    """The number of converted records for each kind of heading, such as "person"."""
    superseded: int
    """The number of records that were dropped in favour of another copy of the same record."""
    links: Counter[LinkKind]
    resolutions: Counter[str]
    """The number of written links for each way of finding a target, such as "by heading"."""
    not_understood: int
    """The number of written links with a phrase, code, vocabulary or host that no table knows."""
    # The last two fields are empty unless a report was asked for.
    further: Mapping[str, int]
    """The number of links for each further property or role that is written beside the LRM one."""
    neighbourhoods: Sequence[Neighbourhood]


class Converted(NamedTuple):
    survey: Survey
    skipped: int
    triples: int
    unmapped: Mapping[str, int]
    """How often each tag (`146`) or subfield (`200 $9`) was left out."""
    work: WorkList | None
    tables: Tables
    base: str


class Checked(NamedTuple):
    conforms: bool
    triples: int
    nodes: int
    engine: str
