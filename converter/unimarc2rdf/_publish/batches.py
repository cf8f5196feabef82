"""Cut N-Triples into batches of whole lines, each within a limit in bytes."""

from collections.abc import Callable, Iterator
from typing import BinaryIO


def batches(file: BinaryIO, limit: Callable[[], int]) -> Iterator[bytes]:
    """Yield whole lines in batches of up to `limit()` bytes. A longer line is a batch alone."""
    while batch := file.read(limit()):
        if end := batch.rfind(b"\n") + 1:
            file.seek(end - len(batch), 1)
            yield batch[:end]
        else:
            yield batch + file.readline()
