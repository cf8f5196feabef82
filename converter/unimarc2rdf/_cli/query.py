"""The `unimarc2rdf query` command."""

import codecs
import signal
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from unimarc2rdf._cli.terminal import progress_bar
from unimarc2rdf._system.errors import InputError, OptionError
from unimarc2rdf._system.files import check_inputs, check_outputs, whole_file


def query(
    arguments: Annotated[
        list[str],
        typer.Argument(
            metavar="[GRAPH]... SPARQL",
            help="RDF files, unless --store is given. Then the query: its text, a .rq or .sparql "
            "file, or - for standard input.",
        ),
    ],
    store: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The embedded store to query.")
    ] = None,
    form: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="table|csv|json",
            help="The format of the results. Default: by the output's extension, or else table.",
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write to this file.")
    ] = None,
) -> None:
    """Run SPARQL on an embedded store or on files.

    Prefixes such as skos: and lrmer: are predefined. The query sees all graphs unless it has FROM.
    """
    from unimarc2rdf._query.answer import running
    from unimarc2rdf._query.formats import WRITERS

    *graphs, sparql = arguments
    extension = output.suffix.lower().removeprefix(".") if output else ""
    form = form.lower() if form else extension if extension in WRITERS else "table"
    if form not in WRITERS:
        raise OptionError(f"unknown format {form!r}; choose one of {', '.join(WRITERS)}")
    check_inputs(arguments)
    check_outputs([output], arguments if _names_a_file(sparql) else graphs)
    if output and store and output.resolve().is_relative_to(store.resolve()):
        raise OptionError(f"will not write {output}: it is inside the store")
    text = _text_of(sparql)

    with ExitStack() as stack:
        if output is None:
            _end_at_once_on_signals(stack)
        with progress_bar() as progress:
            results = stack.enter_context(running(text, store, graphs, progress))
        with whole_file(output or "-") as stream:
            if output and extension == form == "csv":
                stream.write(codecs.BOM_UTF8)  # Else Excel reads UTF-8 as its local code page.
            WRITERS[form](results, stream)


def _names_a_file(sparql: str) -> bool:
    return sparql.lower().endswith((".rq", ".sparql")) and "{" not in sparql


def _text_of(sparql: str) -> str:
    if sparql != "-" and not _names_a_file(sparql):
        return sparql
    try:
        data = sys.stdin.buffer.read() if sparql == "-" else Path(sparql).read_bytes()
        utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot read {sparql}: {error.strerror or error}") from error
    except UnicodeError as error:
        raise InputError(f"the query in {sparql} is not UTF-8. Save it as UTF-8.") from error


def _end_at_once_on_signals(stack: ExitStack) -> None:
    """Let Ctrl-C kill the process until `stack` closes. Python would wait for an endless query."""
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            previous = signal.signal(number, signal.SIG_DFL)
            stack.callback(signal.signal, number, previous)
