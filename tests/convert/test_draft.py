"""A library teaches the tool its practice: convert, draft, fill in, and convert again."""

import csv

import pytest
from rdflib.namespace import RDFS, SKOS

import unimarc2rdf
from converting import BASE, Converted, records

HUNGARIAN = records(
    "001 A / 231 ##$aEgri csillagok / 501 #1$0Szerzője:$3P$aGárdonyi$bGéza"
    " / 531 ##$0Feldolgozása (1968)$3B$aEgri csillagok$cfilm / 531 ##$0=Lásd még$3C$aEger"
    " / 990 ##$aKötelező olvasmány",
    "001 B / 231 ##$aEgri csillagok$cfilm / 500 #1$3R$aVárkonyi$bZoltán$4rend"
    " / 501 #1$0Szerzője$3N$aNemeskürty$bIstván / 501 #1$0SZERZŐJE 1968$3M$aMás",
    "001 T / 250 ##$aVárak / 550 ##$5p$3U$aÉpületek$Rhttps://lexikon.example/epuletek"
    " / 550 ##$5z$2köztaurusz$37$aErődök / 550 ##$5g$aOstrom",
)


@pytest.fixture
def dump(tmp_path):
    (tmp_path / "dump.txt").write_text(HUNGARIAN, "utf-8")
    return tmp_path / "dump.txt"


def rows_of(path):
    text = path.read_text("utf-8-sig")
    separator = ";" if ";" in text.partition("\n")[0] else ","
    return list(csv.DictReader(text.splitlines(), delimiter=separator))


def fill(path, *cells):
    """Fill in a draft and save it as a Hungarian LibreOffice does: quotes, semicolons, no BOM."""
    rows = [row | each for row, each in zip(rows_of(path), cells, strict=True)]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";", quoting=csv.QUOTE_ALL)
        writer.writeheader()
        writer.writerows(rows)


def test_from_the_first_conversion_to_the_right_links(cli, dump, tmp_path):
    ours, own = tmp_path / "ours", tmp_path / "ours" / "own"
    summary = cli("convert", dump, "--base", BASE, "--report", tmp_path / "report.html").stderr
    assert "Understood in full: 1 of 9 links. `unimarc2rdf mappings draft`" in summary
    assert "1 of 9 links were understood in full" in (tmp_path / "report.html").read_text("utf-8")

    assert "phrases.csv got 3 rows" in cli("mappings", "draft", dump, "--into", ours).stderr
    phrases = [(row["phrase"], row["count"]) for row in rows_of(own / "phrases.csv")]
    assert phrases == [("Szerzője", "3"), ("Feldolgozása", "1"), ("'=Lásd még", "1")]
    assert rows_of(own / "fields.csv")[0]["example"] == "990 ##$aKötelező olvasmány"
    assert set(Converted(dump, mappings=ours).graph) == set(Converted(dump).graph)

    fill(own / "phrases.csv", {"means": "created by"}, {"lrm": "R22i"}, {"means": "See also"})
    fill(own / "relationships.csv", {"skos": "broader"})
    fill(own / "relator-codes.csv", {"creates": "Work", "property": "marcrel:drt"})
    fill(own / "subject-systems.csv", {"pattern": r"(\d+)", "iri": r"https://tez.example/\1"})
    fill(own / "addresses.csv", {"names": "page"})
    fill(own / "fields.csv", {"role": "note", "property": "skos:note"})
    result = Converted(dump, mappings=ours)
    links = ("A", "P"), ("A", "B"), ("A", "C"), ("B", "R"), ("B", "M")
    assert [result.lrm(*ends) for ends in links] == [
        ["R5"],
        ["R22i"],
        ["R1"],
        ["R5", "drt"],
        ["R5"],
    ]
    assert result.skos("T", "U") + result.skos("T", "https://tez.example/7") == [
        "broader",
        "related",
    ]
    assert result.values(result.entity("U"), RDFS.seeAlso) == ["<https://lexikon.example/epuletek>"]
    assert result.values(result.concept("A"), SKOS.note) == ['"Kötelező olvasmány"']
    assert result.conversion.understood == result.conversion.links == 9


def test_a_second_draft_keeps_the_rows_and_adds_only_what_is_new(dump, tmp_path):
    path = tmp_path / "ours" / "own" / "phrases.csv"
    assert len(unimarc2rdf.draft_mappings(dump, into=tmp_path / "ours")) == 6
    fill(path, {"lrm": "R5", "remark": "checked"}, {"remark": ""}, {"remark": "ask"})
    before = rows_of(path)
    assert unimarc2rdf.draft_mappings(dump, into=tmp_path / "ours") == {}
    dump.write_text(HUNGARIAN.replace("$0Szerzője$", "$0*Írta$"), "utf-8")
    assert unimarc2rdf.draft_mappings(dump, into=tmp_path / "ours") == {"phrases.csv": 1}
    *kept, new = rows_of(path)
    assert (kept, new["phrase"]) == (before, "Írta")
