"""How links find records by identifier or heading, and which records are versions of one."""

import random

import pytest
from rdflib import URIRef
from rdflib.namespace import DCTERMS, OWL, RDF, SKOS

import unimarc2rdf
from converting import BASE, Cases, Converted, converted, records

BNF = "http://data.bnf.fr/ark:/12148/"
DELETED = "LDR 00000dx##j2200000###450#"


def idref(ppn):
    return f"http://www.idref.fr/{ppn}/id"


def own_idref(ppn):
    return f"001 {ppn} / 003 http://www.idref.fr/{ppn}"


def broader(result, name):
    return sorted(map(str, result.graph.objects(result.concept(name), SKOS.broader)))


def concepts(result):
    return set(result.graph.subjects(RDF.type, SKOS.Concept))


OTHER, NEAR = "by another identifier of the record", "by a near identifier and the heading"


@pytest.mark.parametrize(
    ("carried", "number", "evidence"),
    [
        ("009 old-7", "old-7", OTHER),
        ("003 old-7", "old-7", OTHER),
        ("035 ##$a(Ville)77", "(Ville)77", OTHER),
        ("035 ##$a(Ville)77", "77", NEAR),
        ("035 ##$a027302938", "027302938", NEAR),
        ("035 ##$a027302938", "(IDREF)027302938", NEAR),
        ("035 ##$a(Sudoc)027302938", "PPN027302938", OTHER),
        ("035 ##$a027302938$2SUDOC", "https://www.idref.fr/027302938", OTHER),
        ("035 ##$aFRBNF119372994", "ark:/12148/cb11937299m", OTHER),
        ("033 ##$ahttp://catalogue.bnf.fr/ark:/12148/cb11937299m", "FRBNF11937299", OTHER),
        ("003 http://catalogue.bnf.fr/ark:/12148/cb11937299m", "11937299", OTHER),
        ("009 OLD0007", "old7", NEAR),
    ],
)
def test_an_imported_record_is_found_by_the_number_that_it_came_with(carried, number, evidence):
    text = records(
        f"001 1 / 250 ##$aGivre / 550 ##$5g$3{number}$aGlace", f"001 2 / {carried} / 250 ##$aGlace"
    )
    result = converted(text, profile="koha")
    assert (broader(result, "1"), len(concepts(result))) == ([BASE + "2"], 2)
    assert (result.conversion.resolutions, result.codes) == ({evidence: 1}, [])


def test_near_and_shared_numbers_need_the_heading():
    result = converted(
        records(
            "001 A / 250 ##$aA / 550 ##$5g$3077$aTracteurs",
            "001 B / 250 ##$aB / 550 ##$5g$3old$aGrêle",
            "001 C / 250 ##$aC / 550 ##$5g$3N$aNeige",
            "001 77 / 009 old / 250 ##$aGlace",
            "001 N / 009 old / 250 ##$aNeige",
            "001 M / 009 N / 250 ##$aNeige fondue",
        )
    )
    expected = [BASE + "077", str(result.concept("=Grêle")), BASE + "N"]
    assert [broader(result, name)[0] for name in "ABC"] == expected
    assert [(f.code, f.record) for f in result.findings] == [("shared-number", "B")]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("tag", ["003 {}", "009 {}", "035 ##$a{}"])
def test_a_thesaurus_keeps_its_shape_when_an_import_renumbers_it(seed, tag):
    """The new numbers are the old ones shuffled, so that each $3 also fits a wrong 001."""
    chance, size = random.Random(seed), 40
    nouns, places = ["Ponts", "Forêts", "Ports", "Gares", "Mines"], "ABCDEFGH"
    labels = [f"{nouns[n % 5]}$yRégion {places[n // 5]}" for n in range(size)]
    links = [
        [(chance.choice("gz"), other) for other in chance.sample(range(n), min(n, 2))]
        for n in range(size)
    ]

    def shape(numbers, moved):
        lines = (
            " / ".join(
                [
                    f"001 {numbers[n]}",
                    *([tag.format(n + 1)] if moved else []),
                    f"250 ##$a{labels[n]}",
                    *(f"550 ##$5{code}$3{other + 1}$a{labels[other]}" for code, other in links[n]),
                ]
            )
            for n in range(size)
        )
        result = converted(records(*lines))
        names = dict(result.graph.subject_objects(SKOS.prefLabel))
        assert (len(concepts(result)), result.codes) == (size, [])
        return {(names[s], p, names[o]) for s, p, o in result.graph if s in names and o in names}

    old = list(range(1, size + 1))
    assert shape(chance.sample(old, size), moved=True) == shape(old, moved=False)


def test_a_merged_number_leads_to_the_survivor():
    result = converted(
        records(
            f"{own_idref('027302938')} / 035 ##$a028701615$9sudoc / 250 ##$aPactes",
            f"{own_idref('02731667X')} / 250 ##$aTraités / 550 ##$5g$3028701615$aAccords",
        ),
        validate=True,
    )
    old, survivor = URIRef(idref("028701615")), URIRef(idref("027302938"))
    assert broader(result, idref("02731667X")) == [str(survivor)]
    assert (old, DCTERMS.isReplacedBy, survivor) in result.graph
    assert (old not in concepts(result), result.codes) == (True, ["target-has-other-heading"])


NUMBERS = Cases(
    lambda n, cited, _: [f"001 A{n} / 250 ##$aA / 550 ##$5g$3{cited}$aB"],
    [
        ("ark:/12148/cb11937299m", BNF + "cb11937299m"),
        ("https://catalogue.bnf.fr/ark:/12148/cb11937299m", BNF + "cb11937299m"),
        ("(FrPBN)11937299", BNF + "cb11937299m"),
        ("(IDREF)034127518", idref("034127518")),
        ("PPN 034127518", idref("034127518")),
        ("IT\\ICCU\\TSTV\\000001", BASE + "IT%5CICCU%5CTSTV%5C000001"),
    ],
)


@NUMBERS.each
def test_each_spelling_of_an_agencys_number_gives_the_agencys_iri(number):
    result = NUMBERS.result
    assert (broader(result, f"A{number}"), result.codes) == ([NUMBERS[number][1]], [])


def test_a_mistyped_ark_is_not_relied_on():
    result = converted(records("001 A / 250 ##$aA / 550 ##$5g$3ark:/12148/cb11937298m$aB"))
    assert broader(result, "A")[0].startswith(BASE + "heading/")
    assert result.codes == ["wrong-check-character"]


def test_both_forms_of_an_sbn_number_are_one_person_under_the_base():
    person = "001 IT\\ICCU\\TSTV\\000001 / 200 #1$aRossi"
    result = converted(records(person, "001 W / 231 ##$aCanti / 500 #1$3TSTV000001$5xxxxa$aRossi"))
    assert result.lrm("W", "IT%5CICCU%5CTSTV%5C000001") == ["R5"]
    assert (len(concepts(result)), result.codes) == (2, [])


def test_a_link_without_a_number_is_matched_by_a_looser_heading_or_a_variant():
    result = converted(
        records(
            "001 T / 250 ##$aRomans d’aventures / 450 ##$aRécits d’aventures",
            "001 A / 250 ##$aA / 550 ##$5g$aRomans d'aventures.",
            "001 B / 250 ##$aB / 550 ##$5g$aRécits d’aventures",
            "001 Q / 200 #1$aИванов$bП.$f1868-1936$gПётр",
            "001 R / 250 ##$aR / 500 #1$aИванов$bП.$gПётр$f1868-1936.",
        )
    )
    assert broader(result, "A") == broader(result, "B") == [BASE + "T"]
    assert result.skos("R", "Q") == ["related"]
    assert result.codes == ["target-by-inexact-heading"] * 3
    assert result.conversion.resolutions == {
        "by heading, apart from punctuation": 2,
        "by variant": 1,
    }


def test_a_heading_that_only_another_kind_has_names_that_record():
    result = converted(records("001 A / 250 ##$aA / 550 ##$aLoire", "001 L / 215 ##$aLoire"))
    (finding,) = result.findings
    assert (finding.code, result.skos("A", "L")) == ("heading-of-other-kind", [])
    assert "the place L" in finding.message


def test_an_unknown_number_is_reported_if_a_record_has_the_links_heading():
    result = converted(records("001 A / 250 ##$aA / 550 ##$5g$399$aGlace", "001 B / 250 ##$aGlace"))
    assert (broader(result, "A"), result.codes) == ([BASE + "99"], ["number-not-found"])


def test_another_vocabularys_number_is_not_ours():
    result = converted(
        records(
            "001 100 / 152 ##$blocal / 250 ##$aTramways",
            "001 A / 152 ##$blocal / 250 ##$aA / 550 ##$5g$2agrovoc$3100$aSols",
            "001 B / 152 ##$blocal / 250 ##$aB / 550 ##$5g$2un$3100$aX / 550 ##$5g$2deux$3100$aY",
            "001 C / 152 ##$blocal / 250 ##$aC / 550 ##$5g$2ville$3V$aRues",
            "001 V / 152 ##$bVille / 250 ##$aRues",
            "001 D / 250 ##$aEau / 750 ##$2lc$3sh85145447$8freeng$aWater",
        )
    )
    assert broader(result, "A") == ["http://aims.fao.org/aos/agrovoc/c_100"]
    assert broader(result, "B") == [BASE + "vocabulary/deux/100", BASE + "vocabulary/un/100"]
    assert broader(result, "C") == [BASE + "V"]
    assert result.skos("D", "http://id.loc.gov/authorities/subjects/sh85145447") == ["closeMatch"]
    assert result.codes == []


# The target's heading and variants, a field that cites its number, and the finding's code, if any.
HEADINGS = [
    ("200 #1$aSand$bGeorge$f1804-1876", "500 #1$aSAND$bGeorge$f1804-1876.", ""),
    ("200 #1$aSand$bGeorge$f1804-1876", "500 #1$aSand$bGeorge", "target-has-other-heading"),
    ("200 #1$aSand$bGeorge", "500 #1$aSand$bG.", "target-has-other-heading"),
    (
        "200 #1$aSand$bGeorge / 400 #1$aDupin$bAurore",
        "500 #1$aDupin$bAurore",
        "target-has-other-heading",
    ),
    ("200 #1$aTchekhov$bAnton", "500 #1$aЧехов$bАнтон", "target-has-other-heading"),
    ("200 #1$aRoux$f1950-2020", "500 #1$aRoux$f1951-....", "target-has-other-heading"),
    ("200 #1$aRoux$f1700-1760", "500 #1$aRoux$f1950-....", "target-heading-in-doubt"),
    ("200 #0$aLouis$dXIV", "500 #0$aLouis$dXVI", "target-heading-in-doubt"),
    ("215 ##$aParis (Texas)", "515 ##$aParis (France)", "target-heading-in-doubt"),
    ("200 #1$aПушкин$bАлександр", "500 #1$aHugo$bVictor", "number-contradicted"),
    ("200 #1$aMartin$bPaul", "500 #1$aMartinez$bLuis", "number-contradicted"),
    ("250 ##$aCommunication", "550 ##$aCommunisme", "number-contradicted"),
    ("250 ##$aChevaux", "550 ##$aCheval", "target-has-other-heading"),
    ("250 ##$8frefre$aMiel", "550 ##$8freeng$aHoney", "target-has-other-heading"),
    ("200 #1$aSand$bGeorge", "500 #1$aSand$bMaurice", "target-heading-in-doubt"),
    ("250 ##$aPoissons de mer", "550 ##$aPoissons rouges", "target-heading-in-doubt"),
    ("200 #1$aSand$bGeorge$f1804-1876", "500 #1$aEliot$bGeorge$f1804-1876", "number-contradicted"),
    ("200 #1$8frefre$aSand$bGeorge", "500 #1$8freeng$aEliot$bMary", "number-contradicted"),
    ("231 ##$aLes temps modernes$cfilm", "531 ##$aLes oiseaux$cfilm", "number-contradicted"),
]


@pytest.fixture(scope="module")
def compared():
    lines = (
        line
        for n, (heading, field, _) in enumerate(HEADINGS)
        for line in (f"001 T{n} / {heading}", f"001 H{n} / 250 ##$aH{n} / {field}$3T{n}")
    )
    return converted(records(*lines))


@pytest.mark.parametrize("number", range(len(HEADINGS)), ids=[case[1] for case in HEADINGS])
def test_a_number_is_followed_unless_the_heading_contradicts_it(compared, number):
    code = HEADINGS[number][2]
    found = [(f.code, f.severity) for f in compared.findings if f.record == f"H{number}"]
    severity = "info" if code == "target-has-other-heading" else "warning"
    assert found == ([(code, severity)] if code else [])
    is_linked = compared.skos(f"H{number}", f"T{number}") == ["related"]
    assert is_linked == (code != "number-contradicted")


WRONG_PERSON = records(
    "001 P / 200 #1$aBlanc$bAnne",
    "001 Q / 200 #1$aNoir$bLuc",
    "001 W / 231 ##$aSuite / 501 #1$3P$aNoir$bLuc",
)


def test_a_contradicted_link_goes_to_the_record_that_its_text_names(tmp_path):
    result = converted(WRONG_PERSON)
    assert (result.lrm("W", "P"), result.lrm("W", "Q")) == ([], ["R5"])
    (tmp_path / "in.txt").write_text(WRONG_PERSON + "\n")
    assert "record Q, found by heading" in unimarc2rdf.explain(tmp_path / "in.txt", "W")


def test_a_profile_can_trust_numbers(tmp_path):
    (tmp_path / "ours.toml").write_text("trust_numbers = true")
    result = converted(WRONG_PERSON, profile=tmp_path / "ours.toml")
    assert (result.lrm("W", "P"), result.codes) == (["R5"], ["target-heading-in-doubt"])


@pytest.mark.parametrize("order", [1, -1])
def test_records_that_share_a_number_and_nothing_else_are_all_kept(order):
    lines = [
        "001 12 / 200 #1$aBlanc",
        "001 12 / 250 ##$aNeige",
        "001 12 / 005 20200101 / 100 ##$a19990101afrey50 / 215 ##$aOslo",
        "001 12 / 005 20210101 / 100 ##$a19990101afrey50 / 215 ##$aOslo (Norvège)",
        "001 12 / 005 20190101 / 100 ##$a20050505afrey50 / 215 ##$aLima",
        "001 13 / 250 ##$aGivre / 550 ##$5g$312$aNeige",
    ]
    result = converted(records(*lines[::order]))
    assert result.concept("=Oslo (Norvège)") == URIRef(BASE + "12")  # The latest keeps the IRI.
    assert broader(result, "13") == [str(result.concept("=Neige"))]
    assert (result.conversion.records, len(concepts(result))) == (5, 5)
    assert result.codes == ["identifier-clash"] * 3 + ["repeated-record"]


def test_comarc_records_are_kept_apart_and_in_their_language():
    head = "001 ##$an$bx$cj / 100 ##$ba$cslv$gba"
    result = converted(records(f"{head} / 250 ##$aSneg", f"{head} / 250 ##$aDež"))
    labels = [result.graph.value(each, SKOS.prefLabel) for each in concepts(result)]
    assert sorted((str(each), each.language) for each in labels) == [("Dež", "sl"), ("Sneg", "sl")]


def test_an_aleph_record_without_001_is_found_by_its_system_number():
    result = converted(
        """
        000000101 250   L $$aNeve
        000000101 550   L $$5g$$3000000102$$aMeteore
        000000102 250   L $$aMeteore
        000000103 200 1 L $$aRossi$$bMario
        000000104 200 1 L $$aRossi$$bMario
        """
    )
    assert result.skos("=Neve", "=Meteore") == ["broader"]
    assert (result.conversion.records, len(concepts(result))) == (4, 4)


@pytest.mark.parametrize("order", [1, -1])
def test_a_correction_without_005_follows_the_new_record(order):
    copies = [
        "LDR 00000nx##j2200000###450# / 001 T / 005 20240101100000.0 / 250 ##$aAvant",
        "LDR 00000cx##j2200000###450# / 001 T / 250 ##$aAprès",
    ]
    result = converted(records(*copies[::order]))
    assert result.values(result.concept("T"), SKOS.prefLabel) == ['"Après"']


def harvested(tmp_path, *entries):
    """Each entry is an OAI identifier, a datestamp, and the fields or None for a deletion."""

    def record(identifier, datestamp, fields):
        status = "" if fields else ' status="deleted"'
        header = f"<identifier>{identifier}</identifier><datestamp>{datestamp}</datestamp>"
        body = fields and (
            f'<metadata><record><controlfield tag="001">{fields[0]}</controlfield>'
            f'<datafield tag="250" ind1=" " ind2=" "><subfield code="a">{fields[1]}</subfield>'
            "</datafield></record></metadata>"
        )
        return f"<record><header{status}>{header}</header>{body or ''}</record>"

    listed = "".join(record(*entry) for entry in entries)
    path = tmp_path / "page.xml"
    namespace = 'xmlns="http://www.openarchives.org/OAI/2.0/"'
    path.write_text(f"<OAI-PMH {namespace}><ListRecords>{listed}</ListRecords></OAI-PMH>", "utf-8")
    return Converted(path)


def test_a_datestamp_dates_a_record_and_its_deletion(tmp_path):
    result = harvested(
        tmp_path,
        ("oai:x:1", "2024-02-01", ("A", "Second")),
        ("oai:x:1", "2024-01-01", ("A", "Premier")),
        ("oai:x:B", "2023-01-01", None),
        ("oai:x:B", "2024-01-01", ("B", "Rétabli")),
    )
    assert (result.concept("=Second"), result.concept("=Rétabli")) == tuple(
        map(result.concept, "AB")
    )
    assert (None, OWL.deprecated, None) not in result.graph


@pytest.mark.parametrize("first", ["oai:bnf.fr:ark:/12148/cb11937299m", "oai:other:1"])
def test_a_deletion_by_ark_deletes_the_record_and_makes_no_phantom(tmp_path, first):
    result = harvested(
        tmp_path,
        (first, "2024-01-01", ("FRBNF119372994", "Pactes")),
        ("oai:bnf.fr:ark:/12148/cb11937299m", "2024-01-01", None),
    )
    concept = URIRef(BNF + "cb11937299m")
    assert concepts(result) == set(result.graph.subjects(OWL.deprecated)) == {concept}
    assert result.values(concept, DCTERMS.identifier) == ['"FRBNF119372994"']


@pytest.mark.parametrize(
    ("gone", "live"), [(" / 835 ##$aVoir$bBateaux", ""), ("", " / 836 ##$bNefs")]
)
def test_a_replaced_record_leads_to_its_successor(gone, live):
    result = converted(
        records(
            f"{DELETED} / 001 T0 / 250 ##$aCoques / 835 ##$bNefs",
            f"{DELETED} / 001 T1 / 250 ##$aNefs{gone}",
            f"001 T2 / 250 ##$aBateaux{live}",
            "001 A / 250 ##$aA / 550 ##$5g$3T0$aCoques",
            "001 B / 250 ##$aB / 550 ##$5g$aNefs",
        ),
        validate=True,
    )
    assert result.values(result.concept("T1"), DCTERMS.isReplacedBy) == [f"<{BASE}T2>"]
    assert broader(result, "A") == broader(result, "B") == [BASE + "T2"]
    assert result.codes == ["target-by-inexact-heading", "target-replaced"]


def test_a_record_that_was_split_names_its_successors_and_leads_to_neither():
    result = converted(
        records(
            "001 T / 250 ##$aArts et métiers / 835 ##$bArts$bMétiers / DEL ##$aY",
            "001 X / 250 ##$aArts",
            "001 Y / 250 ##$aMétiers",
            "001 A / 250 ##$aA / 550 ##$3T$aArts et métiers",
        )
    )
    assert result.values(result.concept("T"), DCTERMS.isReplacedBy) == [f"<{BASE}X>", f"<{BASE}Y>"]
    assert (result.skos("A", "T"), result.codes) == (["related"], ["target-deleted"])


@pytest.mark.parametrize("seed", range(3))
def test_no_tie_is_decided_by_the_order_of_the_records(seed):
    lines = [
        "001 A / 035 ##$a(X)8 / 250 ##$aChats",
        "001 B / 035 ##$a(Y)8 / 250 ##$aChats",
        "001 07 / 250 ##$aLoups",
        "001 007 / 250 ##$aOurs",
        "001 0007 / 250 ##$aLynx",
        "001 L / 250 ##$aL / 550 ##$38$aChats / 550 ##$5g$37$aOurs",
        "001 C / 250 ##$aC / 450 ##$aX",
        "001 C / 250 ##$aC / 550 ##$aX",
    ]
    result = converted(records(*random.Random(seed).sample(lines, len(lines))))
    assert (result.skos("L", "A"), result.skos("L", "B")) == ([], [])
    assert broader(result, "L") == [BASE + "007"]
    assert set(result.graph) == set(converted(records(*reversed(lines))).graph)


def test_a_deletion_does_not_find_a_record_by_an_organizations_code_in_003():
    result = converted(records("001 1 / 003 OSt / 250 ##$aChats", f"{DELETED} / 001 2 / 003 OSt"))
    assert list(result.graph.subjects(OWL.deprecated)) == [result.concept("2")]


def test_a_heading_that_agrees_confirms_a_number_whatever_else_the_field_says():
    result = converted(
        records(
            "001 1 / 035 ##$a027302938 / 152 ##$bnlr_sh / 250 ##$aSel",
            "001 2 / 250 ##$aA / 550 ##$5g$2autre$31$aSel",
            "001 3 / 250 ##$aB / 550 ##$5g$3027302938$9999$aSel",
            "001 4 / 250 ##$aC / 550 ##$5g$3(DLC)sh85145447$aWater",
        ),
        profile="koha",
    )
    assert broader(result, "2") == broader(result, "3") == [BASE + "1"]
    assert broader(result, "4") == ["http://id.loc.gov/authorities/subjects/sh85145447"]


def test_namesakes_are_not_treated_as_versions():
    result = converted(
        records(
            "001 3 / 100 ##$a19900101afrey50 / 200 #1$aRoux$bPaul",
            "001 3 / 100 ##$a20150101afrey50 / 200 #1$aRoux$bJeanne",
            "035 ##$a111 / 200 #1$aNovak$bJanez",
            "035 ##$a333 / 200 #1$aNovak$bJanez",
        )
    )
    assert (result.conversion.records, len(concepts(result))) == (4, 4)
