"""CSV files that a spreadsheet opens as text, and never runs."""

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
    """The text, with an apostrophe wherever a spreadsheet could see a formula begin."""
    text = _AFTER_SEMICOLON.sub(";'", text) if ";" in text else text
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def unguarded(cell: str) -> str:
    return _GUARD.sub("", cell) if "'" in cell else cell


def write_rows(
    stream: BinaryIO, header: Sequence[str], rows: Iterable[Sequence[object]], separator: str = ","
) -> int:
    """Return the number of rows."""
    stream.write(codecs.BOM_UTF8)  # Without it, Excel reads UTF-8 as its local code page.
    pending, count = iter(rows), -1
    batch: list[Sequence[object]] = [header]
    while batch:
        text = io.StringIO()
        columns = map(_cells, zip_longest(*batch, fillvalue=""))
        csv.writer(text, delimiter=separator).writerows(zip(*columns, strict=True))
        stream.write(text.getvalue().encode(errors="backslashreplace"))
        count, batch = count + len(batch), list(islice(pending, _ROWS_AT_ONCE))
    return count


def _cells(column: tuple[object, ...]) -> Iterator[object]:
    """Most columns have few different values, and each is made safe once."""
    safe = {v: spreadsheet_cell(v) if isinstance(v, str) else v for v in set(column)}
    return map(safe.__getitem__, column)
