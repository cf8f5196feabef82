"""IRIs and language tags that RDF does not allow, in a file whose structure is sound."""

import io
import re
from collections import deque
from collections.abc import Callable
from typing import Any, BinaryIO
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from unimarc2rdf._rdf.namespaces import expand

Complaint = Callable[[str, str], None]
"""It hears of a term, or of a language tag with its `@`, and of what is wrong with it."""

_LINES_KEPT, _LONGEST_PIECE = 1_000, 1 << 16


def sound(quad: Quad, complain: Complaint) -> Quad:
    """The quad of a lenient parser, with a stand-in for each flawed term, so that checks go on.

    The strict parsers would not do: that of JSON-LD drops such terms without a word, and that of
    RDF/XML refuses `xml:lang=""`, which means no language.
    """
    terms = list(quad)
    mended = [_sound(term, complain) for term in terms]
    return quad if mended == terms else Quad(*mended)


def _sound(term: Any, complain: Complaint) -> Any:
    if isinstance(term, NamedNode):
        return sound_iri(term.value, complain)
    if isinstance(term, BlankNode) and not term.value.isalnum():  # JSON-LD allows any label.
        return BlankNode("label_" + term.value.encode().hex())
    if isinstance(term, Triple):
        return Triple(*(_sound(part, complain) for part in term))
    if isinstance(term, Literal):
        return sound_literal(
            term.value, term.language, term.datatype.value, term.direction, complain
        )
    return term


def sound_iri(text: str, complain: Complaint) -> NamedNode:
    try:
        return NamedNode(text)
    except ValueError as error:
        complain(f"<{text}>", str(error))
        return NamedNode(f"urn:unimarc2rdf:flawed:{quote(text, ':/', errors='replace')}")


def sound_literal(
    text: str, language: str | None, datatype: str | None, direction: Any, complain: Complaint
) -> Literal:
    if language is None and datatype == expand("rdf:langString"):
        complain(f'"{text}"', "it is of the type rdf:langString, and has no language")
    elif language is None and datatype:
        return Literal(text, datatype=sound_iri(datatype, complain))
    try:  # Built anew, the tag is checked and in lower case, as from the strict parsers.
        return Literal(text, language=language or None, direction=direction)
    except ValueError as error:
        complain(f"@{language}", str(error))
        parts = re.findall("[a-z0-9]{1,8}", str(language).lower())
        return Literal(text, language="-".join(["x", *(parts or ["flawed"])]))


class Lines(io.RawIOBase):
    """A stream that a parser gets line by line, so that it is known where it has got to."""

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
        """A parser gives a triple only after its last term, and may have read on."""
        ending = re.split("[/#@]", term.strip("<>"))[-1].encode() or term.strip("<>").encode()
        return next(
            (number for number, text in reversed(self._recent) if ending in text), self.line
        )

    def _piece(self) -> bytes:
        piece, self.line = self._stream.readline(_LONGEST_PIECE), self._next_line
        self._next_line += piece.endswith(b"\n")
        self._recent.append((self.line, piece))
        return piece
