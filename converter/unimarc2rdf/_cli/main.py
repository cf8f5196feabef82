"""The `unimarc2rdf` command: its subcommands, and how a failure becomes an exit code."""

import os
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from unimarc2rdf._cli import convert, explain, harvest, mappings, publish, query, serve, validate
from unimarc2rdf._cli.terminal import say
from unimarc2rdf._system.errors import Error
from unimarc2rdf._system.own_process import tune_process


class _Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        """List arguments and options in the help as typer does, but without their Python types."""
        for kind in ("argument", "option"):
            rows = [
                ((kind == "argument" and parameter.metavar) or row[0], row[1])
                for parameter in self.get_params(ctx)
                if parameter.param_type_name == kind and (row := parameter.get_help_record(ctx))
            ]
            if rows:
                with formatter.section(f"{kind.capitalize()}s"):
                    formatter.write_dl(rows)


app = typer.Typer(
    help="Turn UNIMARC Authorities dumps into IFLA LRM and SKOS linked data.",
    epilog="Exit codes: 0 done; 1 records skipped, violations found, or a warning under --strict; "
    "2 the job could not be done.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    harvest.harvest,
    convert.convert,
    explain.explain,
    validate.validate,
    publish.publish,
    query.query,
    serve.serve,
):
    app.command(cls=_Command)(_command)

_mappings = typer.Typer(
    help="Adapt the mapping tables to your library's practice.", no_args_is_help=True
)
for _job in (mappings.draft, mappings.check, mappings.export, mappings.own):
    _mappings.command(cls=_Command)(_job)
app.add_typer(_mappings, name="mappings")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"unimarc2rdf {version('unimarc2rdf')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """Unwind on Ctrl-C or a termination request, so that temporary files are removed.

    A library may turn the handler's exception into another, so the exit code is set at the end.
    """
    received = []

    def unwind(number: int, _: object) -> None:
        received.append(number)
        sys.exit(128 + number)

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), unwind)
    try:
        yield
    finally:
        if received:
            sys.exit(128 + received[0])


def _with_home(argument: str) -> str:
    """Expand the `~` in `--cache=~/cache`, which a shell leaves, unless a folder has that name."""
    found = None if Path("~").exists() else re.fullmatch("(--[a-z-]+=|-o)?(~(?:/.*)?)", argument)
    return (found[1] or "") + os.path.expanduser(found[2]) if found else argument  # noqa: PTH111


def main() -> None:
    tune_process()
    try:
        with _unwinding_on_signals():
            app(list(map(_with_home, sys.argv[1:])), prog_name="unimarc2rdf")
    except (Error, OSError) as error:
        say(f"unimarc2rdf: {error}")
        # If standard output has failed, flushing its buffer at exit would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(2)
