"""The table of script codes."""

import re
from typing import NamedTuple

from unimarc2rdf._mapping.own_rows import Sheet


class Script(NamedTuple):
    subtag: str
    covers: tuple[str, ...]
    """A language that is usually written in one of these needs no subtag."""
    also_languages: tuple[str, ...]
    """Those that are written in this script beside their usual one."""


def read_scripts(sheet: Sheet) -> dict[str, Script]:
    scripts = {}
    for row in sheet.rows(("code", "name", "script", "covers")):
        if not re.fullmatch("[A-Za-z]{4}", row["script"]):
            raise row.error("script", f"{row['script']!r} is not an ISO 15924 code such as Latn")
        subtag = row["script"].title()
        covers, languages = (subtag, *row["covers"].split()), row["also_languages"].lower().split()
        scripts[row.required("code").lower()] = Script(subtag, covers, tuple(languages))
    return scripts
