"""Upload triples to a named graph by the Graph Store Protocol, in batches on two connections."""

import io
import re
import threading
from collections.abc import Callable

from pyoxigraph import NamedNode

from unimarc2rdf._publish.connection import StoreConnection, TooLargeError
from unimarc2rdf._publish.endpoint import Endpoint, Product
from unimarc2rdf._publish.spool import Spool, batches
from unimarc2rdf._system.errors import PublishError
from unimarc2rdf._system.progress import Progress

_CONNECTIONS = 2  # A store parses a request on one core.
_SMALL = 64 << 10  # A dropped connection is blamed on a batch's size only above this many bytes.
# N-Triples is a subset of Turtle, and Virtuoso accepts it only under Turtle's media type.
_TURTLE = {"Content-Type": "text/turtle"}
_SNIFFED = 1 << 16
_LITERAL = re.compile(rb'".*"')


class Uploader:
    """Uploads triples in batches, and halves the batch size whenever the server refuses it."""

    def __init__(
        self, endpoint: Endpoint, connection: StoreConnection, batch_size: int, progress: Progress
    ) -> None:
        self._endpoint, self._connection = endpoint, connection
        self._limit, self._progress = batch_size, progress
        self._lock = threading.Lock()
        self._done = 0
        self._failures: list[BaseException] = []

    def fill(self, spool: Spool, graph: NamedNode, probe: Callable[[], None]) -> None:
        """Upload the spool to an empty graph. `probe` runs after one triple, and may raise."""
        self._aim_at(graph)
        with (spool.blanks if spool.first_blank else spool.no_blanks).open("rb") as file:
            first = file.readline()
        self._send(self._connection, first)
        probe()
        if spool.first_blank:
            self._send_blank_nodes(spool)  # Its PUT replaces the triple that was just sent.
        self._send_no_blanks(spool, 0 if spool.first_blank else len(first))

    def add(self, spool: Spool, graph: NamedNode) -> None:
        """Upload the spool's triples that have no blank nodes, adding them to `graph`."""
        self._aim_at(graph)
        self._send_no_blanks(spool, 0)

    def _aim_at(self, graph: NamedNode) -> None:
        self._url = self._endpoint.graph_store.copy_merge_params({"graph": graph.value})
        if self._endpoint.product is Product.OXIGRAPH:
            # This parameter selects Oxigraph's bulk loader.
            self._url = self._url.copy_merge_params({"no_transaction": ""})

    def _send_no_blanks(self, spool: Spool, start: int) -> None:
        self._done, size = start, spool.no_blanks.stat().st_size
        with spool.no_blanks.open("rb") as file:
            file.seek(start)
            self._batches = batches(file, lambda: self._limit)
            # The first batch is sent alone, to find out what size the server accepts.
            self._progress("Sending", self._done, size)
            if first := next(self._batches, None):
                self._send(self._connection, first)
            if self._done < size:
                self._send_the_rest(size)
        self._progress("Sending", size, size)

    def _send_the_rest(self, size: int) -> None:
        # The threads are daemons, so that Ctrl-C need not wait for a server that hangs.
        workers = [
            threading.Thread(target=self._work, args=[self._connection.for_thread()], daemon=True)
            for _ in range(_CONNECTIONS)
        ]
        try:
            for worker in workers:
                worker.start()
            for worker in workers:
                while worker.is_alive():
                    self._progress("Sending", self._done, size)
                    worker.join(0.2)
        except BaseException as error:
            with self._lock:
                self._failures.append(error)
            raise
        if self._failures:
            raise self._failures[0]

    def _work(self, connection: StoreConnection) -> None:
        try:
            while True:
                with self._lock:
                    batch = None if self._failures else next(self._batches, None)
                if batch is None:
                    return
                self._send(connection, batch)
        except Exception as error:
            self._failures.append(error)

    def _send(self, connection: StoreConnection, lines: bytes) -> None:
        for batch in batches(io.BytesIO(lines), lambda: self._limit):
            if self._failures:
                return
            single = batch.find(b"\n") == len(batch) - 1
            divisible = not single and len(batch) > _SMALL
            try:
                connection.send("POST", self._url, self._body(batch), _TURTLE, divisible=divisible)
            except TooLargeError as error:
                if single:
                    start = batch[:200].decode(errors="ignore").rstrip()
                    raise PublishError(
                        f"{error}. One triple of {len(batch):,} bytes is too large: {start} …"
                    ) from None
                with self._lock:
                    self._limit = min(self._limit, len(batch) // 2)
                self._send(connection, batch)
            else:
                with self._lock:
                    self._done += len(batch)

    def _send_blank_nodes(self, spool: Spool) -> None:
        """Send all triples with blank nodes in one PUT. A retried POST would duplicate them."""
        size = spool.blanks.stat().st_size
        refusal = (
            f"triples with blank nodes must go in one request, and these take {size:,} bytes. "
            f"The first is in {spool.first_blank}"
        )
        if size > self._limit:
            raise PublishError(f"{refusal}. Raise --batch-size, or give the nodes IRIs")
        try:
            self._connection.send("PUT", self._url, self._body(spool.blanks.read_bytes()), _TURTLE)
        except TooLargeError as error:
            raise PublishError(
                f"{error}, but {refusal}. Raise the server's limit, or give the nodes IRIs"
            ) from None

    def _body(self, lines: bytes) -> bytes:
        """Return the request body for a batch of N-Triples.

        Virtuoso ignores the media type, and guesses HTML if it sees a tag near the start. So it
        gets a Turtle prefix line first, and `<` is escaped in the first literals.
        """
        if self._endpoint.product is not Product.VIRTUOSO:
            return lines
        end = lines.find(b"\n", _SNIFFED) + 1 or len(lines)
        head = _LITERAL.sub(lambda text: text[0].replace(b"<", rb"\u003C"), lines[:end])
        return b"@prefix : <urn:x:> .\n" + head + lines[end:]
