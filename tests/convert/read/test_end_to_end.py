"""Test the readers through the `convert` command."""

import gzip
import random

import pyoxigraph
import pytest

from convert.read import dumps
from convert.read.damage import damaged
from convert.read.dumps import FORMS, french, iso2709, record, russian

BASE = "https://example.org/auth/"


def triples(data):
    """Return the triples of N-Triples data, and fail on any syntax error."""
    return {quad.triple for quad in pyoxigraph.parse(data, pyoxigraph.RdfFormat.N_TRIPLES)}


def about(graph, name):
    return {triple for triple in graph if triple.subject.value.partition("#")[0] == BASE + name}


@pytest.fixture
def convert(cli, tmp_path):
    def run(*files, options=()):
        paths = [tmp_path / f"dump{number}" for number in range(len(files))]
        for path, data in zip(paths, files, strict=True):
            path.write_bytes(data)
        output = tmp_path / "graph.nt"
        output.unlink(missing_ok=True)
        done = cli("convert", *paths, "--base", BASE, "-o", output, *options)
        return done, triples(output.read_bytes()) if output.exists() else None

    return run


def test_every_form_gives_the_same_graph(convert):
    """All forms share one conversion, so each gives the same records different identifiers."""
    forms = [*FORMS, lambda records: gzip.compress(iso2709(records, dumps.iso5426))]

    def renamed(number):
        return [
            (leader, [(tag, text.replace("A", f"F{number}-")) for tag, text in fields])
            for leader, fields in french("0103")
        ]

    done, graph = convert(*(form(renamed(number)) for number, form in enumerate(forms)))
    assert done.returncode == 0, done.stderr
    graphs = [
        {
            str(triple).replace(f"F{number}-", "A")
            for name in "123"
            for triple in about(graph, f"F{number}-{name}")
        }
        for number in range(len(forms))
    ]
    assert any("Théâtre -- Critique" in triple for triple in graphs[0])
    assert all(other == graphs[0] for other in graphs)


def test_standard_input(cli):
    data = gzip.compress(dumps.xml(russian()))
    done = cli("convert", "-", "--base", BASE, "--format", "nt", input=data, encoding=None)
    assert done.returncode == 0
    assert any("Русские летописи" in str(triple) for triple in triples(done.stdout))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"100 1#$aRota, Nino\n", "MARC 21 authority"),
        (b"001 T1\n250 Eau\n\n001 T2\n250 Glace\n", "no record is readable"),
    ],
)
def test_refusals(convert, data, cause):
    done, graph = convert(iso2709(french()), data)
    assert (done.returncode, graph) == (2, None)
    assert "dump1" in done.stderr
    assert cause in " ".join(done.stderr.split())


def test_real_foreign_files_are_refused(cli, shared):
    """Two samples go through the command. test_foreign_formats.py reads all the others."""
    for name, kind in (("TEST1.ISO", "bibliographic"), ("doremus-bnf-13908464.xml", "INTERMARC")):
        done = cli("convert", shared / "data" / "other-formats" / name)
        assert (done.returncode, done.stdout) == (2, "")
        assert kind in done.stderr


def test_a_skipped_record_is_kept_and_costs_only_itself(convert, tmp_path):
    middle = record("B1", "250   $aChats", "300 0 $aNote")
    data = iso2709([french()[0], middle, *french()[1:]])
    _, whole = convert(data)
    rejects, findings = tmp_path / "rejects", tmp_path / "findings.csv"
    options = ("--rejects", rejects, "--findings", findings)
    done, graph = convert(data.replace(b"Chats\x1e", b"Chats?"), options=options)
    assert done.returncode == 1
    assert not about(graph, "B1")
    assert all(about(graph, name) == about(whole, name) != set() for name in ("A1", "A2", "A3"))
    assert rejects.read_bytes() == iso2709([middle]).replace(b"Chats\x1e", b"Chats?")
    assert "dump0,2,B1," in findings.read_text(encoding="utf-8")


def test_a_file_cut_between_records_is_not_a_success(convert):
    done, graph = convert(dumps.xml(french()).removesuffix(b"</collection>\n"))
    assert done.returncode == 1
    assert about(graph, "A3")


def test_an_empty_reply_is_harmless_and_a_fragment_is_not(convert):
    empty = b'<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>'
    first = dumps.oai(french()[:1], "<resumptionToken>more</resumptionToken>")
    done, graph = convert(dumps.oai(french()[1:]), empty, first)
    assert done.returncode == 0
    assert about(graph, "A1")
    assert "missing-page" not in done.stderr
    done, _ = convert(first, empty, options=("--strict",))
    assert done.returncode == 1
    assert "missing-page" in done.stderr
    assert convert(empty)[0].returncode == 2


def test_heavy_damage_gives_a_strict_graph_and_spares_intact_records(convert, tmp_path):
    chance, files = random.Random(4), []
    for number, form in enumerate(FORMS):
        pieces = [form([record(f"S{number}", f"250   $aSound {number}")])]
        for copy in range(150):
            leader, fields = chance.choice(french())
            data = form([(leader, [("001", f"D{number}-{copy}"), *fields[1:]])])
            pieces.append(damaged(damaged(data, chance), chance))
        files.append(b"".join(pieces))
    done, graph = convert(*files, options=("--findings", tmp_path / "findings.jsonl"))
    assert done.returncode == 1, done.stderr
    for number in range(len(FORMS)):
        assert any(f'"Sound {number}"' in str(triple) for triple in about(graph, f"S{number}"))
