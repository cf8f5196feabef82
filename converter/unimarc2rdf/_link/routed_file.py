"""One chunk's lines from the file that `routing` wrote."""

import os
from bisect import bisect_left
from pathlib import Path
from typing import NamedTuple


class Routed(NamedTuple):
    """The columns of the lines, in an order that depends only on what they say."""

    pairs: list[bytes]
    readings: list[bytes]
    details: list[bytes]
    notices: list[list[str]]


def read_routed(path: Path, chunk: int) -> Routed:
    lines = sorted(_text(path, chunk).split(b"\n")[:-1])
    notices = bisect_left(lines, b'%d\t"' % chunk)  # Theirs start with "!", which sorts first.
    cells = b"\t".join(lines[notices:]).split(b"\t")
    rows = [line.decode().split("\t")[1:] for line in lines[:notices]]
    return Routed(cells[1::4], cells[2::4], cells[3::4], rows)


def _text(path: Path, chunk: int) -> bytes:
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
        return file.read(end - start)
