"""Report the progress of validation stages, which count steps and not bytes."""

from collections.abc import Iterable, Iterator, Sized
from typing import NamedTuple, Protocol, TypeVar

from unimarc2rdf._system.progress import Progress

_Step = TypeVar("_Step", covariant=True)
_MOST_CALLS = 500


class _Steps(Iterable[_Step], Sized, Protocol[_Step]):
    pass


class Stages(NamedTuple):
    """Scales each stage's steps to the graph's size, because the progress callback counts bytes."""

    progress: Progress
    size: int

    def tell(self, stage: str, done: int, total: int) -> None:
        self.progress(stage, self.size * done // max(total, 1), self.size)

    def through(self, stage: str, steps: _Steps[_Step]) -> Iterator[_Step]:
        total = len(steps)
        stride = total // _MOST_CALLS + 1
        for done, step in enumerate(steps):
            if done % stride == 0:
                self.tell(stage, done, total)
            yield step
        self.tell(stage, 1, 1)
