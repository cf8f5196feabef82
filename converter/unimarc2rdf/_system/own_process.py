"""Tune the command's process and its workers. A program that calls the API is left alone."""

import atexit
import gc
import os


def tune_process() -> None:
    """Limit Polars to one thread and collect garbage less often. Call before importing Polars."""
    # A large job gives each core a worker, and in a small one threads cost more than they save.
    os.environ["POLARS_MAX_THREADS"] = "1"
    # A batch creates many objects but no cycles, so frequent garbage collection would find nothing.
    # Scanning the libraries' objects, on import and at exit, would take a fifth of a small job.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
