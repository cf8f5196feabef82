"""Run a command, and take its time and the peak memory of all its processes together."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import psutil

UNIMARC2RDF = (sys.executable, "-m", "unimarc2rdf")
_INTERVAL = 0.1  # Looking more often would take time from the command.


class Run(NamedTuple):
    seconds: float
    megabytes: float
    """The sum of the resident sizes, so shared libraries count once for each process."""
    messages: str
    cpu_seconds: float


def measured(command: Sequence[object], accepted: Sequence[int] = (0,)) -> Run:
    with tempfile.TemporaryFile() as errors:
        start, peak = time.perf_counter(), 0
        cpu = _cpu_of_children()
        process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=errors)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            deadline = time.perf_counter() + _INTERVAL
            while process.poll() is None and time.perf_counter() < deadline:
                time.sleep(0.005)
        seconds = time.perf_counter() - start
        errors.seek(0)
        messages = errors.read().decode(errors="replace")
    if process.returncode not in accepted:
        raise ChildProcessError(f"{' '.join(map(str, command))} failed:\n{messages}")
    return Run(seconds, peak / 1e6, messages, _cpu_of_children() - cpu)


def _cpu_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system
