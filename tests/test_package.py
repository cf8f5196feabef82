"""The package as it ships: what is in the wheel, and which way its imports run."""

import ast
import os
import re
import subprocess
import sys
import zipfile

from converting import BASE, EXAMPLE

ROOT = EXAMPLE.parents[1]
PACKAGE = ROOT / "converter" / "unimarc2rdf"
# Each may import only those before it, and the modules at the top of the package.
ORDER = """
    _findings _read _mapping _tables _write _describe _link _report _check _convert _explain
    _http _harvest _publish _query _cli
"""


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
    assert output.decode().strip() == f"{tmp_path / 'site/unimarc2rdf/__init__.py'} 14 True"


def test_imports_run_one_way():
    order = ORDER.split()
    assert sorted(order) == sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))
    for rank, name in enumerate(order):
        for path in (PACKAGE / name).rglob("*.py"):
            nodes = ast.walk(ast.parse(path.read_text("utf-8")))
            modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
            used = {module.split(".")[1] for module in modules if module.startswith("unimarc2rdf.")}
            assert used.isdisjoint(order[rank + 1 :]), path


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
