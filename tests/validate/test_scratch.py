"""Test validation's work on disk: batches, progress, and the clean-up after a failure."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from itertools import groupby

import duckdb
import pytest

from unimarc2rdf._publish.publication import publish
from unimarc2rdf._validate.graph import loading
from unimarc2rdf._validate.graph.tables import WorkingTables
from unimarc2rdf._validate.reporting import headings
from unimarc2rdf._validate.shacl import value_nodes
from unimarc2rdf._validate.validation import validate

POSIX = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")
VALIDATE = [sys.executable, "-m", "unimarc2rdf", "validate"]
DEEP = """:deep sh:targetClass skos:Concept ; sh:path [ sh:oneOrMorePath skos:broader ] ;
    sh:maxCount 4 ."""


def concepts(count):
    return "".join(
        f':c{n} a skos:Concept ; skos:prefLabel "Term {n}"@en ; skos:broader :c{n // 2} .\n'
        for n in range(1, count)
    )


def test_batches_and_slices_do_not_change_the_findings(turtle, monkeypatch):
    graph = turtle(concepts(12) + "_:b a lrmer:E2 . " + concepts(20) + "_:b a lrmer:E3 .")
    shapes = turtle(DEEP)
    whole = validate(graph, shapes=shapes)
    monkeypatch.setattr(loading, "_BATCH_BYTES", 2_000)
    monkeypatch.setattr(loading, "_HANDFUL", 5)
    monkeypatch.setattr(loading, "_SLICE", 30)
    monkeypatch.setattr(headings, "_SLICE", 8)
    monkeypatch.setattr(value_nodes, "_SLICE", 5)
    in_parts = validate(graph, shapes=shapes)
    assert (in_parts.triples, list(in_parts.findings)) == (19 * 3 + 2, list(whole.findings))
    assert ("violation", "deep", 4) in in_parts.findings.by_code()
    assert ("violation", "lrm-disjoint-classes", 1) in in_parts.findings.by_code()


def test_a_closure_that_is_too_large_for_memory_is_made_in_parts(turtle, monkeypatch):
    def run(tables, statement, plain=WorkingTables.run):
        if "hash(focus) % 1 =" in statement:
            raise duckdb.OutOfMemoryException
        return plain(tables, statement)

    monkeypatch.setattr(WorkingTables, "run", run)
    findings = validate(turtle(concepts(20)), shapes=turtle(DEEP)).findings
    assert ("violation", "deep", 4) in findings.by_code()


def test_nearly_identical_terms_are_not_merged(turtle):
    texts = [
        '"a b"',
        '"a  b"',
        '"a b "',
        '"a b ."',
        '"a\\tb"',
        '"a b"@en',
        '"a b"^^:t',
        '"a\\u0000b"',
    ]
    texts += ['"_:b"', '"<<"', '""', '" "', '"x--ltr"', '"x"', "<urn:x--ltr>", "01", "1"]
    assert validate(turtle(f":w a lrmer:E2 ; :p {', '.join(texts)} .")).triples == len(texts) + 1


def test_progress_moves_in_every_stage(turtle):
    calls = []
    validate(turtle(concepts(20)), progress=lambda *call: calls.append(call))
    stages = {
        name: [call[1:] for call in own] for name, own in groupby(calls, lambda call: call[0])
    }
    for name in ("Indexing", "Checking shapes", "Following links", "Listing findings"):
        done, totals = zip(*stages[name], strict=True)
        assert list(done) == sorted(done)
        assert len(set(done)) > 3
        assert set(totals) == {done[-1]}


def test_a_query_that_runs_out_of_memory_is_tried_on_one_thread():
    connection = duckdb.connect(config={"threads": 2})

    class Tight:
        extract_statements = connection.extract_statements

        def execute(self, statement):
            threads = connection.execute("SELECT current_setting('threads')").fetchone()[0]
            if threads > 1 and not isinstance(statement, str):
                raise duckdb.OutOfMemoryException
            return connection.execute(statement)

    assert (
        WorkingTables(Tight()).run("CREATE TABLE t AS FROM range(3); SELECT count(*) FROM t") == 3
    )


@pytest.mark.parametrize("stage", ["Reading", "Indexing", "Checking shapes", "Listing findings"])
def test_an_interruption_leaves_nothing(stage, turtle, tmp_path, monkeypatch):
    def interrupt(name, done, total):
        if name == stage and done > total // 2:
            raise KeyboardInterrupt

    graph = turtle(concepts(3000 if stage == "Reading" else 10))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(KeyboardInterrupt):
        validate(graph, progress=interrupt, output=tmp_path / "r.ttl", findings=tmp_path / "f.csv")
    assert list(tmp_path.iterdir()) == []


@POSIX
def test_ctrl_c_leaves_nothing(turtle, tmp_path):
    command = [*VALIDATE, "-", "-o", tmp_path / "r.ttl"]
    with subprocess.Popen(
        command,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(turtle(concepts(3000)).read_bytes())
        process.stdin.flush()
        while process.poll() is None and not list(tmp_path.glob("*/*")):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert (process.returncode, list(tmp_path.iterdir())) == (130, [])


@POSIX
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "kill"])
def test_a_signal_during_a_query_leaves_nothing(number, turtle, tmp_path):
    """Finding the ancestors in a chain of 9,000 keeps DuckDB busy until the signal arrives."""
    chain = "".join(f":c{n} a skos:Concept ; skos:broader :c{n + 1} . " for n in range(9000))
    with subprocess.Popen(
        [*VALIDATE, turtle(chain), "--shapes", turtle(DEEP)],
        env=os.environ | {"TMPDIR": str(tmp_path)},
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not list(tmp_path.iterdir()):
            time.sleep(0.02)
        time.sleep(0.5)
        process.send_signal(number)
        assert process.communicate(timeout=60)[1].strip() == b""
    assert (process.returncode, list(tmp_path.iterdir())) == (128 + number, [])


def test_the_temporary_folders_name_is_not_read_as_a_hive_partition(turtle, tmp_path, monkeypatch):
    (folder := tmp_path / "line=1").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert publish(turtle(concepts(3)), graph="urn:g", store=tmp_path / "store").triples == 6


@POSIX
def test_a_full_disk_is_named_and_leaves_nothing(turtle, tmp_path):
    import resource

    done = subprocess.run(
        [*VALIDATE, turtle(concepts(3000)), "--findings", tmp_path / "f.csv"],
        capture_output=True,
        text=True,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)),
    )
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert f"cannot work in the temporary folder {tmp_path}" in done.stderr
