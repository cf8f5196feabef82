"""Write the serialized graph to a stream, gzipped or translated to JSON-LD or RDF/XML if asked."""

import gzip
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO, cast

import pyoxigraph

from unimarc2rdf._rdf.serializing import write_triples
from unimarc2rdf._rdf.syntaxes import JSONLD, RDFXML, TURTLE, Syntax
from unimarc2rdf._system.files import temporary_space

_GZIP_LEVEL = 3  # Three times as fast as the usual 6, and IRIs compress well at any level.


def write_document(
    text: Iterable[bytes],
    stream: BinaryIO | None,
    syntax: Syntax,
    gzipped: bool,
    folder: Path,
    keep: bool,
) -> Path:
    """Write `text` to `stream`. Return a path in `folder`, which holds a copy if `keep` is set."""
    translated = syntax in (JSONLD, RDFXML)
    copy = folder / f"graph.{(TURTLE if translated else syntax).extensions[0]}"
    with ExitStack() as stack:
        if stream and gzipped:
            # The gzip header has no file name or time, so the same graph gives the same bytes.
            packed = gzip.GzipFile("", "wb", _GZIP_LEVEL, stream, mtime=0)
            stream = cast("BinaryIO", stack.enter_context(packed))
        for data in text:
            if keep or translated:
                with temporary_space(), copy.open("ab") as kept:
                    kept.write(data)
            if stream and not translated:
                stream.write(data)
        if stream and translated:
            triples = pyoxigraph.parse(path=copy, format=pyoxigraph.RdfFormat.TURTLE)
            write_triples(triples, stream, syntax)
    return copy
