"""What the records of one chunk say, each before any other is known."""

from collections import Counter, defaultdict
from itertools import chain, repeat

from unimarc2rdf._mapping.lrm import RES
from unimarc2rdf._mapping.profiles import Profile
from unimarc2rdf._read.record import Problem, Record, line_notation

# "Predicate object" texts, already spelt for the output, each with the number of the field that
# made it. A dictionary keeps their order and lets none in twice.
Statements = dict[str, int]
LEADER = -1  # In place of a field's number.


class Descriptions:
    """Lists that run in parallel: some by a record's place, some by a field's number."""

    def __init__(self, records: list[Record], language: str) -> None:
        count = len(records)
        self.records = records
        self.tags = list(chain.from_iterable(record.tags for record in records))
        self.fields = list(chain.from_iterable(record.fields for record in records))
        sizes = (len(record.tags) for record in records)
        self.places = list(chain.from_iterable(map(repeat, range(count), sizes)))

        self.deleted = [record.leader[5] == "d" for record in records]
        self.identifiers = [""] * count
        self.urls = [""] * count
        self.versions = [""] * count
        self.concepts = [""] * count
        """Empty for a record that nothing can name."""
        self.entities = [""] * count
        self.agencies: list[Profile | None] = [None] * count
        self.sources: list[tuple[Profile, ...]] = [()] * count
        self.sorting_marks: dict[int, str] = {}
        self.languages = [language] * count
        self.schemes = [""] * count
        self.kinds = [""] * count
        self.classes = [RES] * count
        self.heading_fields = [LEADER] * count
        self.headings: list[list[str]] = [[] for _ in records]
        self.names: list[list[str]] = [[] for _ in records]
        self.identities: dict[int, list[str]] = defaultdict(list)
        """The IRIs that a record's entity is said to be the same as."""

        self.of_concept: list[Statements] = [{} for _ in records]
        self.of_entity: list[Statements] = [{} for _ in records]
        self.nomens: dict[int, dict[str, Statements]] = defaultdict(dict)
        self.labels: dict[tuple[int, str], int] = {}
        self.preferred: dict[tuple[int, str], int] = {}
        """By place and literal, and by place and language: the field that came first."""

        # By a link's place: its field, what goes on its statement node, and its database columns.
        self.link_numbers: list[int] = []
        self.link_annotations: list[tuple[str, ...]] = []
        self.link_targets: list[str] = []

        self.unmapped: Counter[str] = Counter()
        self.problems = [
            (place, LEADER, problem)
            for place, record in enumerate(records)
            for problem in record.problems
        ]

    def report(self, number: int, problems: list[Problem]) -> None:
        """Add problems of one field."""
        field = line_notation(self.tags[number], self.fields[number])
        for code, detail, _ in problems:
            self.problems.append((self.places[number], number, Problem(code, detail, field)))

    def take_sorting_mark(self, place: int, profile: Profile) -> None:
        if profile.sorting_mark:
            self.sorting_marks[place] = profile.sorting_mark
