"""Coded data becomes attributes. The values follow real records and the format's examples."""

import csv
import re
from pathlib import Path

import pyoxigraph
import pytest
from rdflib import Literal, URIRef
from rdflib.namespace import XSD

import unimarc2rdf
from converting import BASE, EXAMPLE, converted, records
from unimarc2rdf._rdf.namespaces import abbreviate

TABLE = EXAMPLE.parents[1] / "mappings" / "coded-data.csv"
PERSON, BODY, PLACE = "200 #0$aA", "210 02$aA", "215 ##$aA"
WORK, EXPRESSION, TOPIC = "231 ##$aA", "232 ##$aA", "250 ##$aA"
LANGUAGE = "http://id.loc.gov/vocabulary/iso639-2/"
COUNTRY = "http://publications.europa.eu/resource/authority/country/"
EDTF = "^^<http://id.loc.gov/datatypes/edtf/EDTF>"
SYSTEM = f"^^<{BASE}classification/"
POINT = "123 ##$dw0000822$ew0000822$fn0492924$gn0492924"

# The heading, the field, and all that it adds to the graph.
CASES = [
    (PERSON, "101 ##$ager$afra", f"lrmer:E6A3 <{LANGUAGE}fre> | lrmer:E6A3 <{LANGUAGE}ger>"),
    (EXPRESSION, "101 1#$afre$ceng", f"lrmer:E3A6 <{LANGUAGE}fre>"),
    (WORK, "101 0#$aeng", f"dcterms:language <{LANGUAGE}eng>"),
    (TOPIC, "101 ##$afre", ""),
    (PERSON, "101 ##$aund", ""),
    (PERSON, "102 ##$aGB", f"schema:nationality <{COUNTRY}GBR>"),
    (PERSON, "102 ##$asvn", f"schema:nationality <{COUNTRY}SVN>"),
    (PERSON, "102 ##$aXX", ""),
    (BODY, "102 ##$aUS", f"schema:location <{COUNTRY}USA>"),
    (WORK, "102 ##$aDE", f"schema:countryOfOrigin <{COUNTRY}DEU>"),
    (PLACE, "102 ##$aRO", f"schema:geoIntersects <{COUNTRY}ROU>"),
    (
        PERSON,
        "103 ##$a 18741211  19480913",
        'schema:birthDate "1874-12-11"^^xsd:date | schema:deathDate "1948-09-13"^^xsd:date',
    ),
    (
        PERSON,
        "103 ##$a 1891 1967",
        'schema:birthDate "1891"^^xsd:gYear | schema:deathDate "1967"^^xsd:gYear',
    ),
    (PERSON, "103 ##$a           1967", 'schema:deathDate "1967"^^xsd:gYear'),
    (PERSON, "103 ##$a 199908", 'schema:birthDate "1999-08"^^xsd:gYearMonth'),
    (PERSON, "103 ##$a 19..      ....", f'schema:birthDate "19XX"{EDTF}'),
    (
        PERSON,
        "103 ##$a 1430    ? 1476    ?",
        f'schema:birthDate "1430?"{EDTF} | schema:deathDate "1476?"{EDTF}',
    ),
    (PERSON, "103 ##$b 18XX     ", f'schema:deathDate "18XX"{EDTF}'),
    (
        PERSON,
        "103 ##$a-0100     -00440315",
        'schema:birthDate "-0100" | schema:deathDate "-0044-03-15"',
    ),
    (PERSON, "103 ##$a 1850..12", f'schema:birthDate "1850-XX-12"{EDTF}'),
    (
        BODY,
        "103 ##$a 1895      1938",
        'schema:dissolutionDate "1938"^^xsd:gYear | schema:foundingDate "1895"^^xsd:gYear',
    ),
    (BODY, "104 ##$b#1958#####", 'schema:dissolutionDate "1958"^^xsd:gYear'),
    (
        WORK,
        "103 ##$a 1850      1852",
        f'dcterms:date "1850/1852"{EDTF}',
    ),
    (
        WORK,
        "104 ##$ad2011     $bd2012",
        f'dcterms:date "2011/2012"{EDTF}',
    ),
    ("200 #0$aA$cpersonnage fictif", "103 ##$a 1854", ""),
    (PERSON, "120 ##$aa", ""),
    (
        PLACE,
        POINT,
        'schema:latitude "49.49"^^xsd:decimal | schema:longitude "-0.13944"^^xsd:decimal',
    ),
    (
        PLACE,
        "123 ##$de0020000$ee0033000$fn0490000$gs0010000",
        'lrmer:E10A2 "northlimit=49; eastlimit=3.5; southlimit=-1; westlimit=2"^^dcterms:Box',
    ),
    (WORK, "140 ##$ate$bv$2UM/B105pos4-7", 'lrmer:E2A1 "textual work"@en'),
    (
        PERSON,
        "301 ##$aDublin$bLondres / 801 #0$bFR-751131015",
        'schema:birthPlace "Dublin" | schema:deathPlace "Londres"',
    ),
    (PERSON, "301 ##$aDublin", ""),
    (
        PERSON,
        "640 1#$aFR$f#18030724#",
        f'schema:birthDate "1803-07-24"^^xsd:date | schema:birthPlace <{COUNTRY}FRA>',
    ),
    (
        PERSON,
        "640 2#$aCH$f#1869#####",
        f'schema:deathDate "1869"^^xsd:gYear | schema:deathPlace <{COUNTRY}CHE>',
    ),
    (BODY, "640 1#$aFR$f#19461128#", 'schema:foundingDate "1946-11-28"^^xsd:date'),
    (BODY, "640 2#$aFR$f#19581208#", 'schema:dissolutionDate "1958-12-08"^^xsd:date'),
    (
        WORK,
        "640 5#$f#192108###$i#192110###",
        f'dcterms:created "1921-08/1921-10"{EDTF}',
    ),
    (WORK, "640 6#$f#1938#####$i#1939#####", f'dcterms:issued "1938/1939"{EDTF}'),
    (WORK, "640 0#$0Date de copyright$f#1992#####", 'dcterms:dateCopyrighted "1992"^^xsd:gYear'),
    (WORK, "640 5#$0Date de révision$f#1927#####", 'dcterms:modified "1927"^^xsd:gYear'),
    (WORK, "640 5#$0Esquisses$f#1920#####$i#1921#####", f'dcterms:date "1920/1921"{EDTF}'),
    (WORK, "640 0#$0Événement à l’origine de l’œuvre$f#1462#####", ""),
    (TOPIC, "675 ##$a82-34", f'dcterms:subject "82-34"{SYSTEM}udc>'),
    (TOPIC, "676 ##$a823.8 (critique)$v23", f'dcterms:subject "823.8"{SYSTEM}ddc>'),
    (TOPIC, "676 ##$a820$b829", ""),
    (TOPIC, "680 ##$aPN1995.9", f'dcterms:subject "PN1995.9"{SYSTEM}lcc>'),
    (TOPIC, "686 ##$a780$cMusique", ""),
    (TOPIC, "686 ##$a912$cGéographie$2Local", f'dcterms:subject "912"{SYSTEM}local>'),
    (WORK, "050 ##$a0A9-2002-12B4A105-7", 'schema:identifier "0A9-2002-12B4A105-7"'),
    (WORK, "051 ##$aT-034.524.680-1", 'schema:iswcCode "T-034.524.680-1"'),
    (EXPRESSION, "061 ##$aFR-Z03-91-01231", 'schema:isrcCode "FR-Z03-91-01231"'),
    (
        WORK,
        "052 ##$a0000-0004-7CA4-0000-R-0000-0000-U",
        "owl:sameAs <urn:isan:0000-0004-7CA4-0000-R>",
    ),
    (
        PERSON,
        "017 70$a0000-0002-1825-0097$2ORCID",
        "owl:sameAs <https://orcid.org/0000-0002-1825-0097>",
    ),
    (
        PERSON,
        "856 ##$uhttps://orcid.org/0000-0001-5109-3700",
        "owl:sameAs <https://orcid.org/0000-0001-5109-3700>",
    ),
    (
        PERSON,
        "035 ##$a(ISNI)0000 0001 2122 2356",
        "owl:sameAs <https://isni.org/isni/0000000121222356>",
    ),
    (
        PERSON,
        "856 ##$uhttps://isni.org/isni/0000000121686185",
        "owl:sameAs <https://isni.org/isni/0000000121686185>",
    ),
    (WORK, "035 ##$aQ20726020$2WIKIDATA", "owl:sameAs <http://www.wikidata.org/entity/Q20726020>"),
    (
        PERSON,
        "856 ##$uhttps://www.wikidata.org/wiki/Q36184",
        "owl:sameAs <http://www.wikidata.org/entity/Q36184>",
    ),
    (
        PLACE,
        "035 ##$ahttp://viaf.org/viaf/173145240$2VIAF",
        "owl:sameAs <http://viaf.org/viaf/173145240>",
    ),
    (PERSON, "035 ##$a(VIAF)6932604", "owl:sameAs <http://viaf.org/viaf/6932604>"),
    (
        PERSON,
        "856 ##$uhttps://viaf.org/viaf/68539079/#Maddin",
        "owl:sameAs <http://viaf.org/viaf/68539079>",
    ),
    (
        WORK,
        "856 ##$uhttps://viaf.org/viaf/68539079/#Maddin",
        "rdfs:seeAlso <http://viaf.org/viaf/68539079>",
    ),
    (
        PLACE,
        "035 ##$aFRBNF119385408",
        "skos:exactMatch <http://data.bnf.fr/ark:/12148/cb119385401>",
    ),
    (TOPIC, "035 ##$a03202066X$2SUDOC", "skos:exactMatch <http://www.idref.fr/03202066X/id>"),
    (PERSON, "035 ##$a12345$2local", ""),
    (PERSON, "856 ##$uhttp://imdb.com/name/nm1", "rdfs:seeAlso <http://imdb.com/name/nm1>"),
    (TOPIC, "033 ##$ahttp://x.org/eau.html", "rdfs:seeAlso <http://x.org/eau.html>"),
    (PERSON, "200 #1$aStoker$bBram", 'schema:familyName "Stoker" | schema:givenName "Bram"'),
    (
        PERSON,
        "200 ##$aHugo,$bVictor,$f1802-1885",
        'schema:familyName "Hugo" | schema:givenName "Victor"',
    ),
    (
        PERSON,
        "200 #1$aLuther$bM.$g(Martin)",
        'schema:familyName "Luther" | schema:givenName "Martin"',
    ),
    (BODY, "150 ##$af$bc9", 'lrmer:E1A1 "intergovernmental body"@en'),
    ("230 ##$aA", "230 ##$aA$nFilm", 'lrmer:E2A1 "Film" | schema:genre "film"@en'),
    ("230 ##$aA", "230 ##$aA$nversion de 1920", ""),
    ("230 ##$aA", "230 ##$aA$lопера", 'lrmer:E2A1 "опера" | schema:genre "opera"@en'),
    (WORK, "231 ##$aA$cromanzo", 'lrmer:E2A1 "romanzo" | schema:genre "novel"@en'),
    (
        "210 02$aOpéra de Lille",
        "856 ##$uhttps://www.opera-lille.fr/",
        "foaf:homepage <https://www.opera-lille.fr/>",
    ),
    (
        "210 02$aOpéra de Lille",
        "856 ##$uhttps://www.lille.fr/",
        "rdfs:seeAlso <https://www.lille.fr/>",
    ),
    (BODY, "856 ##$uhttps://x.org/a.html$zSito ufficiale", "foaf:homepage <https://x.org/a.html>"),
    (PERSON, "200 ##$aVlad$dIII", ""),
    (PERSON, "200 #1$aRossi, Mario <1900- >", 'schema:familyName "Rossi"'),
    (PERSON, "103 ##$b9999", ""),
    (
        PERSON,
        "856 ##$uhttp://viaf.org/viaf/1 / 856 ##$uhttp://viaf.org/viaf/2",
        "rdfs:seeAlso <http://viaf.org/viaf/1> | rdfs:seeAlso <http://viaf.org/viaf/2>",
    ),
]

EXPECTED = ("skos-shared-preferred-label", "class-by-qualifier")


def own_lines(path):
    """Return the properties and values of each record's concept and entity, as Turtle-like text."""
    found = {}
    for triple in pyoxigraph.parse(path=path):
        name = triple.subject.value.removeprefix(BASE).removesuffix("#entity")
        line = re.sub("<(.*?)>", short, f"{triple.predicate} {triple.object}")
        found.setdefault(name, set()).add(line)
    return found


def short(iri):
    return iri[0] if abbreviate(iri[1]) == iri[1] else abbreviate(iri[1])


@pytest.fixture(scope="module")
def added(tmp_path_factory):
    """Return the triples that each case's field adds to a record that has only the heading."""
    folder = tmp_path_factory.mktemp("coded")

    def lines(name, with_fields):
        cases = (
            f"001 R{n} / {heading}" + (f" / {field}" if with_fields else "")
            for n, (heading, field, _) in enumerate(CASES)
        )
        (folder / name).write_text(records(*cases) + "\n", "utf-8")
        done = unimarc2rdf.convert(folder / name, folder / "out.ttl", base=BASE, validate=True)
        assert [f for f in done.findings if f.code not in EXPECTED] == []
        return own_lines(folder / "out.ttl")

    plain, full = lines("plain", False), lines("full", True)
    return [
        sorted(
            line
            for line in full[f"R{n}"] - plain[f"R{n}"]
            if not re.match("skos:altLabel|year:", line)
        )
        for n in range(len(CASES))
    ]


@pytest.mark.parametrize("number", range(len(CASES)), ids=[case[1] for case in CASES])
def test_a_field_adds(added, number):
    assert " | ".join(added[number]) == CASES[number][2]


def test_every_row_has_its_case():
    with TABLE.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["on"] == "yes"]
    for row in rows:
        assert any(
            field[:3] in row["tags"] and f"${row['code'][0]}" in field and row["property"] in said
            for _, field, said in CASES
        ), row


def test_a_value_that_is_not_valid_is_a_finding_and_no_triple():
    fields = [
        "101 ##$azzq",
        "102 ##$aQQ",
        "103 ##$a 19000229",
        "103 ##$avers 1900",
        "676 ##$aRoman",
    ]
    place = "215 ##$aB / 123 ##$dw0009922$ew0009922$fn0492924$gn0492924"
    orcid = "017 ##$a0000-0002-1825-0098$2orcid"
    faulty = converted(
        records(f"001 A / {PERSON} / {' / '.join(fields)} / {orcid}", f"001 B / {place}")
    )
    assert set(faulty.graph) == set(
        converted(records(f"001 A / {PERSON}", "001 B / 215 ##$aB")).graph
    )
    assert [f.field for f in faulty.findings] == [*fields, orcid, place[12:]]
    assert faulty.codes == ["invalid-value"] * 6 + ["wrong-check-character"]


def test_a_value_whose_conditions_do_not_hold_is_counted():
    text = records(f"001 A / {TOPIC} / 101 ##$afre / 120 ##$aa / 856 ##$ux.org")
    assert converted(text).conversion.unmapped == {"101 $a": 1, "120": 1, "856 $u": 1}


def test_gender_is_off_until_its_row_is_turned_on(tmp_path):
    table = TABLE.read_text("utf-8").replace("120,a,Gender,no", "120,a,Gender,yes")
    (tmp_path / "coded-data.csv").write_text(table, "utf-8")
    text = records(*(f"001 {code} / 120 ##$a{code}a / {PERSON}" for code in "abu"))
    result, gender = converted(text, mappings=tmp_path), URIRef("http://schema.org/gender")
    found = [result.values(result.entity(code), gender) for code in "abu"]
    assert (found, result.codes) == ([["schema:Female"], ["schema:Male"], []], [])


LOCAL = """tags,code,name,about,property,positions,list,datatype,iri,indicator_1,class,agency
990,a,Shelf,concept,https://lib.example/shelf,0-1,,integer,,,,
990,a,Audience,entity,dcterms:audience,2,audience,,https://lib.example/audience/{value},1,Work,
990,a,Only BnF's,entity,dcterms:audience,2,audience,,,,,bnf
"""


def test_a_local_coded_field_needs_only_the_tables(tmp_path, cli):
    (tmp_path / "coded-data.csv").write_text(LOCAL)
    (tmp_path / "code-lists.csv").write_text("list,codes,value\naudience,j,young readers\n")
    text = records(f"001 A / {WORK} / 990 1#$a07j", f"001 B / {WORK} / 990 0#$a08j")
    result = converted(text, mappings=tmp_path)
    shelf, audience = (
        URIRef("https://lib.example/shelf"),
        URIRef("http://purl.org/dc/terms/audience"),
    )
    assert result.graph.value(result.concept("A"), shelf) == Literal("7", datatype=XSD.integer)
    assert list(result.graph.subject_objects(audience)) == [
        (result.entity("A"), URIRef("https://lib.example/audience/young%20readers"))
    ]
    done = cli("explain", "-", "--id", "A", "--mappings", tmp_path, input=text + "\n")
    assert "coded-data.csv row 3" in done.stdout


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [
        ("0-1", "1-0", "positions"),
        ("integer", "number", "datatype"),
        ("2,audience", "2,readers", "list"),
        ("{value}", "{code}", "iri"),
        ("dcterms:audience", "lrmer:E6A3", "class"),
        (",bnf", ",bn", "agency"),
    ],
)
def test_a_faulty_row_names_its_column(tmp_path, old, new, column):
    (tmp_path / "coded-data.csv").write_text(LOCAL.replace(old, new, 1))
    (tmp_path / "code-lists.csv").write_text("list,codes,value\naudience,j,young readers\n")
    with pytest.raises(
        unimarc2rdf.MappingError, match=rf"coded-data\.csv, row \d, column {column}"
    ):
        unimarc2rdf.check_mappings(Path(tmp_path))
