"""The IRIs of each profile. Published graphs depend on them, so they never change."""

import csv
import hashlib

import pytest
from rdflib import URIRef
from rdflib.namespace import DCTERMS, FOAF, RDF, SKOS

from converting import BASE, LRM, converted, records

BNF = "http://data.bnf.fr/ark:/12148/"
IDREF = "001 02731667X / 003 http://www.idref.fr/02731667X"


def iris(head, **options):
    graph = converted(records(f"{head} / 250 ##$aA"), **options).graph
    (concept,) = graph.subjects(DCTERMS.identifier)
    nodes = concept, graph.value(None, RDF.type, LRM.E1), graph.value(concept, SKOS.exactMatch)
    return [node and str(node) for node in nodes]


@pytest.mark.parametrize(
    ("head", "profile", "concept", "suffix", "match"),
    [
        ("001 W1", "auto", BASE + "W1", "#entity", None),
        ("001  RU\\A b/é#1 ", "auto", BASE + "RU%5CA%20b%2F%C3%A9%231", "#entity", None),
        ("001 ..", "auto", BASE + "%2E%2E", "#entity", None),
        ("001 FRBNF17068333X", "auto", BNF + "cb170683333", "#about", None),
        ("001 11447253", "bnf", BNF + "cb11447253n", "#about", None),
        ("001 11447253 / 801 #0$bFR-751131015", "auto", BASE + "11447253", "#entity", None),
        ("001 FRBNF114472535", "generic", BASE + "FRBNF114472535", "#entity", BNF + "cb11447253n"),
        (IDREF, "auto", "http://www.idref.fr/02731667X/id", "", None),
        ("001 02731667X", "idref", "http://www.idref.fr/02731667X/id", "", None),
        ("001 02731667X", "auto", BASE + "02731667X", "#entity", None),
        (IDREF, "generic", BASE + "02731667X", "#entity", "http://www.idref.fr/02731667X/id"),
        ("001 12", "koha", BASE + "12", "#entity", None),
    ],
)
def test_concept_and_entity(head, profile, concept, suffix, match):
    assert iris(head, profile=profile) == [concept, concept + suffix, match]


def test_hashed_iris_are_those_that_the_docs_define():
    def digest(text):
        return hashlib.sha256(text.encode()).hexdigest()[:20]

    result = converted(records("001 A / 231 ##$aA / 531 ##$5xxk$aLe  Monde$eParis"), nomens=True)
    target = f"{BASE}heading/{digest('31 le monde(paris)')}"
    assert result.concept("=Le Monde (Paris)") == URIRef(target)
    statement = digest(f'<{BASE}A#entity> lrmer:R1 <{target}#entity> "xxk"')
    assert (URIRef(f"{BASE}statement/{statement}"), RDF.type, RDF.Statement) in result.graph
    nomen = digest(f'<{BASE}A#entity> authorized access point "A"')
    assert (URIRef(f"{BASE}nomen/{nomen}"), RDF.type, LRM.E9) in result.graph


def test_a_base_with_a_fragment_or_without_a_slash():
    assert iris("001 A", base="http://x.org/a#")[:2] == [
        "http://x.org/a#A",
        "http://x.org/a#A/entity",
    ]
    assert iris("001 A", base="http://x.org")[0] == "http://x.org/A"
    assert converted(records("001 A / 250 ##$aA"), base=None).codes == ["example-base"]


@pytest.mark.parametrize(
    ("head", "link", "profile", "target"),
    [
        ("001 FRBNF114472535", "$312271283", "auto", BNF + "cb12271283j"),
        ("001 A", "$3FRBNF138992163", "auto", BNF + "cb13899216x"),
        ("001 A", "$312271283", "auto", BASE + "12271283"),
        ("001 A / 801 #0$bFR-751131015", "$312271283", "auto", BNF + "cb12271283j"),
        ("001 A / 801 #0$bAbes", "$302787088X", "auto", "http://www.idref.fr/02787088X/id"),
        ("001 A / 801 #0$bAbes", "$3027870881", "auto", BASE + "027870881"),
        (IDREF, "$302787088X", "auto", "http://www.idref.fr/02787088X/id"),
        ("001 FRBNF114472535", "$313899216", "generic", BASE + "FRBNF138992163"),
        ("001 1", "$312271283$97", "koha", BASE + "7"),
        ("001 1", "$9  2$3X", "koha", BASE + "X"),
        ("001 1", "$90y$3X", "koha", BASE + "X"),
        ("001 1", "$3X$97", "auto", BASE + "X"),
    ],
)
def test_an_outside_target_is_minted_by_the_same_rule(head, link, profile, target):
    result = converted(records(f"{head} / 250 ##$aA / 550 ##{link}$aB"), profile=profile)
    assert (result.concept("=B"), result.codes) == (URIRef(target), [])


def test_the_input_comes_before_what_801_suggests():
    text = "001 A / 250 ##$aA / 550 ##$312271283$aB / 801 #0$bBnF", "001 12271283 / 250 ##$aB"
    assert converted(records(*text)).skos("A", "12271283") == ["related"]


def test_idref_has_no_focus_and_no_sorting_mark():
    result = converted(
        records(f"{IDREF} / 230 ##$aLa @petite Lili / 430 ##$aa@b.fr"), validate=True
    )
    concept = result.concept("=La petite Lili")
    assert result.values(concept, RDF.type) == ["lrmer:E2", "skos:Concept"]
    assert result.values(concept, SKOS.altLabel) == ['"a@b.fr"']
    assert (None, FOAF.focus, None) not in result.graph
    assert result.codes == []


def test_a_number_of_another_agency_than_the_profiles_is_reported():
    result = converted(records("001 W1 / 250 ##$aA"), profile="bnf")
    assert (result.concept("=A"), result.codes) == (URIRef(BASE + "W1"), ["not-of-profile"])


def test_a_librarys_own_profile(tmp_path):
    profile = tmp_path / "our library.toml"
    profile.write_text(
        'extends = "koha"\nconcept = "https://lib.example/id/{id}"\nentity = "{concept}#it"'
    )
    assert iris("001 7", profile=profile)[:2] == [
        "https://lib.example/id/7",
        "https://lib.example/id/7#it",
    ]


def test_a_profile_can_name_a_sorting_mark(tmp_path):
    (tmp_path / "sbn.toml").write_text('sorting_mark = "*"')
    result = converted(
        records("001 A / 230 ##$aLa *divina commedia"), profile=tmp_path / "sbn.toml"
    )
    assert result.values(result.concept("A"), SKOS.prefLabel) == ['"La divina commedia"']


def test_all_real_bnf_numbers_give_their_arks(shared):
    with (shared / "vocab/bnf-ark-pairs.csv").open() as file:
        pairs = [row[:2] for row in csv.reader(file)][1:]
    result = converted(records(*(f"001 {number} / 250 ##$a{number}" for number, _ in pairs)))
    minted = {
        str(number): str(iri) for iri, number in result.graph.subject_objects(DCTERMS.identifier)
    }
    assert minted == {number: BNF + ark.rpartition("/")[2] for number, ark in pairs}
    assert (len(pairs), result.codes) == (191, [])
