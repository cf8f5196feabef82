"""A record's own access points (2XX, 4XX, 7XX) as labels, and its heading's attributes."""

from collections.abc import Iterator
from itertools import chain, repeat

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batches import Batch
from unimarc2rdf._describe.controls import Controls
from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._describe.labels import bare
from unimarc2rdf._describe.layout import Layout
from unimarc2rdf._describe.links import Links
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.nomens import add_nomens
from unimarc2rdf._describe.points import Points
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literals


class AccessPoints:
    def __init__(self, settings: Settings, minter: Minter, links: Links) -> None:
        self._settings, self._terms = settings, settings.terms
        self._minter, self._links = minter, links

    def heading(self, chunk: Descriptions, batches: list[Batch]) -> None:
        """A record's first heading gives its kind and class."""
        all_points = [Points(batch) for batch in batches]
        for number, place, label, name, layout in sorted(chain(*map(_headings, all_points))):
            if not label:
                continue
            if not chunk.headings[place]:
                chunk.heading_fields[place] = number
                chunk.kinds[place], chunk.classes[place] = layout.kind, layout.lrm_class
                chunk.of_entity[place] = {layout.type_statement: number, **chunk.of_entity[place]}
                if not chunk.concepts[place]:
                    chunk.concepts[place], chunk.entities[place], _ = self._minter.heading(name)
                    chunk.report(number, [Problem(codes.NO_IDENTIFIER, "There is no 001.")])
            chunk.headings[place].append(label)
            if not chunk.deleted[place]:
                chunk.names[place].append(name)
        self._add_labels(chunk, all_points, "heading")
        for points in all_points:
            self._add_attributes(chunk, points)
            self._links.of_heading(chunk, points)

    def parallel(self, chunk: Descriptions, batches: list[Batch]) -> None:
        """With an identifier it is another record, and else a label of this one."""
        linked = [
            b for b in batches if b.layout.identifiers and self._links.gives_one(b.layout.rule)
        ]
        self._links.related(chunk, linked)
        self._add_labels(chunk, [Points(b) for b in batches if b not in linked], "parallel")

    def variant(self, chunk: Descriptions, batches: list[Batch]) -> None:
        self._add_labels(chunk, [Points(batch) for batch in batches], "variant")

    def _add_labels(self, chunk: Descriptions, all_points: list[Points], role: str) -> None:
        """SKOS gives a label one role, and a language one preferred label: the first wins."""
        terms, seen, taken = self._terms, chunk.labels, chunk.preferred
        preferred, entity_label = terms["skos:prefLabel"], terms["rdfs:label"]
        others = terms["skos:altLabel"], terms["skos:hiddenLabel"]
        for number, place, text, language, controls in sorted(chain(*map(_labels, all_points))):
            if text.startswith('""') or seen.setdefault((place, text), number) != number:
                continue
            may_be_preferred = role == "heading" or (role == "parallel" and language)
            if may_be_preferred and taken.setdefault((place, language), number) == number:
                chunk.of_concept[place][f"{preferred} {text}"] = number
                chunk.of_entity[place][f"{entity_label} {text}"] = number
            else:
                chunk.of_concept[place][f"{others[controls.suppressed]} {text}"] = number
        if self._settings.nomens:
            add_nomens(chunk, all_points, self._settings, self._minter)

    def _add_attributes(self, chunk: Descriptions, points: Points) -> None:
        batch = points.batch
        for index, rule in batch.layout.attributes:
            values = list(map(bare, batch.texts(index)))
            languages = [each.cataloguing_language for each in points.controls if rule.tagged]
            texts, predicate = literals(values, languages), self._terms[rule.property]
            for number, place, value, text in zip(
                batch.numbers, batch.places, values, texts, strict=True
            ):
                if value and chunk.classes[place] == batch.layout.lrm_class:
                    chunk.of_entity[place][f"{predicate} {text}"] = number


def _headings(points: Points) -> Iterator[tuple[int, int, str, str, Layout]]:
    batch, names = points.batch, points.names(points.labels, points.batch.layout.kind)
    return zip(batch.numbers, batch.places, points.labels, names, repeat(batch.layout))


def _labels(points: Points) -> Iterator[tuple[int, int, str, str, Controls]]:
    batch, texts = points.batch, literals(points.labels, points.languages)
    return zip(batch.numbers, batch.places, texts, points.languages, points.controls, strict=True)
