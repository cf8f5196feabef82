"""Read matches.csv, which gives an IRI and a property to identifiers from other systems."""

import re
from typing import NamedTuple

from unimarc2rdf._mapping.addresses import NAMED
from unimarc2rdf._mapping.check_characters import CHECKS
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.tags import Tags, read_tags


class Match(NamedTuple):
    tags: Tags
    name: str
    pattern: re.Pattern[str] | None
    iri: str
    address_names: tuple[str, ...]
    """What an address must name (`thing`, `page` ...) to fit a row that has no pattern."""
    code: str
    """The code that position 0 of `$5` must hold for the row to apply, if any."""
    only_own_site: bool
    property: str
    check: str
    sources: tuple[str, ...]
    """The sources, such as `isni`, that the row is limited to. If empty, any source will do."""
    classes: tuple[str, ...]
    wrong_classes: tuple[str, ...]
    """The LRM classes that this identifier cannot identify: an ISNI is never a work's."""
    origin: str


def read_matches(sheet: Sheet, lrm: Lrm) -> list[Match]:
    matches = []
    for row in sheet.rows(("tags", "name", "pattern", "iri", "property", "check")):
        names = tuple(row["address_names"].lower().replace(";", " ").split())
        if set(names) - set(NAMED):
            raise row.error("address_names", f"choose among {', '.join(NAMED)}")
        pattern = None if names else row.pattern("pattern")
        row.required("property")
        match = Match(
            tags=read_tags(row),
            name=row["name"],
            pattern=pattern,
            iri=row.template("iri", pattern) if pattern else "",
            address_names=names,
            only_own_site=row.flag("only_own_site"),
            code=row["only_with_code"],
            property=row.term("property"),
            check=row.choice("check", ["", *CHECKS]),
            sources=tuple(row["only_with_source"].lower().split()),
            classes=lrm.read_classes(row, "only_for_class"),
            wrong_classes=lrm.read_classes(row, "not_for_class"),
            origin=row.origin,
        )
        matches.append(match)
    return matches
