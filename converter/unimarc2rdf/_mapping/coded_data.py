"""Read coded-data.csv, which turns coded values, such as the language in 101, into attributes."""

import re
from collections.abc import Collection
from typing import NamedTuple

from unimarc2rdf._mapping.code_lists import CodeList
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.sheet import Row
from unimarc2rdf._mapping.tags import Tags, read_tags
from unimarc2rdf._rdf.iris import is_iri

PLACE_DATATYPES = ("latitude", "longitude", "box")
"""The datatypes for coordinates, which read four subfields: west, east, north and south."""
NAME_DATATYPES = ("name", "given name")
_TEXT_DATATYPES = ("text", "tagged text", *NAME_DATATYPES)
_DATATYPES = (*_TEXT_DATATYPES, "date", "integer", "decimal", *PLACE_DATATYPES)
_COLUMNS = ("tags", "code", "name", "about", "property")


class CodedRule(NamedTuple):
    tags: Tags
    codes: str
    name: str
    is_on: bool
    about: str
    property: str
    # The steps that turn the subfield's text into a value, in the order in which they apply.
    positions: slice | None
    pattern: re.Pattern[str] | None
    code_list: str
    meanings: CodeList | None
    datatype: str
    iri: str
    date_role: str
    """The date's role in dates.csv. The field's phrase must fit it; rival dates are compared."""
    ends_span: bool
    place_in: str
    """The subfield, such as 640 `$a`, that limits a date to one place if the field has it."""
    # The conditions under which the row applies. An empty condition always holds.
    indicator_1: str
    indicator_2: str
    classes: tuple[str, ...]
    kinds: tuple[str, ...]
    agency: str
    with_subfields: str
    without_subfields: str
    origin: str


def read_coded_data(
    sheet: Sheet,
    lists: dict[str, CodeList],
    date_roles: Collection[str],
    lrm: Lrm,
    agencies: Collection[str],
) -> list[CodedRule]:
    return [_rule(row, lists, date_roles, lrm, agencies) for row in sheet.rows(_COLUMNS)]


def _rule(
    row: Row,
    lists: dict[str, CodeList],
    date_roles: Collection[str],
    lrm: Lrm,
    agencies: Collection[str],
) -> CodedRule:
    code_list = row.choice("list", ["", *lists])
    datatype = _datatype(row)
    classes = _classes(row, lrm)
    codes = _codes(row, "code") if datatype in PLACE_DATATYPES else row.character("code")
    if datatype in PLACE_DATATYPES and len(codes) != 4:
        raise row.error("code", "give the subfields for west, east, north and south, as d e f g")
    if row["iri"] and not ("{value}" in row["iri"] and is_iri(row["iri"].replace("{value}", "a"))):
        raise row.error("iri", "write an IRI with {value} in it")
    return CodedRule(
        tags=read_tags(row),
        codes=codes,
        name=row["name"],
        is_on=not row["on"] or row.flag("on"),
        about=row.choice("about", ("concept", "entity")),
        property=row.term("property"),
        positions=_positions(row),
        pattern=row.pattern("pattern") if row["pattern"] else None,
        code_list=code_list,
        meanings=lists.get(code_list),
        datatype=datatype,
        iri=row["iri"],
        date_role=row.choice("date_role", ["", *date_roles]),
        ends_span=row.flag("ends_span"),
        place_in=_codes(row, "place_in"),
        indicator_1=row.indicators("indicator_1"),
        indicator_2=row.indicators("indicator_2"),
        classes=classes,
        kinds=tuple(kind.zfill(2) for kind in row["kinds"].split()),
        agency=row.choice("agency", ["", *agencies]),
        with_subfields=_codes(row, "with"),
        without_subfields=_codes(row, "without"),
        origin=row.origin,
    )


def _codes(row: Row, column: str) -> str:
    return "".join(row[column].replace("$", " ").split())


def _datatype(row: Row) -> str:
    """Read a row's `datatype`: a built-in name such as `date`, a prefixed name, or an IRI."""
    if row["datatype"].startswith("{base}"):
        if not is_iri(re.sub("{base}|{source}", "http://a/", row["datatype"])):
            raise row.error("datatype", "write {base} and then the rest of an IRI")
        return row["datatype"]
    if ":" in row["datatype"]:
        return row.term("datatype")
    return row.choice("datatype", ["", *_DATATYPES]) or "text"


def _classes(row: Row, lrm: Lrm) -> tuple[str, ...]:
    """Read the LRM classes that a row applies to. An LRM attribute defaults to its domain."""
    classes = lrm.read_classes(row, "class")
    if not row.required("property").startswith("lrmer:"):
        return classes
    term = lrm.terms[lrm.read_property(row, "property")]
    if term.type != "attribute" or row["about"].lower() != "entity":
        raise row.error("property", "an LRM property must be an attribute, with `about` = entity")
    if not all(lrm.is_a(name, term.domain) for name in classes):
        raise row.error("class", f"{lrm.phrase(term.name)} does not apply to this class")
    row.cells["property"] = f"lrmer:{term.name}"
    return classes or (term.domain,)


def _positions(row: Row) -> slice | None:
    if not row["positions"]:
        return None
    found = re.fullmatch(r"/?(\d+)(?: *(?:-|to) *(\d+))?", row["positions"])
    if not found or int(found[2] or found[1]) < int(found[1]):
        raise row.error("positions", "write one position or a range, from 0: 3, 0-9 or 0 to 9")
    return slice(int(found[1]), int(found[2] or found[1]) + 1)
