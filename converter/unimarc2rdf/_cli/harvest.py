"""The `unimarc2rdf harvest` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from unimarc2rdf._cli import options
from unimarc2rdf._cli.server_options import Retries, Timeout, percentage
from unimarc2rdf._cli.terminal import progress_bar, say
from unimarc2rdf._system.plain_text import counted

if TYPE_CHECKING:
    from unimarc2rdf._harvest.harvesting import Harvest


def harvest(
    url: Annotated[
        str, typer.Argument(metavar="URL", help="The address of an OAI-PMH or SRU server.")
    ],
    into: Annotated[
        Path, typer.Option(metavar="DIR", help="The harvest folder. It is created if necessary.")
    ],
    prefix: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="OAI-PMH: the format. Default: the server's MARC one."),
    ] = None,
    set: Annotated[
        str | None, typer.Option("--set", metavar="NAME", help="OAI-PMH: only this set.")
    ] = None,
    query: Annotated[
        str | None, typer.Option(metavar="CQL", help="Use SRU, and fetch what this query finds.")
    ] = None,
    schema: Annotated[
        str | None, typer.Option(metavar="NAME", help="SRU: the format. Default: the server's.")
    ] = None,
    full: Annotated[
        bool, typer.Option("--full", help="Fetch every record, not only what has changed.")
    ] = False,
    max_missing: Annotated[
        str,
        typer.Option(metavar="PERCENT", help="Accept that this share of the records is missing."),
    ] = "0",
    allow_empty: Annotated[
        bool, typer.Option("--allow-empty", help="Empty the folder if the server lists no records.")
    ] = False,
    page_size: Annotated[
        int, typer.Option(metavar="N", help="SRU: the number of records in each request.")
    ] = 500,
    timeout: Timeout = 300,
    retries: Retries = 5,
) -> None:
    """Fetch a catalogue's records into a folder that convert reads.

    A second run fetches what has changed, and an interrupted one goes on where it stopped. A login
    is read from UNIMARC2RDF_HARVEST_USER and UNIMARC2RDF_HARVEST_PASSWORD, or from
    UNIMARC2RDF_HARVEST_TOKEN.
    """
    keywords = options.keywords(locals())
    from unimarc2rdf._harvest import harvesting

    keywords["max_missing"] = percentage(max_missing, "--max-missing")
    with progress_bar(in_bytes=False) as progress:
        outcome = harvesting.harvest(**keywords, progress=progress)
    for note in outcome.notes:
        say(note)
    say(_summary(outcome, into))


def _summary(outcome: "Harvest", folder: Path) -> str:
    line = f"{folder} holds {counted(outcome.records, 'record')}"
    if outcome.added is not None:
        line += f": {outcome.added:,} added, {outcome.changed:,} changed, "
        line += f"{outcome.deleted:,} deleted"
    elif outcome.previous:
        line += f", in place of {outcome.previous:,}"
    return f"{line} ({outcome.fetched:,} fetched)."
