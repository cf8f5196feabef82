"""Each triple that the pipeline wrote for a record, traced to its field and its table row."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from unimarc2rdf._describe.batches import Batch
from unimarc2rdf._describe.describer import Describer
from unimarc2rdf._describe.descriptions import LEADER, Descriptions
from unimarc2rdf._describe.labels import bare
from unimarc2rdf._describe.links import TARGET_COLUMNS
from unimarc2rdf._describe.matches import first_match
from unimarc2rdf._link.linked import LinkedChunk
from unimarc2rdf._link.linker import Linker
from unimarc2rdf._link.pairs import Written, properties
from unimarc2rdf._link.routed_file import Routed
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._read.record import Record
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literal

OTHERS = -2  # In place of a field's number: what the rest of the input adds.


class Triple(NamedTuple):
    subject: str
    predicate: str
    object: str
    role: str
    """What the subject is to the record."""
    origin: str


class Target(NamedTuple):
    concept: str
    entity: str
    link: Written


@dataclass
class Part:
    """What came of one field."""

    triples: list[Triple] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    rule: FieldRule | None = None
    left_out: list[str] = field(default_factory=list)


class Trace:
    """The record's triples are read from the finished chunk; the rest only says where from."""

    def __init__(
        self,
        record: Record,
        place: int,
        chunk: LinkedChunk,
        settings: Settings,
        describer: Describer,
    ) -> None:
        self._place, self._chunk, self._settings = place, chunk, settings
        self._own = describer.describe([record])
        self.concept, self.entity = self._own.concepts[0], self._own.entities[0]
        self.parts = {number: Part() for number in (LEADER, *range(len(record.tags)), OTHERS)}
        self.concepts = {self.entity: self.concept, self.concept: self.concept}
        """For each node that is named, the concept whose heading labels it."""
        self._batches: dict[int, Batch] = {}
        for batches in describer.sorter.batches(Descriptions([record], "")).values():
            for batch in batches:
                for number in batch.numbers:
                    self._batches[number] = batch
                    self.parts[number].rule = batch.layout.rule
                    self.parts[number].left_out = [name[4:] for name in batch.layout.unmapped]
        # By subject and statement, the field and the row.
        self._origins: dict[tuple[str, str], list[tuple[int, str]]] = {}

    def follow(self, routed: Routed, linker: Linker) -> None:
        self._trace_own()
        self._trace_links(routed, linker)
        for role, subject, statement in self._written():
            unclaimed = [(OTHERS, "their $R")]
            if statement.startswith("skos:topConceptOf"):
                kind = self._settings.tables.kinds[self._own.kinds[0]]
                unclaimed = [(self._own.heading_fields[0], kind.origin)]
            claims = self._origins.get((subject, statement), unclaimed)
            for number, origin in [each for each in claims if each[0] != OTHERS] or claims:
                self._add(number, subject, statement, role, origin)

    def _add(self, number: int, subject: str, statement: str, role: str, origin: str) -> None:
        predicate, _, target = statement.partition(" ")
        triple = Triple(
            subject, "rdf:type" if predicate == "a" else predicate, target, role, origin
        )
        self.parts[number].triples.append(triple)

    def _written(self) -> Iterator[tuple[str, str, str]]:
        chunk, place = self._chunk, self._place
        nodes = [("concept", self.concept, chunk.of_concept[place])]
        nodes.append(("entity", self.entity, chunk.of_entity[place]))
        for iri, text in chunk.further[place].items():
            nodes.append(
                ("nomen" if iri.decode() in self._own.nomens[0] else "link", iri.decode(), text)
            )
        for role, subject, text in nodes:
            for statement in dict.fromkeys(text.decode().split("\n")[1:]):
                yield role, subject, statement

    def _claim(self, number: int, subject: str, statement: str, origin: str) -> None:
        self._origins.setdefault((subject, statement), []).append((number, origin))

    def _trace_own(self) -> None:
        own = self._own
        nodes = [(self.concept, own.of_concept[0]), (self.entity, own.of_entity[0])]
        for subject, statements in (*nodes, *own.nomens[0].items()):
            for statement, number in statements.items():
                self._claim(number, subject, statement, self._own_origin(number, statement))

    def _own_origin(self, number: int, statement: str) -> str:
        predicate, _, value = statement.partition(" ")
        if predicate == "foaf:focus":
            return f"profile {self._settings.profile.name}"
        if number == LEADER:
            return ""
        batch = self._batches[number]
        rule, row = batch.layout.rule, batch.numbers.index(number)
        if statement == batch.layout.type_statement and rule.kind:
            return rule.kind.origin
        for index, attribute in batch.layout.attributes:
            if attribute.property == predicate and value.startswith(
                literal(bare(batch.texts(index)[row]))
            ):
                return attribute.origin
        matches = [each for each in self._settings.tables.matches if rule.closeness(each.tags)]
        for index in batch.layout.values:
            found = first_match(matches, batch.texts(index)[row])
            if found and value == f"<{found[1].expand(found[0].iri)}>":
                return found[0].origin
        return rule.origin

    def _trace_links(self, routed: Routed, linker: Linker) -> None:
        described, own = self._chunk.described, self._own
        # The links of a record are in the same order alone as in its chunk, once sorted by field.
        ours = [link for link, place in enumerate(described.link_records) if place == self._place]
        ours.sort(key=described.link_numbers.__getitem__)
        alone = dict(
            zip(ours, sorted(range(len(ours)), key=own.link_numbers.__getitem__), strict=True)
        )
        for key, reading, detail in zip(routed.pairs, routed.readings, routed.details, strict=True):
            if key.startswith(b"%d " % self._place):
                _, concept, entity = key.decode().split(" ")
                target = Target(concept, entity, self._chunk.pairs[key].links[reading])
                self.concepts |= {target.concept: target.concept, target.entity: target.concept}
                if target.link.outgoing:
                    self._trace_outgoing(alone[int(detail)], target, linker)
                elif self._settings.inverses:
                    self._trace_properties(OTHERS, target)

    def _trace_properties(self, number: int, target: Target) -> None:
        terms, relation = self._settings.terms, target.link.relation
        of_concept, of_entity = properties(target.link, self._settings)
        for name in of_concept:
            origin = relation.skos_row.origin if relation.skos_row else ""
            self._claim(number, self.concept, f"{terms[name]} {target.concept}", origin)
        for name, row in zip(of_entity, (relation.lrm_row, relation.phrase), strict=False):
            self._claim(
                number, self.entity, f"{terms[name]} {target.entity}", row.origin if row else ""
            )

    def _trace_outgoing(self, link: int, target: Target, linker: Linker) -> None:
        number, written = self._own.link_numbers[link], target.link
        rule = self._batches[number].layout.rule
        self.parts[number].targets.append(target)
        self._trace_properties(number, target)
        if not written.predicate:
            return
        origins = {each.property: each.origin for each in rule.subfields.values()}
        if indicator := rule.indicators.get((2, written.end.coding.indicator_2)):
            origins["dcterms:type"] = indicator.origin
        ends = (self.entity, target.entity) if written.lrm else (self.concept, target.concept)
        annotations = self._own.link_annotations[link]
        iri, text = linker.statements.node(written, annotations, ends[0].encode(), ends[1].encode())
        for statement in text.decode().split("\n")[1:]:
            self._claim(
                number, iri.decode(), statement, origins.get(statement.split()[0], rule.origin)
            )
        uris = self._own.link_targets[link].split("\t")[TARGET_COLUMNS.index("real_world")]
        origin = next(
            (each.origin for each in rule.subfields.values() if each.role == "real world"), ""
        )
        node = target.concept.encode(), target.entity.encode()
        for statement in linker.same_things(written, uris.encode(), node):
            self._add(number, target.entity, statement, "target", origin)
