"""One reader for each form, or file format. A reader's helper modules start with its name.

To add a form:

1. Write a module with `last_boundary` and `parse`, as `Form` describes them. Pass each record's
   tags and fields to `assemble`. If each field is a line, `text_records` does most of the work, and
   `aleph` is a short example.
2. Add it to FORMS. A text form is recognised by its `field_line`. Any other form needs a check in
   `recognition.recognise`.
3. Add a row to docs/input.md with its case in test_documented_inputs.py, and a writer to
   CLOSED_FORMS or TEXT_FORMS in tests/convert/read/dumps.py, for the tests that all forms share.

`pymarc_records` reads Python objects and not files, so it is not in FORMS.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from unimarc2rdf._convert.read.forms import (
    aleph,
    iso2709,
    line_notation,
    marc_json,
    marcedit,
    marcxml,
)
from unimarc2rdf._convert.read.record import Chunk, Record, Rejected
from unimarc2rdf._findings.finding import Problem


class Form(NamedTuple):
    title: str
    last_boundary: Callable[[bytearray, bytes], int]
    """Given data and the file's first bytes, returns the last offset between records, or 0."""
    parse: Callable[[Chunk], Iterator[Record | Rejected | Problem]]
    """Yields a chunk's records in order, and a Problem for each fault of the file as a whole."""
    field_line: re.Pattern[bytes] | None = None
    """Matches a line that starts a field. A text file is read in the form that matches most."""


FORMS = {
    "iso2709": Form("ISO 2709", iso2709.last_boundary, iso2709.parse),
    "xml": Form("MARCXML", marcxml.last_boundary, marcxml.parse),
    "json": Form("MARC-in-JSON", marc_json.last_boundary, marc_json.parse),
    "mrk": Form("MarcEdit text", marcedit.last_boundary, marcedit.parse, marcedit.FIELD_LINE),
    "aleph": Form("Aleph sequential", aleph.last_boundary, aleph.parse, aleph.FIELD_LINE),
    "lines": Form(
        "line notation", line_notation.last_boundary, line_notation.parse, line_notation.FIELD_LINE
    ),
}
