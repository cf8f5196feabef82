"""Write a query's results as a table for the terminal, as CSV, or as SPARQL JSON."""

import codecs
import csv
import json
import re
from collections.abc import Iterable
from itertools import chain, islice
from typing import BinaryIO

from pyoxigraph import Literal, NamedNode, QueryResultsFormat, QueryTriples, RdfFormat
from rich.cells import cell_len

from unimarc2rdf._query.answer import Results, tabulated, text_of
from unimarc2rdf._rdf.namespaces import PREFIXES, abbreviate
from unimarc2rdf._system.plain_text import printable
from unimarc2rdf._system.spreadsheets import spreadsheet_cell

_MEASURED_ROWS = 1_000  # The first rows set the column widths, so the rest can be streamed.
_WIDEST_PADDING = 80
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def write_table(results: Results, stream: BinaryIO) -> None:
    columns, terms = tabulated(results)
    rows = ([_shown(term) for term in row] for row in terms)
    first = list(islice(rows, _MEASURED_ROWS))
    widths = [
        min(max(map(cell_len, cells)), _WIDEST_PADDING)
        for cells in zip(columns, *first, strict=True)
    ]
    lines: Iterable[Iterable[str]] = chain([columns, ["-" * n for n in widths]], first, rows)
    for cells in lines:
        padded = (cell + " " * (n - cell_len(cell)) for cell, n in zip(cells, widths, strict=True))
        stream.write(("  ".join(padded).rstrip() + "\n").encode())


def write_csv(results: Results, stream: BinaryIO) -> None:
    columns, rows = tabulated(results)
    table = csv.writer(codecs.getwriter("utf-8")(stream))
    table.writerow(columns)
    table.writerows(map(_cell, row) for row in rows)


def write_json(results: Results, stream: BinaryIO) -> None:
    """Write results losslessly as SPARQL JSON, or as JSON-LD for CONSTRUCT and DESCRIBE."""
    form = RdfFormat.JSON_LD if isinstance(results, QueryTriples) else QueryResultsFormat.JSON
    results.serialize(_Escaping(stream), form)  # type: ignore[arg-type]
    stream.write(b"\n")


WRITERS = {"table": write_table, "csv": write_csv, "json": write_json}


def _shown(term: object) -> str:
    return printable(abbreviate(term.value) if isinstance(term, NamedNode) else text_of(term) or "")


def _cell(term: object) -> str:
    text = printable(text_of(term) or "")
    typed = isinstance(term, Literal) and term.datatype.value != PREFIXES["xsd"] + "string"
    return text if typed and _NUMBER.fullmatch(text) else spreadsheet_cell(text)


class _Escaping:
    """A stream that escapes the control characters that JSON allows but a terminal would obey."""

    _CONTROLS = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, data: bytes) -> int:
        text = self._CONTROLS.sub(lambda m: json.dumps(m[0])[1:-1], self._decoder.decode(data))
        self._stream.write(text.encode())
        return len(data)

    def flush(self) -> None:
        self._stream.flush()
