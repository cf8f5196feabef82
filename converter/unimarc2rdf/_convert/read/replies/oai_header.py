"""Read the identifier, the datestamp and the deleted status in the header of an OAI-PMH record."""

import re
from typing import NamedTuple

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import BLANK_LEADER, assemble, plain
from unimarc2rdf._convert.read.record import Record, Unreadable
from unimarc2rdf._convert.read.xml_tags import first_element, text_of

_DATESTAMP = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d):(\d\d))?", re.ASCII)


class Header(NamedTuple):
    identifier: str
    datestamp: str
    deleted: bool

    def applied_to(self, record: Record) -> Record:
        """Return the record with the header's data. A deleted record may still have metadata."""
        leader = f"{record.leader[:5]}d{record.leader[6:]}" if self.deleted else record.leader
        return record._replace(
            leader=leader, datestamp=self.datestamp, harvest_identifier=self.identifier
        )

    def deletion(self) -> Record:
        """Build a deleted record from a header alone. oai:example.org:123 gives the 001 123."""
        name = self.identifier
        local = re.fullmatch(r"oai:[^:/]+:(.+)", name)
        name = local[1] if local else name[max(name.rfind(":"), name.rfind("/")) + 1 :]
        if not name:
            raise Unreadable(codes.DAMAGED_RECORD, "The deleted record's header has no identifier.")
        return self.applied_to(assemble(BLANK_LEADER, ["001"], [name]))


def header_in(data: bytes) -> Header | None:
    header = first_element(data, b"header") if b"header" in data else None
    if not header:
        return None
    date = _DATESTAMP.match(text_of(data, b"datestamp"))
    return Header(
        plain(text_of(data, b"identifier")),
        "".join(date.groups("")) if date else "",
        header.attributes.get("status") == "deleted",
    )
