"""`unimarc2rdf mappings export` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

from unimarc2rdf._cli.terminal import say
from unimarc2rdf._system.plain_text import counted

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of tables and profiles.")]


def export(folder: Folder) -> None:
    """Copy the shipped tables and profiles into a folder, to edit them."""
    from unimarc2rdf._mapping.tables import export_mappings

    say(f"Wrote {counted(len(export_mappings(folder)), 'file')} to {folder}.")
    say(f"Keep those that you edit, and convert with --mappings {folder}.")


def check(folder: Folder) -> None:
    """Check a folder of edited tables and profiles."""
    from unimarc2rdf._mapping.tables import check_mappings, remarks_on

    paths = check_mappings(folder)
    for path in paths:
        for remark in remarks_on(path):
            say(f"note: {remark}")
    names = ", ".join(path.name for path in paths)
    say(f"No fault in {folder}: {names}.")
