"""A record's dates, notes, matches, attributes and nomens, and the checks of its fields."""

from rdflib import URIRef
from rdflib.namespace import DCTERMS, FOAF, OWL, RDF, SKOS

from converting import BASE, LRM, Cases, converted, records


def test_dates_notes_and_matches():
    result = converted(
        """
        001 A
        005 20220719######.D
        010 ##$a0000 0001 2122 2356$2VIAF
        033 ##$ahttps://www.wikidata.org/wiki/Q36184
        033 ##$ahttps://catalogue.bnf.fr/ark:/12148/cb11447253n
        100 ##$a19810127afrey50      ba0
        200 #1$aStoker$bBram
        330 ##$aPour l'écrivain
        810 ##$aLarousse$bné en 1847
        822 ##$aStoker$2LCSH$uhttp://id.loc.gov/authorities/names/n1
        """
    )
    concept = result.concept("A")
    assert result.values(concept, DCTERMS.created) == ['"1981-01-27"^^xsd:date']
    assert result.values(concept, DCTERMS.modified) == ['"2022-07-19"^^xsd:date']
    assert result.values(concept, SKOS.scopeNote) == ['"Pour l\'écrivain"@fr']
    assert result.values(concept, DCTERMS.source) == ['"Larousse : né en 1847"@fr']
    assert result.values(concept, SKOS.exactMatch) == [
        "<http://data.bnf.fr/ark:/12148/cb11447253n>"
    ]
    assert result.values(concept, SKOS.closeMatch) == ["<http://id.loc.gov/authorities/names/n1>"]
    assert result.values(result.entity("A"), OWL.sameAs) == [
        "<http://www.wikidata.org/entity/Q36184>",
        "<https://isni.org/isni/0000000121222356>",
    ]
    assert result.codes == []


def test_impossible_dates_and_identifiers_give_no_triple():
    text = "001 A / 005 20220230 / 010 ##$a0000000121222357 / 033 ##$aQ42 / 100 ##$a00000000afre"
    result = converted(records(f"{text} / 200 ##$aA"))
    for predicate in (DCTERMS.created, DCTERMS.modified, OWL.sameAs, SKOS.closeMatch):
        assert (None, predicate, None) not in result.graph
    assert result.codes == ["bad-uri", "impossible-date", "wrong-check-character"]


def test_the_subfields_of_a_work_and_an_expression_become_attributes():
    result = converted(
        records(
            "001 W / 231 ##$aSonates$cmusique$d1801$eVienne$fallemand$rpiano$sop. 27$uré mineur",
            "001 E / 232 ##$aSonates$cmusique$d1801$lextraits$mfrançais$o1990$vorgue",
            "001 T / 231 ##$aSonates$cmusique$xAnalyse",
        )
    )
    work, expression = result.entity("W"), result.entity("E")
    assert result.values(work, LRM.E2A1) == ['"musique"']
    assert result.values(work, LRM.E2A2) == ['"piano"', '"ré mineur"']
    assert result.values(work, LRM.E1A2) == ['"op. 27"']
    place = URIRef("http://schema.org/locationCreated")
    assert [result.values(work, p) for p in (DCTERMS.date, place, DCTERMS.language)] == [
        ['"1801"^^xsd:gYear'],
        ['"Vienne"'],
        ['"allemand"'],
    ]
    assert [result.values(expression, LRM[name]) for name in ("E3A1", "E3A6", "E3A8", "E2A1")] == [
        ['"extraits"'],
        ['"français"'],
        ['"orgue"'],
        [],
    ]
    assert result.values(expression, DCTERMS.date) == ['"1990"^^xsd:gYear']
    assert result.values(result.entity("T"), LRM.E2A1) == []


def test_each_access_point_can_be_a_nomen():
    text = (
        "001 A / 152 ##$brameau / 231 ##$7ba0yba0y$8frefre$a\x98La \x9cnuit$cfilm / 431 ##$aNight"
    )
    result = converted(records(text), nomens=True, validate=True)
    graph = result.graph
    nomens = {str(graph.value(n, LRM.E9A2)): n for n in graph.objects(result.entity("A"), LRM.R13)}
    assert sorted(nomens) == ["La nuit (film)", "Night"]
    names = graph.namespace_manager
    assert {
        p.n3(names): o.n3(names) for p, o in graph.predicate_objects(nomens["La nuit (film)"])
    } == {
        "rdf:type": "lrmer:E9",
        "lrmer:E9A1": '"authorized access point"@en',
        "lrmer:E9A2": '"La nuit (film)"@fr',
        "lrmer:E9A3": f"<{BASE}scheme/rameau>",
        "lrmer:E9A7": '"fr"',
        "lrmer:E9A8": '"Latn"',
        "skos:hiddenLabel": '"nuit (film)"@fr',
        "lrmer:R13i": f"<{BASE}A#entity>",
    }
    assert result.codes == []
    assert (None, RDF.type, LRM.E9) not in converted(records(text)).graph


FAULTS = Cases(
    lambda n, field, _: [f"001 A{n} / 250 ##$aA / {field}"],
    [
        ("550 ##$3B", ["missing-subfield"]),
        ("550 ##$aB$aC", ["repeated-subfield"]),
        ("580 ##$3B$3C$aB", ["repeated-subfield"]),
        ("550 ##$aB$xC$xD$9local", []),
        ("550 ##$aB$Q1", ["undefined-subfield"]),
        ("531 ##$aB$0Voir", ["undefined-subfield"]),
        ("531 ##$tB", ["missing-subfield", "undefined-subfield"]),
        ("530 1#$aB", ["undefined-indicator"]),
        ("580 #1$aB", ["undefined-indicator"]),
        ("580 #2$aB", []),
        ("531 ##$pPastiche$2RDA-FR$aB", ["phrase-without-code"]),
        ("531 ##$5xxr$pPastiche$aB", ["phrase-without-source"]),
        ("531 ##$5xxr$pPastiche$2RDA-FR$aB$2rameau", []),
        ("550 ##$5w$aB", ["unknown-code"]),
        ("550 ##$aB$уRussie", ["look-alike-code"]),
        ("500 99$aB$Q1", []),
    ],
)


@FAULTS.each
def test_the_four_fields_are_checked_against_their_tables(number):
    result, (field, codes), name = FAULTS.result, FAULTS[number], f"A{number}"
    assert result.codes_of(name) == codes
    assert {(f.position, f.field) for f in result.findings if f.record == name} <= {
        (number + 1, field)
    }
    assert len(result.values(result.concept(name), SKOS.related)) == 1
    assert result.conversion.links == len(FAULTS)


def test_what_is_left_out_is_counted():
    text = "001 A / 250 ##$aA$9x / 146 ##$a1 / 146 ##$a2 / 550 ##$6a01$aB / 801 #0$aFR$bX"
    unmapped = converted(records(text)).conversion.unmapped
    assert unmapped == {"146": 2, "250 $9": 1, "550 $6": 1, "801 $a": 1}


def test_a_record_without_a_heading_is_kept_and_one_with_nothing_is_skipped():
    result = converted(records("001 A / 550 ##$aB", "100 ##$a20240101afrey50 / 550 ##$aB"))
    assert result.skos("A", "=B") == ["related"]
    assert [(f.code, f.position) for f in result.findings] == [
        ("no-heading", 1),
        ("empty-record", 2),
    ]
    assert (result.conversion.records, result.conversion.skipped) == (1, 1)


def test_a_reference_record_is_noted():
    assert converted(records("LDR 00000ny  j2200000   450  / 001 A / 250 ##$aA")).codes == [
        "reference-record"
    ]


def test_each_repeated_note_or_source_is_a_literal_of_its_own():
    result = converted(
        """
        001 A
        100 ##$a20240101afrey50
        250 ##$aA
        305 1#$aVoir aussi$bPonts$aet$bViaducs
        330 ##$aUn$aDeux
        378 ##$aA summary$zeng
        810 ##$aLarousse$bp. 3$aRobert
        """
    )
    concept = result.concept("A")
    assert result.values(concept, DCTERMS.source) == ['"Larousse : p. 3"@fr', '"Robert"@fr']
    assert result.values(concept, SKOS.scopeNote) == ['"Deux"@fr', '"Un"@fr']
    assert result.values(concept, SKOS.note) == [
        '"A summary"@en',
        '"Voir aussi Ponts et Viaducs"@fr',
    ]


def test_an_idref_record_has_its_dates_and_sources_on_the_record_and_not_the_person():
    head = "001 02731667X / 003 http://www.idref.fr/02731667X / 005 20200101"
    result = converted(records(f"{head} / 100 ##$a19890601afrey50 / 200 #1$aA / 810 ##$aLarousse"))
    record, person = (URIRef(f"http://www.idref.fr/02731667X{end}") for end in ("", "/id"))
    assert (record, FOAF.primaryTopic, person) in result.graph
    for predicate in (DCTERMS.created, DCTERMS.modified, DCTERMS.source):
        assert list(result.graph.subjects(predicate)) == [record]


def test_content_that_is_left_out_comes_before_housekeeping():
    text = "001 A / 106 ##$a0 / 106 ##$a1 / 146 ##$a1 / 250 ##$aA$9x$q1 / 801 #0$aFR$bX"
    unmapped = converted(records(text)).conversion.unmapped
    assert list(unmapped) == ["146", "250 $q", "106", "250 $9", "801 $a"]
