"""One chunk's lines from the file that `routing` wrote."""

import os
from bisect import bisect_left
from pathlib import Path


def routed_rows(path: Path, chunk: int) -> list[list[str]]:
    """In an order that depends only on what they say, notices first."""
    with path.open("rb") as file:
        size = file.seek(0, os.SEEK_END)

        def line_from(offset: int) -> int:
            file.seek(max(offset - 1, 0))
            if offset:
                file.readline()
            return file.tell()

        def chunk_from(offset: int) -> int:
            line_from(offset)
            return int(file.read(12).partition(b"\t")[0] or chunk + 1)

        start, end = (
            line_from(bisect_left(range(size), number, key=chunk_from))
            for number in (chunk, chunk + 1)
        )
        file.seek(start)
        lines = file.read(end - start).decode().split("\n")[:-1]
    lines.sort()
    return [line.split("\t") for line in lines]
