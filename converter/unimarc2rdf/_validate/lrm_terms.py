"""The facts of IFLA LRM that validation needs: its terms, and which relationships form orders."""

from functools import cache

from unimarc2rdf._mapping.lrm import Lrm, Term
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
def lrm_terms() -> dict[str, Term]:
    return Lrm(Sheet(MAPPINGS / "lrm.csv")).terms


def family(name: str) -> list[str]:
    """Return the name of an LRM class and those of its subclasses: E6, E7 and E8 for E6."""
    children = (term.name for term in lrm_terms().values() if term.parent == name)
    return [name, *(kind for child in children for kind in family(child))]


def rivals(name: str) -> list[str]:
    """Return the LRM classes disjoint with this one: all but its subclasses and superclasses."""
    classes = [term.name for term in lrm_terms().values() if term.type == "class"]
    return [other for other in classes if other not in family(name) and name not in family(other)]
