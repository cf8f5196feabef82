"""Unpack a graph file for the parser, and refuse input that would crash it or never end."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from unimarc2rdf._rdf.given_graphs import Piped
from unimarc2rdf._rdf.syntaxes import syntax_of
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.limits import GRAPH_NESTING, TERM_BYTES
from unimarc2rdf._system.packing import Source, unpack
from unimarc2rdf._system.progress import Progress

HEAD = 1 << 16
JSON_START = re.compile(rb'\s*(\[\s*)*\{\s*["}]|\s*\[\s*\]\s*$')
_GRAPH_START = re.compile(
    rb"(?i)(?:\s|#.*\n)*(?:@?(?:prefix|base)\s|<(?!!doctype h|html)|_:|[{\[])"
)
# A JSON string. If it is cut off by the end of the data, the group has any final backslash.
_JSON_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*(?:"|(\\?)\Z)', re.DOTALL)


def graph_streams(
    path: StrPath, name: str, progress: Progress
) -> Iterator[tuple[str, io.BufferedReader]]:
    """Yield the name and content of each graph in a file. An archive may hold several."""
    found = False
    size = Path(path).stat().st_size if os.path.isfile(path) else None  # noqa: PTH113
    with path.copy.open("rb") if isinstance(path, Piped) else nullcontext() as copy:
        for source, is_member in unpack(name if copy else os.fspath(path), copy):
            if source.peek(len(codecs.BOM_UTF8)) == codecs.BOM_UTF8:
                source.read(len(codecs.BOM_UTF8))
            # An archive often has a README or a licence beside its graphs.
            is_graph = syntax_of(Path(source.name)) or _GRAPH_START.match(source.peek(HEAD))
            if is_graph or not is_member:
                found = True
                yield source.name, io.BufferedReader(_Guarded(source, progress, size), HEAD)
    if not found:
        raise InputError(f"{name} holds no RDF graph.")


def check_depth(name: str, depth: int) -> None:
    if depth > GRAPH_NESTING:
        raise InputError(f"cannot read {name}: it is nested more than {GRAPH_NESTING:,} deep")


def too_long(name: str) -> InputError:
    return InputError(f"cannot read {name}: a term or a gap is longer than {TERM_BYTES >> 20} MB")


class _Guarded(io.RawIOBase):
    def __init__(self, source: Source, progress: Progress, size: int | None) -> None:
        self._source, self._progress, self._size = source, progress, size
        self._is_json, self._open_string = bool(JSON_START.match(source.peek(HEAD))), b""
        self._depth = self._since_markup = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, name = self._source.read(len(buffer)), self._source.name
        if len(data) < len(buffer) and self._source.cut_short:
            raise InputError(f"cannot read {name}: the packed data is truncated")
        self._since_markup = 0 if re.search(rb'[<":]', data) else self._since_markup + len(data)
        if self._since_markup > TERM_BYTES:
            raise too_long(name)
        check_depth(name, max(self._depths(data), default=0))
        self._progress("Reading", self._source.consumed, self._size)
        buffer[: len(data)] = data
        return len(data)

    def _depths(self, data: bytes) -> Iterator[int]:
        """Yield the depth at each bracket of JSON, or else at each triple term."""
        if self._is_json:
            pieces = [None, *_JSON_STRING.split(self._open_string + data)]
            self._open_string = b"" if pieces[-2] is None else b'"' + pieces[-2]
            for bracket in re.findall(rb"[][{}]", b"".join(filter(None, pieces))):
                self._depth += 1 if bracket in b"[{" else -1
                yield self._depth
        elif self._depth or b"<<(" in data:
            # Triple terms nest with no literal between them, so a quotation mark ends the count.
            for token in re.findall(rb'<<\(|\)>>|"', data):
                self._depth = self._depth + 1 if token == b"<<(" else 0
                yield self._depth
