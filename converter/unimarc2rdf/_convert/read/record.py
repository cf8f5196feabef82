"""The one record type that every reader yields."""

import re
from typing import NamedTuple

from unimarc2rdf._convert.read.replies.envelope import SavedReply
from unimarc2rdf._findings.finding import Code, Problem

DELIMITER = "\x1f"
NON_SORTING_MARKS = {"H": "\x98", "I": "\x9c"}
"""By the letter that follows ESC where they are written in seven bits, as SBN does."""


class Record(NamedTuple):
    """A record as text, kept close to ISO 2709 so that an unused field costs nothing.

    The leader has 24 characters. `tags` and `fields` run in parallel. A control field is its
    value. A data field is two indicators (blank is a space) and then, for each subfield,
    DELIMITER, a one-character code and a value that is not empty.
    """

    leader: str
    tags: list[str]
    fields: list[str]
    problems: tuple[Problem, ...] = ()
    system_number: str = ""
    """The number that Aleph or COBISS keeps outside 001, as printed."""
    datestamp: str = ""
    """From the OAI-PMH header: YYYYMMDD or YYYYMMDDhhmmss."""
    harvest_identifier: str = ""
    """The OAI-PMH header's identifier, in full."""


class Rejected(NamedTuple):
    """A record that cannot be used, with its bytes as they came."""

    problem: Problem
    identifier: str
    raw: bytes


def identifier_in(raw: bytes, pattern: re.Pattern[bytes]) -> str:
    """The 001 of a record that cannot be parsed: the pattern's group, if it is found."""
    match = pattern.search(raw)
    return match[1].decode(errors="replace").strip() if match else ""


def line_notation(tag: str, field: str) -> str:
    """A field as the manual prints it."""
    if DELIMITER not in field:
        return f"{tag} {field}"
    return f"{tag} {field[:2].replace(' ', '#')}{field[2:].replace(DELIMITER, '$')}"


class Unreadable(Exception):
    """Raised inside a reader to reject the record in hand."""

    def __init__(self, code: Code, detail: str) -> None:
        super().__init__(detail)
        self.problem = Problem(code, detail)


class Chunk(NamedTuple):
    """Whole records, not yet parsed, with all that another process needs to parse them."""

    file: str
    consumed: int
    """How many bytes of the file on disk have been read so far."""
    form: str = ""
    data: bytes = b""
    encoding: str | None = None
    """The character set that the user chose."""
    head: bytes = b""
    """How the file begins."""
    last: bool = False
    cut_short: bool = False
    """The compressed data broke off here."""
    problems: tuple[Problem, ...] = ()
    replies: tuple[SavedReply, ...] = ()
    """In its last chunk, the OAI-PMH and SRU replies of the file."""
