"""What a job tells its report, as plain values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from unimarc2rdf._mapping.tables import Tables

WORK_MAP, TERM_MAP = "work", "hierarchy"
MOST_NEIGHBOURS = 24


class LinkKind(NamedTuple):
    tag: str
    control: str
    """The value of `$5`."""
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
    """WORK_MAP or TERM_MAP."""
    centre: Heading
    degree: int
    """How many neighbours it has in all."""
    neighbours: list[tuple[str, Heading]]
    """Some of them, each after the property that leads to it from the centre."""


class Converted(NamedTuple):
    kinds: Mapping[str, int]
    """The converted records, by the name of their kind of heading."""
    skipped: int
    superseded: int
    """Records that gave way to another copy."""
    triples: int
    links: Mapping[LinkKind, int]
    resolutions: Mapping[str, int]
    """The links, by how their targets were found."""
    not_understood: int
    unmapped: Mapping[str, int]
    """How often each tag (`146`) or subfield (`200 $9`) was left out."""
    further: Mapping[str, int]
    """The links by the plainer property or the role that they have beside LRM."""
    neighbourhoods: Sequence[Neighbourhood]
    tables: Tables
    base: str


class Checked(NamedTuple):
    conforms: bool
    triples: int
    nodes: int
    engine: str
