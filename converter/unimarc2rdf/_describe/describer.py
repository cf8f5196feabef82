"""Records to their descriptions. The role that the tables give a field picks its step."""

from collections.abc import Callable
from functools import partial

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.access_points import AccessPoints
from unimarc2rdf._describe.batches import Batch, Sorter
from unimarc2rdf._describe.descriptions import LEADER, Descriptions
from unimarc2rdf._describe.identity import Identity
from unimarc2rdf._describe.links import Links
from unimarc2rdf._describe.matches import add_matches
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._read.record import Problem, Record
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literals


class Describer:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._settings, self._terms = settings, settings.terms
        self._identity, links = Identity(settings, minter), Links(settings, minter)
        access_points = AccessPoints(settings, minter, links)
        # Each step may use what those before it found.
        self._steps: dict[str, Callable[[Descriptions, list[Batch]], None]] = {
            "record url": self._identity.record_url,
            "identifier": self._identity.identifier,
            "general data": self._identity.general_data,
            "version": self._identity.version,
            "rules": self._identity.rules,
            "source": self._identity.source,
            "heading": access_points.heading,
            "parallel": access_points.parallel,
            "variant": access_points.variant,
            "related": links.related,
            "subject": links.related,
            "note": self._notes,
            "match": partial(add_matches, settings),
        }
        # What only the other layer could say is counted as unmapped.
        if not settings.skos:
            del self._steps["note"]
        if not settings.skos and not settings.nomens:
            del self._steps["variant"]
        rules = {
            tag: rule
            for tag, rule in settings.tables.fields.items()
            if rule.role in self._steps and (rule.role != "subject" or links.gives_one(rule))
        }
        self.sorter = Sorter(settings, rules)

    def describe(self, records: list[Record]) -> Descriptions:
        """What one record gives does not depend on the others, though they are done together."""
        chunk = Descriptions(records, self._settings.language)
        is_concept = self._terms.statement("rdf:type", "skos:Concept")
        chunk.of_concept = [{is_concept: LEADER} for _ in records]
        if mark := self._settings.profile.sorting_mark:
            chunk.sorting_marks = dict.fromkeys(range(len(records)), mark)
        batches = self.sorter.batches(chunk)
        for role, step in self._steps.items():
            if role in batches:
                step(chunk, batches[role])
        self._finish(chunk, is_concept)
        return chunk

    def _notes(self, chunk: Descriptions, batches: list[Batch]) -> None:
        for batch in batches:
            predicate, notes = (
                self._terms[batch.layout.rule.property],
                batch.labels(batch.layout.text),
            )
            texts = literals(notes, [controls.language for controls in batch.controls()])
            for number, place, note, text in zip(
                batch.numbers, batch.places, notes, texts, strict=True
            ):
                if note:
                    chunk.of_concept[place][f"{predicate} {text}"] = number

    def _finish(self, chunk: Descriptions, is_concept: str) -> None:
        terms, settings, focus = self._terms, self._settings, self._terms["foaf:focus"]
        for place, own in enumerate(chunk.of_concept):
            number = own[is_concept] = chunk.heading_fields[place]
            if not chunk.schemes[place]:
                own[self._identity.in_scheme("")] = number
            if settings.lrm and chunk.entities[place] != chunk.concepts[place]:
                own[f"{focus} {chunk.entities[place]}"] = number
            if number == LEADER:
                chunk.of_entity[place][terms.statement("rdf:type", "lrmer:E1")] = LEADER
            if chunk.deleted[place]:
                deprecated = f'{terms["owl:deprecated"]} "true"^^{terms["xsd:boolean"]}'
                (own if settings.skos else chunk.of_entity[place])[deprecated] = LEADER
            elif number == LEADER:
                problem = Problem(codes.NO_HEADING, "There is no 2XX text.")
                chunk.problems.append((place, LEADER, problem))
            if (kind := chunk.records[place].leader[6]) in "yz":
                problem = Problem(codes.NOT_AUTHORITY_ENTRY, f"Position 6 of the leader is {kind}.")
                chunk.problems.append((place, LEADER, problem))
