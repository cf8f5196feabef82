"""Check input and output paths, and write files that appear complete or not at all."""

import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from unimarc2rdf._system.errors import OptionError, OutputError

StrPath = str | os.PathLike[str]


@contextmanager
def whole_file(path: StrPath) -> Iterator[BinaryIO]:
    """Open a temporary file that replaces `path` on success. A failure leaves the old file intact.

    `-` is standard output. A device or a named pipe is written to directly.
    """
    name = os.fspath(path)
    try:
        if name == "-":
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif Path(name).exists() and not Path(name).is_file():
            with Path(name).open("wb") as stream:
                yield stream
        else:
            with _replacing(Path(name).resolve()) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        place = "standard output" if name == "-" else name
        raise OutputError(f"cannot write {place}: {error.strerror or error}") from error


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    partial = path.with_name(f".{path.name[:80]}.{secrets.token_hex(4)}.partial")
    try:
        with partial.open("xb") as stream:
            yield stream
        if path.exists():
            shutil.copymode(path, partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def writing(place: StrPath) -> Iterator[None]:
    """Turn an OSError in the block into an OutputError that names the file, or else `place`."""
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write {error.filename or place}: {error.strerror}") from error


def remove_partial_files(folder: Path) -> None:
    """Delete the `.partial` files of killed runs. No other process may be writing in `folder`."""
    for partial in folder.glob(".*.partial"):
        partial.unlink()


@contextmanager
def temporary_space() -> Iterator[None]:
    """Report an OSError in the block as a problem with the temporary folder, not an output."""
    try:
        yield
    except OSError as error:
        raise temporary_folder_error(error.strerror or str(error)) from error


def temporary_folder_error(reason: str) -> OutputError:
    return OutputError(
        f"cannot work in the temporary folder {tempfile.gettempdir()}: {reason}. "
        "Set TMPDIR to a folder with more room."
    )


def check_inputs(inputs: Iterable[StrPath]) -> None:
    if [os.fspath(path) for path in inputs].count("-") > 1:
        raise OptionError("standard input can be read only once")


def check_outputs(outputs: Iterable[StrPath | None], inputs: Iterable[StrPath]) -> None:
    """Raise OptionError if an output path is also an input or another output, or is unusable."""
    taken = {_identity(Path(path)): "an input" for path in inputs if os.fspath(path) != "-"}
    named = [os.fspath(output) for output in outputs if output is not None]
    if named.count("-") > 1:
        raise OptionError("only one result can go to standard output; name a file for the others")
    for output in named:
        if output == "-":
            continue
        path = Path(output)
        if path.is_dir():
            raise OptionError(f"cannot write {path}: it is a folder; name a file")
        if not path.parent.is_dir():
            raise OptionError(f"cannot write {path}: the folder {path.parent} does not exist")
        if path.exists() and not path.is_file():
            continue
        identity = _identity(path)
        if identity in taken:
            raise OptionError(f"will not write {path}: it is also {taken[identity]}")
        taken[identity] = "another output"


def _identity(path: Path) -> object:
    try:
        status = path.stat()
    except OSError:
        return path.resolve()
    return status.st_dev, status.st_ino
