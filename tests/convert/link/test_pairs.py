"""The properties that are written when the links between two records agree or conflict."""

import pytest
from rdflib.namespace import DCTERMS, OWL, RDF, RDFS, SKOS

from converting import BASE, LRM, Cases, converted, records

DECIDED_PART = "001 X / 231 ##$aX / 541 ##$5xxe$pA pour partie$3Y$tY"


def works(link, back="", *more, heading="A", target="B"):
    fields = f" / 541 ##{back}$3A$t{heading}" if back else ""
    first = f"001 A / 241 ##$t{heading} / 541 ##{link}$3B$t{target}"
    return records(first, f"001 B / 241 ##$t{target}{fields}", *more)


@pytest.mark.parametrize(
    ("text", "lrm", "assumed"),
    [
        (works("$5xxe$pA pour partie"), "R18", False),
        (works("$5xxe$pFait partie de", "", DECIDED_PART), "R18i", False),
        (works("$5xxe", "$5xxd"), "R18", False),
        (works("$5xxe", "$5xxe$pA pour partie", DECIDED_PART), "R18i", False),
        (works("$5xxe", heading="Bible", target="Bible$iGenèse"), "R18", False),
        (works("$5xxe", "", DECIDED_PART, heading="Bible$iGenèse", target="Bible"), "R18i", False),
        (works("$5xxe", "", DECIDED_PART), "R18", True),
        (works("$5xxe", heading="Rocky", target="Rocky II"), "R18i", True),
        (works("$5xxe"), "R18i", True),
    ],
    ids=[
        "by its phrase",
        "by its phrase against the others",
        "by the reciprocal code",
        "by the reciprocal phrase",
        "the record's heading starts the target's",
        "the target's heading starts the record's",
        "as in most other records",
        "a sequel is not a part",
        "as in the manual",
    ],
)
def test_which_end_of_xxe_is_the_whole(text, lrm, assumed):
    result = converted(text)
    assert result.lrm("A", "B") == [lrm]
    assert result.codes == ["direction-assumed"] * assumed


@pytest.mark.parametrize(("direction", "lrm"), [("part", "R18"), ("whole", "R18i")])
def test_a_profile_fixes_the_direction(tmp_path, direction, lrm):
    profile = tmp_path / "ours.toml"
    profile.write_text(f'extends = "auto"\nxxe_points_at = "{direction}"\n')
    result = converted(works("$5xxe", "", DECIDED_PART), profile=profile)
    assert result.lrm("A", "B") == [lrm]
    assert "direction-assumed" not in result.codes


@pytest.mark.parametrize("code", ["xxa", "xxd", "xxe", "xxh"])
def test_the_same_one_way_code_from_both_ends_gives_the_weaker_property(code):
    result = converted(works(f"$5{code}", f"$5{code}"))
    assert result.lrm("A", "B") == result.lrm("B", "A") == ["R1"]
    assert result.codes.count("contradictory-links") == 2
    assert sorted(map(str, result.graph.objects(None, SKOS.notation))) == [code, code]


def test_of_contradicting_links_the_one_that_its_phrase_confirms_stays():
    result = converted(works("$5xxc$pA pour parodie", "$5xxc"))
    assert (result.lrm("A", "B"), result.lrm("B", "A")) == (["R1", "R22i"], ["R1", "R22"])
    assert [(f.code, f.record) for f in result.findings] == [("contradictory-links", "B")]


def topics(there, back):
    return records(
        f"001 A / 250 ##$aA / 550 ##$5{there}$3B$aB", f"001 B / 250 ##$aB / 550 ##$5{back}$3A$aA"
    )


@pytest.mark.parametrize(
    ("there", "back", "skos", "codes"),
    [
        ("g", "h", "broader", []),
        ("h", "z", "narrower", ["related-and-hierarchical"]),
        ("g", "g", "related", ["contradictory-links"] * 2),
    ],
)
def test_reciprocal_terms(there, back, skos, codes):
    result = converted(topics(there, back), validate=True)
    assert (result.skos("A", "B"), result.codes) == ([skos], codes)
    assert result.conversion.triples == len(result.graph)


def test_a_link_to_self_is_reported_and_not_written():
    result = converted(records("001 A / 250 ##$aA / 550 ##$5g$3A$aA / 550 ##$aa"))
    assert result.skos("A", "A") == result.lrm("A", "A") == []
    assert (result.codes, result.conversion.links) == (["self-link"] * 2, 0)


def test_inverses_can_be_left_out():
    result = converted(
        records("001 A / 231 ##$aA / 531 ##$5gxa$3B$aB"), inverses=False, validate=True
    )
    assert result.codes == []
    assert (result.skos("A", "B"), result.lrm("A", "B")) == (["broader"], ["R22"])
    assert result.skos("B", "A") == result.lrm("B", "A") == []


def work_with(number, field, *_):
    return [f"001 A{number} / 100 ##$a20240101afrey50 / 231 ##$aA / {field}"]


def statement(field, **options):
    return statements_of(converted(records(*work_with(0, field)), **options), "A0")


def statements_of(result, name):
    ends = result.concept(name), result.entity(name)
    nodes = list(result.graph.subjects(RDF.type, RDF.Statement))
    nodes = [node for node in nodes if result.graph.value(node, RDF.subject) in ends]
    for node in nodes:
        assert (
            tuple(result.graph.value(node, p) for p in (RDF.subject, RDF.predicate, RDF.object))
            in result.graph
        )
    names = result.graph.namespace_manager
    left_out = (RDF.type, RDF.subject, RDF.object)
    return [
        {
            p.n3(names): o.n3(names)
            for p, o in result.graph.predicate_objects(node)
            if p not in left_out
        }
        for node in nodes
    ]


ANNOTATED = Cases(
    work_with,
    [
        ("531 ##$5xxa$aB", None),
        ("550 ##$5z$aB", None),
        ("550 ##$5g|xxx$aB", None),
        ("550 ##$5e$aB", {"skos:notation": '"e"'}),
        ("550 ##$5q$aB", {"skos:notation": '"q"'}),
        ("550 ##$5z0$aB", {"skos:editorialNote": '"reference suppressed"'}),
        ("550 ##$0Voir aussi$aB", {"rdfs:comment": '"Voir aussi"@fr'}),
        ("550 ##$aB$nC1$2mesh", {"dcterms:subject": '"C1"', "dcterms:conformsTo": '"mesh"'}),
        ("580 #3$aB", {"dcterms:type": "lrmer:E5"}),
        (
            "531 ##$5z$pPastiche$2RDA-FR$aB$2rameau",
            {
                "rdfs:label": '"Pastiche"@fr',
                "dcterms:source": '"RDA-FR"',
                "dcterms:conformsTo": '"rameau"',
            },
        ),
    ],
)


@ANNOTATED.each
def test_what_a_property_cannot_say_goes_on_a_statement_node(number):
    found, (_, said) = statements_of(ANNOTATED.result, f"A{number}"), ANNOTATED[number]
    assert found == ([{"rdf:predicate": "lrmer:R1", **said}] if said else [])


def test_a_code_that_only_the_other_layer_expresses_is_kept():
    assert statement("531 ##$5xxa$aB", vocabulary="skos") == [
        {"rdf:predicate": "skos:related", "skos:notation": '"xxa"'}
    ]


def test_two_phrases_for_one_link_stay_apart_and_a_repeated_field_counts_once():
    assert len(statement("550 ##$0Un$aB / 550 ##$0Deux$aB / 550 ##$0Deux$aB")) == 2


def test_top_concepts_are_topics_and_genres_with_nothing_broader_in_their_scheme():
    result = converted(
        records(
            "001 A / 152 ##$bRameau / 250 ##$aA / 550 ##$5h$3B$aB",
            "001 B / 152 ##$brameau / 250 ##$aB",
            "001 C / 152 ##$brameau / 280 ##$aC / 550 ##$5g$3D$aD / 550 ##$5g$3X$aX",
            "001 D / 250 ##$aD",
            "001 E / 152 ##$brameau / 200 ##$aE",
        )
    )
    rameau = result.concept("scheme/rameau")
    assert result.values(rameau, SKOS.hasTopConcept) == [f"<{BASE}A>", f"<{BASE}C>"]
    assert set(result.graph.subjects(SKOS.topConceptOf, result.concept(""))) == {
        result.concept("D")
    }
    assert result.values(rameau, RDFS.label) == ['"rameau"@und']


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_copies_the_later_one_wins_whole(order):
    copies = [
        "001 A / 005 20240102 / 250 ##$aNew / 550 ##$3C$aC",
        "001 A / 005 20230505101010.0 / 250 ##$aOld / 550 ##$3B$5q$aB",
    ]
    result = converted(records(*copies[::order]))
    assert set(result.graph) == set(converted(records(copies[0])).graph)
    assert [(f.code, f.position) for f in result.findings] == [
        ("repeated-record", 2 if order == 1 else 1)
    ]
    assert result.conversion.records == 1


def test_copies_of_one_date_do_not_depend_on_their_order():
    copies = ["001 A / 250 ##$aOne", "001 A / 250 ##$aTwo"]
    assert set(converted(records(*copies)).graph) == set(converted(records(*copies[::-1])).graph)


def test_a_deleted_record_is_deprecated_and_gives_no_links():
    result = converted(
        records(
            "LDR 00000dx  j2200000   450  / 001 A / 250 ##$aA / 550 ##$5g$3B$aB",
            "001 B / 250 ##$aB",
            "001 C / 250 ##$aC / 550 ##$3A$aA",
            "001 D / 250 ##$aD / 550 ##$aA",
        )
    )
    assert result.graph.value(result.concept("A"), OWL.deprecated).toPython() is True
    assert (result.concept("A"), SKOS.topConceptOf, None) not in result.graph
    assert (result.skos("B", "A"), result.skos("C", "A"), result.skos("D", "A")) == (
        [],
        ["related"],
        [],
    )
    assert result.codes == ["link-of-deleted-record", "target-deleted"]


def test_two_records_that_claim_one_outside_thing_are_reported():
    claim = "033 ##$ahttps://www.wikidata.org/wiki/Q1"
    result = converted(records(f"001 A / {claim} / 231 ##$aA", f"001 B / {claim} / 231 ##$aB"))
    assert result.codes == ["shared-identity"] * 2


@pytest.mark.parametrize("vocabulary", ["skos", "lrm"])
def test_one_layer_has_nothing_of_the_other(vocabulary):
    text = records("001 A / 231 ##$aA / 531 ##$5xxa$Rhttp://x.org/1$aB / 606 ##$aC / 731 ##$3D$aD")
    graph = converted(text, vocabulary=vocabulary).graph
    terms = {str(term) for triple in graph for term in triple}
    assert any(term.startswith(LRM) for term in terms) is (vocabulary == "lrm")
    assert any(term.startswith(str(SKOS.Concept)) for term in terms) is (vocabulary == "skos")
    assert [str(value) for value in graph.objects(None, DCTERMS.identifier)] == ["A"]
