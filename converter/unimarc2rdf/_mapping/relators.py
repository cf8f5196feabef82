"""Read relator-codes.csv, which gives the meaning of each relator code (`$4`)."""

import re
from typing import NamedTuple

from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet

_ADDRESS = re.compile(r"^(?:(?:https?://)?id\.loc\.gov/vocabulary/relators/|marcrel:)(\w+)[.\w/]*$")


class Relator(NamedTuple):
    role: str
    creates: tuple[str, ...]
    """The LRM classes, such as Work, that an agent in this role is a creator of."""
    property: str
    label: str
    """The English label of the role's property, such as "actor" for `marcrel:act`."""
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
    # Some catalogues enter the MARC 21 code, such as `aut`, instead of the UNIMARC one.
    marc = {r.property.removeprefix("marcrel:"): r for r in relators.values() if r.property}
    return marc | relators


def relator_key(code: str) -> str:
    """Normalize a `$4` code: `70` gives `070`, and `AUT.` or a MARC relator's URI gives `aut`."""
    code = _ADDRESS.sub(r"\1", code.lower().rstrip("."))
    return code.zfill(3) if code.isdigit() else code
