"""Recognise a folder written by `harvest`, and find the file in it that `convert` may read."""

import json
from pathlib import Path

from unimarc2rdf._system.errors import InputError

FORMAT = 1
MARK = "unimarc2rdf-harvest.json"
RECORDS = "records.xml.gz"
"""The file of the last complete harvest. It is replaced whole, and is empty if no records came."""


def is_harvest_folder(folder: Path) -> bool:
    """True if `harvest` wrote the folder. Raises InputError if its format is unknown."""
    mark = folder / MARK
    if not mark.is_file():
        return False
    try:
        number = json.loads(mark.read_bytes())["format"]
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{mark} is damaged; harvest into a new folder") from None
    if number != FORMAT:
        raise InputError(
            f"the harvest in {folder} has format {number}, and this release knows format "
            f"{FORMAT}; upgrade unimarc2rdf"
        )
    return True


def complete_state(folder: Path) -> Path:
    """Return the file of the last complete harvest, or raise InputError if it has no records."""
    if not (folder / RECORDS).is_file():
        raise InputError(
            f"there is no complete harvest in {folder} yet; run `unimarc2rdf harvest` to its end"
        )
    if not (folder / RECORDS).stat().st_size:
        raise InputError(f"the harvest in {folder} found no records")
    return folder / RECORDS
