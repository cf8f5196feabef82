"""The table that says which property a field gives to an identifier in another system."""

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
    """A row without a pattern is for the addresses that name one of these."""
    code: str
    """What position 0 of `$5` must hold."""
    only_own_site: bool
    property: str
    check: str
    sources: tuple[str, ...]
    """One of these must be the identifier's source, if any is named."""
    classes: tuple[str, ...]
    wrong_classes: tuple[str, ...]
    """In the record of one of these, the identifier must be that of something else."""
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
