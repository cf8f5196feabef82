"""Spare the processes that are ours, the command and its workers, most garbage collection."""

import atexit
import gc


def collect_seldom() -> None:
    """A batch makes many containers and no cycles, so frequent collection would find nothing.

    Searching the libraries' objects, on import and at exit, would be a fifth of a small job.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
