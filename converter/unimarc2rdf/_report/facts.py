"""What a job tells its report, as plain values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from unimarc2rdf._mapping.tables import Tables

WORK_MAP, TERM_MAP = "work", "hierarchy"
MOST_NEIGHBOURS = 24


class LinkKind(NamedTuple):
    tag: str
    control: str
    skos: str
    lrm: str
    """As written. A link with neither property became a finding."""


class Heading(NamedTuple):
    label: str
    identifier: str
    in_input: bool
    concept: str
    entity: str


class Neighbourhood(NamedTuple):
    topic: str
    centre: Heading
    degree: int
    neighbours: list[tuple[str, Heading]]
    """Some of them, each after the property that leads to it from the centre."""


class Converted(NamedTuple):
    kinds: Mapping[str, int]
    skipped: int
    superseded: int
    triples: int
    links: Mapping[LinkKind, int]
    resolutions: Mapping[str, int]
    unmapped: Mapping[str, int]
    neighbourhoods: Sequence[Neighbourhood]
    tables: Tables
    base: str


class Checked(NamedTuple):
    conforms: bool
    triples: int
    nodes: int
    engine: str
