"""Settings for the processes that are ours: the command and its workers, but not a caller's."""

import atexit
import gc
import os


def tune_process() -> None:
    """Call it before Polars is imported."""
    # A large job gives each core a worker, and in a small one threads cost more than they save.
    os.environ["POLARS_MAX_THREADS"] = "1"
    # A batch makes many containers and no cycles, so frequent collection would find nothing.
    # Searching the libraries' objects, on import and at exit, would be a fifth of a small job.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
