"""The package as it ships: what is in the wheel, and which way its imports run."""

import ast
import os
import re
import subprocess
import sys
import zipfile

import pytest

from converting import BASE, EXAMPLE

ROOT = EXAMPLE.parents[1]
PACKAGE = ROOT / "converter" / "unimarc2rdf"
# In each of these folders, a part may import only the parts before it. The folder's own modules
# may import any, and stand last unless they are named.
ORDERS = {
    "": "_system _rdf _findings _mapping _report _validate _convert _explain _harvest _publish "
    "_query _serve _cli",
    "_convert": "settings read tables describe link finish write",
    "_validate": "graph shacl lrm_terms shipped_shapes finding_codes misspellings "
    "graph_checks reporting",
}


def test_the_wheel_converts_and_validates_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)  # The wheel is built from the sdist.
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    script = f"""
import unimarc2rdf
result = unimarc2rdf.convert({str(EXAMPLE)!r}, base={BASE!r}, validate=True, report="report.html")
print(unimarc2rdf.__file__, result.records, result.validation.conforms)
"""
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert output.decode().strip() == f"{tmp_path / 'site/unimarc2rdf/__init__.py'} 19 True"


def imported_by(path):
    nodes = ast.walk(ast.parse(path.read_text("utf-8")))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    return [f"{node.module}.{name.name}" for node in imports for name in node.names]


@pytest.mark.parametrize("folder", ORDERS)
def test_imports_run_one_way(folder):
    order, prefix = ORDERS[folder].split(), f"unimarc2rdf.{folder}.".replace("..", ".")
    assert {path.parent.name for path in (PACKAGE / folder).glob("*/__init__.py")} <= set(order)
    for rank, name in enumerate(order):
        part = PACKAGE / folder / name
        for path in part.rglob("*.py") if part.is_dir() else [part.with_suffix(".py")]:
            ours = [each for each in imported_by(path) if each.startswith(prefix)]
            used = {each.removeprefix(prefix).partition(".")[0] for each in ours}
            assert used <= set(order[: rank + 1]), path


def test_no_module_is_loose():
    assert sorted(path.name for path in PACKAGE.glob("*.py")) == ["__init__.py", "__main__.py"]


def test_help_imports_none_of_the_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-m", "unimarc2rdf", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert imported.isdisjoint(
        {"duckdb", "polars", "rdflib", "pyshacl", "lxml", "httpx", "pyoxigraph", "rich"}
    )


def test_no_pattern_repeats_a_group_possessively():
    """Before 3.11.5, as on Debian 12, `(?:…)*+` matches wrongly. `(?>(?:…)*)` means the same."""
    possessive = re.compile(r"\(\?:.*(?<!\()\)(?:[*+?]|\{+[0-9,]+\}+)\+")
    assert possessive.search("(?:ab)*+")
    for path in PACKAGE.rglob("*.py"):
        assert not possessive.search(path.read_text("utf-8")), path
