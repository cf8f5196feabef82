"""Work out how many worker processes the CPUs and memory of this machine or container allow."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_MAIN_BYTES, _WORKER_BYTES = 1200 << 20, 350 << 20


def default_jobs() -> int:
    """Return the default for `--jobs`: one per core, within the CPU quota and the memory."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = [len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1]
    memory = []
    with suppress(AttributeError, OSError, ValueError):
        memory.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for group in _control_groups():
        # The first file belongs to cgroups version 2, and the others to version 1.
        quota = _numbers(group, "cpu.max") or _numbers(
            group, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        cores += [math.ceil(quota[0] / quota[1])] if quota else []
        for limit in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            memory += _numbers(group, limit)
    room = [(size - _MAIN_BYTES) // _WORKER_BYTES for size in memory if size > 0]
    return max(1, min(cores + room))


def _control_groups() -> Iterator[Path]:
    """Yield the folders of this process's cgroups and of their parents, whose limits apply too."""
    yield from (_GROUPS, _GROUPS / "cpu", _GROUPS / "memory")
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            own = Path(name.lstrip("/"))
            yield from (_GROUPS / controllers / each for each in (own, *own.parents))


def _numbers(folder: Path, *names: str) -> list[int]:
    """Return the numbers in cgroup files, or [] if a file is absent or sets no limit."""
    with suppress(OSError, ValueError):
        numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
        return numbers if min(numbers) > 0 else []
    return []
