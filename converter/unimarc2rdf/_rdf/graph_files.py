"""Read RDF files strictly and as a stream, in every syntax that we write."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, repeat
from pathlib import Path
from typing import Any, BinaryIO, cast
from xml.parsers import expat

from pyoxigraph import BlankNode, DefaultGraph, Quad, RdfFormat, Triple, parse

from unimarc2rdf._rdf.flawed_terms import Lines, TurtleLines, valid_quad
from unimarc2rdf._rdf.given_graphs import InMemory, quads_of
from unimarc2rdf._rdf.graph_streams import HEAD, JSON_START, check_depth, graph_streams, too_long
from unimarc2rdf._rdf.syntaxes import JSONLD, NQUADS, RDFXML, TRIG, Syntax, syntax_of
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.progress import Progress, no_progress

_XML_START = re.compile(rb"\s*<(\?xml|!--|!DOCTYPE|[\w.:-]+\s+[\w.:-]+\s*=)")
_MARC_START = re.compile(rb"\d{5}[ a-z]{2}|\s*(=?LDR|=?00[01]) ")
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_SINGLE_QUOTED_ENTITY = re.compile(rb"""(<!ENTITY\s+\S+\s+)'([^'"]*)'""")
_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_CONVERT_FIRST = "If it holds MARC records, convert them first."


def graph_name(path: StrPath) -> str:
    """Return the name by which messages refer to a graph file. `-` is "standard input"."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def graph_syntax(name: str, head: bytes) -> Syntax:
    """Return a file's RDF syntax, from its extension or else from its first bytes."""
    return syntax_of(Path(re.sub(r"(?i)\.(bz2|xz)$", "", name))) or _syntax_in(head)


class InvalidRdf(InputError):
    """An RDF file has a syntax error, which may be only an invalid IRI or language tag."""


def read_quads(
    path: StrPath,
    *,
    base: str | None = None,
    progress: Progress = no_progress,
    flaws: dict[str, tuple[int, str]] | None = None,
    prefixes: dict[str, str] | None = None,
) -> Iterator[Quad]:
    """Yield the quads of an RDF file. Nothing is fetched, and a relative IRI needs `base`.

    Blank nodes keep the file's labels, so those of two files may clash. If `flaws` is given, an
    invalid term does not raise: it is stored there with its first line number and the reason, and
    reading is three times slower. `prefixes` receives the prefixes that the file declares.
    """
    prefixes = {} if prefixes is None else prefixes
    if isinstance(path, InMemory):

        def complain(term: str, reason: str) -> None:
            if flaws is None:
                raise InvalidRdf(f"the graph has an invalid triple, with {term}: {reason}")
            flaws[term] = 0, reason

        prefixes |= {name: str(iri) for name, iri in path.graph.namespaces()}
        return quads_of(path.graph, complain)
    streams = graph_streams(path, graph_name(path), progress)
    graphs = enumerate(_parsed(*each, base, flaws, prefixes) for each in streams)
    return chain.from_iterable(map(scoped, quads, repeat(n)) if n else quads for n, quads in graphs)


def _parsed(
    name: str,
    stream: io.BufferedReader,
    base: str | None,
    flaws: dict[str, tuple[int, str]] | None,
    prefixes: dict[str, str],
) -> Iterator[Quad]:
    def note(term: str, reason: str) -> None:
        if flaws is None:
            raise SyntaxError(f"{term}: {reason}")
        if term not in flaws:
            flaws[term] = lines.line_of(term), reason

    head = stream.peek(HEAD)
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError(f"{name} is in UTF-16. Save it as UTF-8.")
    if _MARC_START.match(head):
        raise InputError(f"{name} is not an RDF graph. {_CONVERT_FIRST}")
    syntax = graph_syntax(name, head)
    lines = _XmlLines(stream, head, name) if syntax is RDFXML else TurtleLines(stream, note)
    by_line = syntax is RDFXML or flaws is not None
    is_lenient = by_line or syntax is JSONLD
    try:
        form = RdfFormat.from_media_type(syntax.media_type)
        source = cast(BinaryIO, lines) if by_line else stream
        quads = parse(source, form, base_iri=base, lenient=is_lenient)
        if is_lenient:
            # A key that the JSON-LD context does not define produces no triple.
            said = (q for q in quads if syntax is not JSONLD or ":" in q.predicate.value)
            yield from (valid_quad(quad, note) for quad in said)
        else:
            yield from quads
        prefixes |= quads.prefixes
    except MemoryError as error:  # Oxigraph has a limit of its own on the length of a term.
        raise too_long(name) from error
    except SyntaxError as error:
        line = error.lineno or (lines.line if by_line else None)
        reason = re.sub(r"^Parser error .*?: ", "", error.msg, count=1)[:300]
        if "LoadDocumentCallback" in reason:
            reason = "its context is remote, and nothing is fetched. Put the context in the file"
        elif "utf-8" in reason.lower():
            reason += ". Save the file as UTF-8"
        place = f"{name}, line {line}" if line else name
        raise InvalidRdf(f"{place}: not valid {syntax.title}: {reason}") from error


def scoped(term: Any, index: int) -> Any:
    """Return the term with its blank nodes renamed for file number `index`, to avoid clashes."""
    if isinstance(term, BlankNode):
        return BlankNode(f"f{index}x{term.value.encode().hex()}")
    if isinstance(term, Triple | Quad):
        return type(term)(*(scoped(part, index) for part in term))
    return term


def _syntax_in(head: bytes) -> Syntax:
    if _XML_START.match(head):
        return RDFXML
    if JSON_START.match(head):
        return JSONLD
    with suppress(SyntaxError):
        whole_lines = head.rpartition(b"\n")[0] or head
        if any(q.graph_name != DefaultGraph() for q in parse(whole_lines, RdfFormat.N_QUADS)):
            return NQUADS
    return TRIG  # Turtle and N-Triples are subsets of TriG.


class _XmlLines(Lines):
    """A stream that checks RDF/XML and converts it to UTF-8, one line at a time.

    Oxigraph's RDF/XML parser gives no line numbers, reads only UTF-8 and double-quoted entities,
    mistakes MARCXML for a graph and accepts a truncated file. So each line first passes through
    the expat XML parser.
    """

    def __init__(self, stream: BinaryIO, head: bytes, name: str) -> None:
        super().__init__(stream)
        self._name = name
        declared = _XML_ENCODING.match(head)
        self._encoding = declared[1].decode() if declared else "utf-8"
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._depth = 0
        self._decoder: codecs.IncrementalDecoder | None = None

    def _piece(self) -> bytes:
        line = super()._piece()
        try:
            if self._decoder is None:
                self._decoder = codecs.getincrementaldecoder(self._encoding)()
                line = _XML_ENCODING.sub(lambda m: m[0].removesuffix(m[1]) + b"UTF-8", line, 1)
            line = self._decoder.decode(line, not line).encode()
            if not self._depth:  # The root element has not been reached yet.
                line = _SINGLE_QUOTED_ENTITY.sub(rb'\1"\2"', line)
            self._parser.Parse(line, not line)
        except expat.ExpatError as error:
            cut = not line and error.lineno > 1
            reason = "the file breaks off" if cut else expat.ErrorString(error.code)
            raise SyntaxError(reason, (self._name, error.lineno, 0, "")) from error
        except (LookupError, ValueError) as error:
            raise SyntaxError(str(error)) from error
        return line

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self._depth and _RDF not in attributes.values():
            raise InputError(f"{self._name} is XML but not RDF/XML. {_CONVERT_FIRST}")
        self._depth += 1
        check_depth(self._name, self._depth)

    def _end(self, tag: str) -> None:
        self._depth -= 1
