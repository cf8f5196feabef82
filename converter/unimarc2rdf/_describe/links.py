"""Related access points, and identifiers in headings, as links that await their targets."""

from functools import cache

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batches import Batch
from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._describe.minting import NO_REFERENCE, Minter
from unimarc2rdf._describe.points import Points
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings

# All that the link stage needs to find a target, or to make one if it is not in the input.
TARGET_COLUMNS = (
    "label",
    "kind",
    "system",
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
            self._add(chunk, points, self._identifiers(batch), points.labels, batch.layout.kind)

    def of_heading(self, chunk: Descriptions, points: Points) -> None:
        batch, kind = points.batch, points.batch.layout.rule.links_to
        if kind:
            for index, text in batch.layout.heading_links:
                self._add(chunk, points, batch.texts(index), batch.labels(text), kind.code)

    def _identifiers(self, batch: Batch) -> list[str]:
        """For each field, the first usable one. A local subfield has other uses elsewhere."""
        found: list[str] = []
        for index, local in batch.layout.identifiers.items():
            texts = batch.texts(index)
            if local:
                is_number = self._settings.profile.local_number.fullmatch
                # Blanks count here: they mark coded positions, not a number.
                keyed = zip(batch.values(index), texts, strict=True)
                texts = [text if is_number(value) else "" for value, text in keyed]
            found = (
                [one or other for one, other in zip(found, texts, strict=True)] if found else texts
            )
        return found or [""] * len(batch.numbers)

    def _add(
        self,
        chunk: Descriptions,
        points: Points,
        identifiers: list[str],
        labels: list[str],
        kind: str,
    ) -> None:
        batch, minter = points.batch, self._minter
        uris = self._real_world(chunk, batch)
        names: list[str] = []
        problems: list[Problem] = []
        columns = (batch.places, identifiers, labels, uris, points.languages, points.controls)
        for row, (place, identifier, label, uri, language, controls) in enumerate(
            zip(*columns, strict=True)
        ):
            first, second, node = (
                minter.reference(identifier, chunk.agencies[place], chunk.sources[place], problems)
                if identifier
                else NO_REFERENCE
            )
            named_by = "ii"
            if not node and (label or uri):
                names = names or points.names(list(map(_first_of, labels, uris)), kind)
                node = minter.heading(names[row])
                if first:
                    second, named_by = names[row], "ih"
                else:
                    thing = uri and minter.concept_of(uri.partition(" ")[0])
                    first, second, named_by = names[row], thing, "hr"
            if chunk.deleted[place]:
                problems.append(Problem(codes.LINK_OF_DELETED, "The record is deleted."))
            elif not node:
                problems.append(Problem(codes.EMPTY_LINK, "The field names no target."))
            elif chunk.concepts[place]:
                chunk.link_targets.append(
                    f"{label}\t{kind}\t{controls.system}\t{controls.coding}\t{first}\t{second}\t"
                    f"{named_by}\t{node[0]} {node[1]}\t{uri}\t{language}\t{node[2]}"
                )
                chunk.link_numbers.append(batch.numbers[row])
                chunk.link_annotations.append(controls.annotations)
            if problems:
                chunk.report(batch.numbers[row], problems)
                problems.clear()

    def _real_world(self, chunk: Descriptions, batch: Batch) -> list[str]:
        """For each field, its valid URIs."""
        found = [""] * len(batch.numbers)
        for index in batch.layout.real_world:
            for row, value in enumerate(batch.values(index)):
                uri = value.strip().strip("\u200e\u200f\u202c")
                if self._minter.can_be_target(uri):
                    found[row] = f"{found[row]} {uri}".lstrip()
                else:
                    problem = Problem(codes.BAD_URI, f"{uri!r} in $R is not the URI of a thing.")
                    chunk.report(batch.numbers[row], [problem])
        return found


def _first_of(label: str, uris: str) -> str:
    return label or uris.partition(" ")[0]
