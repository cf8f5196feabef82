"""The `unimarc2rdf mappings` commands: draft, check, export and own."""

from pathlib import Path
from typing import Annotated

import typer

from unimarc2rdf._cli import options
from unimarc2rdf._cli.terminal import progress_bar, say
from unimarc2rdf._system.plain_text import counted

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of tables and profiles.")]


def export(folder: Folder) -> None:
    """Copy the shipped tables and profiles into a folder, to edit them."""
    from unimarc2rdf._mapping.tables import export_mappings

    say(f"Wrote {counted(len(export_mappings(folder)), 'file')} to {folder}.")
    say(f"Edit them, run `mappings own {folder}`, and convert with --mappings {folder}.")


def check(folder: Folder) -> None:
    """Check a folder of edited tables and profiles."""
    from unimarc2rdf._mapping.remarks import lacking_columns, remarks_on
    from unimarc2rdf._mapping.tables import Tables

    tables = Tables(folder)
    paths, remarks = tables.overrides, list(remarks_on(tables))
    for path in paths:
        if columns := lacking_columns(path):
            say(
                f"note: {path.name} lacks the shipped table's {', '.join(columns)}. It works, "
                "but without the rules in those columns. `mappings own` adds them to your edits."
            )
    for remark in remarks:
        say(f"warning: {remark}")
    names = ", ".join(str(path.relative_to(folder)) for path in paths)
    say(f"No {'other ' * bool(remarks)}fault in {folder}: {names or 'it has no rows yet'}.")


def own(folder: Folder) -> None:
    """Turn edited copies of the tables into own rows, so that you get later releases' fixes."""
    from unimarc2rdf._mapping.own_files import own_mappings

    counts = own_mappings(folder)
    for name in filter(counts.get, counts):
        say(f"{folder / 'own' / name} got {counted(counts[name], 'row')}.")
    say(f"Moved {counted(len(counts), 'whole table')} to {folder / 'replaced'}, which is not read.")


def draft(
    inputs: options.Inputs,
    into: Annotated[Path, typer.Option(metavar="DIR", help="Your folder for --mappings.")],
    profile: options.Profile = "auto",
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Draft a table row for each phrase or code that was not understood, for you to fill in."""
    keywords = options.keywords(locals())
    from unimarc2rdf._convert.draft import draft_mappings

    with progress_bar() as progress:
        counts = draft_mappings(**keywords, progress=progress)
    for name, count in counts.items():
        say(f"{into / 'own' / name} got {counted(count, 'row')}.")
    fill_in = f"Fill in what you can, and convert with --mappings {into}."
    say(fill_in if counts else "There is nothing new to draft.")
