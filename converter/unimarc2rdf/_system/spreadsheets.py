"""Write CSV files in which a spreadsheet treats every cell as text, and never as a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import BinaryIO

# Where the list separator is a semicolon, Excel starts a new cell at each, even inside quotes.
_AFTER_SEMICOLON = re.compile(';(?="*[=+@-])')
_GUARD = re.compile("""^'(?=\\s*[=+@-])|(?<=;)'(?="*[=+@-])""")
_ROWS_AT_ONCE = 5_000


def spreadsheet_cell(text: str) -> str:
    """Return the text with an apostrophe before anything that could start a formula: `'=1+1`."""
    text = _AFTER_SEMICOLON.sub(";'", text) if ";" in text else text
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def unguarded(cell: str) -> str:
    """Return a cell without the apostrophes that `spreadsheet_cell` added."""
    return _GUARD.sub("", cell) if "'" in cell else cell


def write_rows(stream: BinaryIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> int:
    """Write a header and rows as spreadsheet-safe CSV, and return the number of data rows."""
    stream.write(codecs.BOM_UTF8)  # Without it, Excel reads UTF-8 as its local code page.
    pending, count = iter(rows), -1
    batch: list[Sequence[object]] = [header]
    while batch:
        text = io.StringIO()
        columns = map(_cells, zip_longest(*batch, fillvalue=""))
        csv.writer(text).writerows(zip(*columns, strict=True))
        stream.write(text.getvalue().encode(errors="backslashreplace"))
        count, batch = count + len(batch), list(islice(pending, _ROWS_AT_ONCE))
    return count


def _cells(column: tuple[object, ...]) -> Iterator[object]:
    """Return a column's cells with formulas disabled. Each distinct value is checked once."""
    safe = {v: spreadsheet_cell(v) if isinstance(v, str) else v for v in set(column)}
    return map(safe.__getitem__, column)
