"""What `publish` needs of a store, embedded or remote."""

from contextlib import AbstractContextManager
from typing import Protocol

from unimarc2rdf._publish.counting import CountedSpool
from unimarc2rdf._publish.difference import Difference
from unimarc2rdf._publish.loss import Loss
from unimarc2rdf._system.errors import PublishError

# Blank nodes cannot be compared, so their triples count as lost only as far as they become fewer.
WITH_BLANK_NODES = "FILTER(isBlank(?s) || isBlank(?o))"


class Target(Protocol):
    """One named graph in one store."""

    notes: list[str]
    """What the user should know about a publication that succeeded."""

    def opened(self, *, writing: bool) -> AbstractContextManager[None]:
        """The other methods work inside this."""

    def count(self) -> int:
        """The triples of the live graph."""

    def foresee(self, new: CountedSpool, loss: Loss) -> None:
        """Tell `loss` what a replacement would take away, if that can be known without writing."""

    def replace(self, new: CountedSpool, loss: Loss) -> None:
        """Make the live graph the new one. By then `loss` is exact, and may have refused."""

    def apply(self, difference: Difference, new: CountedSpool, previous: int) -> None:
        """The same by the difference, unless a triple to delete is not there."""


def not_the_old_graph(evidence: str) -> PublishError:
    return PublishError(
        f"the store does not hold the graph given with --since: {evidence} "
        "(publish without --since to replace what it holds)"
    )
