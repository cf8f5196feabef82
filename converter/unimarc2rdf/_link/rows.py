"""The rows that go to the database: one for each record and one for each link.

They are lines of tab-separated text, which cleaned record text cannot break. An id is a chunk's
number in its high bits and a place in that chunk in its low ones.
"""

from itertools import count
from zlib import crc32

from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._describe.links import TARGET_COLUMNS
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._read.record import DELIMITER

PLACE_BITS = 32

RECORD_COLUMNS = {
    "id": "BIGINT",
    "node": "VARCHAR",
    "class": "BIGINT",
    "scheme": "VARCHAR",
    "identifier": "VARCHAR",
    "kind": "VARCHAR",
    "deleted": "BOOLEAN",
    "version": "VARCHAR",
    "checksum": "BIGINT",
    "names": "VARCHAR",
    "labels": "VARCHAR",
    "identities": "VARCHAR",
}
LINK_COLUMNS = {
    "id": "BIGINT",
    "source": "BIGINT",
    "source_node": "VARCHAR",
    "source_class": "BIGINT",
    "scheme": "VARCHAR",
    **dict.fromkeys(TARGET_COLUMNS, "VARCHAR"),
}


def rows_of(chunk: Descriptions, number: int, lrm: Lrm) -> tuple[list[str], list[str]]:
    first, joined = number << PLACE_BITS, DELIMITER.join
    bits = {name: str(lrm.bit(name)) for name in lrm.classes}
    nodes = [
        f"{first + place}\t{concept} {chunk.entities[place]}\t{bits[chunk.classes[place]]}\t"
        f"{chunk.schemes[place]}"
        for place, concept in enumerate(chunk.concepts)
    ]
    # The checksum decides between copies of equal date, so that their order does not.
    records = [
        f"{nodes[place]}\t{chunk.identifiers[place]}\t{chunk.kinds[place]}\t"
        f"{'ft'[chunk.deleted[place]]}\t{chunk.versions[place]}\t"
        f"{crc32(''.join(record.fields).encode('utf-8', 'replace'))}\t"
        f"{joined(chunk.names[place])}\t"
        f"{joined(chunk.headings[place])}\t{joined(chunk.identities.get(place, ()))}\n"
        for place, record in enumerate(chunk.records)
        if chunk.concepts[place]
    ]
    links = [
        f"{own}\t{nodes[chunk.places[field]]}\t{target}\n"
        for own, field, target in zip(count(first), chunk.link_numbers, chunk.link_targets)
    ]
    return records, links
