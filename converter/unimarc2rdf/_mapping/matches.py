"""The table that turns an identifier in another system into an IRI."""

import re
from pathlib import Path
from typing import NamedTuple

from unimarc2rdf._mapping.check_characters import CHECKS
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.sheet import Row, read_sheet
from unimarc2rdf._mapping.tags import Tags, read_tags


class Match(NamedTuple):
    tags: Tags
    name: str
    pattern: re.Pattern[str]
    iri: str
    property: str
    check: str
    sources: tuple[str, ...]
    """One of these must be the identifier's source, if any is named."""
    classes: tuple[str, ...]
    wrong_classes: tuple[str, ...]
    """In the record of one of these, the identifier must be that of something else."""
    origin: str


def read_matches(path: Path, lrm: Lrm) -> list[Match]:
    matches = []
    for row in read_sheet(path, ("tags", "name", "pattern", "iri", "property", "check")):
        pattern = row.pattern("pattern")
        row.required("property")
        match = Match(
            tags=read_tags(row),
            name=row["name"],
            pattern=pattern,
            iri=read_template(row, pattern),
            property=row.term("property"),
            check=row.choice("check", ["", *CHECKS]),
            sources=tuple(row["only_with_source"].lower().split()),
            classes=lrm.read_classes(row, "only_for_class"),
            wrong_classes=lrm.read_classes(row, "not_for_class"),
            origin=row.origin,
        )
        matches.append(match)
    return matches


def read_template(row: Row, pattern: re.Pattern[str]) -> str:
    """The `iri` cell, which may use the pattern's groups."""
    try:
        pattern.sub(row.required("iri"), "")
    except (re.error, IndexError) as error:
        raise row.error("iri", str(error)) from error
    return row["iri"]
