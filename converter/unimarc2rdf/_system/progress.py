"""The callback through which a long job reports its progress."""

from collections.abc import Callable

# The arguments are the stage's name, the amount done (usually bytes), and the total or None.
Progress = Callable[[str, int, int | None], None]


def no_progress(stage: str, done: int, total: int | None) -> None:
    """Ignore a progress report. This is the default callback."""
