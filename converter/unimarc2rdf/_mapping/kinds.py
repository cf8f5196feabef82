"""Read classes.csv, which lists the kinds of heading and the LRM class of each."""

from typing import NamedTuple

from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.sheet import Row

_COLUMNS = ("kind", "name", "class", "class_below_work", "top_concept", "embedded_as", "name_kind")


class Kind(NamedTuple):
    code: str
    name: str
    lrm_class: str
    class_below_work: str
    top_concept: bool
    embedded_as: str
    """The subfield that a field of this kind becomes when `$1` embeds it in another field."""
    name_kind: str
    """The kind of heading whose subfield rules apply to the name in a name/title heading."""
    narrower_classes: tuple[str, ...]
    """The only LRM classes that this kind's narrower terms may have. If empty, any class may."""
    origin: str


def read_kinds(sheet: Sheet, lrm: Lrm) -> dict[str, Kind]:
    kinds: dict[str, Kind] = {}
    rows = sheet.rows(_COLUMNS)
    for row in rows:
        row.required("kind")
        row.required("class")
        code, lrm_class = row.digits("kind", 2), lrm.read_class(row, "class")
        if code in kinds:
            raise row.error("kind", f"{code} is also in {kinds[code].origin}")
        kinds[code] = Kind(
            code=code,
            name=row.required("name"),
            lrm_class=lrm_class,
            class_below_work=lrm.read_class(row, "class_below_work") or lrm_class,
            top_concept=row.flag("top_concept"),
            embedded_as=row["embedded_as"] and row.character("embedded_as"),
            name_kind=row.digits("name_kind", 2),
            narrower_classes=lrm.read_classes(row, "narrower_classes"),
            origin=row.origin,
        )
    for row in rows:
        read_kind(row, "name_kind", kinds)
    return kinds


def read_kind(row: Row, column: str, kinds: dict[str, Kind]) -> Kind | None:
    code = row.digits(column, 2)
    if code and code not in kinds:
        raise row.error(column, f"there is no kind {code} in classes.csv")
    return kinds.get(code)
