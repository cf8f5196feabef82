"""Publish to a SPARQL endpoint: stage, count, swap, count again, tidy."""

import hashlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlencode

import httpx
from pyoxigraph import NamedNode

from unimarc2rdf._errors import PublishError
from unimarc2rdf._plain_text import counted
from unimarc2rdf._progress import Progress
from unimarc2rdf._publish import swaps
from unimarc2rdf._publish.connection import Connection, TransactionLimitError
from unimarc2rdf._publish.counting import Difference, Part
from unimarc2rdf._publish.endpoint import Endpoint, Product, shown
from unimarc2rdf._publish.target import not_the_old_graph
from unimarc2rdf._publish.upload import Uploader

_FORM = {"Content-Type": "application/x-www-form-urlencoded"}
_JSON_RESULTS = "application/sparql-results+json"
_TRIPLES_A_TIMEOUT = 500_000  # Work on a whole graph gets one more time-out for as many triples.
_IN_STEPS = (
    "The swap was too large for one Virtuoso transaction, so the new triples were added first and "
    "the old deleted after. Raise TransactionAfterImageLimit in virtuoso.ini for an atomic one."
)


class RemoteStore:
    def __init__(
        self,
        endpoint: Endpoint,
        connection: Connection,
        graph: NamedNode,
        batch_size: int,
        progress: Progress,
    ) -> None:
        self._endpoint, self._connection, self._live = endpoint, connection, graph
        self._progress = progress
        self._uploader = Uploader(endpoint, batch_size, progress)
        # The same names in every run, so that each finds what an interrupted one left.
        stem = f"urn:unimarc2rdf:staging:{hashlib.sha256(graph.value.encode()).hexdigest()[:16]}"
        self._staging, self._deletions = NamedNode(stem), NamedNode(f"{stem}:deletions")
        self._patience = 1.0
        self._swapping = False
        self.notes: list[str] = []

    @contextmanager
    def opened(self, *, writing: bool) -> Iterator[None]:
        with closing(self._connection):
            yield

    def count(self) -> int:
        try:
            return self._count(self._live)
        except PublishError as error:
            raise PublishError(f"{error}. Nothing was changed.") from None

    def replace(self, new: Part, previous: int) -> None:
        with self._staged_work(new, previous):
            staged = self._stage(new, self._staging)
            self._begin_swap()
            try:
                self._update(
                    swaps.replacement(
                        self._endpoint.product, self._staging, staged, self._live, previous
                    )
                )
            except TransactionLimitError:
                self.notes.append(_IN_STEPS)
                for update in swaps.replacement_in_steps(self._staging, staged, self._live):
                    self._update(update)
            self._confirm(new, staged, previous)

    def apply(self, difference: Difference, new: Part, previous: int) -> None:
        with self._staged_work(new, previous):
            deletions = self._stage(difference.deletions, self._deletions)
            if deletions and (held := self._count(self._deletions, self._live)) < deletions:
                missing = counted(deletions - held, "triple")
                raise not_the_old_graph(f"it lacks {missing} to be deleted")
            insertions = self._stage(difference.insertions, self._staging)
            if deletions or insertions:
                self._begin_swap()
                self._update(swaps.change(self._deletions, self._staging, self._live))
                self._confirm(new, insertions, previous)

    @contextmanager
    def _staged_work(self, new: Part, previous: int) -> Iterator[None]:
        """Tidy before and after, and add the state of things to any failure."""
        self._patience = 1 + (new.expected.triples + previous) / _TRIPLES_A_TIMEOUT
        try:
            self._tidy()
        except PublishError as error:
            raise PublishError(f"{error}. {self._state(new, previous)}") from None
        try:
            yield
        except PublishError as error:
            self._connection.give_up_quickly()
            state = self._state(new, previous)
            raise PublishError(f"{error}. {state} {self._tidy_if_safe()}".rstrip()) from None
        if left := self._tidy_if_safe():
            self.notes.append(left)

    def _stage(self, part: Part, graph: NamedNode) -> int:
        if not part.expected.triples:
            return 0
        self._uploader.upload(self._connection, part.spool, graph)
        self._progress("Counting what arrived", 0, None)
        found = self._count(graph)
        if not part.expected.admits(found):
            raise PublishError(
                f"{shown(self._endpoint.graph_store)} accepted "
                f"{counted(part.expected.triples, 'triple')}, but the store counts {found:,}"
            )
        return found

    def _begin_swap(self) -> None:
        self._progress("Swapping", 0, None)
        self._swapping, self._connection.in_doubt = True, False

    def _confirm(self, new: Part, staged: int, previous: int) -> None:
        found = self._count(self._live)
        # The count alone cannot tell a swap from none when both graphs have the same size.
        if not new.expected.admits(found) or (
            found == previous and staged and self._count(self._staging, self._live) < staged
        ):
            raise PublishError(
                f"{shown(self._endpoint.update)} accepted the swap, but the live graph is not the "
                "new one"
            )

    def _state(self, new: Part, previous: int) -> str:
        if not self._swapping:
            return f"The live graph is unchanged, with {counted(previous, 'triple')}."
        state = "The store may still make the swap" if self._connection.in_doubt else ""
        now = "could not be counted"
        with suppress(PublishError):
            now = f"has {counted(self._count(self._live), 'triple')}"
        return (
            f"{state or 'The swap is not confirmed'}: the live graph {now}; it had {previous:,}, "
            f"and the new one has {new.expected.triples:,}. Publish again, without --since."
        )

    def _tidy_if_safe(self) -> str:
        """Drop the staging graphs, or say that they are left."""
        # An unanswered swap may be waiting in a queue, and must not find its source gone.
        if not (self._swapping and self._connection.in_doubt):
            with suppress(PublishError):
                self._tidy()
                return ""
        return f"The staging graph {self._staging} may be left; the next run removes it."

    def _tidy(self) -> None:
        self._progress("Clearing the staging graph", 0, None)
        for graph in (self._staging, self._deletions):
            self._update(swaps.drop(self._endpoint.product, graph))

    def _update(self, sparql: str) -> None:
        self._post(self._endpoint.update, {"update": sparql}, "*/*")

    def _count(self, *graphs: NamedNode) -> int:
        form = {"query": swaps.count(*graphs)}
        if self._endpoint.product is Product.GRAPHDB:
            form["infer"] = "false"
        response = self._post(self._endpoint.query, form, _JSON_RESULTS)
        try:
            return sum(int(row["n"]["value"]) for row in response.json()["results"]["bindings"])
        except (ValueError, LookupError, TypeError):
            raise PublishError(
                f"{shown(self._endpoint.query)} is not a SPARQL query service: it answered "
                f"{self._connection.words(response)}. Check --endpoint, or give --query-url"
            ) from None

    def _post(self, url: httpx.URL, form: dict[str, str], accept: str) -> httpx.Response:
        body, headers = urlencode(form).encode(), _FORM | {"Accept": accept}
        return self._connection.send("POST", url, body, headers, patience=self._patience)
