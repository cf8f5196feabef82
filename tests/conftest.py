import subprocess
import sys
from pathlib import Path

import pytest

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
