"""Publish to a server: fill a staging graph, count it, swap it in, count again and clean up."""

import hashlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial

from pyoxigraph import NamedNode, Triple

from unimarc2rdf._publish.connection import StoreConnection
from unimarc2rdf._publish.counting import CountedSpool
from unimarc2rdf._publish.difference import Difference
from unimarc2rdf._publish.endpoint import Endpoint, Product
from unimarc2rdf._publish.loss import Loss
from unimarc2rdf._publish.sparql_service import Service, triples_in
from unimarc2rdf._publish.swaps import Staged, Swaps
from unimarc2rdf._publish.target import WITH_BLANK_NODES, not_the_old_graph
from unimarc2rdf._publish.upload import Uploader
from unimarc2rdf._publish.virtuoso import VirtuosoService, VirtuosoSwaps
from unimarc2rdf._system.errors import PublishError
from unimarc2rdf._system.http.address import shown
from unimarc2rdf._system.plain_text import counted
from unimarc2rdf._system.progress import Progress

# A request on a whole graph gets one more `--timeout` period per this many triples.
_TRIPLES_A_TIMEOUT = 500_000


class RemoteStore:
    def __init__(
        self,
        endpoint: Endpoint,
        connection: StoreConnection,
        graph: NamedNode,
        batch_size: int,
        progress: Progress,
    ) -> None:
        self._endpoint, self._connection, self._live = endpoint, connection, graph
        self._progress = progress
        self._uploader = Uploader(endpoint, connection, batch_size, progress)
        # The staging IRIs are the same in every run, so a run can clear an interrupted one's data.
        stem = f"urn:unimarc2rdf:staging:{hashlib.sha256(graph.value.encode()).hexdigest()[:16]}"
        self._staging, self._deletions = NamedNode(stem), NamedNode(f"{stem}:deletions")
        self._swapping = False
        self.notes: list[str] = []
        self._service: Service
        self._swaps: Swaps | VirtuosoSwaps
        if endpoint.product is Product.VIRTUOSO:
            add = partial(self._uploader.add, graph=graph)
            self._service = VirtuosoService(endpoint, connection)
            self._swaps = VirtuosoSwaps(self._service, graph, add, self.notes, progress)
        else:
            self._service = Service(endpoint, connection)
            self._swaps = Swaps(self._service, endpoint.product, graph)

    def opened(self, *, writing: bool) -> AbstractContextManager[None]:
        return nullcontext()

    def count(self) -> int:
        try:
            return self._service.count(self._live)
        except PublishError as error:
            raise PublishError(f"{error}. Nothing was changed.") from None

    def matching(self, values: str) -> list[Triple]:
        return self._service.triples(f"{values} {triples_in(self._live)}")

    def foresee(self, new: CountedSpool, loss: Loss) -> None:
        """Do nothing: a server can compare the graphs only after the new one is uploaded."""

    def replace(self, new: CountedSpool, loss: Loss) -> None:
        with self._staged_work(new, loss.previous):
            staged = self._stage(new, self._staging)
            if loss.previous and staged:
                loss.exactly(loss.previous - self._kept(new))
            self._swap(Staged(self._staging, staged, new.spool), new, loss.previous)

    def apply(self, difference: Difference, new: CountedSpool, previous: int) -> None:
        with self._staged_work(new, previous):
            insertions = self._stage(difference.insertions, self._staging)
            deletions = self._stage(difference.deletions, self._deletions)
            if (
                deletions
                and (held := self._service.shared(self._deletions, self._live)) < deletions
            ):
                missing = counted(deletions - held, "triple")
                raise not_the_old_graph(f"it lacks {missing} to be deleted")
            if deletions or insertions:
                spool = difference.insertions.spool
                self._swap(Staged(self._staging, insertions, spool, self._deletions), new, previous)

    def _kept(self, new: CountedSpool) -> int:
        self._progress("Comparing", 0, None)
        kept = self._service.shared(self._staging, self._live)
        if blank := new.spool.blank_lines:
            kept += min(blank, self._service.count(self._live, WITH_BLANK_NODES))
        return kept

    @contextmanager
    def _staged_work(self, new: CountedSpool, previous: int) -> Iterator[None]:
        """Drop the staging graphs before and after. Add the live graph's state to any error."""
        self._service.timeout_factor = 1 + (new.expected.triples + previous) / _TRIPLES_A_TIMEOUT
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

    def _stage(self, part: CountedSpool, graph: NamedNode) -> int:
        if not part.expected.triples:
            return 0
        self._uploader.fill(part.spool, graph, lambda: self._probe(graph))
        self._progress("Counting what arrived", 0, None)
        found = self._service.count(graph)
        if not part.expected.admits(found):
            raise PublishError(
                f"{shown(self._endpoint.graph_store)} accepted "
                f"{counted(part.expected.triples, 'triple')}, but the store counts {found:,}"
            )
        return found

    def _probe(self, graph: NamedNode) -> None:
        if not self._service.count(graph):
            raise PublishError(
                f"{shown(self._endpoint.graph_store)} accepted a first triple, but it is not in "
                "the graph that was named, so no more were sent. The store may ignore ?graph= and "
                "have put it in its default graph, or --query-url may be another store's"
            )

    def _swap(self, staged: Staged, new: CountedSpool, previous: int) -> None:
        self._progress("Swapping", 0, None)
        self._swapping, self._connection.in_doubt = True, False
        self._swaps.swap(staged, previous)
        found = self._service.count(self._live)
        # The count alone cannot tell a swap from none when both graphs have the same size.
        if not new.expected.admits(found) or (
            found == previous and self._service.shared(self._staging, self._live) < staged.size
        ):
            raise PublishError(
                f"{shown(self._endpoint.update)} accepted the swap, but the live graph is not the "
                "new one"
            )

    def _state(self, new: CountedSpool, previous: int) -> str:
        if not self._swapping:
            return f"The live graph is unchanged, with {counted(previous, 'triple')}."
        state = "The store may still make the swap" if self._connection.in_doubt else ""
        now = "could not be counted"
        with suppress(PublishError):
            now = f"has {counted(self._service.count(self._live), 'triple')}"
        return (
            f"{state or 'The swap is not confirmed'}: the live graph {now}; it had {previous:,}, "
            f"and the new one has {new.expected.triples:,}. Publish again, without --since."
        )

    def _tidy_if_safe(self) -> str:
        """Drop the staging graphs if safe. Return a note for the user if they may remain."""
        # The server may still run a swap that it did not answer, and then needs the staging graph.
        if not (self._swapping and self._connection.in_doubt):
            with suppress(PublishError):
                self._tidy()
                return ""
        return f"The staging graph {self._staging} may be left; the next run removes it."

    def _tidy(self) -> None:
        self._progress("Clearing the staging graph", 0, None)
        for graph in (self._staging, self._deletions):
            self._swaps.drop(graph)
