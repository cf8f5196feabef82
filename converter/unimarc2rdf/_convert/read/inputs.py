"""Expand the paths that the user gives into the list of files to read."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from unimarc2rdf._convert.read.harvest_folder import complete_state, is_harvest_folder
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.packing import is_hidden


def find_inputs(paths: Iterable[StrPath]) -> list[str]:
    """Return the files to read, each once, in the order given. `-` stands for standard input.

    A folder is replaced by its files and those of its subfolders, sorted by name and without hidden
    files. A harvest folder is replaced by the file of its last complete harvest.
    """
    found: dict[object, str] = {}
    for path in paths:
        name = os.fspath(path)
        if name == "-":
            found[name] = name
            continue
        if not name:
            raise InputError("cannot read a file with an empty name")
        try:
            files = list(_files_in(Path(name), set())) if Path(name).is_dir() else [name]
            if not files:
                raise InputError(f"cannot read {name}: the folder has no files")
            for file in files:
                found.setdefault(_identity(Path(file)), file)
        except OSError as error:
            raise InputError(f"cannot read {error.filename or name}: {error.strerror}") from error
    return list(found.values())


def _files_in(folder: Path, visited: set[object]) -> Iterator[str]:
    if _identity(folder) in visited:
        return
    visited.add(_identity(folder))
    if is_harvest_folder(folder):
        yield str(complete_state(folder))
        return
    for path in sorted(folder.iterdir(), key=lambda path: path.name):
        if is_hidden(path.name):
            continue
        if path.is_dir():
            yield from _files_in(path, visited)
        elif path.is_file() or not path.exists():  # A broken link is reported; a pipe is not read.
            yield str(path)


def _identity(path: Path) -> object:
    status = path.stat()
    # Some network drives have no inode numbers.
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()
