"""The `unimarc2rdf serve` command."""

import logging
import socket
from pathlib import Path
from typing import Annotated

import typer

from unimarc2rdf._cli.terminal import progress_bar, say
from unimarc2rdf._system.errors import OptionError

_LONGEST_HEADERS, _LONGEST_BODY = 32_768, 1_024  # In bytes. The server refuses more unread.


def serve(
    graphs: Annotated[
        list[Path], typer.Argument(metavar="GRAPH", help="RDF files, shown as one graph.")
    ],
    base: Annotated[
        str | None,
        typer.Option(metavar="IRI", help="The start of your IRIs. Default: found in the graph."),
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port. 0 takes a free one.")
    ] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="The network address to listen on.")
    ] = "127.0.0.1",
    cache: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the index, to start at once next time.")
    ] = None,
) -> None:
    """Browse and search a graph in a web browser, and make its IRIs resolve."""
    import waitress

    from unimarc2rdf._serve.site import Site

    # The port is taken first, so that a busy one is reported before a long indexing.
    with _listening(host, port) as listener:
        say(f"Opening {', '.join(map(str, graphs))} …")
        with progress_bar() as progress:
            application = Site(graphs, base, cache, progress)
        logging.basicConfig(format="%(asctime)s %(message)s", level=logging.INFO)
        logging.getLogger("waitress").setLevel(logging.ERROR)
        name = f"[{host}]" if ":" in host else host
        address = f"http://{name}:{listener.getsockname()[1]}{application.path()}"
        say(f"Browse the graph at {address} (Ctrl-C stops the server).")
        try:
            waitress.serve(
                application,
                sockets=[listener],
                max_request_header_size=_LONGEST_HEADERS,
                max_request_body_size=_LONGEST_BODY,
            )
        finally:
            application.close()


def _listening(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        raise OptionError(
            f"cannot listen on {host}, port {port}: {error}. Give another --host or --port"
        ) from error
