"""Tell whether a cache still matches the files that it was made from."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from unimarc2rdf._system.shipped import MAPPINGS, PACKAGE


def fingerprint_of(files: Iterable[Path], options: object = None) -> str:
    """Return a hash that changes when one of the files, the options or the release does."""
    state = repr([options, _release(), *map(_state, files)])
    return hashlib.sha256(state.encode(errors="backslashreplace")).hexdigest()


@cache
def _release() -> list[tuple[object, ...]]:
    return list(map(_state, sorted([*PACKAGE.rglob("*.py"), *MAPPINGS.rglob("*.*")])))


def _state(path: Path) -> tuple[object, ...]:
    """Return values that reveal a changed file. `ctime` changes even if `mtime` is restored."""
    status = path.stat()
    return str(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
