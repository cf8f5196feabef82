"""`convert` from end to end: its Python API, its command and its exit codes."""

import csv
import json
import multiprocessing
import random
import subprocess
import sys

import pymarc
import pytest
from rdflib.namespace import SKOS

import unimarc2rdf
from benchmarks.dump import write_iso2709, write_marcxml
from converting import BASE, EXAMPLE, Converted, converted, records
from unimarc2rdf._convert import pipeline


def test_the_sample_converts_cleanly_and_conforms(cli, tmp_path):
    done = cli(
        "convert", EXAMPLE, "--base", BASE, "-o", tmp_path / "a.ttl", "--validate", "--strict"
    )
    assert (done.returncode, done.stdout) == (0, "")
    assert "Converted 19 records" in done.stderr and "The graph conforms" in done.stderr


@pytest.mark.parametrize("seed", range(4))
def test_shuffling_the_records_changes_no_triple(seed):
    """The records share few identifiers and headings, so many are copies or in conflict."""
    chance = random.Random(seed)

    def link():
        tag, code = (
            chance.choice(["531", "550", "580"]),
            chance.choice(["g", "h", "z", "xxa", "xxe", "xxd"]),
        )
        target = chance.choice(
            [f"$3R{chance.randrange(40)}", "", f"$Rhttp://x.org/{chance.randrange(5)}"]
        )
        return f"{tag} ##$5{code}{target}$aH{chance.randrange(40)}"

    def record():
        identifier = chance.choice([f"001 R{chance.randrange(30)} / "] * 5 + [""])
        heading = f"{chance.choice(['231', '250', '280'])} ##$aH{chance.randrange(30)}"
        return identifier + " / ".join([heading, *(link() for _ in range(5))])

    lines = [record() for _ in range(60)]
    first = converted(records(*lines))
    chance.shuffle(lines)
    second = converted(records(*lines))
    assert set(first.graph) == set(second.graph)
    assert first.codes == second.codes
    assert first.conversion.triples == len(first.graph)


@pytest.mark.parametrize(("write", "count"), [(write_iso2709, 6000), (write_marcxml, 3000)])
def test_output_and_findings_are_the_same_bytes_for_any_number_of_jobs(tmp_path, write, count):
    write(tmp_path / "dump", count)
    results = []
    for jobs in (1, 3):
        graph, findings = tmp_path / f"{jobs}.ttl", tmp_path / f"{jobs}.csv"
        conversion = unimarc2rdf.convert(tmp_path / "dump", graph, jobs=jobs, findings=findings)
        assert (conversion.records, conversion.links) == (count, 3 * count)
        results.append((graph.read_bytes(), findings.read_bytes()))
    assert results[0] == results[1]


def test_a_script_without_a_main_guard_can_use_workers(tmp_path):
    write_iso2709(tmp_path / "dump", 5000)
    script = tmp_path / "script.py"
    script.write_text(
        "import unimarc2rdf\nprint(unimarc2rdf.convert('dump', 'o.nt', jobs=2).records)"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "5000\n"


def test_pymarc_records_give_the_same_graph_as_their_file(tmp_path):
    write_iso2709(tmp_path / "dump", 40)
    with (tmp_path / "dump").open("rb") as file:
        result = Converted(pymarc.MARCReader(file, force_utf8=True))
    assert set(result.graph) == set(Converted(str(tmp_path / "dump")).graph)


def test_a_record_that_pymarc_could_not_read_is_counted():
    record = pymarc.Record()
    record.leader = pymarc.Leader("00000nx  j2200000   450 ")
    record.add_field(pymarc.Field("250", subfields=[pymarc.Subfield("a", "Chats")]))
    result = Converted([record, None])
    assert (result.conversion.records, result.conversion.skipped) == (1, 1)
    assert Converted(record).concept("=Chats") in result.graph.subjects(SKOS.prefLabel)


@pytest.fixture
def doubtful(tmp_path):
    path = tmp_path / "doubtful.txt"
    path.write_text(
        records("001 A / 250 ##$aA", "001 =1+1 / 250 ##$aÉ / 550 ##$5q$aB;=2\u202e\n"), "utf-8"
    )
    return path


def test_findings_as_csv_and_json_lines(cli, doubtful, tmp_path):
    for name in ("f.csv", "f.jsonl"):
        assert (
            cli("convert", doubtful, "--base", BASE, "--findings", tmp_path / name).returncode == 0
        )
    (line,) = map(json.loads, (tmp_path / "f.jsonl").read_text("utf-8").splitlines())
    assert "relationships.csv" in line.pop("message")
    assert line == {
        "severity": "warning",
        "code": "unknown-code",
        "file": str(doubtful),
        "position": 2,
        "record": "=1+1",
        "field": "550 ##$5q$aB;=2\u202e",
    }
    with (tmp_path / "f.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["record"], row["field"]) == ("'=1+1", "550 ##$5q$aB;'=2<U+202E>")


def test_strict_turns_a_warning_into_exit_1(cli, doubtful):
    done = cli("convert", doubtful, "--base", BASE, "--strict")
    assert done.returncode == 1 and "skos:Concept" in done.stdout


def test_a_violation_gives_exit_1_and_is_among_the_findings(cli, tmp_path):
    cycle = (f"001 {a} / 250 ##$a{a} / 550 ##$5g$a{b}" for a, b in ("AB", "BC", "CA"))
    options = ("--base", BASE, "--validate", "--findings", tmp_path / "f.jsonl")
    done = cli("convert", "-", *options, input=records(*cycle) + "\n")
    assert done.returncode == 1 and "does not conform" in done.stderr
    assert '"severity": "violation"' in (tmp_path / "f.jsonl").read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--base", "example.org/"], "not an absolute IRI"),
        (["--base", "http://x.org/a b/"], "not an absolute IRI"),
        (["--format", "n4"], "unknown format"),
        (["--profile", "bnp"], "no profile"),
        (["--language", "french"], "not a language code"),
        (["--vocabulary", "rda"], "unknown vocabulary"),
        (["--vocabulary", "skos", "--nomens"], "LRM layer"),
        (["--jobs", "0"], "--jobs"),
        (["--report", "-"], "standard output"),
        (["--findings", "f.xls"], ".csv"),
        (["--mappings", "nowhere"], "not a folder"),
        (["-o", "out.ttl.xz"], ".gz"),
        (["-o", EXAMPLE], "also an input"),
    ],
)
def test_a_bad_option_is_refused_before_any_work(cli, tmp_path, options, words):
    done = cli("convert", EXAMPLE, *options, cwd=tmp_path)
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert words in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_label_longer_than_a_database_line(tmp_path):
    label = "é" * 1_500_000
    (tmp_path / "in.txt").write_text(records(f"001 A / 250 ##$aA / 550 ##$a{label}\n"), "utf-8")
    unimarc2rdf.convert(tmp_path / "in.txt", tmp_path / "out.ttl", base=BASE)
    assert f'skos:prefLabel "{label}"' in (tmp_path / "out.ttl").read_text("utf-8")


def test_an_allowed_code_makes_its_violations_warnings(cli):
    cycle = (f"001 {a} / 250 ##$a{a} / 550 ##$5g$a{b}" for a, b in ("AB", "BC", "CA"))
    options = ("--base", BASE, "--validate", "--allow", "skos-broader-cycle")
    allowed = cli("convert", "-", *options, input=records(*cycle) + "\n")
    assert allowed.returncode == 0
    assert "skos-broader-cycle: 1 warning" in allowed.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"allow": "skos-broader-cycle"}, "--allow needs --validate"),
        ({"allow": ["skos-broder-cycle"], "validate": True}, "skos-broader-cycle"),
    ],
)
def test_a_useless_allow_is_refused_before_any_work(tmp_path, options, message):
    with pytest.raises(unimarc2rdf.OptionError, match=message):
        unimarc2rdf.convert(EXAMPLE, tmp_path / "out.ttl", **options)
    assert list(tmp_path.iterdir()) == []


def test_workers_that_are_stopped_for_linking_are_restarted_to_write(tmp_path, monkeypatch):
    write_iso2709(tmp_path / "dump.mrc", 60)
    unimarc2rdf.convert(tmp_path / "dump.mrc", tmp_path / "alone.nt", jobs=1)
    monkeypatch.setattr(pipeline, "_WORTH_A_POOL", 0)
    monkeypatch.setattr(pipeline, "_LINKED_BESIDE_WORKERS", 0)
    workers = {}

    def count(stage, done, total):
        workers[stage] = {process.pid for process in multiprocessing.active_children()}

    unimarc2rdf.convert(tmp_path / "dump.mrc", tmp_path / "pool.nt", jobs=2, progress=count)
    assert len(workers["Writing"] - workers["Reading"]) == 2
    assert (tmp_path / "pool.nt").read_bytes() == (tmp_path / "alone.nt").read_bytes()
