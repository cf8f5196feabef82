"""The `unimarc2rdf publish` command."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from unimarc2rdf._cli import options
from unimarc2rdf._cli.server_options import Retries, Timeout, percentage
from unimarc2rdf._cli.terminal import progress_bar, say
from unimarc2rdf._cli.validate import Allow, Ontology, OwnShapes, print_validation
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.plain_text import counted

if TYPE_CHECKING:
    from unimarc2rdf._publish.publication import Publication


def publish(
    graphs: Annotated[
        list[Path],
        typer.Argument(
            metavar="GRAPH", help="RDF files, published as one graph. - is standard input."
        ),
    ],
    graph: Annotated[str, typer.Option(metavar="IRI", help="The named graph to replace.")],
    store: Annotated[
        Path | None, typer.Option(metavar="DIR", help="An embedded store, created if necessary.")
    ] = None,
    endpoint: Annotated[
        str | None,
        typer.Option(metavar="URL", help="A server's SPARQL Graph Store Protocol address."),
    ] = None,
    no_validate: Annotated[
        bool, typer.Option("--no-validate", help="Do not validate. The syntax is still checked.")
    ] = False,
    shapes: OwnShapes = None,
    ontology: Ontology = None,
    allow: Allow = None,
    max_loss: Annotated[
        str | None,
        typer.Option(metavar="PERCENT", help="Refuse to remove more than this share of the graph."),
    ] = None,
    since: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="OLD", help="The file published last: send only the difference. Repeatable."
        ),
    ] = None,
    changes: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="With --since, list what changes by record."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would change, and change nothing.")
    ] = False,
    describe: Annotated[
        bool, typer.Option("--describe", help="Add the LRM terms' labels and a VoID description.")
    ] = False,
    allow_empty: Annotated[
        bool, typer.Option("--allow-empty", help="Let an empty graph replace a full one.")
    ] = False,
    query_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The SPARQL query URL, if it is unusual.")
    ] = None,
    update_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The SPARQL update URL, if it is unusual.")
    ] = None,
    batch_size: Annotated[
        str, typer.Option(metavar="BYTES", help="The largest request to send, such as 500k.")
    ] = "4M",
    timeout: Timeout = 300,
    retries: Retries = 5,
) -> None:
    """Replace a named graph in a triple store, safely.

    A login is read from UNIMARC2RDF_USER and UNIMARC2RDF_PASSWORD, or from UNIMARC2RDF_TOKEN.
    """
    keywords = options.keywords(locals())
    from unimarc2rdf._publish import publication

    keywords |= {
        "shapes": shapes or (),
        "ontology": ontology or (),
        "allow": allow or (),
        "max_loss": None if max_loss is None else percentage(max_loss, "--max-loss"),
        "batch_size": _bytes(batch_size),
    }
    try:
        with progress_bar() as progress:
            outcome = publication.publish(**keywords, progress=progress)
    except publication.ValidationError as error:
        print_validation(error.validation)
        say("Nothing was published. Mend the graph, or give --allow CODE or --no-validate.")
        raise typer.Exit(1) from None
    if outcome.validation:
        print_validation(outcome.validation)
    for note in outcome.notes:
        say(note)
    say(_summary(outcome, graph, dry_run))


def _bytes(size: str) -> int:
    match = re.fullmatch(r"([0-9]{1,12}(?:\.[0-9]+)?) ?([kmg]?)b?", size.lower())
    if not match:
        raise OptionError(f"--batch-size needs a size such as 500k or 4M, not {size!r}")
    return int(float(match[1]) * {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2]])


def _summary(publication: "Publication", graph: str, dry_run: bool) -> str:
    verb = "Would publish" if dry_run else "Published"
    line = f"{verb} {counted(publication.triples, 'triple')} as <{graph}>"
    share = f"{(publication.lost or 0) / (publication.previous or 1):.1%}"
    if publication.added is not None:
        line += f": {publication.added:,} added, {publication.removed:,} removed ({share})"
    elif publication.lost is None:
        line += f", in place of {publication.previous:,}; give --since to count the removals"
    elif publication.previous:
        line += f", in place of {publication.previous:,}"
        line += f", with {publication.lost:,} removed ({share})"
    else:
        line += ", which is empty" if dry_run else ", which was empty"
    return line + (". Nothing was changed." if dry_run else ".")
