"""Tests of how `publish --since` reads the old file, and of the CSV that `--changes` writes."""

import csv
from contextlib import nullcontext

import pytest
import rdflib

import unimarc2rdf
from converting import BASE, EXAMPLE, records
from publish.graphs import concepts, write

BEFORE = records(
    "001 A / 250 ##$aEau",
    "001 B / 250 ##$aGlace / 550 ##$5g$3A$aEau",
    "001 C / 250 ##$aNeige / 300 ##$aBlanche",
    "001 D / 250 ##$aGrêle / 550 ##$aOrages",
    "001 E / 250 ##$aGivre",
    "001 F / 250 ##$aVerglas / 550 ##$0Voir$3G$aRoutes",
    "001 G / 250 ##$aRoutes",
)
AFTER = records(
    "001 A / 250 ##$aEau",
    "001 B / 250 ##$aGlace",
    "001 C / 250 ##$a=Neiges / 300 ##$aFroide",
    "LDR 00000dx  j2200000   450  / 001 E / 250 ##$aGivre / 835 ##$bGlace",
    "001 F / 250 ##$aVerglas / 550 ##$0Sur les$3G$aRoutes",
    "001 G / 250 ##$aRoutes",
    "001 H / 250 ##$aBrume",
)


@pytest.fixture
def publish(tmp_path):
    return lambda graph, **options: unimarc2rdf.publish(
        graph, store=tmp_path / "store", graph=BASE, **options
    )


@pytest.mark.parametrize(
    ("name", "options"), [("nt.gz", {"max_loss": 1}), ("ttl", {"dry_run": True})]
)
def test_the_changes_are_listed_by_record_even_if_nothing_is_sent(publish, tmp_path, name, options):
    old, new, sheet = tmp_path / f"old.{name}", tmp_path / f"new.{name}", tmp_path / "changes.csv"
    for text, graph in ((BEFORE, old), (AFTER, new)):
        (tmp_path / "records.txt").write_text(text, "utf-8")
        unimarc2rdf.convert(tmp_path / "records.txt", graph, base=BASE)
    publish(old)
    with pytest.raises(unimarc2rdf.PublishError) if "max_loss" in options else nullcontext():
        publish(new, since=old, changes=sheet, **options)
    _, *rows = csv.reader(sheet.read_text("utf-8-sig").splitlines())
    assert [row[:5] for row in rows] == [
        ["links changed", "A", "Eau", "Glace", ""],
        ["links changed", "B", "Glace", "Eau", "Givre"],
        ["other statements changed", "B", "Glace", "", "skos:topConceptOf"],
        ["heading changed", "C", "'=Neiges", "Neige", "'=Neiges"],
        ["other statements changed", "C", "'=Neiges", "skos:note", "skos:note"],
        ["deleted", "D", "Grêle", "", ""],
        ["replaced by", "E", "Givre", "", "Glace"],
        ["links changed", "F", "Verglas", "", ""],
        ["added", "H", "Brume", "", ""],
        ["outside the records", "", "", "", ""],
    ]
    outcome = publish(new, since=old)
    totals = [sum(int(row[column]) for row in rows) for column in (5, 6)]
    assert totals == [outcome.removed, outcome.added]


@pytest.mark.parametrize("space", ["  ", "\t"])
def test_an_old_file_counts_by_its_triples_and_not_by_their_serialization(publish, tmp_path, space):
    lines = ['<urn:a> <urn:p> "é" .', '<urn:a> <urn:p> "b"@en .', '<urn:a> <urn:p> "gone" .']
    old, new = tmp_path / "old.nt", tmp_path / "new.nt"
    new.write_text("\n".join(lines[:2]), "utf-8")
    rewritten = [r'<urn:a> <urn:p> "\u00E9".', lines[1].replace("@en", "@EN").replace(" ", space)]
    old.write_text("\n".join(["# Ours", *rewritten, "", lines[2], lines[2]]), "utf-8")
    publish(old, validate=False)
    outcome = publish(new, since=old, validate=False)
    assert (outcome.previous, outcome.added, outcome.removed) == (3, 0, 1)
    for fault in (b"<urn:a> <urn:p> .", b'<urn:a> <urn:p> "\xff" .'):
        old.write_bytes(new.read_bytes() + b"\n" + fault)
        with pytest.raises(unimarc2rdf.InputError, match=r"old\.nt, line \d"):
            publish(new, since=old, validate=False)


def test_rdflib_graphs_serve_as_files_do(publish, tmp_path):
    old, new = (rdflib.Graph().parse(write(tmp_path / "a.ttl", concepts(range(n)))) for n in (3, 4))
    assert publish(old).triples == len(old)
    assert publish(new, since=old).added == len(new) - len(old)
    count = unimarc2rdf.query("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }", graphs=new)
    assert int(count.rows[0][0]) == len(new)
    shapes = rdflib.Graph().parse(
        data="""@prefix sh: <http://www.w3.org/ns/shacl#> .
        [] sh:targetClass <http://www.w3.org/2004/02/skos/core#Concept> ;
            sh:nodeKind sh:Literal ."""
    )
    assert not unimarc2rdf.validate(new, shapes=shapes).conforms
    with pytest.raises(unimarc2rdf.OptionError, match="--changes needs --since"):
        publish(new, changes=tmp_path / "changes.csv")


def test_an_old_file_that_breaks_off_is_named(publish, tmp_path):
    old = tmp_path / "old[1].nt.gz"
    unimarc2rdf.convert(EXAMPLE, old, base=BASE)
    publish(old)
    assert publish(old, since=old).added == 0
    (tmp_path / "cut.nt.gz").write_bytes(old.read_bytes()[:-2000])
    with pytest.raises(unimarc2rdf.InputError, match=r"cut\.nt\.gz"):
        publish(old, since=tmp_path / "cut.nt.gz")


def test_a_records_own_nomens_are_no_links(publish, tmp_path):
    old, new, sheet = tmp_path / "old.nt", tmp_path / "new.nt", tmp_path / "changes.csv"
    for dates, graph in (("1900-", old), ("1900-1980", new)):
        (tmp_path / "records.txt").write_text(f"001 P\n200 #1$aAlpha$f{dates}\n", "utf-8")
        unimarc2rdf.convert(tmp_path / "records.txt", graph, base=BASE, nomens=True)
    publish(old)
    publish(new, since=old, changes=sheet)
    _, *rows = csv.reader(sheet.read_text("utf-8-sig").splitlines())
    assert [row[0] for row in rows] == ["heading changed", "other statements changed"]
