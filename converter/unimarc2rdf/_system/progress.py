"""How a long job tells its caller how far it is."""

from collections.abc import Callable

# Called with the stage's name, the bytes done, and the bytes in all (None if unknown).
Progress = Callable[[str, int, int | None], None]


def no_progress(stage: str, done: int, total: int | None) -> None:
    """The default: tell nobody."""
