"""addresses.csv normalizes every URI, and classes it as a thing, a concept or a web page."""

import hashlib
import random

import pytest
from rdflib import URIRef
from rdflib.namespace import OWL, RDF, RDFS, SKOS

from converting import BASE, Cases, converted, records
from unimarc2rdf._mapping.tables import load_tables

# Each entry: what the URI identifies, an LRM class, the normalized URI, and then its pasted forms.
SPELLINGS = """
thing E7 http://www.wikidata.org/entity/Q42
    www.wikidata.org/wiki/Q42 m.wikidata.org/wiki/Q42 wikidata.org/wiki/q42?uselang=fr
    www.wikidata.org/wiki/Special:EntityData/Q42.json www.wikidata.org/w/index.php?title=Q42&oldid=7
thing E7 http://viaf.org/viaf/113230702
    viaf.org/viaf/113230702/#Adams,_Douglas viaf.org/fr/viaf/113230702 www.viaf.org/113230702/
thing E7 https://isni.org/isni/0000000122764261
    isni.org/0000000122764261 www.isni.org/isni/0000%200001%202276%204261
thing E7 https://orcid.org/0000-0002-1694-233X
    orcid.org/0000-0002-1694-233x orcid.org/0000-0002-1694-233X/print?lang=it
thing E10 https://sws.geonames.org/2988507/
    www.geonames.org/2988507/paris.html sws.geonames.org/2988507/about.rdf geonames.org/2988507
thing E7 http://id.loc.gov/rwo/agents/n80076765
    id.loc.gov/rwo/agents/n80076765.html
thing E7 https://d-nb.info/gnd/11850039X
    d-nb.info/gnd/11850039x/about/html lobid.org/gnd/11850039X explore.gnd.network/gnd/11850039X
    portal.dnb.de/opac.htm?method=simpleSearch&cqlMode=true&query=nid%3D11850039X
thing E7 http://data.bnf.fr/ark:/12148/cb11447253n#about
    data.bnf.fr/fr/ark:/12148/cb11447253n#foaf:Person
thing E10 http://vocab.getty.edu/tgn/7008038-place
    vocab.getty.edu/tgn/7008038-place
concept E1 http://id.loc.gov/authorities/subjects/sh85145447
    id.loc.gov/authorities/subjects/sh85145447.html id.loc.gov/authorities/sh85145447#concept
    lccn.loc.gov/sh85145447
concept E7 http://id.loc.gov/authorities/names/no98007589
    id.loc.gov/authorities/names/no98007589.skos.rdf lccn.loc.gov/no98007589
concept E1 https://d-nb.info/gnd/4064689-0
    d-nb.info/gnd/4064689-0 lobid.org/gnd/4064689-0.json
concept E1 http://data.bnf.fr/ark:/12148/cb11937299m
    catalogue.bnf.fr/ark:/12148/cb11937299m.public data.bnf.fr/en/ark:/12148/cb11937299m
    data.bnf.fr/fr/11937299/conventions_collectives/ ark.bnf.fr/ark%3A%2F12148%2Fcb11937299m
concept E1 http://www.idref.fr/02731667X/id
    www.idref.fr/02731667X idref.fr/02731667x/id www.idref.fr/02731667X.rdf
concept E1 http://vocab.getty.edu/aat/300011772
    vocab.getty.edu/page/aat/300011772 www.getty.edu/vow/AATFullDisplay?find=&subjectid=300011772
concept E7 http://vocab.getty.edu/ulan/500115493
    vocab.getty.edu/page/ulan/500115493
thing E7 http://www.idref.fr/026812304/id
    www.idref.fr/026812304 idref.fr/026812304/id
thing E7 http://fr.dbpedia.org/resource/Victor_Hugo
    fr.dbpedia.org/page/Victor_Hugo
concept E1 http://id.worldcat.org/fast/955369
    id.worldcat.org/fast/00955369 id.worldcat.org/fast/fst00955369/ id.worldcat.org/fast/955369.rdf
concept E1 http://id.loc.gov/authorities/classification/QL737.N3
    id.loc.gov/authorities/classification/QL737.N3.html
page E2 https://fr.wikipedia.org/wiki/Bêta_(roman)
    fr.m.wikipedia.org/wiki/B%C3%AAta_(roman) FR.wikipedia.org/wiki/Bêta%20%28roman%29#Résumé
"""
ROWS = []
for line in SPELLINGS.strip().splitlines():
    if line.startswith(" "):
        ROWS[-1][3].extend(s + each for each in line.split() for s in ("", "http://", "https://"))
    else:
        ROWS.append((*line.split(), []))
TAGS = {"E1": "50", "E2": "31", "E7": "00", "E10": "15"}


def read(text, lrm_class="E1"):
    return load_tables().addresses.read(text, lrm_class)


@pytest.mark.parametrize(("names", "lrm_class", "iri", "spellings"), ROWS, ids=[r[2] for r in ROWS])
def test_every_form_of_an_address_is_normalized_to_one_iri(names, lrm_class, iri, spellings):
    for text in (iri, f"<{iri}>", f" {iri} ", *spellings):
        found = read(text, lrm_class)
        assert (found.iri, found.names, found.is_mistyped) == (iri, names, False), text


@pytest.mark.parametrize(
    "text",
    [
        "https://www.wikidata.org/wiki/Property:P31",
        "https://viaf.org/viaf/search?query=Hugo",
        "https://id.loc.gov/authorities/subjects/label/Water",
        "https://gallica.bnf.fr/ark:/12148/bpt6k5619759j",
        "https://www.imdb.com/title/tt0013442/",
        "https://commons.wikimedia.org/wiki/Category:Nosferatu",
        "https://example.org/auteurs/hugo.html",
        "https://example.org/notice?id=7",
        "https://example.org/wiki/Hugo",
        "https://example.org/",
    ],
)
def test_a_web_page_is_not_taken_for_a_thing(text):
    assert (read(text).iri, read(text).names in ("page", "site")) == (text, True)


@pytest.mark.parametrize("seed", range(3))
def test_the_graph_is_the_same_whichever_form_of_an_address_is_entered(seed):
    """Each address is tried in a link with a `$3`, in links without one, and in a target's 033."""

    def graph(choose):
        lines = []
        for n, (_, lrm_class, iri, spellings) in enumerate(ROWS):
            kind, (a, b) = TAGS[lrm_class], (choose([iri, *spellings]) for _ in "ab")
            own, link = f"001 A{n} / 250 ##$aA{n}", f"5{kind} ##$aB{n}$R"
            lines += [
                [f"{own} / {link}{a}$3X{n}"],
                [f"{own} / {link}{a}", f"001 C{n} / 250 ##$aC{n} / {link}{b}"],
                [f"{own} / {link}{a}", f"001 D{n} / 033 ##$a{b} / 2{kind} ##$aD{n}"],
            ][(n + seed) % 3]
        result = converted(records(*lines))
        return set(result.graph), result.codes

    assert graph(random.Random(seed).choice) == graph(lambda spellings: spellings[0])


def test_a_page_form_finds_the_record_that_has_the_same_item():
    page = "https://www.wikidata.org/wiki/Q1"
    result = converted(
        records(
            f"001 P / 200 #1$aAlpha$bUn / 033 ##$a{page}",
            f"001 W / 231 ##$aAlfa / 501 #1$aAlpha$bU.$R{page}",
            "001 T / 250 ##$aEau / 033 ##$ahttp://id.loc.gov/authorities/subjects/sh1.html",
            "001 FRBNF119372994 / 250 ##$aPactes",
            "001 U / 250 ##$aU / 550 ##$5g$aWater$Rhttps://lccn.loc.gov/sh1",
            "001 V / 250 ##$aV / 550 ##$5g$aAccords$Rcatalogue.bnf.fr/ark:/12148/cb11937299m",
            "001 X / 250 ##$aX / 550 ##$5g$aEau$3https://id.loc.gov/authorities/subjects/sh1",
        ),
        profile="generic",
    )
    assert result.lrm("W", "P") == ["R5"]
    assert result.values(result.entity("P"), OWL.sameAs) == ["<http://www.wikidata.org/entity/Q1>"]
    assert result.skos("U", "T") == result.skos("X", "T") == ["broader"]
    assert result.skos("V", "FRBNF119372994") == ["broader"]
    assert (len(set(result.graph.subjects(RDF.type, SKOS.Concept))), result.codes) == (7, [])


# The field, what is said of its target's concept and entity, and the findings.
FIELDS = Cases(
    lambda n, field, *_: [f"001 A{n} / 231 ##$aA{n} / {field}$aB{n}"],
    [
        (
            "531 ##$5xxa$Rhttps://fr.wikipedia.org/wiki/Beta",
            "seeAlso https://fr.wikipedia.org/wiki/Beta",
            ["uri-of-a-page"],
        ),
        (
            "550 ##$5g$Rhttp://id.loc.gov/authorities/subjects/sh85145447.html",
            "exactMatch http://id.loc.gov/authorities/subjects/sh85145447",
            [],
        ),
        (
            "500 #1$3Q$RISNI 0000 0001 2276 4261",
            "sameAs https://isni.org/isni/0000000122764261",
            [],
        ),
        ("580 ##$5z$3G$Rwww.wikidata.org/wiki/Q2", "sameAs http://www.wikidata.org/entity/Q2", []),
        ("531 ##$Rhttps://isni.org/isni/0000000121222356", "", ["misplaced-identifier"]),
        ("500 #1$Rhttps://isni.org/isni/0000000121222357", "", ["wrong-check-character"]),
        ("500 #1$3R$Rviaf.org/viaf/1$Rviaf.org/viaf/2", "", ["two-identities"] * 2),
        ("550 ##$5g$2lcsh$3sh85141948", "", []),
        (
            "550 ##$3https://id.loc.gov/authorities/subjects/sh2.html",
            "exactMatch http://id.loc.gov/authorities/subjects/sh2",
            [],
        ),
    ],
)


@FIELDS.each
def test_only_a_thing_is_an_entity_and_none_is_minted_in_anothers_namespace(number):
    result, (_, said, codes) = FIELDS.result, FIELDS[number]
    concept, entity = result.concept(f"=B{number}"), result.entity(f"=B{number}")
    places = ((entity, OWL.sameAs), (entity, RDFS.seeAlso), (concept, SKOS.exactMatch))
    found = [f"{p.fragment} {o}" for s, p in places for o in result.graph.objects(s, p)]
    assert (" ".join(found), result.codes_of(f"A{number}")) == (said, codes)
    assert entity.startswith(BASE)


def test_a_concept_keeps_the_iri_that_its_entered_address_gave_it():
    assert FIELDS.result.concept("=B8") == URIRef(
        "https://id.loc.gov/authorities/subjects/sh2.html"
    )
    links = (f"531 ##$aDracula$Rhttps://www.wikidata.org/wiki/Q{n}" for n in (1, 2))
    result = converted(records(f"001 A / 231 ##$aA / {' / '.join(links)}"))
    ends = {concept[-20:] for concept in result.graph.objects(result.concept("A"), SKOS.related)}
    entered = (f"https://www.wikidata.org/wiki/Q{n}".encode() for n in (1, 2))
    assert ends == {hashlib.sha256(each).hexdigest()[:20] for each in entered}


def test_a_link_to_a_records_own_iri_withholds_no_other_records_match():
    iri = "http://data.bnf.fr/ark:/12148/cb11937299m"
    result = converted(
        records(
            "001 FRBNF119372994 / 250 ##$aPactes",
            f"001 B / 033 ##$a{iri} / 250 ##$aAccords",
            f"001 C / 250 ##$aC / 550 ##$aPactes$R{iri}",
        )
    )
    assert (result.values(result.concept("B"), SKOS.exactMatch), result.codes) == ([f"<{iri}>"], [])


def test_opposite_codes_for_one_thing_under_two_headings_contradict_each_other():
    links = "531 ##$5xxa$aB$Rwikidata.org/wiki/Q1 / 531 ##$5xxc$aC$Rhttps://m.wikidata.org/wiki/Q1"
    result = converted(records(f"001 A / 231 ##$aA / {links}"))
    assert (result.lrm("A", "=B"), result.codes) == (["R1"], ["contradictory-links"] * 2)


def test_a_records_own_item_in_its_link_does_not_make_it_its_own_source():
    item = "https://www.wikidata.org/wiki/Q1"
    result = converted(records(f"001 A / 033 ##$a{item} / 231 ##$aA / 531 ##$5xxa$aB$R{item}"))
    assert result.entity("=B").startswith(BASE) and result.codes == ["shared-identity"]
    assert list(result.graph.subjects(OWL.sameAs)) == [result.entity("A")]


def test_a_variant_under_other_rules_with_that_vocabularys_number_is_a_match():
    result = converted(
        records(
            "001 S / 152 ##$bsgc / 250 ##$aVoda / 450 ##$2lc$3sh 85145447$5n$8eng$aWater",
            "001 T / 250 ##$aLed / 450 ##$2lc$3sh 85063998$aIce / 450 ##$3R1$5n$aIvje",
        )
    )
    water = URIRef("http://id.loc.gov/authorities/subjects/sh85145447")
    assert list(result.graph.subject_objects(SKOS.closeMatch)) == [(result.concept("S"), water)]
    assert result.values(result.concept("S"), SKOS.altLabel) == ['"Water"@en']
    assert result.conversion.unmapped["450 $3"] == 2


def test_two_classes_of_the_library_of_congress_stay_two():
    classes = "http://id.loc.gov/authorities/classification/QL737"
    cats, lemurs = f"033 ##$a{classes}.C23 / 250 ##$aFelidae", f"550 ##$5g$R{classes}.P9$aPrimates"
    result = converted(records(f"001 C / {cats}", f"001 A / 250 ##$aLemurs / {lemurs}"))
    assert (result.skos("A", "C"), result.skos("A", "=Primates")) == ([], ["broader"])


@pytest.mark.parametrize("seed", range(3))
def test_addresses_that_differ_in_their_identifier_never_get_one_iri(seed):
    """An identifier is made longer by digits after any separator. Only a page's name is free."""
    chance = random.Random(seed)
    more = ("http://id.nlm.nih.gov/mesh/C04", "http://id.loc.gov/vocabulary/preservation/event")
    cases = [(iri, lrm_class) for _, lrm_class, iri, _ in ROWS if "geonames" not in iri]
    for iri, lrm_class in [*cases, *((each, "E1") for each in more)]:
        stem = iri.removesuffix("/id").removesuffix("#about")
        parts = (f"{chance.choice('CPQn')[: chance.randrange(2)]}{n}" for n in range(100, 140))
        addresses = {stem, *(stem + chance.choice(["", ".", "/", "-", "_"]) + p for p in parts)}
        assert len({read(each, lrm_class).iri for each in addresses}) == len(addresses), iri


def test_an_agents_idref_address_is_the_agent_and_a_topics_is_a_concept():
    person, topic = "http://www.idref.fr/026812304/id", "http://www.idref.fr/02731667X/id"
    result = converted(
        records(f"001 P / 033 ##$a{person} / 200 #1$aA", f"001 T / 033 ##$a{topic} / 250 ##$aT")
    )
    assert result.values(result.entity("P"), OWL.sameAs) == [f"<{person}>"]
    assert result.values(result.concept("T"), SKOS.exactMatch) == [f"<{topic}>"]


@pytest.mark.parametrize(("name", "holders"), [("Alpha$bUn$f1950-….", 2), ("Alpha$bDeux", 0)])
def test_two_agencies_records_of_one_heading_both_keep_their_isni(name, holders):
    isni = "010 ##$a0000000122764261"
    text = records(
        f"001 FRBNF119372994 / {isni} / 200 #1$aAlpha$bUn$f1950-....",
        f"001 026812304 / 003 http://www.idref.fr/026812304 / {isni} / 200 #1${'a' + name}",
    )
    result = converted(text, validate=True)
    assert len(list(result.graph.subjects(OWL.sameAs))) == holders
    assert result.codes == ["shared-identity"] * (2 - holders)
    assert list(result.conversion.validation.findings) == []


def test_the_number_in_q_identifies_the_target_if_it_names_its_agency():
    own = "001 P / 003 http://www.idref.fr/027001830 / 200 #1$aAlpha"
    result = converted(records(f"{own} / 500 #1$QFRBNF11141255$5z$aBêta / 500 #1$Q12$aGamma"))
    assert result.concept("=Bêta").startswith("http://data.bnf.fr/ark:/12148/cb11141255")
    assert result.concept("=Gamma").startswith(BASE)
    assert result.conversion.unmapped == {"500 $Q": 1}


@pytest.mark.parametrize("address", ["http://www.imdb.example", "www.imdb.example"])
def test_a_cited_site_is_at_least_see_also(address):
    result = converted(records(f"001 B / 210 02$aOrchestre / 856 ##$e2004-05-14$u{address}"))
    assert result.values(result.entity("B"), RDFS.seeAlso) == ["<http://www.imdb.example>"]


def test_idrefs_display_forms_kohas_type_and_the_newer_relators_are_known():
    tables = load_tables()
    assert all(map(tables.is_housekeeping, ("901", "902", "912", "917", "932", "940", "942")))
    assert tables.profile("koha").authority_types["co_uni_ti"] == "Collective titles"
    links = " / ".join(f"502 #1$4{code}$a{code}" for code in ("voc", "djo", "rxa"))
    result = converted(records(f"001 E / 232 ##$aE / {links}"))
    for code in ("voc", "djo", "rxa"):
        assert result.lrm("E", f"={code}") == ["R6", code]
