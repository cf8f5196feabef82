"""Findings as CSV and as JSON Lines."""

import codecs
import csv
import io
import json
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import PurePath
from typing import BinaryIO

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.plain_text import printable, spreadsheet_cell

_BATCH = 5_000
_json = json.JSONEncoder(ensure_ascii=False).encode


def findings_format(path: StrPath) -> str:
    """`csv` or `jsonl`, as the file's extension says."""
    extension = PurePath(path).suffix.lower()
    if extension not in (".csv", ".jsonl", ".ndjson"):
        raise OptionError(f"cannot tell how to write findings to {path}: end it in .csv or .jsonl")
    return "csv" if extension == ".csv" else "jsonl"


def write_findings(findings: Iterable[Finding], stream: BinaryIO, form: str) -> None:
    if form == "csv":
        # Without the byte-order mark, Excel reads UTF-8 as its local code page.
        stream.write(codecs.BOM_UTF8 + _csv([Finding._fields]).encode())
    pending = iter(findings)
    while batch := list(islice(pending, _BATCH)):
        if form == "csv":
            text = _csv(zip(*map(_cells, zip(*batch, strict=True)), strict=True))
        else:
            text = "".join(f"{_json(finding._asdict())}\n" for finding in batch)
        stream.write(text.encode(errors="backslashreplace"))


def _cells(column: tuple[object, ...]) -> Iterator[object]:
    """Most columns have few different values, and each is made safe once."""
    safe = {
        value: spreadsheet_cell(printable(value)) if isinstance(value, str) else value
        for value in set(column)
    }
    return map(safe.__getitem__, column)


def _csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
