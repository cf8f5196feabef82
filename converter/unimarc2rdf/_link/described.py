"""A described chunk, as it waits on disk for the link stage. Plain lists load fastest."""

from typing import NamedTuple

from unimarc2rdf._describe.descriptions import Descriptions, Statements
from unimarc2rdf._findings.finding import Severity
from unimarc2rdf._read.record import FIELD_END, Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import statement_text

# The record's place in the chunk, the field's number, severity, code, field and message.
Remark = tuple[int, int, Severity, str, str, str]


class DescribedChunk(NamedTuple):
    # By a record's place. A skipped record has no concept.
    identifiers: list[str]
    kinds: list[str]
    schemes: list[str]
    deleted: list[bool]
    concepts: list[bytes]
    entities: list[bytes]
    of_concept: list[bytes]
    of_entity: list[bytes]
    nomens: dict[int, dict[bytes, bytes]]
    # By a link's place.
    link_records: list[int]
    link_numbers: list[int]
    link_annotations: list[tuple[str, ...]]
    link_fields: str
    """Each tag and field, parted by FIELD_END. Only a finding needs them."""
    remarks: list[Remark]


def described(chunk: Descriptions, settings: Settings) -> DescribedChunk:
    """With the statements of the chosen layers."""

    def layer(statements: list[Statements], wanted: bool) -> list[bytes]:
        return list(map(statement_text, statements)) if wanted else [b""] * len(statements)

    numbers = chunk.link_numbers
    return DescribedChunk(
        identifiers=chunk.identifiers,
        kinds=chunk.kinds,
        schemes=chunk.schemes,
        deleted=chunk.deleted,
        concepts=list(map(str.encode, chunk.concepts)),
        entities=list(map(str.encode, chunk.entities)),
        of_concept=layer(chunk.of_concept, settings.skos),
        of_entity=layer(chunk.of_entity, settings.lrm),
        nomens={
            place: {iri.encode(): statement_text(own) for iri, own in nomens.items()}
            for place, nomens in chunk.nomens.items()
        },
        link_records=[chunk.places[number] for number in numbers],
        link_numbers=numbers,
        link_annotations=chunk.link_annotations,
        link_fields=FIELD_END.join([chunk.tags[n] + chunk.fields[n] for n in numbers]),
        remarks=[remark(*each) for each in chunk.problems if chunk.concepts[each[0]]],
    )


def remark(place: int, number: int, problem: Problem) -> Remark:
    code, detail, field = problem
    return place, number, code.severity, code.name, field, code.message(detail)
