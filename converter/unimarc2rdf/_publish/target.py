"""The interface that `publish` uses for both an embedded and a remote store."""

from contextlib import AbstractContextManager
from typing import Protocol

from pyoxigraph import Triple

from unimarc2rdf._publish.counting import CountedSpool
from unimarc2rdf._publish.difference import Difference
from unimarc2rdf._publish.loss import Loss
from unimarc2rdf._system.errors import PublishError

# Triples with blank nodes cannot be compared, so only a fall in their number counts as a loss.
WITH_BLANK_NODES = "FILTER(isBlank(?s) || isBlank(?o))"


class Target(Protocol):
    """The destination of a publication: one named graph, the live graph, in one store."""

    notes: list[str]
    """Remarks to show to the user after a successful publication."""

    def opened(self, *, writing: bool) -> AbstractContextManager[None]:
        """Open the store. Call the other methods only inside this context manager."""

    def count(self) -> int:
        """Return the number of triples in the live graph."""

    def matching(self, values: str) -> list[Triple]:
        """Return the live triples `?s ?p ?o` that fit some SPARQL `VALUES` clauses."""

    def foresee(self, new: CountedSpool, loss: Loss) -> None:
        """Record in `loss` how many triples would be lost, if that is known without writing."""

    def replace(self, new: CountedSpool, loss: Loss) -> None:
        """Replace the live graph with `new`, unless the exact loss exceeds `--max-loss`."""

    def apply(self, difference: Difference, new: CountedSpool, previous: int) -> None:
        """Apply a difference to the live graph. Raise if a triple to be deleted is missing."""


def not_the_old_graph(evidence: str) -> PublishError:
    return PublishError(
        f"the store does not hold the graph given with --since: {evidence} "
        "(publish without --since to replace what it holds)"
    )
