"""Report and replace invalid IRIs and language tags in an otherwise well-formed RDF file."""

import io
import re
from collections import deque
from collections.abc import Callable
from typing import Any, BinaryIO
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from unimarc2rdf._rdf.namespaces import expand

Complaint = Callable[[str, str], None]
"""A callback that gets an invalid term (or `@` and a language tag) and the reason it is invalid."""

_LINES_KEPT, _LONGEST_PIECE = 1_000, 1 << 16
# A string with its language tag. IRIs and comments match too, so their quotes are skipped.
_TAGGED = re.compile(
    rb"""<[^\s>]*>|#.*|("{3}|'{3}|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')(?:@([\w-]+))?"""
)


def valid_quad(quad: Quad, complain: Complaint) -> Quad:
    """Return a leniently parsed quad with each invalid term reported and replaced by a stand-in.

    Validation can then continue. The strict parsers are unsuitable: the JSON-LD one silently drops
    such terms, and the RDF/XML one refuses `xml:lang=""`, which validly means "no language".
    """
    terms = list(quad)
    mended = [_valid_term(term, complain) for term in terms]
    return quad if mended == terms else Quad(*mended)


def _valid_term(term: Any, complain: Complaint) -> Any:
    if isinstance(term, NamedNode):
        return valid_iri(term.value, complain)
    if isinstance(term, BlankNode) and not term.value.isalnum():  # JSON-LD allows any label.
        return BlankNode("label_" + term.value.encode().hex())
    if isinstance(term, Triple):
        return Triple(*(_valid_term(part, complain) for part in term))
    if isinstance(term, Literal):
        return valid_literal(
            term.value, term.language, term.datatype.value, term.direction, complain
        )
    return term


def valid_iri(text: str, complain: Complaint) -> NamedNode:
    try:
        return NamedNode(text)
    except ValueError as error:
        complain(f"<{text}>", str(error))
        return NamedNode(f"urn:unimarc2rdf:flawed:{quote(text, ':/', errors='replace')}")


def valid_literal(
    text: str, language: str | None, datatype: str | None, direction: Any, complain: Complaint
) -> Literal:
    if language is None and datatype == expand("rdf:langString"):
        complain(f'"{text}"', "it is of the type rdf:langString, and has no language")
    elif language is None and datatype:
        return Literal(text, datatype=valid_iri(datatype, complain))
    try:  # Rebuilding the literal checks the tag and lowercases it, as the strict parsers do.
        return Literal(text, language=language or None, direction=direction)
    except ValueError as error:
        complain(f"@{language}", str(error))
        parts = re.findall("[a-z0-9]{1,8}", str(language).lower())
        return Literal(text, language="-".join(["x", *(parts or ["flawed"])]))


class Lines(io.RawIOBase):
    """A stream that feeds a parser one line at a time, so that errors can get a line number."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._rest, self._next_line = stream, b"", 1
        self._recent: deque[tuple[int, bytes]] = deque(maxlen=_LINES_KEPT)
        self.line = 1

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or self._piece()
        data, self._rest = self._rest[: len(buffer)], self._rest[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)

    def line_of(self, term: str) -> int:
        """Return the line number of a term, searching back from the line last parsed."""
        ending = re.split("[/#@]", term.strip("<>"))[-1].encode() or term.strip("<>").encode()
        return next(
            (number for number, text in reversed(self._recent) if ending in text), self.line
        )

    def _piece(self) -> bytes:
        piece, self.line = self._stream.readline(_LONGEST_PIECE), self._next_line
        self._next_line += piece.endswith(b"\n")
        self._recent.append((self.line, piece))
        return piece


class TurtleLines(Lines):
    """Also replaces a tag such as `@en_US`, which even the lenient parser takes for bad syntax."""

    def __init__(self, stream: BinaryIO, complain: Complaint) -> None:
        super().__init__(stream)
        self._complain = complain

    def _piece(self) -> bytes:
        piece = super()._piece()
        return _TAGGED.sub(self._mended, piece) if b"@" in piece and b"_" in piece else piece

    def _mended(self, found: re.Match[bytes]) -> bytes:
        if b"_" not in (found[2] or b""):
            return found[0]
        stand_in = valid_literal("", found[2].decode(), None, None, self._complain)
        return found[1] + f"@{stand_in.language}".encode()
