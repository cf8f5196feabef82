"""The `unimarc2rdf explain` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from unimarc2rdf._cli import options
from unimarc2rdf._cli.terminal import progress_bar
from unimarc2rdf._system.files import whole_file


def explain(
    inputs: options.Inputs,
    id: Annotated[
        list[str],
        typer.Option("--id", metavar="ID", help="A record's 001, IRI or heading. Repeatable."),
    ],
    base: options.Base = None,
    profile: options.Profile = "auto",
    mappings: options.Mappings = None,
    encoding: options.Encoding = None,
    language: options.Language = None,
    vocabulary: options.Vocabulary = "both",
    no_inverses: options.NoInverses = False,
    nomens: options.Nomens = False,
    rda: options.Rda = False,
    no_statements: options.NoStatements = False,
    jobs: options.Jobs = None,
    cache: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Cache the processed input here, so that the next call is fast."
        ),
    ] = None,
) -> None:
    """Show a record's fields beside their triples and the table rows that made them."""
    keywords = options.keywords(locals())
    from unimarc2rdf._explain import explanation

    with progress_bar() as progress:
        text = explanation.explain(**keywords, progress=progress)
    terminal_encoding = sys.stdout.encoding if sys.stdout.isatty() else "utf-8"
    with whole_file("-") as stream:
        stream.write(text.encode(terminal_encoding, "replace"))
