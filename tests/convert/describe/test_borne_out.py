"""A derived fact is written only if the whole record bears it out."""

import csv
import re

import pytest
from rdflib import Namespace
from rdflib.namespace import RDF, RDFS, SKOS

import unimarc2rdf
from converting import BASE, LRM, Cases, Converted, converted, local_names, records

SCHEMA = Namespace("http://schema.org/")
PERSON, FILM = "200 #1$aAlpha", "104 ##$ad1941 / 231 ##$aAlfa$cfilm"
IMPOSSIBLE, UNCLEAR = "impossible-entity-date", "dates-not-understood"

DATES = Cases(
    lambda n, fields, *_: [f"001 R{n} / {fields}"],
    [
        (f"{PERSON}$bNoé$f(758-1843)", "", [IMPOSSIBLE]),
        (f"{PERSON} / 103 ##$a 1758     $b 1943", "", [IMPOSSIBLE]),
        (f"{PERSON} / 103 ##$a 1950     $b 1890", "", [IMPOSSIBLE]),
        (f"{PERSON}$f1700- / 640 2#$f#18990101#", "", [IMPOSSIBLE] * 2),
        (f"{PERSON}$f2941-", "", [IMPOSSIBLE]),
        (f"{PERSON}$f1875-1997", "birthDate 1875 | deathDate 1997", []),
        (
            "210 02$aAbbaye / 103 ##$a 0910      1790",
            "dissolutionDate 1790 | foundingDate 0910",
            [],
        ),
        ("210 02$aAbbaye / 103 ##$a 1910      1790", "", [IMPOSSIBLE]),
        ("200 #0$aGelasio$dI$cpapa$f492-496", "", [UNCLEAR]),
        ("200 #0$aLuigi$dXVIII$f1814-1824 / 103 ##$a1814$b1824", "", [UNCLEAR] * 2),
        ("200 #0$aΙωακείμ$dΓ΄$cΠατριάρχης$f(1878-1912)", "", [UNCLEAR]),
        ("200 #0$aΠαύλος$cΜητροπολίτης$f(2003- )", "", [UNCLEAR]),
        ("200 #1$aVladislav$bI.$f(1364-1377)", "", [UNCLEAR]),
        ("200 #0$aPie$dIX$cpape$f1792-1878", "birthDate 1792 | deathDate 1878", []),
        (f"{PERSON}$bAnne$f1929-1945", "birthDate 1929 | deathDate 1945", []),
        (f"{PERSON}$f(θ. 1952)", "deathDate 1952", []),
        (f"{PERSON}$f(γ.1791)", "birthDate 1791", []),
        (f"{PERSON}$f(γ. 1884- )", "birthDate 1884", []),
        (f"{PERSON}$f(π. 1477-1576)", "birthDate 1477~ | deathDate 1576", []),
        (f"{PERSON}$f(θ. π. 337)", "deathDate 0337~", []),
        (f"{PERSON}$f(1761;-1815)", "birthDate 1761? | deathDate 1815", []),
        (f"{PERSON}$f(1785-1873) -", "birthDate 1785 | deathDate 1873", []),
        (f"{PERSON}$f(1533 ή 4-1611)", "deathDate 1611", []),
        (f"{PERSON}$f(76-138)", "birthDate 0076 | deathDate 0138", []),
        (f"{PERSON}$f(ήκμ. 1140-1165)", "", [UNCLEAR]),
        (f"{PERSON}$f(3ος αι. μ.Χ.)", "", [UNCLEAR]),
        (f"{PERSON}$fzm. 1920", "", ["unknown-date-word"]),
        (f"{PERSON} / 103 ##$a 1994-     ", "birthDate 1994", []),
        ("103 ##$a 1821     $b 1880 / 240 ##$aAlpha, Gustave (1821-1880)$tT", "", [IMPOSSIBLE]),
        ("103 ##$a 1950 / 241 ##$aAlpha, Léa, 1950-$tT", "", [IMPOSSIBLE]),
        ("103 ##$a 1821     $b 1880 / 231 ##$aT / 501 #1$aOmega$f1821-1880", "", [IMPOSSIBLE]),
        (f"{PERSON}$f†1520", "deathDate 1520", []),
        (f"{PERSON}$fр. 1950", "birthDate 1950", []),
        ("103 ##$a 1857 / 240 ##$aAlpha, Gustave (1821-1880)$tT", "date 1857", []),
        ("103 ##$a 1914     $b 1918 / 240 ##$aOmega$tCarnets (1914-1918)", "date 1914/1918", []),
        (f"{FILM} / 640 6#$aFR$f#19460703#", "available 1946-07-03 | date 1941", []),
        (f"{FILM} / 640 6#$aUS$f#19410501#", "date 1941 | issued 1941-05-01", []),
        (f"{FILM} / 640 6#$f#19460703#", "date 1941 | issued 1946-07-03", []),
    ],
)


@DATES.each
def test_a_date_is_written_only_if_the_record_bears_it_out(number):
    result, (_, dates, codes) = DATES.result, DATES[number]
    said = list(result.graph.predicate_objects(result.entity(f"R{number}")))
    found = [f"{local_names([p])[0]} {o}" for p, o in said if "/dc/" in p or "Date" in p]
    assert (" | ".join(sorted(found)), result.codes_of(f"R{number}")) == (dates, codes)
    assert all(f"{int(year):04}" in dates for p, year in said if ":year:" in p)
    assert "available" not in dates or not any(p.endswith("year:issued") for p, _ in said)


NAMES = Cases(
    lambda n, forename, _: [f"001 R{n} / 200 #1$aAlpha$b{forename}"],
    [
        *((f"Alfred {rest}", "Alfred") for rest in ("de", "von", "van der", "d'", "al-", "Van")),
        *(("Jean de La", "Jean"), ("Sir Walter", "Walter"), ("Martin Luther Jr.", "Martin Luther")),
        *(
            (name, name)
            for name in (
                "John D.",
                "Kai-shek",
                "Ben",
                "Jean-Paul",
                "Al",
                "Otto V",
                "Σωτ.",
                "Maria del Pilar",
            )
        ),
        *(
            ("de", ""),
            ("Diya al Din", ""),
            ("Thi Le", ""),
            ("Karl von und zu", "Karl"),
            ("Mrs. Humphry", ""),
            ("1900-1950", ""),
        ),
    ],
)


@NAMES.each
def test_a_given_name_has_no_particle_or_title(number):
    names = NAMES.result.graph.objects(NAMES.result.entity(f"R{number}"), SCHEMA.givenName)
    assert "".join(names) == NAMES[number][1]


def test_a_language_code_is_read_by_the_list_that_its_field_names():
    result = converted(
        records(
            f"001 A / 101 #7$agag$2iso639-3 / {PERSON}",
            f"001 B / 101 ##$agag / {PERSON}$bB",
            f"001 D / 101 #7$agag$2glotto / {PERSON}$bD",
            f"001 C / 101 #7$afra$2iso639-3 / {PERSON}$bC",
        )
    )
    found = [str(result.graph.value(result.entity(name), LRM.E6A3)) for name in "ABC"]
    assert found == [
        "http://lexvo.org/id/iso639-3/gag",
        "http://id.loc.gov/vocabulary/iso639-2/glg",
        "http://id.loc.gov/vocabulary/iso639-2/fre",
    ]
    assert result.graph.value(result.entity("D"), LRM.E6A3) is None
    assert result.codes == ["invalid-value"]


PLACES = Cases(
    lambda n, heading, one, other, *_: [
        f"001 L{n} / 215 ##$a{heading} / 515 ##$5g$3A{n}",
        f"001 A{n} / 215 ##$a{one}",
        f"001 B{n} / 215 ##$a{other}" + (f" / 515 ##$5h$3L{n}" if other else "Seul"),
    ],
    [
        ("Jura (massif)", "Doubs (France)", "Vaud (Suisse)", []),
        ("Ornans (Doubs)", "Doubs (France)", "Loue, Vallée de la", ["A"]),
        ("Lyon (Rhône, France)", "Rhône (France)", "France", ["A", "B"]),
        ("Léman (France ; Suisse)", "France", "Suisse", []),
        ("Pyrénées (Andorre, Espagne)", "Andorre", "Espagne", []),
        ("Arles (Rhône)", "Rhône (département)", "Rhône (cours d'eau)", []),
        ("Ornans", "Doubs (France)", "", ["A"]),
    ],
)


@PLACES.each
def test_a_place_is_part_of_one_of_several_only_if_its_qualifier_says_so(number):
    result, (*_, second, wholes) = PLACES.result, PLACES[number]
    for name in "AB" if second else "A":
        ends = f"L{number}", f"{name}{number}"
        assert result.skos(*ends) == ["broader"]
        found = set(result.lrm(*ends))
        assert found - {"R33", "R33i"} == ({"R34i"} if name in wholes else {"R1", "geoIntersects"})


CHEKHOV = (
    "001 W / 240 ##$6a01$7ba0yca0y$aЧехов, Антон$tЧайка"
    " / 240 ##$6a01$7ba0yba0y$aTchekhov, Anton$tLa mouette"
)


def test_parallel_headings_name_one_creator():
    result = converted(records(CHEKHOV))
    (creator,) = result.graph.objects(result.entity("W"), LRM.R5)
    labels = set(map(str, result.graph.objects(creator, RDFS.label)))
    assert labels == {"Чехов, Антон", "Tchekhov, Anton"}
    result = converted(records(CHEKHOV, "001 P / 200 #1$aTchekhov$bAnton"))
    assert list(result.graph.objects(result.entity("W"), LRM.R5)) == [result.entity("P")]
    assert len(set(result.graph.subjects(RDF.type, SKOS.Concept))) == 2


def test_two_headings_in_one_script_keep_their_own_authors():
    result = converted(records("001 W / 240 ##$aMarx$tManifest / 240 ##$aEngels$tManifest"))
    assert len(set(result.graph.objects(result.entity("W"), LRM.R5))) == 2


KIN = Cases(
    lambda n, control, *_: [
        f"001 P{n} / {PERSON}$bP{n} / 500 #1{control}$3Q{n}",
        f"001 Q{n} / {PERSON}$bQ{n}",
    ],
    [
        ("$5xxxg", "parent", []),
        ("$5xxxg$0Parrain", "", ["unknown-phrase"]),
        ("$5e$0Prête-nom", "", ["unknown-phrase"]),
        ("$5xxxg$0Frère de", "", ["phrase-contradicts-code"]),
        *(("$5xxxg$0" + word, "parent", []) for word in ("Mère", "Мать", "Μητέρα", "Fille de")),
        *(("$5xxxh$0" + word, "children", []) for word in ("Son", "Figlio", "Син", "Filho")),
        *(("$5f$0" + word, "realIdentity", []) for word in ("Nome reale", "Настоящее имя")),
        ("$5a$0Nom antérieur", "", []),
    ],
)


@KIN.each
def test_a_plain_property_needs_no_phrase_or_a_known_one(number):
    result, (_, plain, codes) = KIN.result, KIN[number]
    assert result.lrm(f"P{number}", f"Q{number}") == ["R1", *filter(None, [plain])]
    assert result.codes_of(f"P{number}") == codes


AUTHORS = Cases(
    lambda n, fields, _: [f"001 W{n} / {fields}"],
    [
        ("240 ##$aAlpha, John (editor)$tPoems", "R1"),
        ("240 ##$aAlpha, Jean, traducteur$tPoèmes", "R1"),
        ("240 ##$aBeta$tSpurious and doubtful works", "R1"),
        ("240 ##$aΠλάτων$tΝόθα έργα", "R1"),
        ("241 ##$aGamma$tŒuvres apocryphes", "R1"),
        ("240 ##$aGorey, Edward$tThe doubtful guest", "R5"),
        ("231 ##$aAlfa / 501 #1$aAlpha$bLéa$cillustratrice", "R5"),
        ("231 ##$aAlfa / 500 #1$0Compilé par$aAlpha", "R5"),
        ("231 ##$aAlfa / 501 #1$0Adapté du roman de$aAlpha", "R1"),
        ("231 ##$aAlfa / 540 ##$0Adapté du roman de$aAlpha$tBeta", "R22"),
    ],
)


@AUTHORS.each
def test_the_name_in_a_heading_is_the_creator_unless_the_heading_denies_it(number):
    result = AUTHORS.result
    links = local_names(result.graph.predicates(result.entity(f"W{number}")))
    assert [name for name in links if name.startswith("R")] == [AUTHORS[number][1]]
    assert "unknown-phrase" not in result.codes_of(f"W{number}")


def test_any_2xx_is_a_heading_with_one_finding_for_its_tag():
    result = converted(
        records(
            "001 A / 225 ##$aΒιβλιοθήκη ιστορίας",
            "001 B / 225 ##$aΣειρά$iΜελέτες",
            "001 D / 200 #1$1Bêta$bUn",
            f"001 C / 225 ##$aΣειρά / {PERSON}",
        )
    )
    labels = [str(result.graph.value(result.concept(name), SKOS.prefLabel)) for name in "ABCD"]
    assert labels == ["Βιβλιοθήκη ιστορίας", "Σειρά. Μελέτες", "Alpha", "Bêta, Un"]
    assert [result.graph.value(result.entity(n), RDF.type) for n in "AC"] == [LRM.E1, LRM.E7]
    (finding,) = result.findings
    assert finding.code == "local-heading-tag" and "225 is the heading of 2 rec" in finding.message
    assert result.conversion.unmapped == {"225": 1}


def test_a_drafted_date_word_and_a_drafted_tag_take_effect(tmp_path):
    text = records(f"001 P / {PERSON}$fzm. 1920", "001 Q / 200 #1$aB$fd. 1930", "001 S / 225 ##$aS")
    (dump := tmp_path / "dump.txt").write_text(text + "\n", "utf-8")
    assert unimarc2rdf.draft_mappings(dump, into=tmp_path) == {"code-lists.csv": 1, "fields.csv": 1}
    for name, answer in (
        ("code-lists", {"value": "died"}),
        ("fields", {"role": "heading", "kind": "31"}),
    ):
        path = tmp_path / "own" / f"{name}.csv"
        (row,) = csv.DictReader(path.read_text("utf-16").splitlines(), delimiter="\t")
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([row, (row | answer).values()])
    result = Converted(dump, mappings=tmp_path)
    assert [str(result.graph.value(result.entity(n), SCHEMA.deathDate)) for n in "PQ"] == [
        "1920",
        "1930",
    ]
    assert (result.entity("S"), RDF.type, LRM.E2) in result.graph and result.codes == []


def test_the_greek_headings_have_labels_and_possible_lives(shared, tmp_path):
    """The expected dates are read from the labels by patterns that know only the plainest forms."""
    graph = tmp_path / "graph.nt"
    unimarc2rdf.convert(shared / "data" / "nlg-headings.mrc.gz", graph, base=BASE)
    text = graph.read_text("utf-8")

    def values(name):
        return dict(re.findall(rf'^<([^>]+)> <[^>]+[/#]{name}> ["<](.+?)[">]\S* \.$', text, re.M))

    assert values("identifier").keys() <= values("prefLabel").keys()
    births, deaths = values("birthDate"), values("deathDate")
    lives = [(births[each][:4], deaths[each][:4]) for each in births.keys() & deaths.keys()]
    assert all(0 <= int(end) - int(start) <= 125 for start, end in lives if start.isdecimal())
    persons = {each for each, name in values("type").items() if name == str(LRM.E7)}
    labels = {each: label for each, label in values("label").items() if each in persons}
    plain = [
        each for each in labels if re.search(r"[( ](\d{4}-|[γθ]\. ?\d{4})[^()]*\)$", labels[each])
    ]
    read = [each for each in plain if each in births or each in deaths]
    assert len(plain) > 6_000 and len(read) >= 0.99 * len(plain)


@pytest.mark.parametrize(("base", "codes"), [("a/../b/", ["base-with-dots"]), ("a../.b/", [])])
def test_a_base_with_dot_segments_is_reported(base, codes):
    assert (
        converted(records("001 A / 250 ##$aA"), base=f"https://example.org/{base}").codes == codes
    )
