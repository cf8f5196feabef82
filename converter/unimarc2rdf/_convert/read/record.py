"""What the readers exchange: a chunk of a file goes in, and records or rejections come out."""

import re
from typing import NamedTuple

from unimarc2rdf._convert.read.replies.envelope import SavedReply
from unimarc2rdf._findings.finding import Code, Problem

DELIMITER = "\x1f"
NON_SORTING_MARKS = {"H": "\x98", "I": "\x9c"}
"""The non-sorting marks, by the letter after ESC in their 7-bit form, which SBN uses."""


class Record(NamedTuple):
    """A decoded record, kept close to ISO 2709 so that an unused field is never parsed.

    The leader has 24 characters. `tags` and `fields` are parallel lists. A control field is its
    value. A data field is two indicators (a blank is a space) and then, for each subfield,
    DELIMITER, a one-character code and a value that is not empty.
    """

    leader: str
    tags: list[str]
    fields: list[str]
    problems: tuple[Problem, ...] = ()
    system_number: str = ""
    """The record number that Aleph or COBISS keeps outside 001, with any leading zeros."""
    datestamp: str = ""
    """The date in the record's OAI-PMH header, as YYYYMMDD or YYYYMMDDhhmmss."""
    harvest_identifier: str = ""
    """The whole identifier in the record's OAI-PMH header, such as oai:example.org:123."""


class Rejected(NamedTuple):
    """A skipped record, with the reason, its 001 and its original bytes for `--rejects`."""

    problem: Problem
    identifier: str
    raw: bytes


def identifier_in(raw: bytes, pattern: re.Pattern[bytes]) -> str:
    """Return the 001 that the pattern finds in a record that cannot be parsed, or ""."""
    match = pattern.search(raw)
    return match[1].decode(errors="replace").strip() if match else ""


def line_notation(tag: str, field: str) -> str:
    """Return a field as the UNIMARC manual prints it, such as `200 #1$aRota$bNino`."""
    if DELIMITER not in field:
        return f"{tag} {field}"
    return f"{tag} {field[:2].replace(' ', '#')}{field[2:].replace(DELIMITER, '$')}"


class Unreadable(Exception):
    """Raised inside a reader to skip the current record and report why."""

    def __init__(self, code: Code, detail: str) -> None:
        super().__init__(detail)
        self.problem = Problem(code, detail)


class Chunk(NamedTuple):
    """A run of whole, unparsed records, with all that a worker process needs to parse them."""

    file: str
    consumed: int
    """How many bytes of the file on disk have been read so far."""
    form: str = ""
    data: bytes = b""
    encoding: str | None = None
    """The character set that the user chose with `--encoding`, if any."""
    head: bytes = b""
    """The first bytes of the file, which show its style and any XML declaration."""
    last: bool = False
    cut_short: bool = False
    """True if the compressed file is truncated, and this chunk is the last that could be read."""
    problems: tuple[Problem, ...] = ()
    replies: tuple[SavedReply, ...] = ()
    """The OAI-PMH and SRU replies found in the whole file. Only its last chunk has them."""
