"""Related access points, and identifiers in headings, as links that await their targets."""

from functools import cache
from itertools import repeat

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batches import Batch
from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._describe.minting import Minter, Node
from unimarc2rdf._describe.points import Points
from unimarc2rdf._iris import is_iri
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings

# All that the link stage needs to find a target, or to make one if it is not in the input.
TARGET_COLUMNS = (
    "label",
    "kind",
    "coding",
    "first_name",
    "second_name",
    "names",  # What the two are: `i` an identifier, `h` a heading, `r` a real-world URI.
    "node",  # Its concept and entity, parted by a space.
    "real_world",  # The valid URIs, parted by spaces.
    "language",
    "match",
)


class Links:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._settings, self._minter = settings, minter
        self.gives_one = cache(self._has_property)

    def _has_property(self, rule: FieldRule) -> bool:
        """Whether any row gives the field a property in the chosen layers."""
        settings = self._settings
        rows = (row for row in settings.tables.relationships if rule.closeness(row.tags))
        return any((settings.skos and row.skos) or (settings.lrm and row.lrm) for row in rows)

    def related(self, chunk: Descriptions, batches: list[Batch]) -> None:
        for batch in batches:
            points = Points(batch)
            self._add(chunk, points, batch.layout.identifier, points.labels, batch.layout.kind)

    def of_heading(self, chunk: Descriptions, points: Points) -> None:
        layout = points.batch.layout
        if layout.rule.links_to:
            for index, text in layout.heading_links:
                self._add(
                    chunk, points, index, points.batch.labels(text), layout.rule.links_to.code
                )

    def _add(
        self, chunk: Descriptions, points: Points, index: int, labels: list[str], kind: str
    ) -> None:
        """`index` is that of the targets' identifiers, or 0."""
        batch, reference = points.batch, self._minter.reference
        identifiers = batch.texts(index) if index else repeat("")
        uris = _real_world(chunk, batch)
        names: list[str] = []
        problems: list[Problem] = []
        columns = (
            batch.numbers,
            batch.places,
            identifiers,
            labels,
            points.languages,
            points.controls,
        )
        for row, (number, place, identifier, label, language, controls) in enumerate(zip(*columns)):  # noqa: B905
            first = second = ""
            node: Node | None = None
            named_by = "ii"
            if identifier:
                agency, sources = chunk.agencies[place], chunk.sources[place]
                first, second, node = reference(identifier, agency, sources, problems)
            if not node and (label or uris[row]):
                names = names or points.names(list(map(_first_of, labels, uris)), kind)
                node = self._minter.heading(names[row])
                if first:
                    second, named_by = names[row], "ih"
                else:
                    thing = uris[row] and self._minter.concept_of(uris[row].partition(" ")[0])
                    first, second, named_by = names[row], thing, "hr"
            if chunk.deleted[place]:
                problems.append(Problem(codes.LINK_OF_DELETED, "The record is deleted."))
            elif not node:
                problems.append(Problem(codes.EMPTY_LINK, "The field names no target."))
            elif chunk.concepts[place]:
                chunk.link_targets.append(
                    f"{label}\t{kind}\t{controls.coding}\t{first}\t{second}\t{named_by}\t"
                    f"{node[0]} {node[1]}\t{uris[row]}\t{language}\t{node[2]}"
                )
                chunk.link_numbers.append(number)
                chunk.link_annotations.append(controls.annotations)
            if problems:
                chunk.report(number, problems)
                problems.clear()


def _first_of(label: str, uris: str) -> str:
    return label or uris.partition(" ")[0]


def _real_world(chunk: Descriptions, batch: Batch) -> list[str]:
    """For each field, its valid URIs."""
    found = [""] * len(batch.numbers)
    for index in batch.layout.real_world:
        for row, value in enumerate(batch.values(index)):
            uri = value.strip().strip("\u200e\u200f\u202c")
            if is_iri(uri):
                found[row] = f"{found[row]} {uri}".lstrip()
            else:
                problem = Problem(codes.BAD_URI, f"{uri!r} in $R is not an absolute URI.")
                chunk.report(batch.numbers[row], [problem])
    return found
