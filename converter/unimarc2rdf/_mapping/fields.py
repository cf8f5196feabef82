"""Read the tables that say what each field, subfield and indicator is for."""

import dataclasses
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from unimarc2rdf._mapping.kinds import Kind, read_kind
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import OWN, Sheet
from unimarc2rdf._mapping.sheet import Row
from unimarc2rdf._mapping.tags import EXACT, Tags, patterns_of, read_tags

LOCAL_HEADING = "2XX"
"""The row of fields.csv for a record's heading whose tag, such as 225, has no row of its own."""
ACCESS_POINT_ROLES = ("heading", "parallel", "variant", "related", "subject")
CONTROL_ROLES = ("identifier", "record url", "version")
LEFT_OUT_ROLES = ("unmapped", "housekeeping")
# Fields with these roles describe the record and not its entity, even in their unmapped subfields.
HOUSEKEEPING_ROLES = (*CONTROL_ROLES, "general data", "rules", "source", "housekeeping")
FIELD_ROLES = (
    *CONTROL_ROLES,
    *("general data", "rules", "source"),
    *ACCESS_POINT_ROLES,
    *("note", "match", "other identifier", "coded data"),
    *LEFT_OUT_ROLES,
)
NAME_PART_ROLES = ("text", "forename", "dates")
TEXT_ROLES = (
    *NAME_PART_ROLES,
    *("name", "title", "below work", "subdivision"),
    *("note", "reference", "successor", "predecessor"),
)
ANNOTATION_ROLES = ("precision", "phrase", "source", "relator", "annotation")
SUBFIELD_ROLES = (
    *TEXT_ROLES,
    *ANNOTATION_ROLES,
    *("identifier", "element identifier", "agency number", "real world", "same as"),
    *("relationship", "script", "language"),
    *("match", "number", "cancelled number", "number source", "merged by", "successor number"),
    *("general data", "scheme", "agency", "text language"),
    *LEFT_OUT_ROLES,
)
# The punctuation that precedes a subfield's text in a label, by its name in subfields.csv.
PUNCTUATION = {
    "full stop": ". ",
    "comma": ", ",
    "semicolon": " ; ",
    "colon": " : ",
    "space": " ",
    "dashes": " -- ",
    "brackets": " (",
}


class SubfieldRule(NamedTuple):
    name: str
    repeatable: bool
    mandatory: bool
    role: str
    punctuation: str
    property: str
    closeness: int
    origin: str

    def defined(self) -> bool:
        """True if UNIMARC defines the subfield here: its row names the tag, and not a pattern."""
        return self.closeness == EXACT


class AttributeRule(NamedTuple):
    name: str
    property: str
    tagged: bool
    date_role: str
    origin: str


class IndicatorRule(NamedTuple):
    name: str
    lrm_class: str
    origin: str


@dataclasses.dataclass(eq=False)
class FieldRule:
    tag: str
    name: str
    role: str
    origin: str
    kind: Kind | None = None
    property: str = ""
    links_to: Kind | None = None
    """The kind of heading that a `$3` in this heading field points at, such as its author."""
    checked: bool = False
    why_left_out: str = ""
    subfields: dict[str, SubfieldRule] = dataclasses.field(default_factory=dict)
    attributes: dict[str, AttributeRule] = dataclasses.field(default_factory=dict)
    indicators: dict[tuple[int, str], IndicatorRule] = dataclasses.field(default_factory=dict)

    @cached_property
    def patterns(self) -> dict[str, int]:
        return patterns_of(self.tag, self.kind.code if self.kind else "")

    def closeness(self, tags: Tags) -> int:
        """Rate how specifically `tags` match this field: 3 for `531`, 1 for `5XX`, 0 if none."""
        for pattern in self.patterns:
            if pattern in tags:
                return self.patterns[pattern]
        return 0


_ByPattern = dict[str, list[FieldRule]]
_OWN_LAST = attrgetter("is_own")  # Sorts own rows last, for tables in which the last row wins.


def read_fields(
    sheets: dict[str, Sheet], kinds: dict[str, Kind], date_roles: Collection[str], lrm: Lrm
) -> dict[str, FieldRule]:
    fields: dict[str, FieldRule] = {}
    columns = ("tag", "name", "role", "kind", "property", "links_to", "checked")
    for row in sheets["fields"].rows(columns):
        field = _field(row, kinds)
        # A tag may have a second row only if its first row leaves the field out.
        if field.tag in fields and fields[field.tag].role not in LEFT_OUT_ROLES:
            raise row.error("tag", f"{field.tag} is also in {fields[field.tag].origin}")
        fields[field.tag] = field
    by_pattern: _ByPattern = defaultdict(list)
    for field in fields.values():
        for pattern in field.patterns:
            by_pattern[pattern].append(field)
    _add_subfields(sheets["subfields"], by_pattern)
    for field in fields.values():
        if field.role == "note" and field.origin.startswith(OWN) and "a" not in field.subfields:
            # The `$a` of a library's local note field needs no row in subfields.csv.
            text = SubfieldRule("Text", True, False, "note", " ", "", 1, field.origin)
            field.subfields["a"] = text
    _add_attributes(sheets["attributes"], by_pattern, date_roles, lrm)
    _add_indicators(sheets["indicators"], by_pattern, lrm)
    return fields


def _covered(row: Row, fields: _ByPattern) -> dict[FieldRule, int]:
    """Return the fields that a row's `tags` cell matches, each with how specific the match is."""
    tags = read_tags(row)
    return {field: field.closeness(tags) for pattern in tags for field in fields[pattern]}


def _field(row: Row, kinds: dict[str, Kind]) -> FieldRule:
    row.required("tag")
    tag = LOCAL_HEADING if row["tag"] == LOCAL_HEADING else row.digits("tag", 3)
    role = row.choice("role", FIELD_ROLES)
    if role in ACCESS_POINT_ROLES:
        row.required("kind")
    if role in ("note", "version", "general data"):
        row.required("property")
    fits_any_tag = role in (*LEFT_OUT_ROLES, "other identifier")
    if not fits_any_tag and (role in CONTROL_ROLES) != (tag < "010"):
        raise row.error("role", f"tags below 010, and no others, take {', '.join(CONTROL_ROLES)}")
    kind, links_to = read_kind(row, "kind", kinds), read_kind(row, "links_to", kinds)
    term, checked, why = row.term("property"), row.flag("checked"), row["why_left_out"]
    return FieldRule(tag, row["name"], role, row.origin, kind, term, links_to, checked, why)


def _add_subfields(sheet: Sheet, fields: _ByPattern) -> None:
    columns = ("tags", "code", "name", "repeatable", "mandatory", "role", "punctuation", "property")
    for row in sheet.rows(columns):
        code, role = row.character("code"), row.choice("role", SUBFIELD_ROLES)
        if role in ANNOTATION_ROLES:
            row.required("property")
        punctuation = row.choice("punctuation", PUNCTUATION) if role in TEXT_ROLES else "space"
        rule = SubfieldRule(
            name=row["name"],
            repeatable=row.flag("repeatable"),
            mandatory=row.flag("mandatory"),
            role=role,
            punctuation=PUNCTUATION[punctuation],
            property=row.term("property"),
            closeness=0,
            origin=row.origin,
        )
        for field, closeness in _covered(row, fields).items():
            rival = field.subfields.get(code)
            if rival and rival.closeness == closeness:
                raise row.error("code", f"{field.tag} ${code} is also in {rival.origin}")
            if not rival or rival.closeness < closeness:
                field.subfields[code] = rule._replace(closeness=closeness)


def _add_attributes(
    sheet: Sheet, fields: _ByPattern, date_roles: Collection[str], lrm: Lrm
) -> None:
    for row in sorted(sheet.rows(("tags", "code", "name", "property", "tagged")), key=_OWN_LAST):
        row.required("property")
        tagged, role = row.flag("tagged"), row.choice("date_role", ["", *date_roles])
        rule = AttributeRule(row["name"], row.term("property"), tagged, role, row.origin)
        if rule.property.startswith("lrmer:"):
            name = lrm.read_property(row, "property")
            if lrm.terms[name].type != "attribute":
                raise row.error("property", f"{name} is a relationship, and cannot take text")
            rule = rule._replace(property=f"lrmer:{name}")
            for field in _covered(row, fields):
                if field.kind and not lrm.is_a(field.kind.lrm_class, lrm.terms[name].domain):
                    raise row.error("property", f"{lrm.phrase(name)} does not fit {field.tag}")
        for field in _covered(row, fields):
            field.attributes[row.character("code")] = rule


def _add_indicators(sheet: Sheet, fields: _ByPattern, lrm: Lrm) -> None:
    for row in sorted(sheet.rows(("tags", "indicator", "value", "name", "class")), key=_OWN_LAST):
        key = int(row.choice("indicator", ("1", "2"))), row.character("value").replace("#", " ")
        rule = IndicatorRule(row["name"], lrm.read_class(row, "class"), row.origin)
        for field in _covered(row, fields):
            field.indicators[key] = rule
