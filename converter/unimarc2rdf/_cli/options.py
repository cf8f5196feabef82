"""The options that `convert` shares with other commands."""

from pathlib import Path
from typing import Annotated, Any

import typer

Inputs = Annotated[
    list[Path],
    typer.Argument(
        metavar="INPUT",
        help="Files or folders of records, in any form, compressed or not. - is standard input.",
    ),
]
Base = Annotated[
    str | None,
    typer.Option(metavar="IRI", help="The start of your IRIs, such as https://example.org/auth/."),
]
Profile = Annotated[
    str,
    typer.Option(
        metavar="NAME|FILE",
        help="Whose identifiers and codes the records use: auto, generic, bnf, idref, koha, sbn, "
        "belmarc or a TOML file.",
    ),
]
Mappings = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="A folder of your own mapping rows or tables."),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The character set of the records, whatever they declare."),
]
Language = Annotated[
    str | None,
    typer.Option(metavar="CODE", help="The language of records that give none, such as fr."),
]
Vocabulary = Annotated[str, typer.Option(metavar="skos|lrm|both", help="Which layers to write.")]
NoInverses = Annotated[
    bool, typer.Option("--no-inverses", help="Write each link in one direction only.")
]
Nomens = Annotated[bool, typer.Option("--nomens", help="Write each access point as an LRM Nomen.")]
Rda = Annotated[
    bool, typer.Option("--rda", help="Add a more precise RDA property if a link's phrase has one.")
]
NoStatements = Annotated[
    bool, typer.Option("--no-statements", help="Leave out the statement nodes of the links.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Worker processes. Default: one per core."),
]
Findings = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write every finding, as .csv or .jsonl.")
]
Report = Annotated[
    Path | None, typer.Option(metavar="FILE.html", help="Write a report for cataloguers.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit 1 on warnings too.")]


def keywords(parameters: dict[str, Any], *left_out: str) -> dict[str, Any]:
    """Turn a command's parameters into the API's: `no_inverses=True` becomes `inverses=False`."""
    return {
        name.removeprefix("no_"): not value if name.startswith("no_") else value
        for name, value in parameters.items()
        if name not in left_out
    }
