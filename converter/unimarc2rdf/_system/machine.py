"""How many processes this machine, or this container, has room for."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_MAIN_BYTES, _WORKER_BYTES = 1200 << 20, 350 << 20


def default_jobs() -> int:
    """One for each core, within the quota of CPU time and the memory."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = [len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1]
    memory = []
    with suppress(AttributeError, OSError, ValueError):
        memory.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for group in _control_groups():
        # Version 2 has the first of each pair of files, and version 1 the second.
        quota = _numbers(group, "cpu.max") or _numbers(
            group, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        cores += [math.ceil(quota[0] / quota[1])] if quota else []
        memory += _numbers(group, "memory.max") or _numbers(group, "memory.limit_in_bytes")
    room = [(size - _MAIN_BYTES) // _WORKER_BYTES for size in memory if size > 0]
    return max(1, min(cores + room))


def _control_groups() -> Iterator[Path]:
    """The folders of this process's groups, and those above them, whose limits hold too."""
    yield from (_GROUPS, _GROUPS / "cpu", _GROUPS / "memory")
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            own = Path(name.lstrip("/"))
            yield from (_GROUPS / controllers / each for each in (own, *own.parents))


def _numbers(folder: Path, *names: str) -> list[int]:
    """None if a file is absent or says that there is no limit."""
    with suppress(OSError, ValueError):
        numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
        return numbers if min(numbers) > 0 else []
    return []
