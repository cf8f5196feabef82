"""Run the product as it was at an earlier commit, beside the working tree."""

import compileall
import io
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def checkout(commit: str) -> Path:
    """Unpack a commit under `build/`, once, and return its folder."""
    found = subprocess.run(
        ["git", "rev-parse", "--short=12", "--verify", "--quiet", f"{commit}^{{commit}}"],
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    if found.returncode:
        sys.exit(f"git knows no commit {commit}")
    folder = ROOT / "build" / "releases" / found.stdout.strip()
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        unpacked = folder.with_suffix(".partial")
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(unpacked, filter="data")
        compileall.compile_dir(unpacked / "converter", quiet=1)
        unpacked.rename(folder)
    return folder


def python_of(folder: Path) -> list[str]:
    """The command for a Python that imports the package from the checkout in `folder`."""
    return ["env", f"PYTHONPATH={folder / 'converter'}", sys.executable]
