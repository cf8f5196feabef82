"""Run `unimarc2rdf serve` as a user would, on a free port of the loopback address."""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple


class Server(NamedTuple):
    url: str
    process: subprocess.Popen
    log: Path


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
    return result


@contextmanager
def served(*arguments, seconds=120):
    def address():
        assert process.poll() is None, f"the server did not start: {log.read_text()}"
        return re.search(r"http://127\.0\.0\.1:\d+\S*", log.read_text())

    command = [sys.executable, "-m", "unimarc2rdf", "serve", "--port", "0", *map(str, arguments)]
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as errors:
        process = subprocess.Popen(command, stderr=errors)
        try:
            yield Server(wait_for(address, seconds)[0], process, log)
        finally:
            process.terminate()
            process.wait()
