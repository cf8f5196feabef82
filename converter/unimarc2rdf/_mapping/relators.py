"""The table of relator codes (`$4`)."""

import re
from typing import NamedTuple

from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet

_ADDRESS = re.compile(r"^(?:(?:https?://)?id\.loc\.gov/vocabulary/relators/|marcrel:)(\w+)[.\w/]*$")


class Relator(NamedTuple):
    role: str
    creates: tuple[str, ...]
    """The classes of which such an agent is a creator."""
    property: str
    label: str
    """Of that property."""
    origin: str


def read_relators(sheet: Sheet, lrm: Lrm) -> dict[str, Relator]:
    relators: dict[str, Relator] = {}
    for row in sheet.rows(("code", "the_agent", "creates", "property")):
        code = relator_key(row.required("code"))
        if code in relators:
            raise row.error("code", f"{code} is also in {relators[code].origin}")
        creates = lrm.read_classes(row, "creates")
        relators[code] = Relator(
            row["the_agent"], creates, row.term("property"), row["label"], row.origin
        )
    # Some catalogues key the MARC code instead.
    marc = {r.property.removeprefix("marcrel:"): r for r in relators.values() if r.property}
    return marc | relators


def relator_key(code: str) -> str:
    """Apart from case, a final full stop, lost zeros, and the rest of a MARC relator's address."""
    code = _ADDRESS.sub(r"\1", code.lower().rstrip("."))
    return code.zfill(3) if code.isdigit() else code
