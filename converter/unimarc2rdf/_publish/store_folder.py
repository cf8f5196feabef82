"""Open and lock the folder of an embedded store, and switch it to a new database atomically.

The folder is a plain Oxigraph (RocksDB) database, and a new one is built in a subfolder. The switch
first points `CURRENT`, the file by which RocksDB finds all others, at a missing manifest. So no
program can open a mixture of old and new files, and our next run finishes an interrupted switch.
"""

import errno
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from pyoxigraph import Store

from unimarc2rdf._system.errors import Error, InputError

NEXT = "unimarc2rdf-next"
_SWITCHING = b"MANIFEST-999999999999999999\n"
_DATABASE_FILE = re.compile(r"\d+\.(sst|log|blob|dbtmp)|(MANIFEST|OPTIONS)-\d+.*|IDENTITY|LOG.*")


def is_store(folder: Path) -> bool:
    return (folder / "CURRENT").is_file()


def is_vacant(folder: Path) -> bool:
    """True if the folder is absent, empty, or holds only the remains of a half-created store."""
    return not folder.exists() or (
        folder.is_dir()
        and all(
            name.startswith(".")
            or name in ("LOCK", "lost+found")
            or (_DATABASE_FILE.fullmatch(name) and not name.endswith(".sst"))
            for name in (path.name for path in folder.iterdir())
        )
    )


def open_for_writing(folder: Path) -> Store:
    """Open or create the store. It stays locked until the last reference to it is dropped."""
    _finish_interrupted_switch(folder)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        return Store(folder)
    except (OSError, RuntimeError) as error:
        if re.search(r"lock (file|hold)", str(error), re.IGNORECASE):
            raise _in_use(folder) from error
        raise InputError(f"cannot open the store {folder}: {error}") from error


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    """Open the store read-only. Other processes may read it meanwhile, but not write to it."""
    if not is_store(folder):
        raise InputError(f"there is no store in {folder}; `publish --store` makes one")
    _finish_interrupted_switch(folder)
    with _locked(folder, shared=True):
        try:
            store = Store.read_only(str(folder))
        except (OSError, RuntimeError) as error:
            raise InputError(f"cannot open the store {folder}: {error}") from error
        yield store


def switch(folder: Path) -> None:
    """Replace the store with the database built in its subfolder. Both must be closed first."""
    with _locked(folder, shared=False):
        _write_current(folder, _SWITCHING)
        _bring_in(folder)


def _finish_interrupted_switch(folder: Path) -> None:
    if _is_switching(folder):
        with _locked(folder, shared=False):
            if _is_switching(folder):
                _bring_in(folder)


def _is_switching(folder: Path) -> bool:
    return is_store(folder) and (folder / "CURRENT").read_bytes() == _SWITCHING


def _bring_in(folder: Path) -> None:
    """Put the new database's files in place of the old. It is safe to rerun if interrupted."""
    current = (folder / NEXT / "CURRENT").read_bytes()
    for path in _database_files(folder):
        path.unlink()
    for path in _database_files(folder / NEXT):
        try:
            os.link(path, folder / path.name)
        except OSError:  # A file system without hard links.
            shutil.copyfile(path, folder / path.name)
    _write_current(folder, current)
    shutil.rmtree(folder / NEXT, ignore_errors=True)


def _database_files(folder: Path) -> list[Path]:
    return [path for path in folder.iterdir() if _DATABASE_FILE.fullmatch(path.name)]


def _write_current(folder: Path, content: bytes) -> None:
    partial = folder / NEXT / "CURRENT.partial"
    with partial.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(folder / "CURRENT")


@contextmanager
def _locked(folder: Path, *, shared: bool) -> Iterator[None]:
    """Hold the lock that Oxigraph takes for writing. On Windows, opening the file locks it."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context((folder / "LOCK").open("rb" if shared else "ab"))
        except FileNotFoundError:  # A backup has no LOCK file until it is opened for writing.
            pass
        except PermissionError as error:
            if sys.platform == "win32":
                raise _in_use(folder) from error
            raise
        else:
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.lockf(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
                except OSError as error:
                    if error.errno in (errno.EACCES, errno.EAGAIN):
                        raise _in_use(folder) from error
                    raise
        yield


def _in_use(folder: Path) -> Error:
    return Error(
        f"the store {folder} is in use by another process, such as `oxigraph serve`, `publish` or "
        "`query`. Wait for it or stop it; while a server runs, use its endpoint instead."
    )
