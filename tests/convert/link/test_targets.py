"""How a link finds its target, whether that is a record or a node outside the input."""

import unicodedata

import pytest
from rdflib import URIRef
from rdflib.namespace import FOAF, OWL, RDF, RDFS, SKOS

from converting import BASE, LRM, Cases, Converted, converted, records

BNF = "http://data.bnf.fr/ark:/12148/"


def targets(result, source="A"):
    return sorted(map(str, result.graph.objects(result.concept(source), SKOS.related)))


@pytest.mark.parametrize(
    "number",
    ["11937299", "FRBNF11937299", "FRBNF119372994", " frbnf119372994 ", "119372994"],
)
@pytest.mark.parametrize("profile", ["auto", "generic"])
def test_every_form_of_a_bnf_number_finds_the_record(number, profile):
    text = records(f"001 A / 250 ##$aA / 550 ##$3{number}$aB", "001 FRBNF119372994 / 250 ##$aB")
    result = converted(text, profile=profile)
    assert result.skos("A", "=B") == ["related"]
    assert (result.conversion.resolutions, result.codes) == ({"by identifier": 1}, [])


def test_links_resolve_across_files(tmp_path):
    (tmp_path / "a").write_text("001 A\n231 ##$aA\n531 ##$5xxa$aB\n550 ##$3C$aC\n")
    (tmp_path / "b").write_text("001 B\n231 ##$aB\n\n001 C\n250 ##$aC\n")
    result = Converted([tmp_path / "a", tmp_path / "b"])
    assert targets(result) == [BASE + "B", BASE + "C"]


def test_an_outside_record_gets_a_class_and_one_label_but_no_scheme():
    result = converted(
        records(
            "001 A / 250 ##$aA / 531 ##$3X/1$aIliade",
            "001 B / 250 ##$aB / 531 ##$3X/1$aIlias",
            "001 C / 250 ##$aC / 531 ##$3X/1$aIlias",
        )
    )
    concept = URIRef(BASE + "X%2F1")
    assert result.values(concept, SKOS.prefLabel) == ['"Ilias"']
    assert result.values(result.entity(concept), RDF.type) == ["lrmer:E2"]
    assert result.values(concept, SKOS.inScheme) == []


def test_a_record_has_its_own_class_whatever_the_link_says():
    text = records("001 A / 231 ##$aA / 531 ##$5xxa$3B$Rhttp://x.org/1$aB", "001 B / 200 ##$aB")
    result = converted(text)
    assert result.values(result.entity("B"), RDF.type) == ["lrmer:E7"]
    assert result.values(result.entity("B"), OWL.sameAs) == []
    assert (result.lrm("A", "B"), result.codes) == (
        ["R1"],
        ["domain-range", "target-of-other-kind"],
    )


def test_an_outside_record_of_two_classes_gets_neither():
    result = converted(records("001 A / 231 ##$aA / 531 ##$5xxa$3X$aX / 500 ##$3X$aX"))
    assert result.values(result.entity("X"), RDF.type) == ["lrmer:E1"]
    assert result.codes == ["domain-range", "target-class-conflict", "target-class-conflict"]


def test_a_creator_in_a_heading_is_an_agent_until_a_field_says_more():
    result = converted(
        records("001 A / 241 ##$3P$aOne$3Q$aTwo$tTitle / 501 #1$3P$aOne$bFirst$f1900-1990")
    )
    assert result.values(result.entity("P"), RDF.type) == ["lrmer:E7"]
    assert result.values(result.entity("P"), RDFS.label) == ['"One, First (1900-1990)"']
    assert result.values(result.entity("Q"), RDF.type) == ["lrmer:E6"]
    assert result.values(result.entity("Q"), RDFS.label) == ['"Two"']


SPELLINGS = Cases(
    lambda n, text, _: (
        [f"001 A{n} / 250 ##$aA / 531 ##$a{text}"]
        + ["001 B / 231 ##$a\x98L'\x9cété indien$cfilm"] * (n == 0)
    ),
    [
        ("L'ÉTÉ  indien$c(film)", True),
        (unicodedata.normalize("NFD", "L' été indien$cfilm"), True),
        ("≠NSB≠L'≠NSE≠été\u00a0indien (film)", True),
        ("L'ete indien$cfilm", False),
        ("L'étéindien$cfilm", False),
        ("L'été indien", False),
        ("L'été indien$cfilm$gdirector's cut", False),
    ],
)


@SPELLINGS.each
def test_a_heading_matches_ignoring_case_spacing_form_and_marks(number):
    assert (targets(SPELLINGS.result, f"A{number}") == [BASE + "B"]) is SPELLINGS[number][1]


def test_a_heading_of_another_kind_or_a_variant_is_no_match():
    text = records("001 A / 231 ##$aA / 550 ##$aOpéra", "001 B / 280 ##$aOpéra / 450 ##$aOpéra")
    (target,) = targets(converted(text))
    assert target.startswith(BASE + "heading/")


@pytest.mark.parametrize("second", ["001 C / 250 ##$aMercure", "250 ##$aMercure"])
def test_two_candidates_are_a_finding_and_never_a_guess(second):
    result = converted(
        records("001 A / 250 ##$aA / 550 ##$aMercure", "001 B / 250 ##$aMercure", second)
    )
    (target,) = targets(result)
    assert (URIRef(target), SKOS.inScheme, None) not in result.graph
    assert "ambiguous-target" in result.codes


def test_a_heading_gives_the_same_iri_with_and_without_its_record():
    link = "001 A / 250 ##$aA / 550 ##$3<AR_ID for the topic>$aMercure"
    alone, both = converted(records(link)), converted(records(link, "250 ##$aMERCURE"))
    assert targets(alone) == targets(both) == [str(both.concept("=MERCURE"))]


def test_the_first_real_world_uri_is_the_entity_of_a_target_without_identifier():
    result = converted(records("001 A / 231 ##$aA / 531 ##$5xxa$Rhttp://x.org/1$Rurn:x:2$aB"))
    thing = URIRef("http://x.org/1")
    assert result.entity("=B") == thing
    assert (result.entity("A"), LRM.R22, thing) in result.graph
    assert result.values(thing, OWL.sameAs) == ["<urn:x:2>"]


def test_a_real_world_uri_may_name_a_record_of_the_input():
    result = converted(
        records(f"001 A / 231 ##$aA / 531 ##$R{BASE}B#entity$aOld", "001 B / 231 ##$aB")
    )
    assert targets(result) == [BASE + "B"]
    assert (None, OWL.sameAs, None) not in result.graph


def test_two_headings_may_share_a_real_thing():
    result = converted(
        records("001 A / 250 ##$aA / 550 ##$Rhttp://x.org/1$aB / 550 ##$Rhttp://x.org/1$aC")
    )
    assert len(list(result.graph.subjects(FOAF.focus, URIRef("http://x.org/1")))) == 2
    assert result.conversion.triples == len(result.graph)


BAD_URIS = Cases(
    lambda n, uri: [f"001 A{n} / 250 ##$aA / 550 ##$3B{n}$R{uri}$Rhttp://x.org/ok{n}$aB"],
    zip(
        [
            "Q42",
            "www.x.org/1",
            "http://x.org/a b",
            "http://x.org/>",
            "wd:Q42",
            BASE,
            "http://x.org/%zz",
        ]
    ),
)


@BAD_URIS.each
def test_a_bad_real_world_uri_never_reaches_the_graph(number):
    result = BAD_URIS.result
    assert result.values(result.entity(f"B{number}"), OWL.sameAs) == [f"<http://x.org/ok{number}>"]
    assert result.codes_of(f"A{number}") == ["bad-uri"]


def test_a_real_world_uri_in_530_is_used_and_noted():
    result = converted(records("001 A / 250 ##$aA / 530 ##$3B$Rhttp://x.org/1$aB"))
    assert result.values(result.entity("B"), OWL.sameAs) == ["<http://x.org/1>"]
    assert result.codes == ["undefined-subfield"]


def test_a_uri_in_the_identifier_is_used_as_it_is():
    result = converted(
        records(
            "001 A / 250 ##$aA / 550 ##$3http://id.loc.gov/authorities/subjects/sh1$aB"
            " / 550 ##$3https://catalogue.bnf.fr/ark:/12148/cb11447253n$aC",
            "001 FRBNF114472535 / 250 ##$aC",
        )
    )
    assert targets(result) == [BNF + "cb11447253n", "http://id.loc.gov/authorities/subjects/sh1"]


def test_a_number_with_a_wrong_check_character_is_not_relied_on():
    result = converted(
        records("001 A / 250 ##$aA / 550 ##$3FRBNF114472536$aB", "001 FRBNF114472535 / 250 ##$aC")
    )
    assert targets(result) == [str(result.concept("=B"))]
    assert result.codes == ["wrong-check-character"]


def test_another_heading_than_the_field_gives_is_reported():
    text = "001 A / 250 ##$aA / 550 ##$3B$aChats / 550 ##$3C$aChiens, les"
    result = converted(records(text, "001 B / 250 ##$aChiens", "001 C / 250 ##$aChiens (les)"))
    assert [(f.code, f.record, f.field) for f in result.findings] == [
        ("number-contradicted", "A", "550 ##$3B$aChats")
    ]


def test_one_outside_number_for_unlike_headings_is_reported():
    links = "550 ##$3X$aChats / 550 ##$3X$aTracteurs / 550 ##$3Y$aLyon / 550 ##$3Y$aLyon (Rhône)"
    result = converted(records(f"001 A / 250 ##$aA / {links}"))
    assert [(f.code, f.field) for f in result.findings] == [
        ("number-contradicted", "550 ##$3X$aTracteurs")
    ]
    assert (result.concept("=Chats"), result.skos("A", "=Tracteurs")) == (
        URIRef(BASE + "X"),
        ["related"],
    )


def test_one_heading_with_different_real_world_uris_is_not_one_thing():
    links = "531 ##$Rhttp://x.org/novel$aDracula / 531 ##$Rhttp://x.org/film$aDracula"
    result = converted(records(f"001 A / 231 ##$aA / {links} / 531 ##$aDracula"), validate=True)
    entities = {str(result.entity(target)) for target in targets(result)}
    assert len(entities) == 3 and {"http://x.org/novel", "http://x.org/film"} < entities
    assert ((None, OWL.sameAs, None) in result.graph, result.codes) == (False, [])


@pytest.mark.parametrize(
    ("rules", "matches"), [("$bMeSH", True), ("$aRDA", True), ("$brameau", False)]
)
def test_a_heading_of_another_subject_system_is_no_match(rules, matches):
    text = records(
        "001 A / 250 ##$aA / 550 ##$aPain$2mesh", f"001 B / 152 ##{rules} / 250 ##$aPain"
    )
    assert (targets(converted(text)) == [BASE + "B"]) is matches


@pytest.mark.parametrize("string", ["$3B$aB$3C$xC", "$3B$aB$xC"])
def test_no_identifier_of_a_subject_string_names_the_whole_string(string):
    result = converted(records(f"001 A / 231 ##$aA / 606 ##{string}", "001 B / 250 ##$aB"))
    assert (result.lrm("A", "B"), result.lrm("A", "=B -- C")) == ([], ["R12"])


def test_a_field_that_names_nothing_is_a_finding():
    result = converted(records("001 A / 250 ##$aA / 550 ##$5g"))
    assert (result.conversion.links, result.codes) == (0, ["empty-link", "missing-subfield"])
