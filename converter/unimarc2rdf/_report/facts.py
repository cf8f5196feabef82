"""What a job tells its report, as plain values."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from unimarc2rdf._convert.link.survey import Neighbourhood
from unimarc2rdf._mapping.tables import Tables


class Converted(NamedTuple):
    kinds: Mapping[str, int]
    skipped: int
    superseded: int
    triples: int
    links: Mapping[tuple[str, str, str, str], int]
    """By tag, `$5`, SKOS property and LRM property."""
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
