"""Access points become labels with language tags."""

import hashlib
import unicodedata

import pytest
from rdflib.namespace import RDF, RDFS, SKOS

from converting import converted, records

HEADINGS = [
    ("231 ##$a≠NSB≠Le ≠NSE≠Monde$eParis$d1944", "Le Monde (Paris ; 1944)", "E2"),
    ("231 ##$aBible$hI$iGenèse$cextraits", "Bible. I. Genèse (extraits)", "E2"),
    ("231 ##$aQuo vadis ?$iSuite.$iFin", "Quo vadis ? Suite. Fin", "E2"),
    ("231 ##$aKim$c(film$d1950)", "Kim (film ; 1950)", "E2"),
    ("231 ##$tKim$c(film)", "Kim (film)", "E2"),
    ("231 ##$a\x98 La \x9c  nuit\u200e\t$k \u202c", "La nuit", "E2"),
    ("231 ##$a<<Il >>gattopardo", "Il gattopardo", "E2"),
    ('231 ##$a"A" \\ B <b>', '"A" \\ B <b>', "E2"),
    ("231 ##$aKim$xCritique", "Kim -- Critique", "E1"),
    ("230 ##$aKoran$xReadings$yIran$z20e siècle", "Koran -- Readings -- Iran -- 20e siècle", "E1"),
    ("230 ##$aSonates$rpiano$sop. 27", "Sonates. piano. op. 27", "E2"),
    ("230 ##$aBible$mlatin", "Bible (latin)", "E1"),
    ("232 ##$aKim$mfrançais$o1902", "Kim (français ; 1902)", "E3"),
    ("240 ##$aSaylor$bMaurice$f1957-$tSnark", "Saylor, Maurice (1957-). Snark", "E2"),
    ("241 ##$aPalma, P.$aVezyroglou, D.$tNosferatu", "Palma, P. ; Vezyroglou, D. Nosferatu", "E2"),
    (
        "240 ##$12001#$aHugo$bVictor$f1802-1885$1230##$aOdes$h2",
        "Hugo, Victor (1802-1885). Odes. 2",
        "E2",
    ),
    (
        "240 ##$121002$aFrance$bSénat$1230##$aRèglement$manglais",
        "France. Sénat. Règlement (anglais)",
        "E1",
    ),
    ("200 #1$aHugo,$bVictor,$f1802-1885$9local", "Hugo, Victor (1802-1885)", "E7"),
    ("200 #1$aمحفوظ،$bنجيب$f(1911-2006).", "محفوظ، نجيب (1911-2006)", "E7"),
    ("200 #1$aAlighieri$b, Dante$f <1265-1321>", "Alighieri, Dante (1265-1321)", "E7"),
    ("200 #0$aLouis$dXIV$croi de France", "Louis XIV (roi de France)", "E7"),
    ("210 02$aFrance$bSénat", "France. Sénat", "E8"),
    ("215 ##$aLe Havre (Seine-Maritime)", "Le Havre (Seine-Maritime)", "E10"),
    ("220 ##$aВоронцовы$срод", "Воронцовы (род)", "E8"),
    ("250 ##$a" + unicodedata.normalize("NFD", "Ποίηση"), "Ποίηση", "E1"),
    ("250 ##$aمی\u200cخواهم", "می\u200cخواهم", "E1"),
    ("250 ##$a@ (typographie)", "@ (typographie)", "E1"),
    ("230 ##$a<<Le>> feu", "Le feu", "E2"),
    ("230 ##$a¬Der¬ Prozess", "Der Prozess", "E2"),
    ("230 ##$a{NSB}The {NSE}trial", "The trial", "E2"),
    ("200 #1$aKleist$bHeinrich <<von>>", "Kleist, Heinrich von", "E7"),
    ("231 ##$aTrio$r-$s-$s-", "Trio", "E2"),
    ("200 #1$aRossi$b, Ugo$c <pittore$f ; 1901-1950>", "Rossi, Ugo (pittore ; 1901-1950)", "E7"),
    ("200 #0$aBède$f0673-0735$csaint", "Bède (saint ; 0673-0735)", "E7"),
    ("200 #1$aMore$bThomas$f1478-1535$csaint", "More, Thomas (1478-1535 ; saint)", "E7"),
    ("200 #1$aPrévost$f1697-1763$cabbé", "Prévost (1697-1763 ; abbé)", "E7"),
    ("280 ##$aFilms$jCatalogues", "Films -- Catalogues", "E1"),
]


@pytest.fixture(scope="module")
def headings():
    return converted(records(*(f"001 R{n} / {case[0]}" for n, case in enumerate(HEADINGS))))


@pytest.mark.parametrize("number", range(len(HEADINGS)), ids=[case[1] for case in HEADINGS])
def test_a_heading_gives_a_label_and_a_class(headings, number):
    _, label, lrm_class = HEADINGS[number]
    concept, entity = headings.concept(f"R{number}"), headings.entity(f"R{number}")
    assert str(headings.graph.value(concept, SKOS.prefLabel)) == label
    assert str(headings.graph.value(entity, RDFS.label)) == label
    assert headings.values(entity, RDF.type) == [f"lrmer:{lrm_class}"]


def test_an_embedded_link_is_the_same_as_a_standard_one():
    embedded = "540 ##$5z$1001B$12001#$3P$aHugo$bVictor$1230##$aOdes"
    one, other = (
        converted(records(f"001 A / 250 ##$aA / {field}"))
        for field in (embedded, "540 ##$5z$3B$aHugo, Victor$tOdes")
    )
    assert set(one.graph) == set(other.graph)


LANGUAGES = [
    ("", "$8freger", "de"),
    ("", "$8fre   ", "fr"),
    ("", "$8fre###r", "fr"),
    ("", "$8chi|||", "zh"),
    ("", "$8freund", "fr"),
    ("", "$7ba0yba0a$8fresan", "sa-Latn"),
    ("", "$7ca0yba0y$8ruseng", "en"),
    ("", "$7ba$8rusrus", "ru-Latn"),
    ("20240101aitay50      ba0", "", "it"),
    ("20240101aitay50 ba0", "$8|||grc", "grc"),
    ("20121025              pory50", "", "pt"),
    ("20200101afre50", "", "fr"),
    ("20121025 pory50", "", "pt"),
    ("202210133afrey50      ba0", "", "fr"),
    ("20240101a|||y50", "", "sv"),
    ("", "", "sv"),
]


@pytest.fixture(scope="module")
def languages():
    lines = (
        f"001 R{n} / {f'100 ##$a{general} / ' * bool(general)}250 ##{controls}$aTerm"
        for n, (general, controls, _) in enumerate(LANGUAGES)
    )
    return converted(records(*lines), language="swe")


@pytest.mark.parametrize("number", range(len(LANGUAGES)), ids=map(str, LANGUAGES))
def test_the_language_tag(languages, number):
    label = languages.graph.value(languages.concept(f"R{number}"), SKOS.prefLabel)
    assert label.language.lower() == LANGUAGES[number][2].lower()


def test_a_script_code_that_the_text_contradicts_is_ignored():
    result = converted(records("001 A / 250 ##$7ba0yba0y$8frerus$aМосква"))
    assert result.values(result.concept("A"), SKOS.prefLabel) == ['"Москва"@ru']


def test_an_unknown_language_is_reported_and_ignored():
    result = converted(records("001 A / 250 ##$8frezzq$aA"))
    assert result.values(result.concept("A"), SKOS.prefLabel) == ['"A"@fr']
    assert result.codes == ["unknown-language"]


def test_each_label_has_one_role_and_each_language_one_preferred_label():
    result = converted(
        """
        001 A
        100 ##$a20240101afrey50
        450 ##$aChats
        450 ##$8freeng$aCats
        450 ##$5z0$aChas
        450 ##$aMinets
        250 ##$aChats
        250 ##$aFelis catus
        750 ##$8engeng$aCats
        750 ##$8engeng$aHouse cats
        750 ##$aKatzen
        """
    )
    concept = result.concept("A")
    assert result.values(concept, SKOS.prefLabel) == ['"Cats"@en', '"Chats"@fr']
    assert result.values(concept, SKOS.hiddenLabel) == ['"Chas"@fr']
    assert result.values(concept, SKOS.altLabel) == [
        '"Felis catus"@fr',
        '"House cats"@en',
        '"Katzen"',
        '"Minets"@fr',
    ]


# The record's language, its fields, and the preferred labels.
TAGGED = [
    ("fre", "200 #1$7ba0yea0y$a王$b維", ['"王, 維"@und-Hani']),
    ("fre", "200 #1$8frefre$aТолстой", ['"Толстой"@und-Cyrl']),
    ("rus", "210 02$aIBM", ['"IBM"@ru']),
    ("rus", "200 #0$7ba$aПётр$dI", ['"Пётр I"@ru']),
    ("fre", "250 ##$aα-tocophérol", ['"α-tocophérol"@fr']),
    ("fre", "231 ##$8freeng$aJaws", ['"Jaws"@en', '"Jaws"@fr']),
    ("fre", "231 ##$8freeng$aJaws / 431 ##$aJaws", ['"Jaws"@en', '"Jaws"@fr']),
    ("fre", "231 ##$8freeng$aJaws / 731 ##$8frefre$aDents", ['"Dents"@fr', '"Jaws"@en']),
    ("fre", "231 ##$8frerus$aМать", ['"Мать"@ru']),
    ("srp", "250 ##$aСнег / 750 ##$7ba$aSneg", ['"Sneg"@sr-Latn', '"Снег"@sr']),
    ("rus", "200 #1$aЧехов / 700 #1$7ba$aČehov", ['"Čehov"@und-Latn', '"Чехов"@ru']),
]


def test_a_language_tag_is_true_and_the_heading_serves_the_language_of_cataloguing():
    lines = (f"001 R{n} / 100 ##$a20240101a{c[0]}y50 / {c[1]}" for n, c in enumerate(TAGGED))
    result = converted(records(*lines), validate=True)
    for number, (_, fields, labels) in enumerate(TAGGED):
        found = result.values(result.concept(f"R{number}"), SKOS.prefLabel)
        assert sorted(map(str.lower, found)) == sorted(map(str.lower, labels)), fields
    assert result.conversion.validation.conforms


def test_a_tidied_label_keeps_the_iri_of_its_entered_form():
    entered = {
        "500 #0$aBède$f0673-0735$csaint": ("Bède (saint ; 0673-0735)", "00 bède(0673-0735;saint)"),
        "531 ##$aTrio$r-$s-": ("Trio", "31 trio.-.-"),
        "530 ##$a<<Le>> feu": ("Le feu", "30 <<le>>feu"),
        "500 #1$aDe_Sica": ("De Sica", "00 de_sica"),
        "531 ##$aIl *fuoco": ("Il fuoco", "31 il*fuoco"),
    }
    result = converted(records(f"001 A / 250 ##$aA / {' / '.join(entered)} / 801 #0$bICCU"))
    for label, key in entered.values():
        digest = hashlib.sha256(key.encode()).hexdigest()[:20]
        assert result.concept(f"={label}") == result.concept(f"heading/{digest}")
