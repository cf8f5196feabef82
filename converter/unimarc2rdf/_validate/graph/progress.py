"""Report the progress of the validation stages that come after the graph has been read."""

from collections.abc import Iterable, Iterator, Sized
from typing import NamedTuple, Protocol, TypeVar

from unimarc2rdf._system.progress import Progress

_Step = TypeVar("_Step", covariant=True)
_MOST_CALLS = 500  # A stage with more steps than this does not report every one.


class _Steps(Iterable[_Step], Sized, Protocol[_Step]):
    """Steps that can be iterated and counted with `len`, though they need not be in memory."""


class Stages(NamedTuple):
    """Reports the steps of a stage, such as the shapes to check, to the `progress` callback.

    The callback expects bytes. So when half of the steps are done, it is told that half of `size`,
    the graph's size in bytes, is done.
    """

    progress: Progress
    size: int

    def tell(self, stage: str, done: int, total: int) -> None:
        self.progress(stage, self.size * done // max(total, 1), self.size)

    def through(self, stage: str, steps: _Steps[_Step]) -> Iterator[_Step]:
        """Yield each of the steps, and report how many of them the caller has finished."""
        total = len(steps)
        stride = total // _MOST_CALLS + 1
        for done, step in enumerate(steps):
            if done % stride == 0:
                self.tell(stage, done, total)
            yield step
        self.tell(stage, 1, 1)
