"""Apply a library's own rows to a mapping table: they add, replace or switch off shipped rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from unimarc2rdf._mapping.sheet import Row, header_of, listed, read_sheet
from unimarc2rdf._mapping.wording import phrase_key
from unimarc2rdf._system.shipped import MAPPINGS

OWN, OFF = "own", "off"
"""The name of the folder of own rows, and of the column that switches a shipped row off."""

KEYS = {
    "addresses": ("name",),
    "attributes": ("tags", "code"),
    "class-qualifiers": ("qualifier",),
    "classes": ("kind",),
    "code-lists": ("list", "codes", "value"),
    "coded-data": ("tags", "code", "name"),
    "dates": ("role",),
    "fields": ("tag",),
    "indicators": ("tags", "indicator", "value"),
    "lrm": ("term",),
    "matches": ("tags", "name"),
    "phrases": ("phrase", "heading", "target"),
    "real-world-uris": ("names",),
    "relationships": (
        *("tags", "position", "code", "heading", "target", "indicator_2", "only_for_agency"),
    ),
    "relator-codes": ("code",),
    "scripts": ("code",),
    "subfields": ("tags", "code"),
    "subject-systems": ("codes",),
    "term-labels": ("term",),
}
"""The key columns of each table. An own row replaces the shipped row that has the same key."""

_LISTING = ("tags", "codes")  # A row that lists several tags or codes has one key for each.
_LISTS = (*_LISTING, "indicator_1", "indicator_2")
_WORDED = ("phrase", "qualifier")
_REMARKS = {"relationships": ("meaning", "status", "source")}  # These alone give no property.
Key = tuple[str, ...]


class Sheet:
    """One mapping table: the shipped file or a full copy (`path`), and any own rows (`own`)."""

    def __init__(self, path: Path, own: Path | None = None) -> None:
        self.path, self.own, self.name = path, own, path.stem.lower()
        self.key = KEYS[self.name]
        self._listing = next((column for column in self.key if column in _LISTING), "")

    @cached_property
    def columns(self) -> list[str]:
        return header_of(MAPPINGS / f"{self.name}.csv", self.key)

    def rows(self, columns: Sequence[str]) -> list[Row]:
        """Return the rows of the table after the library's own rows have been applied to it."""
        rows = read_sheet(self.path, columns)
        own = self.rows_in_force(rows)
        if not own:
            return rows
        # An own row marked `off` first replaces its shipped row, and is then dropped.
        return [row for row in self._replace(rows, own) if not (row.is_own and row.flag(OFF))]

    def rows_in_force(self, rows: list[Row] | None = None) -> list[Row]:
        """Return the own rows that say something. `rows` are the table's, if already read."""
        own = list(filter(self._is_filled, self.own_rows()))
        own = own and self._inherit(own, rows or read_sheet(self.path, self.key[:1], self.columns))
        return [row for row in own if self._is_filled(row, _REMARKS.get(self.name, ()))]

    def _inherit(self, own: list[Row], rows: list[Row]) -> list[Row]:
        """Fill the columns that an own row's file lacks from the row that the own row replaces."""
        cells = {key: row.cells for row in reversed(rows) for key in self.keys_of(row)}
        first_keys = (next(iter(self.keys_of(row))) for row in own)
        return [
            replace(row, cells=cells.get(key, {}) | row.cells)
            for row, key in zip(own, first_keys, strict=True)
        ]

    def _replace(self, rows: list[Row], own: list[Row]) -> list[Row]:
        """Put each own row in the place of the row with the same key. New rows come first.

        If a row lists several tags, as in `530; 531`, an own row for `531` leaves it with `530`.
        """
        unplaced, replaced = self.by_key(own), {key for row in own for key in self.keys_of(row)}
        table: list[Row] = []
        for row in rows:
            table += unplaced.pop(self.key_of(row), [])
            if left := [word for key, word in self.keys_of(row).items() if key not in replaced]:
                cells = row.cells | {self._listing: " ".join(left)} if self._listing else row.cells
                table.append(replace(row, cells=cells))
        return [*(row for row in own if self.key_of(row) in unplaced), *table]

    def overruling_rows(self) -> list[Row]:
        """Return the own rows that switch a phrase off or give it a meaning for all classes."""
        own = filter(self._is_filled, self.own_rows())
        return [row for row in own if row.flag(OFF) or not (row["heading"] or row["target"])]

    def own_rows(self) -> list[Row]:
        """Read the library's own rows. Their file needs only the columns that they use."""
        rows = read_sheet(self.own, self.key[:1], self.columns) if self.own else []
        return [replace(row, is_own=True) for row in rows]

    def idle_rows(self) -> list[Row]:
        """Return the own rows marked `off` whose key matches no row of the table.

        Phrases and qualifiers are not checked, since one may be listed in another column of a row.
        """
        offs = [row for row in self.own_rows() if row.flag(OFF) and self.key[0] not in _WORDED]
        rows = read_sheet(self.path, self.key[:1], self.columns) if offs else []
        keys = {key for row in rows for key in self.keys_of(row)}
        return [row for row in offs if keys.isdisjoint(self.keys_of(row))]

    def key_of(self, row: Row) -> Key:
        """Return a row's key. In a code list, `value` counts only if `codes` is empty."""
        columns = (each for each in self.key if not (each == "value" and row["codes"]))
        return tuple(comparable(row[column], column) for column in columns)

    def keys_of(self, row: Row) -> dict[Key, str]:
        """Return a row's keys, one per tag or code that it lists, mapped to that tag or code."""
        words = listed(row[self._listing]) or [""]
        singles = (replace(row, cells=row.cells | {self._listing: word}) for word in words)
        return dict(zip(map(self.key_of, singles), words, strict=True))

    def by_key(self, rows: list[Row]) -> dict[Key, list[Row]]:
        groups = defaultdict(list)
        for row in rows:
            groups[self.key_of(row)].append(row)
        return dict(groups)

    def _is_filled(self, row: Row, remarks: tuple[str, ...] = ()) -> bool:
        """True if the librarian gave a row a meaning. A drafted row has only its key until then."""
        meanings = set(filter(self.is_known, row.cells)).difference(self.key, remarks)
        is_list_entry = bool(row["value"] and row["list"])
        return row.flag(OFF) or any(row[name] for name in meanings) or is_list_entry

    def is_known(self, column: str) -> bool:
        return column in self.columns or column.startswith(("means", "phrases_", "qualifiers_"))


def comparable(cell: str, column: str, *, exact: bool = False) -> str:
    """Normalize a cell's spaces, leading zeros and case. A single character keeps its case."""
    if column in _WORDED:
        return phrase_key(cell)
    words = (
        word.lstrip("0") or "0" if word.isdigit() else word
        for word in (listed(cell) if column in _LISTS else cell.split())
    )
    return " ".join(words) if exact or len(cell) == 1 else " ".join(words).casefold()
