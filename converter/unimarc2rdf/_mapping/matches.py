"""The table that turns an identifier in another system into an IRI."""

import re
from pathlib import Path
from typing import NamedTuple

from unimarc2rdf._mapping.check_characters import CHECKS
from unimarc2rdf._mapping.sheet import read_sheet
from unimarc2rdf._mapping.tags import Tags, read_tags


class Match(NamedTuple):
    tags: Tags
    name: str
    pattern: re.Pattern[str]
    iri: str
    property: str
    check: str
    origin: str


def read_matches(path: Path) -> list[Match]:
    matches = []
    for row in read_sheet(path, ("tags", "name", "pattern", "iri", "property", "check")):
        column = "pattern"
        try:
            pattern = re.compile(row.required(column), re.ASCII)
            column = "iri"
            pattern.sub(row.required(column), "")
        except (re.error, IndexError) as error:
            raise row.error(column, str(error)) from error
        row.required("property")
        name, check = row.term("property"), row.choice("check", ["", *CHECKS])
        tags = read_tags(row)
        matches.append(Match(tags, row["name"], pattern, row["iri"], name, check, row.origin))
    return matches
