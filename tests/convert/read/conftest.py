import shutil
import subprocess

import pytest

from convert.read.dumps import Reading


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Return a function that reads bytes as a file whose name gives no hint of their form."""
    path = tmp_path_factory.mktemp("read") / "dump"

    def run(data, encoding=None):
        path.unlink(missing_ok=True)  # To overwrite it would make ext4 wait for the disk.
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return Reading(path, encoding)

    return run


@pytest.fixture(scope="session")
def yaz(need):
    """Run one of the YAZ tools, an independent reader of MARC and its character sets."""
    need(shutil.which("yaz-iconv"), "yaz")

    def run(tool, *arguments, data=b""):
        command = [f"yaz-{tool}", *map(str, arguments)]
        return subprocess.run(command, input=data, capture_output=True, timeout=60).stdout

    return run
