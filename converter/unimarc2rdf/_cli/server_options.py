"""The options that `harvest` and `publish` share."""

from typing import Annotated

import typer

from unimarc2rdf._system.errors import OptionError

Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="How long to wait for an answer.")]
Retries = Annotated[
    int, typer.Option(metavar="N", help="How many times to repeat a failed request.")
]


def percentage(text: str, option: str) -> float:
    try:
        return float(text.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        raise OptionError(f"{option} needs a percentage such as 10, not {text!r}") from None
