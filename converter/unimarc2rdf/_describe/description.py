"""What one record says, before any other is known."""

from collections.abc import Iterable
from typing import NamedTuple

from unimarc2rdf._mapping.lrm import RES
from unimarc2rdf._mapping.profiles import Profile
from unimarc2rdf._read.record import DELIMITER, Problem, Record, line_notation
from unimarc2rdf._write.terms import LEADER, Statements, Subjects


class Coding(NamedTuple):
    """What decides a link's properties, beside the classes at its ends."""

    tag: str
    indicator_2: str
    control: str
    phrase: str
    """Its key, if the phrase table knows it."""
    lrm_class: str
    """What the field takes its target for."""

    def text(self) -> str:
        return DELIMITER.join(self)

    @classmethod
    def read(cls, text: str) -> "Coding":
        return cls(*text.split(DELIMITER))


class Link(NamedTuple):
    field: int
    label: str
    annotations: tuple[str, ...]
    target: tuple[str, ...]
    """In the order of TARGET."""


# All that the link stage needs to find a target, or to make one if it is not in the input.
TARGET = (
    "label",
    "literal",  # The label with its language tag.
    "kind",
    "first_name",
    "second_name",
    "names",  # What the two are: `i` an identifier, `h` a heading, `r` a real-world URI.
    "concept",
    "entity",
    "match",
    "real_world",  # The valid URIs, parted by spaces.
    "coding",
)


class Description:
    """A record's own statements, its names and its links. The describer fills it field by field."""

    identifier = ""
    version = ""
    concept = entity = ""
    agency: Profile | None = None
    sources: tuple[Profile, ...] = ()
    sorting_mark = ""
    language = ""
    scheme_code = ""
    heading_field = LEADER
    kind = ""
    lrm_class = RES

    def __init__(self, record: Record) -> None:
        self.record = record
        self.deleted = record.leader[5] == "d"
        self.problems = list(record.problems)
        self.names: list[str] = []
        self.headings: list[str] = []
        self.identities: list[str] = []
        """The IRIs that its entity is said to be the same as."""
        self.links: list[Link] = []
        self.of_concept: Statements = {}
        self.of_entity: Statements = {}
        self.nomens: Subjects = {}
        self.labels: set[str] = set()
        self.preferred_languages: set[str] = set()

    def report(self, index: int, problems: list[Problem]) -> None:
        """Add problems of one field."""
        field = line_notation(self.record.tags[index], self.record.fields[index])
        self.problems += (problem._replace(field=field) for problem in problems)

    def take_sorting_mark(self, profiles: Iterable[Profile]) -> None:
        for profile in profiles:
            if profile.agency and profile.agency.sorting_mark:
                self.sorting_mark = profile.agency.sorting_mark
