"""What the header of an OAI-PMH record says about it."""

import re
from html import unescape
from typing import NamedTuple

from unimarc2rdf._read import codes
from unimarc2rdf._read.assemble import BLANK_LEADER, assemble, plain
from unimarc2rdf._read.record import Record, Unreadable

_HEADER = re.compile(rb"<(?:[\w.-]{1,60}:)?header(\s[^<>]*)?>")
_DELETED = re.compile(rb"""status\s*=\s*["']deleted["']""")
_IDENTIFIER = re.compile(rb"identifier(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[)?([^<]*?)(?:\]\]>)?\s*<")
_DATESTAMP = re.compile(
    rb"datestamp(?:\s[^<>]*)?>\s*(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d):(\d\d))?"
)


class Header(NamedTuple):
    identifier: str
    datestamp: str
    deleted: bool

    def applied_to(self, record: Record) -> Record:
        """Some repositories send the metadata even of a deleted record."""
        leader = f"{record.leader[:5]}d{record.leader[6:]}" if self.deleted else record.leader
        return record._replace(
            leader=leader, datestamp=self.datestamp, harvest_identifier=self.identifier
        )

    def deletion(self) -> Record:
        """For a header without metadata. The local part of its identifier is taken for the 001."""
        name = self.identifier
        local = re.fullmatch(r"oai:[^:/]+:(.+)", name)
        name = local[1] if local else name[max(name.rfind(":"), name.rfind("/")) + 1 :]
        if not name:
            raise Unreadable(codes.DAMAGED_RECORD, "The deleted record's header has no identifier.")
        return self.applied_to(assemble(BLANK_LEADER, ["001"], [name]))


def header_in(data: bytes) -> Header | None:
    start = _HEADER.search(data)
    if not start:
        return None
    name, date = _IDENTIFIER.search(data, start.end()), _DATESTAMP.search(data, start.end())
    return Header(
        plain(unescape(name[1].decode(errors="replace"))) if name else "",
        b"".join(date.groups(b"")).decode() if date else "",
        bool(_DELETED.search(start[1] or b"")),
    )
