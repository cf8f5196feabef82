"""Cut N-Triples into pieces of whole lines, limited by bytes."""

from collections.abc import Callable, Iterator
from typing import BinaryIO


def batches(file: BinaryIO, limit: Callable[[], int]) -> Iterator[bytes]:
    """`limit` is asked anew for each batch. Only a single line can exceed it."""
    while batch := file.read(limit()):
        if end := batch.rfind(b"\n") + 1:
            file.seek(end - len(batch), 1)
            yield batch[:end]
        else:
            yield batch + file.readline()
