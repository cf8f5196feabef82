"""Find what a library put into its mappings folder that does not have the intended effect."""

from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path

from unimarc2rdf._mapping.own_rows import OFF, OWN, Sheet
from unimarc2rdf._mapping.sheet import header_of, read_text
from unimarc2rdf._mapping.tables import Tables, load_tables

_WORKBOOKS = (".xlsx", ".xls", ".ods")
_DRAFTED = ("count", "example")


def lacking_columns(table: Path) -> list[str]:
    """Return the shipped table's columns that are missing from the user's full copy of it."""
    if table.suffix.lower() != ".csv" or table.parent.name == OWN:
        return []
    columns = Sheet(table).columns
    header = header_of(table, columns)
    return [column for column in columns if column not in header]


def remarks_on(tables: Tables) -> Iterator[str]:
    """Yield a warning for each sign that the user's files do not say what their editor intended."""
    books = {
        table.with_suffix(suffix): table for table in tables.overrides for suffix in _WORKBOOKS
    }
    for book, table in books.items():
        if book.is_file() and book.stat().st_mtime > table.stat().st_mtime:
            yield f"{book} is newer than {table.name}, and is not read. Save it as CSV UTF-8."
    for table in tables.overrides:
        if "????" in read_text(table):
            yield f"{table} has ??? for words lost in saving. Restore them, and save as CSV UTF-8."
    for path in sorted(tables.folder.glob(f"{OWN}/[!.~]*")) if tables.folder else ():
        if path not in (*tables.overrides, *books):
            yield f"{path} is not read. Only CSV files that are named like a table are."
    for sheet in tables.sheets.values():
        yield from _on_own_rows(sheet, sheet.own) if sheet.own else ()
    lists = {row.code_list for row in tables.coded}
    for row in tables.sheets["code-lists"].rows_in_force():
        shipped = load_tables().code_list(name := row["list"])
        values = {each.value for each in shipped.words.values()}
        if not (values or shipped.codes or name.partition(" (")[0] in lists):
            yield f"{row.origin} does nothing: no table uses a list named {name}."
        elif name == "date words" and row["value"] not in values:
            yield f"{row.origin} does nothing: give one of {', '.join(sorted(values))}."


def _on_own_rows(sheet: Sheet, path: Path) -> Iterator[str]:
    header, known = header_of(path, sheet.key), [*sheet.columns, "means", OFF, *_DRAFTED]
    if header and header[-1].endswith((";", ",")):
        yield (
            f"{path} was opened in one column, because your spreadsheet expects another separator, "
            "so the answers beside it are not read. Use Data > Text to Columns, and fill in again."
        )
        return
    absent = [each for each in known if each not in header]
    for column in (each for each in header if each not in known and not sheet.is_known(each)):
        for near in get_close_matches(column, absent, 1, 0.75):
            yield f"{path} has the column {column}, which is not read. Is {near} meant?"
    for row in sheet.idle_rows():
        yield f"{row.origin} switches nothing off: no shipped row has the same key."
    in_force = {row.number: row for row in sheet.rows_in_force()}
    # A column of the user's own, such as "checked by", may have text in any row.
    notes = {name for row in in_force.values() for name in header if row[name]}.difference(known)
    for row in sheet.own_rows():
        typed = {name for name in header if row[name]} - {*sheet.key, *_DRAFTED, OFF, *notes}
        if typed and row.number not in in_force:
            yield f"{row.origin} does nothing: its text in column {min(typed)} is only a remark."
