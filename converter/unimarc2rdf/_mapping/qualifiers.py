"""Read class-qualifiers.csv: qualifiers like "fictitious character" change a heading's class."""

from typing import NamedTuple

from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.wording import Wording, read_wording, romanized


class Qualifier(NamedTuple):
    wording: Wording
    code: str
    """The code in position 0 of `$5` that has the same effect as the qualifier, if any."""
    meaning: str
    unless_dated: bool
    """True if the qualifier does not change the class of a heading that has life dates."""
    instead_of: tuple[str, ...]
    lrm_class: str
    origin: str

    def fits(self, key: str) -> bool:
        """True if a heading's qualifier, normalized by `phrase_key`, is one that this row lists."""
        # A row may give a Russian qualifier in Latin letters.
        return any(map(self.wording.fits, (key, romanized(key))))


def read_qualifiers(sheet: Sheet, lrm: Lrm) -> list[Qualifier]:
    qualifiers, overruling = [], sheet.overruling_rows()
    for row in sheet.rows(("qualifier", "instead_of", "class")):
        row.required("instead_of")
        row.required("class")
        classes = lrm.read_classes(row, "instead_of"), lrm.read_class(row, "class")
        wording = read_wording(row, "qualifier", overruling)
        code = row["code"] and row.character("code")
        meaning, unless_dated = row["meaning"], row.flag("unless_dated")
        qualifiers.append(Qualifier(wording, code, meaning, unless_dated, *classes, row.origin))
    return qualifiers
