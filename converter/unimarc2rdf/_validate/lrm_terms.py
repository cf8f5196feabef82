"""The facts of IFLA LRM that validation needs: its terms, and which relationships form orders."""

from functools import cache

from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._system.shipped import MAPPINGS

# These relationships must not form a cycle of any length. A cycle of succession is only a warning,
# because a body can take back an earlier name.
ORDERS = {
    "part": ("R16", "R18", "R23", "R25", "R26", "R31", "R34", "R36"),
    "derivation": ("R17", "R22", "R24", "R27"),
    "sequence": ("R19",),
    "succession": ("R32",),
}
ORDERING = tuple(name for names in ORDERS.values() for name in names)
# Two serials can inspire or complement each other, but not themselves.
IRREFLEXIVE = ("R20", "R21", "R30", *ORDERING)


@cache
def shipped_lrm() -> Lrm:
    return Lrm(Sheet(MAPPINGS / "lrm.csv"))


def rivals(name: str) -> list[str]:
    """Return the LRM classes disjoint with this one: all but its subclasses and superclasses."""
    lrm = shipped_lrm()
    return [other for other in lrm.classes if not lrm.compatible(name, other)]
