"""The options that `convert` and `explain` share."""

from pathlib import Path
from typing import Annotated, Any

import typer

Inputs = Annotated[
    list[Path],
    typer.Argument(
        metavar="INPUT",
        help="Files or folders of records, in any form, packed or not. - is standard input.",
    ),
]
Base = Annotated[
    str | None,
    typer.Option(metavar="IRI", help="Where your IRIs start: https://data.example.org/auth/."),
]
Profile = Annotated[
    str,
    typer.Option(
        metavar="NAME|FILE",
        help="Whose numbers and codes: auto, generic, bnf, idref, koha, sbn, belmarc or a file.",
    ),
]
Mappings = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="A folder of your own rows or tables."),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The character set of the records, whatever they declare."),
]
Language = Annotated[
    str | None,
    typer.Option(metavar="CODE", help="The language of records that give none, such as fr."),
]
Vocabulary = Annotated[str, typer.Option(metavar="skos|lrm|both", help="The layers to write.")]
NoInverses = Annotated[
    bool, typer.Option("--no-inverses", help="Write each link in one direction only.")
]
Nomens = Annotated[bool, typer.Option("--nomens", help="Write each access point as an LRM Nomen.")]
Rda = Annotated[
    bool, typer.Option("--rda", help="Add the finer RDA property where a phrase names one.")
]
NoStatements = Annotated[
    bool, typer.Option("--no-statements", help="Leave out the statement nodes of the links.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Processes. Default: as many as fit."),
]


def keywords(parameters: dict[str, Any], *left_out: str) -> dict[str, Any]:
    """Turn a command's parameters into the API's: `no_inverses=True` becomes `inverses=False`."""
    return {
        name.removeprefix("no_"): not value if name.startswith("no_") else value
        for name, value in parameters.items()
        if name not in left_out
    }
