"""Test the content of the report. The expected counts are those of examples/authorities.txt."""

import csv
import re
import subprocess
import sys

import pymarc
import rdflib

from unimarc2rdf._validate.validation import validate

LRM, SKOS = "http://iflastandards.info/ns/lrm/lrmer/", "http://www.w3.org/2004/02/skos/core#"
BASE = "https://example.org/auth/"
FLAWED = "001 A\n231 ##$aA\n531 ##$5xxa$pEst une adaptation de$a≠NSB≠Le ≠NSE≠Horla\n"


def test_a_clean_run_says_so_first(example):
    assert example.headline == "All 19 records were converted. The graph conforms."
    assert example.tone == "good"
    triples = len(rdflib.Graph().parse(example.graph))
    figures = f"19 records 32 links {triples} triples 0 errors 0 violations 0 warnings"
    assert example.texts("figures") == [figures]
    assert not example.select("cut")


def test_records_by_kind(example):
    kinds = example.rows("kinds")
    assert kinds[:2] == [("Form or genre", "4"), ("Work", "3")]
    assert {("Expression", "2"), ("Person", "2"), ("Topic", "2"), ("Title", "1")} < set(kinds)
    assert sum(int(count) for _, count in kinds) == 19


def test_bars_are_in_proportion(example):
    widths = example.root.xpath("//*[@id='kinds']//rect/@width")
    assert [float(each.rstrip("%")) for each in widths] == [100, 75, 50, 50, 50, 50, 50, 25, 25]


def test_targets_by_how_they_were_found(example):
    assert example.rows("targets") == [
        ("By identifier", "20"),
        ("Outside the input, by heading", "11"),  # Folklore, two places, and persons
        ("By heading", "1"),  # Films d'horreur
    ]


def test_links_by_field_code_and_property(example):
    assert example.rows("by-field")[0] == ("580 Related access point: form or genre", "9")
    assert ("R22 work is a transformation of", "2") in example.rows("by-lrm")
    assert ("narrower term", "3") in example.rows("by-skos")
    codings = example.rows("codings")
    adapted = "original work that this one derives from", "is a transformation of R22"
    assert ("531", "xxa", *adapted, "related", "2") in codings
    assert ("580", "g", "broader term", "is associated with R1", "broader", "2") in codings
    genre = "form or genre of the work", "has category of work E2A1"
    assert ("580", "g", *genre, "broader", "4") in codings
    assert sum(int(row[-1]) for row in codings) == 32


def test_a_code_keeps_its_meaning_without_the_lrm_layer(report_of):
    report = report_of("001 E\n232 ##$aA\n532 ##$5xxa$aB\n532 ##$5xxy$aC", vocabulary="skos")
    assert [row[2] for row in report.rows("codings")] == [
        "original expression that this one derives from",
        "y in position 2 is not in the tables",
    ]


def test_a_field_that_gave_no_link_is_counted_apart(report_of):
    report = report_of("001 A\n250 ##$aA\n550 ##$5g$3A$aA\n550 ##$5z$aB")
    assert report.rows("by-field") == [("550 Related access point: topic", "1")]
    assert ("550", "g", "broader term", "not written: see the findings", "1") in report.rows(
        "codings"
    )


def test_unmapped_fields_and_subfields(report_of):
    report = report_of("001 A\n250 ##$aA\n550 ##$aB$9x$9y$wz\n999 ##$az")
    assert report.rows("unmapped-known") == [("999 Local field", "1")]
    assert report.rows("unmapped-subfields") == [("550 $w Related access point: topic", "1")]
    assert report.rows("unmapped-housekeeping") == [
        ("550 $9 Related access point: topic › Local data", "2")
    ]


def test_a_finding_has_its_place_its_field_and_one_remedy(report_of):
    report = report_of(FLAWED)
    assert (report.headline, report.tone) == ("1 record was converted.", "warning")
    assert "not validated" in report.texts("verdict")[0]
    assert report.texts("place") == ["A A record 1"]
    assert report.texts("marc") == [FLAWED.splitlines()[2]]
    assert report.texts("group")[0].count("add a $2") == 1
    assert "add a $2" in report.texts("remedy")[0]


def test_files_of_one_name_are_told_apart(report_of, tmp_path):
    paths = [tmp_path / "a" / "dump.txt", tmp_path / "b" / "dump.txt", tmp_path / "other.txt"]
    for number, path in enumerate(paths):
        path.parent.mkdir(exist_ok=True)
        path.write_text(FLAWED.replace("001 A", f"001 A{number}"), "utf-8")
    endings = [re.split(r"[ /\\]", place) for place in report_of(paths).texts("place")]
    assert [each[-2:] for each in endings] == [
        ["a", "dump.txt"],
        ["b", "dump.txt"],
        ["of", "other.txt"],
    ]


def test_skipped_and_repeated_records_are_owned_up_to(report_of, tmp_path):
    record = pymarc.Record(leader="00000nx  j2200000   450 ", force_utf8=True)
    record.add_field(
        pymarc.Field("001", data="T"),
        pymarc.Field("250", subfields=[pymarc.Subfield("a", "Bees")]),
    )
    report = report_of([record, None, record])
    assert (report.headline, report.tone) == ("1 record was converted, and 1 was skipped.", "bad")
    assert "1 record replaced by another copy" in " ".join(report.texts("aside"))
    assert report.texts("badge")[:2] == ["error", "warning"]


def test_a_work_is_drawn_with_links_from_both_ends(example):
    drawing = example.select("work")[0]
    branches = {
        branch.find_class("relation")[0].text: [n.text_content() for n in branch.find_class("node")]
        for branch in drawing.find_class("branch")
    }
    assert drawing.find_class("centre")[0].text_content() == "Dracula (roman ; 1897) W1"
    assert branches["was transformed into"] == ["Nosferatu (film ; 1922)"]
    assert branches["is inspiration for"] == ["Nosferatu (film ; 1979)"]  # Only W3 says so.
    assert branches["was created by"] == ["Stoker, Bram (1847-1912)"]
    assert len(branches["is realized through"]) == 2


def test_a_hierarchy_is_drawn_with_targets_outside_the_input_marked(report_of):
    report = report_of(
        '001 T\n250 ##$aBees\n550 ##$5g$aInsects "at large"\n550 ##$5h$3Q$aQueens\n\n'
        "001 Q\n250 ##$aQueen bees"
    )
    first = "(//figure)[1]"
    assert report.texts("centre", first) == ["Bees T"]
    assert report.texts("broader", first) == report.texts("outside", first)
    assert report.texts("broader", first) == ['Insects "at large"']
    assert report.texts("narrower", first) == ["Queen bees"]


def test_the_same_input_gives_the_same_page(cli, tmp_path):
    source = tmp_path / "source.txt"
    source.write_text(FLAWED + "998 ##$ax\n997 ##$ax\n550 ##$5g$aB\n550 ##$5g$aC", "utf-8")
    assert cli("convert", source, "--report", tmp_path / "a.html").returncode == 0
    # Another process has another order for its sets.
    command = [sys.executable, "-m", "unimarc2rdf", "convert", source]
    subprocess.run([*command, "--report", tmp_path / "b.html"], check=True, capture_output=True)
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_validate_reports_a_damaged_graph_in_words(cli, example, read_report, tmp_path):
    graph, page = tmp_path / "damaged.nt", tmp_path / "page.html"
    damage = f"<{BASE}W1#entity> <{LRM}R22> <{BASE}P1#entity> .\n"
    graph.write_bytes(example.graph.read_bytes() + damage.encode())
    assert cli("validate", graph, "--report", page).returncode == 1
    report = read_report(page)
    assert (report.headline, report.tone) == ("The graph does not conform.", "bad")
    assert report.texts("place")[0] == "W1"
    assert "(Work, record W1) is a transformation of “Stoker" in report.texts("examples")[0]
    assert report.texts("remedy")


def test_a_rule_of_ones_own_keeps_its_whole_message(read_report, tmp_path):
    graph = rdflib.Graph().parse(data=f"<{BASE}a> a <{SKOS}Concept>; <{SKOS}prefLabel> 'A'@en .")
    shapes, page = tmp_path / "own.ttl", tmp_path / "page.html"
    shapes.write_text(
        f"@prefix sh: <http://www.w3.org/ns/shacl#> . <{BASE}Noted> a sh:NodeShape ;"
        f"sh:targetClass <{SKOS}Concept> ; sh:property [ sh:path <{SKOS}scopeNote> ;"
        'sh:minCount 1 ; sh:message "It has no <b>note</b>. Add a 330." ] .'
    )
    validate(graph, shapes=shapes, report=page)
    report = read_report(page)
    assert "your own shapes" in report.texts("about")[0]
    assert report.texts("examples")[0].endswith("It has no <b>note</b>. Add a 330.")


def test_a_graph_with_nothing_to_check_has_not_passed(read_report, tmp_path):
    graph = rdflib.Graph().parse(data=f"<{BASE}a> <{BASE}b> <{BASE}c> .")
    validate(graph, report=tmp_path / "page.html")
    report = read_report(tmp_path / "page.html")
    assert (report.headline, report.tone) == ("Nothing was checked.", "bad")


def test_the_report_never_replaces_the_graph(cli, example):
    before = example.graph.read_bytes()
    done = cli("validate", example.graph, "--report", example.graph)
    assert (done.returncode, "also an input" in done.stderr) == (2, True)
    assert example.graph.read_bytes() == before


def test_the_findings_table_holds_no_formula(report_of, tmp_path):
    table, names = tmp_path / "findings.csv", [f"{start}SUM(1,2)" for start in "=+-@"]
    records = [FLAWED.replace("001 A", f"001 {name}") + "531 ##$pÉté$aB" for name in names]
    report_of("\n\n".join(records), findings=table)
    assert table.read_bytes().startswith(b"\xef\xbb\xbf")
    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {(row["position"], row["record"]) for row in rows if row["position"]} == {
        (str(position), f"'{name}") for position, name in enumerate(names, 1)
    }
    assert rows[-1]["field"] == "531 ##$pÉté$aB"


def test_every_finding_of_real_records_is_listed_and_explained(report_of, shared):
    report = report_of(sorted((shared / "data" / "bnf-lrm").glob("*.xml")))
    findings = report.conversion.findings
    assert report.headline == "All 294 records were converted."
    assert len(report.select("place", "//*[@id='findings']")) == len(findings) > 0
    assert len(report.select("remedy")) == len(findings.by_code())
    assert "Dracula" in report.texts("centre")[0]


def test_the_report_is_a_list_of_work(report_of):
    report = report_of(
        "001 A\n250 ##$aGlace\n550 ##$5g$aEau.\n550 ##$5p$0Fond en$aNeige\n550 ##$0Fond en$aPluie\n"
        "990 ##$aLocal\n146 ##$a1\n146 ##$a2\n\n001 B\n250 ##$aEau\n"
    )
    assert set(report.texts("heading", "//*[@id='findings']")) == {"Glace"}
    assert report.texts("proposed", "//*[@id='findings']") == ["Proposed 550 ##$5g$3B$aEau"]
    assert "Add 550 ##$5h$3A$aGlace" in report.texts("proposed", "//*[@id='corrections']")
    assert report.rows("unknowns") == [("Fond en", "2"), ("550 $5p", "1")]
    assert [row[0][:3] for row in report.rows("unmapped")] == ["990", "146"]
    advice = " ".join(report.texts("lead"))
    assert "mappings draft FILE --into" in advice and "mappings export" not in advice
