"""The tool in its surroundings: container limits, spreadsheets, and programs that call it."""

import csv
import gzip
import io
import re
import warnings

import polars
import pytest
from rdflib.namespace import SKOS

import unimarc2rdf
from converting import EXAMPLE, Converted, converted
from unimarc2rdf._system import machine
from unimarc2rdf._system.shipped import MAPPINGS


@pytest.mark.parametrize(
    ("files", "jobs"),
    [
        ({"cpu.max": "200000 100000", "memory.max": str(4 << 30)}, 2),
        ({"cpu.max": "max 100000", "memory.max": str(4 << 30)}, 8),
        ({"cpu.max": "max 100000", "memory.max": "max"}, 64),
        ({"job/memory.high": str(1 << 30), "job/memory.max": str(64 << 30)}, 1),
        ({"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "memory/memory.limit_in_bytes": str(1 << 30)}, 1),
    ],
)
def test_the_default_jobs_fit_the_container(tmp_path, monkeypatch, files, jobs):
    for name, text in {"own": "0::/job/step", **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr("os.sched_getaffinity", lambda process: range(64))
    monkeypatch.setattr("os.sysconf", lambda name: 1 << 19)
    assert machine.default_jobs() == jobs


def test_no_shipped_cell_is_a_date_a_formula_or_a_grouped_number_to_a_spreadsheet():
    """A cell of plain digits is harmless, because the tool ignores leading zeros in codes."""
    risky = re.compile(r"[-+=@].*|\d+([ ,./:%-]\d*)+|\d+e\d+|true|false|\d+[ -]?[ap]m?", re.I)
    for path in MAPPINGS.glob("*.csv"):
        cells = (cell for row in csv.reader(path.read_text("utf-8").splitlines()) for cell in row)
        assert list(filter(risky.fullmatch, cells)) == [], path.name


def test_open_files_serve_as_input():
    expected, data = set(Converted(EXAMPLE).graph), EXAMPLE.read_bytes()
    with EXAMPLE.open("rb") as binary, EXAMPLE.open(encoding="utf-8") as text:
        for given in (binary, text, io.StringIO(data.decode()), [io.BytesIO(gzip.compress(data))]):
            assert set(Converted(given).graph) == expected
    with pytest.raises(unimarc2rdf.InputError, match=r"authorities\.txt.*closed"):
        Converted(binary)


def test_a_character_written_as_two_halves():
    halves = "&#55360;&#56320;", "&#xD840;&#xdc00;"
    field = f'<datafield tag="250"><subfield code="a">{"".join(halves)}</subfield></datafield>'
    result = converted(f'<record><controlfield tag="001">T</controlfield>{field}</record>')
    assert str(result.graph.value(result.concept("T"), SKOS.prefLabel)) == "\U00020000" * 2


def test_nothing_is_used_that_polars_calls_unstable(monkeypatch):
    monkeypatch.setenv("POLARS_WARN_UNSTABLE", "1")
    with warnings.catch_warnings():
        warnings.simplefilter("error", polars.exceptions.UnstableWarning)
        assert Converted(
            [EXAMPLE, *EXAMPLE.parents[1].glob("tests/convert/*.txt")], nomens=True
        ).codes


@pytest.mark.filterwarnings("error::polars.exceptions.UnstableWarning")
def test_nothing_unstable_is_used_for_a_record_without_001(monkeypatch, tmp_path):
    monkeypatch.setenv("POLARS_WARN_UNSTABLE", "1")
    dump = tmp_path / "nameless.txt"
    dump.write_text("230 ##$aBeowulf\n")
    assert "no-identifier" in Converted([dump]).codes
