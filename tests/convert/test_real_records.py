"""Conversions of the UNIMARC manual's examples and of real French records."""

import csv
import re
from collections import Counter

import pytest
from lxml import etree
from rdflib import Graph
from rdflib.namespace import DCTERMS, OWL, RDF, RDFS, SKOS

from converting import EXAMPLE, LRM, Converted, local_names

FOUR = ("530", "531", "550", "580")


@pytest.fixture(scope="module")
def french(shared):
    return Converted(
        sorted(shared.glob("data/bnf-lrm/*.xml")), validate=True, nomens=True, rda=True
    )


@pytest.fixture(scope="module")
def official(shared):
    return Graph().parse(shared / "vocab/lrmer.nt")


def by_identifier(result, identifier):
    pairs = result.graph.subject_objects(DCTERMS.identifier)
    return next(concept for concept, value in pairs if str(value) == identifier)


def test_the_manual_gives_its_35_links_and_conforms(shared):
    result = Converted(shared / "examples/manual.txt", validate=True)
    labels = {node: str(label) for node, label in result.graph.subject_objects(SKOS.prefLabel)}
    with (shared / "examples/manual-links.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len(rows) == 35
    for row in rows:
        found = [
            (result.skos(heading, target), result.lrm(heading, target))
            for heading, target in result.graph.subject_objects(SKOS[row["skos"]])
            if labels[heading].startswith(row["heading_label_starts"])
            and labels[target].startswith(row["target_label_starts"])
        ]
        assert ([row["skos"]], [row["lrmer"]]) in found, row
    assert result.conversion.links == 36  # The 36th is the composer in 531 example 2's heading.
    assert result.codes.count("look-alike-code") == 5
    assert result.conversion.validation.conforms


def test_each_of_the_four_fields_is_a_link(shared, french):
    """Each 530, 531, 550 and 580 in the XML has a target with its number or its first words."""
    graph, count = french.graph, 0
    for path in shared.glob("data/bnf-lrm/*.xml"):
        for record in etree.parse(path).iter("{*}record"):
            concept = by_identifier(french, record.find("{*}controlfield[@tag='001']").text.strip())
            linked = [
                o
                for p in ("broader", "narrower", "related")
                for o in graph.objects(concept, SKOS[p])
            ]
            for field in (each for each in record if each.get("tag") in FOUR):
                count += 1
                values = {each.get("code"): each.text.strip() for each in reversed(field)}
                if "3" in values:
                    # A record may carry the number only in its 033.
                    matches = (m for node in linked for m in graph.objects(node, SKOS.exactMatch))
                    assert any(values["3"] in iri for iri in (*linked, *matches)), values
                else:
                    start = re.sub("[\x98\x9c]", "", values.get("a") or values["t"]).casefold()
                    names = (graph.value(node, SKOS.prefLabel).casefold() for node in linked)
                    assert any(name.startswith(start) for name in names), values
    assert (count, french.conversion.records) == (663, 294)


def test_bare_numbers_resolve_in_the_other_file(french):
    genre = by_identifier(french, "FRBNF119314076")
    assert genre.startswith("http://data.bnf.fr/ark:/12148/cb11931407")
    assert french.lrm("UMLRM0001", genre) == ["E2A1"]


def test_the_dracula_series_has_nine_parts_and_is_part_of_nothing(french):
    series = french.entity("UMLRM0180")
    assert len(set(french.graph.objects(series, LRM.R18))) == 9
    assert french.values(series, LRM.R18i) == []


def test_no_triple_breaks_a_domain_or_range(french, official):
    checked = Counter()
    for subject, predicate, target in french.graph:
        for node, end in ((subject, RDFS.domain), (target, RDFS.range)):
            if wanted := official.value(predicate, end):
                own = french.graph.value(node, RDF.type, any=False)
                assert wanted in official.transitive_objects(own, RDFS.subClassOf), (
                    subject,
                    predicate,
                )
                checked[predicate] += 1
    assert {LRM.R5, LRM.R12, LRM.R13, LRM.R22, LRM.R24, LRM.E2A1} <= set(checked)
    assert french.conversion.validation.conforms


def test_our_lrm_table_agrees_with_the_official_vocabulary(official):
    with (EXAMPLE.parents[1] / "mappings/lrm.csv").open() as file:
        rows = list(csv.DictReader(file))
    terms = {name for name in local_names(official.subjects()) if re.match(r"[ER]\d", name)}
    assert {row["term"] for row in rows} == terms
    columns = {"domain": RDFS.domain, "range": RDFS.range, "parent": RDFS.subClassOf}
    for row in rows:
        term = LRM[row["term"]]
        assert row["label"] == str(official.value(term, RDFS.label))
        for column, predicate in columns.items():
            assert row[column].split() == local_names(official.objects(term, predicate))
        inverses = {*official.objects(term, OWL.inverseOf), *official.subjects(OWL.inverseOf, term)}
        symmetric = [row["term"]] if row["type"] == "relationship" else []
        assert row["inverse"].split() == (local_names(inverses) or symmetric)


@pytest.mark.parametrize(
    ("name", "count", "label"),
    [
        ("idref", 10, "Conventions collectives"),
        ("koha-excerpt.mrc", 7, "Belaïdi, Alice"),
        ("bnf-sru-response.xml", 2, ""),
        ("bnf-lrm/expressions.txt", 53, "Nosferatu"),
    ],
)
def test_other_real_files_convert_and_conform(shared, name, count, label):
    result = Converted(shared / "data" / name, validate=True)
    assert (result.conversion.records, result.conversion.validation.conforms) == (count, True)
    assert any(each.startswith(label) for each in result.graph.objects(None, SKOS.prefLabel))


def test_the_two_wrong_persons_are_the_only_contradicted_numbers(french):
    doubts = ("number-contradicted", "target-heading-in-doubt")
    assert [f.record for f in french.findings if f.code in doubts] == ["UMLRM0146", "UMLRM0148"]


def test_every_real_record_has_a_label_in_its_language_of_cataloguing(french):
    for concept in french.graph.subjects(DCTERMS.identifier):
        assert "fr" in {label.language for label in french.graph.objects(concept, SKOS.prefLabel)}


def test_every_real_tag_is_mapped_or_says_why_not(shared):
    names = ("bnf-lrm", "idref", "koha-excerpt.mrc", "bnf-sru-response.xml")
    unmapped = Converted([shared / "data" / name for name in names]).conversion.unmapped
    with (EXAMPLE.parents[1] / "mappings/fields.csv").open(encoding="utf-8") as file:
        rows = {row["tag"]: row for row in csv.DictReader(file)}
    tags = [name for name in unmapped if "$" not in name]
    assert "146" in tags
    for tag in tags:
        assert rows[tag]["why_left_out"] or rows[tag]["role"] == "housekeeping", tag
