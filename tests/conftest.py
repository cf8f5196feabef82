import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from unimarc2rdf._cli import main
from unimarc2rdf._system.http import connection, login
from unimarc2rdf._system.own_process import tune_process

tune_process()  # As the command does.

ROOT = Path(__file__).parents[1]
# The fixtures that need a program which pip cannot install. `make test-tools` runs their tests.
TOOLS = {"browser", "jena", "virtuoso", "yaz", "zebra"}


@pytest.fixture(scope="session")
def shared():
    """The folder of specs and real records beside the checkout, where there is one."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("no reference material in ../shared")
    return folder


def pytest_collection_modifyitems(items):
    """Mark `tools` on the tests that use such a fixture, or have its name as a parameter."""
    for item in items:
        parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
        if TOOLS & {*item.fixturenames, *(each for each in parameters if isinstance(each, str))}:
            item.add_marker("tools")


@pytest.fixture(scope="session")
def cli(tmp_path_factory):
    """Run the command in this process, and give its outcome as `subprocess.run` would."""
    folder = tmp_path_factory.mktemp("streams")
    paths = {name: folder / name for name in ("stdin", "stdout", "stderr")}

    def run(*arguments, input="", cwd=".", encoding="utf-8"):
        for path in paths.values():
            path.unlink(missing_ok=True)  # Overwriting a file would wait for the disk.
        paths["stdin"].write_bytes(input.encode() if isinstance(input, str) else input)
        with ExitStack() as stack:
            patch = stack.enter_context(pytest.MonkeyPatch.context())
            for name, path in paths.items():
                stream = path.open("r" if name == "stdin" else "w", encoding="utf-8")
                patch.setattr(sys, name, stack.enter_context(stream))
            patch.setattr(sys, "argv", ["unimarc2rdf", *map(str, arguments)])
            patch.chdir(cwd)
            # What the command does to its own process must not outlast it.
            patch.setattr(main, "tune_process", lambda: None)
            patch.setattr(main, "_unwinding_on_signals", nullcontext)
            with pytest.raises(SystemExit) as ending:
                main.main()
        outputs = [paths[name].read_bytes() for name in ("stdout", "stderr")]
        texts = [each.decode(encoding) for each in outputs] if encoding else outputs
        return subprocess.CompletedProcess(arguments, ending.value.code or 0, *texts)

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


@pytest.fixture(autouse=True)
def _no_certificates(monkeypatch, tmp_path_factory):
    """No server here speaks TLS, and reading the usual bundle costs more than a small job."""
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path_factory.getbasetemp()))


@pytest.fixture(scope="module")
def browser(need):
    chromium = shutil.which("chromium")
    need(chromium, "chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()
