"""The rows that go to the database: one for each record and one for each link.

They are lines of tab-separated text, which cleaned record text cannot break. An id is a chunk's
number in its high bits and a place in that chunk in its low ones.
"""

from zlib import crc32

from unimarc2rdf._describe.description import TARGET, Description
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._read.record import DELIMITER

PLACE_BITS = 32
_tabbed = "\t".join

RECORD_COLUMNS = {
    "id": "BIGINT",
    "identifier": "VARCHAR",
    "concept": "VARCHAR",
    "entity": "VARCHAR",
    "class": "BIGINT",
    "kind": "VARCHAR",
    "scheme": "VARCHAR",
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
    "source_concept": "VARCHAR",
    "source_entity": "VARCHAR",
    "source_class": "BIGINT",
    "scheme": "VARCHAR",
    **dict.fromkeys(TARGET, "VARCHAR"),
}


class Rows:
    """The rows of one chunk."""

    def __init__(self, chunk: int, lrm: Lrm) -> None:
        self._first = chunk << PLACE_BITS
        self._bits = {name: lrm.bit(name) for name in lrm.classes}
        self.records: list[str] = []
        self.links: list[str] = []

    def add(self, place: int, record: Description) -> None:
        own, bits, links = self._first + place, self._bits, self.links
        node = f"{record.concept}\t{record.entity}\t{bits[record.lrm_class]}"
        version = record.version if record.version[:8].isdecimal() else ""
        # Decides between copies of equal date, so that their order does not.
        checksum = crc32("".join(record.record.fields).encode(errors="replace"))
        self.records.append(
            f"{own}\t{record.identifier}\t{node}\t{record.kind}\t{record.scheme_code}\t"
            f"{record.deleted}\t{version}\t{checksum}\t{DELIMITER.join(record.names)}\t"
            f"{DELIMITER.join(record.headings)}\t{DELIMITER.join(record.identities)}\n"
        )
        source = f"{own}\t{node}\t{record.scheme_code}"
        for link in record.links:
            links.append(f"{self._first + len(links)}\t{source}\t{_tabbed(link.target)}\n")
