import os
import shutil
import subprocess

import pytest

from convert.read.dumps import Reading


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read bytes from a file whose name says nothing about them."""
    path = tmp_path_factory.mktemp("read") / "dump"

    def run(data, encoding=None):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return Reading(path, encoding)

    return run


@pytest.fixture(scope="session")
def yaz():
    """Run one of the YAZ tools, an independent reader of MARC and its character sets."""
    if not shutil.which("yaz-iconv"):
        required = os.environ.get("UNIMARC2RDF_REQUIRE_TOOLS") == "1"
        (pytest.fail if required else pytest.skip)("yaz is not installed")

    def run(tool, *arguments, data=b""):
        command = [f"yaz-{tool}", *map(str, arguments)]
        return subprocess.run(command, input=data, capture_output=True, timeout=60).stdout

    return run
