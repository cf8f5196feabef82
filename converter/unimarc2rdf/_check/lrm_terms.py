"""What the checks need to know of IFLA LRM: the shipped table, and which relationships order."""

import csv
from functools import cache
from typing import NamedTuple

from unimarc2rdf._shipped import MAPPINGS

# Nothing comes before itself in these relationships, however long the way round.
ORDERS = {
    "part": ("R16", "R18", "R23", "R25", "R26", "R31", "R34", "R36"),
    "derivation": ("R17", "R22", "R24", "R27"),
    "sequence": ("R19", "R32"),
}
# Two serials can inspire or complement each other, but not themselves.
IRREFLEXIVE = ("R20", "R21", "R30", *(name for names in ORDERS.values() for name in names))


class Term(NamedTuple):
    """A row of lrm.csv."""

    term: str
    type: str
    label: str
    parent: str
    domain: str
    range: str
    inverse: str


@cache
def lrm_terms() -> dict[str, Term]:
    with (MAPPINGS / "lrm.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = csv.DictReader(file)
        return {row["term"]: Term._make(row[name] for name in Term._fields) for row in rows}
