"""Where a record's codes say more than can be true, the weaker statement is written."""

import csv

import pytest
from rdflib import URIRef
from rdflib.namespace import OWL, RDF, SKOS

from converting import BASE, EXAMPLE, LRM, converted, records

THING = "033 ##$ahttps://www.wikidata.org/wiki/Q1"
SAME = ["<http://www.wikidata.org/entity/Q1>"]


def each_alone(cases, line):
    """Convert all the cases at once. `line(number, *case)` returns the records of one case."""
    return converted(records(*(each for n, case in enumerate(cases) for each in line(n, *case))))


@pytest.mark.parametrize(
    ("link", "same"), [("", []), (" / 500 #1$5z$3B$aB", []), (" / 500 #1$5e$3B$aB", SAME)]
)
def test_two_records_are_one_thing_only_as_names_of_one_person(link, same):
    result = converted(
        records(f"001 A / {THING} / 200 #1$aA{link}", f"001 B / {THING} / 200 #1$aB")
    )
    assert [result.values(result.entity(name), OWL.sameAs) for name in "AB"] == [same, same]
    assert result.codes == ([] if same else ["shared-identity"] * 2)


def test_an_exact_match_or_a_real_world_uri_does_not_make_two_things_one_either():
    match = "033 ##$ahttps://catalogue.bnf.fr/ark:/12148/cb11447253n"
    result = converted(
        records(
            f"001 A / {match} / {THING} / 231 ##$aA",
            f"001 B / {match} / 231 ##$aB / 531 ##$3C$Rhttp://www.wikidata.org/entity/Q1$aC",
        )
    )
    assert (None, SKOS.exactMatch, None) not in result.graph
    assert list(result.graph.subjects(OWL.sameAs)) == [result.entity("A")]


def test_a_real_world_uri_does_not_make_its_target_another_record():
    result = converted(
        records(
            "001 A / 231 ##$aAlpha",
            "001 B / 231 ##$aBêta",
            f"001 C / 231 ##$aGamma / 531 ##$5xxl$3A$R{BASE}B#entity$R{BASE}A#entity$aAlpha",
        )
    )
    assert (None, OWL.sameAs, None) not in result.graph
    assert result.lrm("C", "A") == ["R21i"]
    [finding] = result.findings
    assert (finding.code, finding.record) == ("shared-identity", "C")
    assert "another is B" in finding.message


def test_the_isni_of_an_author_is_not_that_of_the_work():
    isni = "010 ##$a0000000121032683"
    result = converted(records(f"001 W / {isni} / 231 ##$aW", f"001 P / {isni} / 200 #1$aP"))
    assert list(result.graph.subjects(OWL.sameAs)) == [result.entity("P")]
    assert result.codes == ["misplaced-identifier"]


def test_a_phrase_that_doubts_or_denies_gives_only_r1():
    cases = [
        ("200 #1", "530 ##$5z$0Auteur de (attribution douteuse) :"),
        ("231 ##", "500 #1$0Musique de (attribution erronée)"),
        ("231 ##", "531 ##$5z$pEst une adaptation (à tort) de$2local"),
        ("231 ##", "501 #1$0Faussement attribué à"),
        ("231 ##", "501 #1$0Attribuée à"),
        ("231 ##", "501 #1$0D’après"),
    ]
    result = each_alone(cases, lambda n, own, link: [f"001 {n} / {own}$aA{n} / {link}$3T{n}$aB"])
    assert [result.lrm(str(n), f"T{n}") for n in range(len(cases))] == [["R1"]] * len(cases)


def test_the_number_of_a_first_element_is_not_that_of_the_subdivided_heading():
    result = converted(
        records("001 M / 250 ##$aMurs", "001 K / 250 ##$aPassé / 550 ##$5h$3M$aMurs$xHistoire")
    )
    assert result.skos("K", "M") == []
    assert result.skos("K", "=Murs -- Histoire") == ["narrower"]
    assert result.codes == ["number-contradicted"]


def test_a_numbered_author_in_a_heading_is_compared_with_all_its_parts():
    name = "$aAlpha$bUn$f1802-1885"
    result = converted(records(f"001 P / 200 #1{name}", f"001 W / 241 ##$3P{name}$tOde$h2"))
    assert (result.lrm("W", "P"), result.codes) == (["R5"], [])


def test_a_successor_is_followed_without_the_concepts_too():
    result = converted(
        records(
            "LDR 00000dx##a2200000###450# / 001 P / 200 #1$aAncien / 835 ##$bNouveau",
            "001 Q / 200 #1$aNouveau",
            "001 W / 231 ##$aLivre / 501 #1$3P$aAncien",
        ),
        vocabulary="lrm",
    )
    assert list(result.graph.objects(None, LRM.R5)) == [URIRef(f"{BASE}Q#entity")]
    assert not [p for p in result.graph.predicates() if p.startswith(str(SKOS))]


def test_a_phrase_against_an_inferred_code_gives_r1_from_both_ends():
    result = converted(
        records(
            "001 A / 231 ##$aA / 531 ##$5xxa$pA pour adaptation$2RDA-FR$3B$aB",
            "001 B / 231 ##$aB / 531 ##$5xxc$3A$aA",
        )
    )
    assert result.lrm("A", "B") == result.lrm("B", "A") == ["R1"]
    assert result.codes == ["contradictory-links", "phrase-contradicts-code"]


# The heading's tag, the field, and the properties from the heading to the target and back.
ROLES = [
    ("231", "501 #1$4300", "R5 drt", "R5i"),
    ("231", "501 #1$4005", "R1 act", "R1"),
    ("231", "501 #1$4280", "R1 dte", "R1"),
    ("231", "501 #1$4005$4690", "R5 act sce", "R5i"),
    ("231", "501 #1", "R5", "R5i"),
    ("231", "501 #1$4aut", "R5 aut", "R5i"),
    ("231", "501 #1$470.", "R5 aut", "R5i"),
    ("231", "501 #1$0Dédiée à", "R1", "R1"),
    ("231", "501 #1$4xyz", "R1", "R1"),
    ("231", "500 #1$4070", "R5 aut", "R5i"),
    ("241", "510 02$4070", "R5 aut", "R5i"),
    ("231", "520 ##$4230", "R5 cmp", "R5i"),
    ("231", "500 #1$4730", "R1 trl", "R1"),
    ("231", "500 #1$5xxxxa$4005", "R1 act", "R1"),
    ("232", "500 #1$4730", "R6 trl", "R6i"),
    ("232", "502 #1$4550$4vre", "R6 nrt", "R6i"),
    ("232", "502 #1$4230", "R6 cmp", "R6i"),
    ("232", "512 02$4650", "R1 pbl", "R1"),
    ("232", "500 #1$4070", "R1 aut", "R1"),
    ("200", "531 ##$4070", "R5i", "R5 aut"),
    ("250", "500 #1$4070", "R1", "R1"),
]
# The heading, the field, the SKOS property and the LRM property.
LINKS = [
    ("210 02", "500 #1$0A pour membre (direction : 1909-1911)$5h", "related", "R30i"),
    ("216 ##", "500 #1$5h", "related", "R1"),
    ("210 02", "540 ##$5h", "related", "R1"),
    ("231 ##", "510 02$5g", "related", "R1"),
    ("200 #1", "520 ##$5g", "related", "R1"),
    ("210 02", "550 ##$5g", "broader", "R1"),
    ("215 ##", "550 ##$5g", "broader", "R1"),
    ("280 ##", "531 ##$5h", "narrower", "R1"),
    ("215 ##", "515 ##$5g", "broader", "R33", "R34i"),
    ("210 02", "510 02$5h$0Comprend :", "narrower", "R31"),
    ("200 #1", "510 02$5g$xHistoire", "broader", "R1"),
    ("210 02", "510 02$0Avant 1970, voir", "related", "R32i"),
    ("210 02", "510 02$0Après le 3 mai 1988, voir :", "related", "R32"),
    ("210 02", "510 02$0A partir de 1988, voir", "related", "R32"),
    ("230 ##", "500 #1$0Livret de :", "related", "R5"),
    ("231 ##", "541 ##$5z$pLivret de", "related", "R20"),
    ("231 ##", "541 ##$5z$pSuite de (roman) [œuvre]", "related", "R19i"),
]


def link(number, heading, field, *_):
    return [f"001 H{number} / {heading[:3]} {heading[4:] or '##'}$aH / {field}$3T{number}$aT"]


@pytest.fixture(scope="module")
def roles():
    return each_alone(ROLES, link)


@pytest.mark.parametrize("number", range(len(ROLES)), ids=[" ".join(case[:2]) for case in ROLES])
def test_only_a_creators_code_makes_a_creator_and_each_role_is_written(roles, number):
    heading, target = f"H{number}", f"T{number}"
    found = roles.lrm(heading, target), roles.lrm(target, heading)
    assert found == (ROLES[number][2].split(), ROLES[number][3].split())


def test_a_role_is_a_marc_relator_property(roles):
    director = URIRef("http://id.loc.gov/vocabulary/relators/drt")
    assert (roles.entity("H0"), director, roles.entity("T0")) in roles.graph


def test_our_relator_codes_agree_with_the_library_of_congress(shared):
    with (EXAMPLE.parents[1] / "mappings/relator-codes.csv").open(encoding="utf-8") as file:
        ours = {row["code"]: row["property"] for row in csv.DictReader(file)}
    with (shared / "vocab/unimarc-relators.csv").open(encoding="utf-8") as file:
        theirs = {row["code"]: row["marc_relator_lc2001"] for row in csv.DictReader(file)}
    assert set(filter(str.isdigit, ours)) == theirs.keys()
    del theirs["570"]  # "Other" is no role.
    # That table dates from 2001. `aus` has since come to mean screenwriter, and two codes ended.
    theirs |= {"090": "aud", "205": "ctb", "410": ""}
    assert all(ours[code] == f"marcrel:{name}" for code, name in theirs.items() if name)


@pytest.fixture(scope="module")
def links():
    return each_alone(LINKS, link)


@pytest.mark.parametrize("number", range(len(LINKS)), ids=[" ".join(case[:2]) for case in LINKS])
def test_hierarchy_only_where_it_means_something_and_phrases_with_remarks(links, number):
    ends = f"H{number}", f"T{number}"
    assert (*links.skos(*ends), *links.lrm(*ends)) == LINKS[number][2:]


CLASSES = [
    ("200 ##$aSherlock Holmes$cpersonnage fictif", "E1"),
    ("200 #1$aMaigret$bJules$cPersonnage de fiction", "E1"),
    ("200 #0$aЛука (литературный персонаж)", "E1"),
    ("200 #0$aAthéna$cdivinité grecque", "E1"),
    ("200 #1$aBond$bJames$cFictitious character", "E1"),
    ("220 ##$aRougon-Macquart$cfamille fictive", "E1"),
    ("215 ##$aAtlantide (lieu imaginaire)", "E1"),
    ("200 #1$aVerne$bJules$cauteur de science-fiction", "E7"),
    ("200 #0$aPinocchio <personaggio letterario>", "E1"),
    ("200 #1$aSmith$bJohn$cbiblical scholar", "E7"),
    ("200 #1$aRoux$bPaul$cauteur de fiction", "E7"),
    ("200 #0$aMolière$cpseudonyme", "E7"),
    ("231 ##$aLe malade$kimaginaire", "E2"),
]


def test_a_fictional_character_is_no_person():
    result = each_alone(CLASSES, lambda n, heading, _: [f"001 R{n} / {heading}"])
    found = [result.values(result.entity(f"R{n}"), RDF.type) for n in range(len(CLASSES))]
    assert found == [[f"lrmer:{name}"] for _, name in CLASSES]


@pytest.mark.parametrize(
    "sign",
    [
        "001 IT\\ICCU\\TST\\0000009",
        "001 9 / 003 http://id.sbn.it/bid/TST0000009",
        "001 9 / 801 #3$bICCU",
    ],
)
def test_sbn_reads_its_codes_from_the_heading_and_other_records_do_not(sign):
    fields = " / ".join(f"531 ##$5xx{code}$a{code}" for code in "efghi")
    result = converted(
        records(f"{sign} / 231 ##$aSBN / {fields}", "001 F / 231 ##$aFrench / 531 ##$5xxh$ah")
    )
    found = [result.lrm("=SBN", f"={code}") for code in "efghi"]
    assert found == [["R18i"], ["R20"], ["R1"], ["R19i"], ["R1"]]
    assert (result.lrm("F", "=h"), result.codes) == (["R19"], ["unknown-code"])


def test_a_profile_still_fixes_the_direction_for_sbn(tmp_path):
    (tmp_path / "ours.toml").write_text('xxe_points_at = "part"')
    text = records("001 A / 231 ##$aA / 531 ##$5xxe$3B$aB / 801 #3$bICCU")
    assert converted(text, profile=tmp_path / "ours.toml").lrm("A", "B") == ["R18"]


def test_the_author_in_a_heading_is_the_one_record_with_that_name_or_a_node_of_its_own():
    result = converted(
        records(
            "001 P / 200 #1$aSand$bGeorge$f1804-1876",
            "001 C / 210 01$aFrance$bSénat",
            "001 A / 240 ##$aSand, George (1804-1876)$tIndiana",
            "001 B / 240 ##$aSand$bGeorge$f1804-1876$tLélia",
            "001 D / 240 ##$121001$aFrance$bSénat$1230##$aRèglement",
            "001 E / 240 ##$aSand, George (1804-1876)$tIndiana$xCritique",
            "001 F / 240 ##$aInconnu, Jean$tPoèmes",
            "001 G / 240 ##$aRoux, Paul$tContes",
            "001 R1 / 200 #1$aRoux$bPaul",
            "001 R2 / 200 #1$aRoux$bPaul",
        )
    )
    assert [result.lrm(*pair) for pair in ("AP", "BP", "DC", "EP")] == [["R5"]] * 3 + [[]]
    assert (result.conversion.links, result.codes) == (5, ["ambiguous-target"])
    assert len(set(result.graph.subjects(RDF.type, SKOS.Concept))) == 12
    assert result.lrm("G", "R1") == result.lrm("G", "R2") == []
