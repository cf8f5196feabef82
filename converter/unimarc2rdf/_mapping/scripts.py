"""Read scripts.csv, which maps UNIMARC script codes to ISO 15924 subtags: `ba` is `Latn`."""

import re
from typing import NamedTuple

from unimarc2rdf._mapping.own_rows import Sheet


class Script(NamedTuple):
    subtag: str
    covers: tuple[str, ...]
    """The scripts that this code includes. A language usually written in one gets no subtag."""
    also_languages: tuple[str, ...]
    """The languages that use this script as well as their usual one, as Serbian uses Latin."""


def read_scripts(sheet: Sheet) -> dict[str, Script]:
    scripts = {}
    for row in sheet.rows(("code", "name", "script", "covers")):
        if not re.fullmatch("[A-Za-z]{4}", row["script"]):
            raise row.error("script", f"{row['script']!r} is not an ISO 15924 code such as Latn")
        subtag = row["script"].title()
        covers, languages = (subtag, *row["covers"].split()), row["also_languages"].lower().split()
        scripts[row.required("code").lower()] = Script(subtag, covers, tuple(languages))
    return scripts
