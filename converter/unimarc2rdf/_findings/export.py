"""Findings as CSV and as JSON Lines."""

import codecs
import csv
import json
from collections.abc import Iterable
from pathlib import PurePath
from typing import BinaryIO

from unimarc2rdf._errors import OptionError
from unimarc2rdf._files import StrPath
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._plain_text import printable, spreadsheet_cell


def findings_format(path: StrPath) -> str:
    """`csv` or `jsonl`, as the file's extension says."""
    extension = PurePath(path).suffix.lower()
    if extension not in (".csv", ".jsonl", ".ndjson"):
        raise OptionError(f"cannot tell how to write findings to {path}: end it in .csv or .jsonl")
    return "csv" if extension == ".csv" else "jsonl"


def write_findings(findings: Iterable[Finding], stream: BinaryIO, form: str) -> None:
    text = codecs.getwriter("utf-8")(stream, "backslashreplace")
    if form == "jsonl":
        for finding in findings:
            text.write(json.dumps(finding._asdict(), ensure_ascii=False) + "\n")
        return
    text.write("\ufeff")  # Without the byte-order mark, Excel reads UTF-8 as its local code page.
    table = csv.writer(text)
    table.writerow(Finding._fields)
    for finding in findings:
        table.writerow(
            spreadsheet_cell(printable(cell)) if isinstance(cell, str) else cell for cell in finding
        )
