"""`explain --cache` answers from cached tables, and never from outdated ones."""

import os
import shutil

import pytest

import unimarc2rdf
from converting import BASE, EXAMPLE


@pytest.fixture
def dump(tmp_path):
    return shutil.copy(EXAMPLE, tmp_path / "dump.txt")


@pytest.fixture
def ask(dump):
    """Run `explain` with its cache in the input folder. Return the text, and if input was read."""

    def explain(wanted="W2", **options):
        stages = []
        options = {"base": BASE, "cache": dump.parent, **options}
        text = unimarc2rdf.explain(
            dump.parent, wanted, progress=lambda *s: stages.append(s), **options
        )
        return text, bool(stages)

    return explain


def test_the_second_question_reads_no_record(ask):
    assert ask()[1]
    assert ask(["P1", "T1", "P1"]) == (ask("P1", cache=None)[0] + "\n" + ask("T1")[0], False)
    with pytest.raises(unimarc2rdf.InputError, match="none of the 19 records has 'X' as"):
        ask(["W1", "X"])


def test_any_change_is_noticed(ask, dump, tmp_path_factory):
    ask()
    before = dump.stat()
    dump.write_bytes(dump.read_bytes().replace(b"Nosferatu", b"Nosferato"))
    os.utime(dump, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "Nosferato" in ask()[0]
    assert "lrmer:" not in ask(vocabulary="skos")[0]

    ours = tmp_path_factory.mktemp("ours")
    (ours / "own").mkdir()
    for name in ("R21i", "R19i"):
        (ours / "own" / "relationships.csv").write_text(f"tags,position,code,lrm\n531,2,a,{name}\n")
        assert f"lrmer:{name}, own/" in ask(mappings=ours)[0]

    (kept,) = dump.parent.glob(".*")
    (kept / "nodes.parquet").write_bytes(b"damaged")
    assert [ask(mappings=ours)[1] for _ in range(2)] == [True, False]


def test_the_command_takes_several_records_and_no_stream(cli, dump, tmp_path):
    result = cli("explain", dump, "--id", "W1", "--id", "G1", "--cache", tmp_path / "cache")
    assert result.stdout.count(" of " + str(dump)) == 2
    assert "--cache needs files" in cli("explain", "-", "--id", "W1", "--cache", tmp_path).stderr
