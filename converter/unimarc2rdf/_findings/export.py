"""Write findings to a CSV or JSON Lines file."""

import json
from collections.abc import Iterable
from pathlib import PurePath
from typing import BinaryIO

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.plain_text import printable
from unimarc2rdf._system.spreadsheets import write_rows

_json = json.JSONEncoder(ensure_ascii=False).encode


def findings_format(path: StrPath) -> str:
    """Return the format of a findings file, `csv` or `jsonl`, from the file's extension."""
    extension = PurePath(path).suffix.lower()
    if extension not in (".csv", ".jsonl", ".ndjson"):
        raise OptionError(f"cannot tell how to write findings to {path}: end it in .csv or .jsonl")
    return "csv" if extension == ".csv" else "jsonl"


def write_findings(findings: Iterable[Finding], stream: BinaryIO, form: str) -> None:
    if form == "csv":
        write_rows(stream, Finding._fields, map(_printable, findings))
    else:
        lines = (f"{_json(finding._asdict())}\n" for finding in findings)
        stream.writelines(line.encode(errors="backslashreplace") for line in lines)


def _printable(finding: Finding) -> list[object]:
    return [printable(c) if isinstance(c, str) and not c.isprintable() else c for c in finding]
