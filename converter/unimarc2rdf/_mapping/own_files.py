"""Write a library's own rows: append new ones, or extract them from its edited copies of tables."""

import csv
import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from unimarc2rdf._mapping.own_rows import KEYS, OFF, OWN, Sheet, comparable
from unimarc2rdf._mapping.sheet import Row, header_of, read_sheet, text_with_columns
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath, whole_file, writing
from unimarc2rdf._system.shipped import MAPPINGS, RELEASED_MAPPINGS
from unimarc2rdf._system.spreadsheets import spreadsheet_cell

Cells = dict[str, str]
_RETIRED = "replaced"  # The subfolder to which `mappings own` moves the edited tables.


def add_own_rows(
    folder: Path, sheet: Sheet, columns: Sequence[str], rows: list[Cells], separator: str = ","
) -> int:
    """Append to a table's file in `own/` the rows with a new key, and return their number.

    A file with tabs is in UTF-16, the one form that Excel opens in columns in every country.
    """
    path = sheet.own or folder / OWN / f"{sheet.name}.csv"
    known = {key for row in sheet.own_rows() for key in sheet.keys_of(row)}
    new = [cells for cells in rows if known.isdisjoint(sheet.keys_of(Row(path, 0, cells)))]
    if not new:
        return 0
    text, header = separator.join(columns) + "\r\n", list(columns)
    if sheet.own:
        text, header, separator = text_with_columns(sheet.own, columns)
    lines = ([spreadsheet_cell(cells.get(column, "")) for column in header] for cells in new)
    csv.writer(added := io.StringIO(), delimiter=separator).writerows(lines)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as stream:
        encoding = "utf-16" if separator == "\t" else "utf-8-sig"
        stream.write((text + added.getvalue()).encode(encoding, "backslashreplace"))
    return len(new)


def own_mappings(folder: StrPath) -> dict[str, int]:
    """Turn a folder's edited tables into own rows, and return how many each table gave.

    The whole tables are moved to the subfolder `replaced`, where they have no effect.
    """
    folder = Path(folder)
    sheets = [sheet for sheet in Tables(folder).sheets.values() if sheet.path.parent == folder]
    for sheet in sheets:
        if (folder / _RETIRED / sheet.path.name).exists():
            raise OptionError(f"will not overwrite {folder / _RETIRED / sheet.path.name}; move it")
    counts = {}
    for sheet in sheets:
        edits = list(_edits(sheet))
        columns = list(dict.fromkeys(column for cells in edits for column in cells))
        counts[f"{sheet.name}.csv"] = add_own_rows(folder, sheet, columns, edits)
        with writing(folder):
            (folder / OWN).mkdir(exist_ok=True)
            (folder / _RETIRED).mkdir(exist_ok=True)
            sheet.path.rename(folder / _RETIRED / sheet.path.name)
    return counts


def _edits(sheet: Sheet) -> Iterator[Cells]:
    """Yield own rows for the differences between an edited table and the most similar release."""
    name = f"{sheet.name}.csv"
    releases = [MAPPINGS / name, *sorted(RELEASED_MAPPINGS.glob(f"*/{name}"), reverse=True)]
    ours, *shipped = (
        sheet.by_key(read_sheet(path, KEYS[sheet.name][:1], sheet.columns))
        for path in (sheet.path, *releases)
    )
    own_columns = set(header_of(sheet.path, sheet.key))

    def distance(place: int) -> tuple[int, int]:
        rows = shipped[place]
        differing = sum(_differ(sheet, ours.get(key, []), rows.get(key, [])) for key in ours | rows)
        return differing, len(own_columns ^ set(header_of(releases[place], sheet.key)))

    exported, current = shipped[min(range(len(releases)), key=distance)], shipped[0]
    for key in ours | exported:
        rows, before, now = (each.get(key, []) for each in (ours, exported, current))
        if not rows:
            yield {column: before[0][column] for column in sheet.key} | {OFF: "yes"}
        elif _differ(sheet, rows, before) and len(rows) == len(before) == len(now) == 1:
            # The unedited cells come from the current release, so that they have its fixes.
            yield now[0].cells | _changed(rows[0], before[0])
        elif _differ(sheet, rows, before):
            yield from ((now[0].cells if now else {}) | row.cells for row in rows)


def _differ(sheet: Sheet, rows: list[Row], others: list[Row]) -> bool:
    def is_edited(row: Row, other: Row) -> bool:
        return any(map(sheet.is_known, _changed(row, other)))

    return len(rows) != len(others) or any(map(is_edited, rows, others))


def _changed(row: Row, before: Row) -> Cells:
    """Return a row's edited cells. A cell that a spreadsheet turned into `???` is not an edit."""
    return {
        column: cell
        for column, cell in row.cells.items()
        if comparable(cell, column, exact=True) != comparable(before[column], column, exact=True)
        if "???" not in cell
    }
