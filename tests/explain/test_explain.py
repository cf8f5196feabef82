"""`explain` shows the triples that `convert` writes, and the table row that made each."""

import csv
import re
from collections import Counter

import pytest
from rdflib.namespace import RDF

import unimarc2rdf
from converting import BASE, EXAMPLE, LRM, Converted, records


def explained(tmp_path, text, wanted, **options):
    (tmp_path / "in.txt").write_text(text + "\n", "utf-8")
    return unimarc2rdf.explain(tmp_path / "in.txt", wanted, base=BASE, **options)


def under(text, start):
    return next(block for block in text.split("\n\n") if block.startswith(start))


def row_named(line):
    name, number = re.search(r"(\w+\.csv) row (\d+)", line).groups()
    with (EXAMPLE.parents[1] / "mappings" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))[int(number) - 2]


def test_a_link_in_words_with_its_row_and_its_resolution(cli):
    done = cli("explain", EXAMPLE, "--id", "W2", "--base", BASE)
    block = under(done.stdout, "531 ##$5xxa")
    assert "record W1, found by identifier" in block
    assert "is the same as: <http://www.wikidata.org/entity/Q41542>" in block
    (line,) = (line for line in block.splitlines() if "is a transformation of: «Dracula" in line)
    row = row_named(line)
    assert (row["position"], row["code"], row["lrm"]) == ("2", "a", "R22")
    assert "was transformed into: «Nosferatu (film ; 1979)»" in under(done.stdout, "From the rest")


def test_a_class_that_is_not_the_tags_does_not_cite_the_tags_row(tmp_path):
    text = explained(tmp_path, records("001 P / 200 ##$aDracula$cpersonnage fictif"), "P")
    (line,) = (line for line in text.splitlines() if "is a: Res" in line)
    assert "class-qualifiers.csv" in line


def test_a_phrase_and_an_attribute_name_their_own_tables():
    lines = unimarc2rdf.explain(EXAMPLE, "P2").splitlines()
    assert row_named(next(x for x in lines if "lrmer:R5i" in x))["phrase"] == "Director of"
    lines = unimarc2rdf.explain(EXAMPLE, "E2").splitlines()
    assert row_named(next(x for x in lines if "lrmer:E3A6" in x))["code"] == "m"


@pytest.fixture(scope="module", params=[{"nomens": True, "rda": True}, {"inverses": False}])
def example(request):
    return Converted(EXAMPLE, **request.param), request.param


@pytest.mark.parametrize("identifier", ["W1", "W3", "E2", "T1", "G2"])
def test_it_shows_each_triple_of_the_concept_the_entity_and_the_nomens(identifier, example):
    result, options = example
    graph, entity = result.graph, result.entity(identifier)
    nodes = {"concept": [result.concept(identifier)], "entity": [entity]}
    nodes["nomen"] = graph.objects(entity, LRM.R13)
    expected = Counter(
        (role, "rdf:type" if predicate == RDF.type else predicate.n3(graph.namespace_manager))
        for role, subjects in nodes.items()
        for subject in subjects
        for predicate, _ in graph.predicate_objects(subject)
    )
    text = unimarc2rdf.explain(EXAMPLE, identifier, base=BASE, **options)
    assert Counter(re.findall(r"(?m)^ +(concept|entity|nomen) .*  \[(\w+:\w+)", text)) == expected


def test_findings_and_what_is_left_out_stand_by_their_fields(tmp_path):
    text = records("001 A / 231 ##$aA\x1b[31m$9x / 531 ##$5xxe$aB / 146 ##$a1 / 997 ##$a1")
    text = explained(tmp_path, text, "A")
    assert "is treated as the whole, as in the UNIMARC manual" in under(text, "531")
    assert "warning  direction-assumed" in under(text, "531")
    assert "unmapped $9" in under(text, "231")
    assert "Medium of performance. We have no code list" in under(text, "146")
    assert "not in fields.csv" in under(text, "997")
    assert "\x1b" not in text


@pytest.mark.parametrize(
    "wanted", ["11447253", "FRBNF11447253", "http://data.bnf.fr/ark:/12148/cb11447253n", "chats"]
)
def test_a_record_is_found_by_number_iri_or_heading(tmp_path, wanted):
    text = explained(
        tmp_path, records("001 B / 250 ##$aB", "001 FRBNF114472535 / 250 ##$aChats"), wanted
    )
    assert re.match(r"Record 2 of .*in\.txt: Chats\n", text)


def test_a_copy_that_is_left_out_says_why(tmp_path):
    copies = records("001 A / 005 20200101 / 250 ##$aOld", "001 A / 005 20210101 / 250 ##$aNew")
    text = explained(tmp_path, copies, "A")
    assert re.search(r"Record 1 .* is not converted\n.*later 005 20210101", text)
    assert '"New"' in text and '"Old"' not in text


def test_an_unknown_identifier_is_exit_2(cli):
    done = cli("explain", EXAMPLE, "--id", "W9")
    assert (done.returncode, done.stdout) == (2, "")
    assert "none of the 19 records has 'W9'" in done.stderr
