import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from unimarc2rdf._system.http import connection, login

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of specs and real records beside the checkout, where there is one."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("no reference material in ../shared")
    return folder


@pytest.fixture(scope="session")
def cli():
    """Run the real command; whatever happens, it must not end in a traceback."""

    def run(*arguments, **options):
        options = {"encoding": "utf-8", "timeout": 120, **options}
        command = [sys.executable, "-m", "unimarc2rdf", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, **options)
        assert "Traceback" not in str(done.stderr), done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def terminal():
    """Run the real command, and give what it draws on a terminal."""
    if sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")

    def run(*arguments):
        ours, theirs = os.openpty()
        command, shown = [sys.executable, "-m", "unimarc2rdf", *arguments], b""
        with subprocess.Popen(command, stderr=theirs, env={**os.environ, "TERM": "xterm"}):
            os.close(theirs)
            with suppress(OSError):  # Linux reports the end as an error.
                while more := os.read(ours, 4096):
                    shown += more
        os.close(ours)
        return shown.decode()

    return run


@pytest.fixture(scope="session")
def need():
    """Skip a test for want of a tool, or fail it where all tools are required."""

    def check(tool, name):
        if not tool:
            required = os.environ.get("UNIMARC2RDF_REQUIRE_TOOLS") == "1"
            (pytest.fail if required else pytest.skip)(f"{name} is not installed")

    return check


@pytest.fixture(autouse=True)
def _no_login_and_no_proxy(monkeypatch):
    for name in (*login.STORE, *login.CATALOGUE):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The waits between attempts at a request, recorded instead of taken."""
    taken = []
    monkeypatch.setattr(connection, "time", SimpleNamespace(sleep=taken.append))
    return taken
