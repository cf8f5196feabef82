"""Misspelt terms, impossible dates, editorial policy, and graph files as people send them."""

import bz2
import gzip
import io
import json
import lzma
import random
import re
import tarfile
import zipfile
from pathlib import Path

import pytest

import unimarc2rdf
from unimarc2rdf import InputError, validate

CONCEPT = ':a a skos:Concept ; skos:prefLabel "a"@en . '
SKOS = "http://www.w3.org/2004/02/skos/core#"
GRAPH = f'<urn:a> <{SKOS}prefLabel> "a"@en .\n_:b <{SKOS}prefLabel> "b"@en .\n'.encode()


def messages(outcome, code):
    return sorted(finding.message for finding in outcome.findings if finding.code == code)


def test_each_unknown_term_is_named_with_the_nearest_real_one(turtle, engine):
    text = ':a skos:altlabel "b"@en ; skos:broder :b ; skosxl:preflabel :l . :c a skos:concept .'
    outcome = validate(turtle(CONCEPT + text), engine=engine)
    found = re.findall(
        r"no (\S+); the nearest is (\S+)\.", " ".join(messages(outcome, "skos-unknown-term"))
    )
    assert dict(found) == {
        "skos:altlabel": "skos:altLabel",
        "skos:broder": "skos:broader",
        "skos:concept": "skos:Concept",
        "skosxl:preflabel": "skosxl:prefLabel",
    }
    assert outcome.conforms and outcome.findings.count("warning") == 4


def test_every_term_of_the_skos_vocabulary_is_known(turtle):
    from rdflib.namespace import SKOS as TERMS

    uses = (f":x a <{t}> ." if t.fragment[0].isupper() else f":x <{t}> :y ." for t in dir(TERMS))
    assert messages(validate(turtle(" ".join(uses))), "skos-unknown-term") == []


def test_a_misspelt_term_in_a_path_is_named(turtle, engine):
    shape = (
        ":rule sh:targetClass skos:Concept ; sh:property [ sh:path skos:broder ; sh:maxCount 1 ] ."
    )
    outcome = validate(turtle(CONCEPT), shapes=turtle(shape, "rules.ttl"), engine=engine)
    (finding,) = outcome.findings
    assert finding.file.endswith("rules.ttl") and "nearest is skos:broader" in finding.message


def test_a_namespace_that_only_looks_right_is_named_once(turtle, engine):
    wrong = [
        "http://www.w3.org/2004/02/skos/core/",
        "http://www.w3.org/2008/05/skos#",
        "https://iflastandards.info/ns/lrm/lrmer/",
        "https://www.w3.org/2004/02/skos/core#",
        "https://www.w3.org/2008/05/skos-xl#",
    ]
    text = " ".join(f":x a <{each}E2> ; <{each}R1> :y ." for each in wrong)
    other = ":x a <http://iflastandards.info/ns/lrm/lrmoo/F1> ."
    outcome = validate([turtle(CONCEPT + other), turtle(text)], engine=engine)
    named = re.findall("namespace <(.*?)> should", " ".join(messages(outcome, "wrong-namespace")))
    assert (sorted(named), len(outcome.findings)) == (wrong, len(wrong))


def test_a_tag_that_is_no_languages_is_named(turtle, engine):
    tags = ("fre", "gr", "grc", "und-Hani", "pt-BR", "zxx")
    labels = ", ".join(f'"b"@{tag}' for tag in tags)
    outcome = validate(turtle(f"{CONCEPT} :a skos:altLabel {labels} ."), engine=engine)
    assert [re.findall(r"tag @(\S+)", each.message) for each in outcome.findings] == [
        ["fre"],
        ["gr"],
    ]


def test_a_deprecated_concepts_link_is_to_be_removed_and_not_returned(turtle, engine):
    text = CONCEPT + ":old a skos:Concept ; owl:deprecated true ; skos:broader :a ."
    (finding,) = validate(turtle(text), engine=engine).findings
    assert finding.code == "deprecated-has-link" and "Remove the link" in finding.message


def test_a_finding_of_time_names_both_records_and_both_dates(turtle):
    text = """:son a lrmer:E7 ; dcterms:identifier "P1" ; schema:birthDate "1850-03-01"^^xsd:date ;
        schema:parent :mother . :mother a lrmer:E7 ; dcterms:identifier "P2" ; year:birth 1880 ."""
    (message,) = messages(validate(turtle(text)), "parent-younger-than-child")
    assert re.search("record P1.*record P2.*born 1850-03-01, born 1880", message)


def test_no_finding_of_time_rests_on_an_unsure_date(turtle):
    text = """:p schema:birthDate "12-03-1900" ; year:death 1980 . :q year:death 1980 ;
        schema:birthDate "19" . :w a lrmer:E2 ; dcterms:date "1850?" ; year:issued 1900 .
        :x a lrmer:E2 ; lrmer:R22 :w ; year:date 1870 ."""
    assert {each.code for each in validate(turtle(text)).findings} <= {"date-malformed"}


def family(chance, n, fault):
    """Return a scheme, three persons and two works that are valid, but for the named fault."""
    born, code = chance.randrange(1100, 1800), f"{n}"

    def date(year):
        forms = ('"{}"^^xsd:gYear', '"{}-02-03"^^xsd:date', '"{}-11"^^xsd:gYearMonth')
        return chance.choice(forms).format(year)

    def choose(name, good, bad):
        return bad if fault == name else good

    link = chance.choice((":w{0} lrmer:R22 :v{0} .", ":v{0} lrmer:R22i :w{0} .")).format(n)
    return f"""
    :p{n} a lrmer:E7 ; schema:birthDate {date(born)} ; schema:parent :m{n} ; gndo:pseudonym :q{n} ;
        schema:deathDate {date(born + choose("life-too-long", 125, 126))} .
    :m{n} a lrmer:E7 ; schema:birthDate {date(born + choose("parent-younger-than-child", -20, 1))} .
    :q{n} a lrmer:E7 ; schema:birthDate {date(born + choose("pseudonym-born-apart", 0, -1))} .
    :v{n} a lrmer:E2 ; lrmer:R5 :p{n} ;
        dcterms:date {date(born + choose("older-than-creator", 30, -1))} .
    :w{n} a lrmer:E2 ; dcterms:issued {date(born + choose("older-than-source", 30, 29))} . {link}
    :s{n} a skos:ConceptScheme ; skos:prefLabel "s" .
    :a{n} a skos:Concept ; skos:inScheme :s{n} ; skos:notation "{code}" ;
        skos:prefLabel "a{choose("skos-untidy-label", "", " ")}" .
    :b{n} a skos:Concept ; skos:inScheme :s{n} ; skos:prefLabel "b" ;
        skos:notation "{code}{choose("skos-shared-notation", "b", "")}" ;
        {choose("skos-unknown-term", "skos:note", f"skos:note{n}")} "n" .
    :k{n} skos:member :l{n} . :l{n} skos:member {choose("skos-collection-cycle", ":a", ":k")}{n} .
    """


@pytest.mark.parametrize("seed", range(2))
def test_planted_faults_give_exactly_their_findings(turtle, engine, seed):
    chance = random.Random(seed)
    faults = re.findall(r'choose\("([a-z-]+)"', Path(__file__).read_text("utf-8"))
    planted = [*faults, *chance.choices([*faults, "", ""], k=6)]
    text = "".join(family(chance, n, fault) for n, fault in enumerate(planted))
    found = [finding.code for finding in validate(turtle(text), engine=engine).findings]
    assert sorted(found) == sorted(filter(None, planted))


def test_the_editorial_set_runs_only_when_it_is_named(turtle, engine):
    tidy = "skos:note 'n'@en ; skos:exactMatch <urn:x> ; skos:inScheme :s"
    graph = turtle(f"""
        :s a skos:ConceptScheme ; skos:prefLabel "s"@en ; skos:hasTopConcept :top .
        :empty a skos:ConceptScheme ; skos:prefLabel "e"@en .
        :top a skos:Concept ; skos:prefLabel "top"@en ; skos:topConceptOf :s ;
            skos:narrower :a, :b ; {tidy} .
        :a a skos:Concept ; skos:prefLabel "a"@en ; skos:broader :top ; skos:related :b ; {tidy} .
        :b a skos:Concept ; skos:prefLabel "b"@en ; skos:broader :top ; skos:related :a ; {tidy} ;
            skos:closeMatch :a .
        <urn:lone> a skos:Concept ; skos:prefLabel "lone" .""")
    assert list(validate(graph, engine=engine).findings) == []
    outcome = validate(graph, shapes="editorial", engine=engine)
    of_lone = ("no-note", "no-language", "no-links", "detached", "no-outside-link", "not-http")
    others = ("related-siblings",) * 2 + ("no-top-concept", "close-match-within-scheme")
    expected = (*of_lone, *others, "missing-translation", "no-common-language")
    assert sorted(each.code for each in outcome.findings) == sorted(
        f"editorial-{e}" for e in expected
    )
    assert outcome.conforms and "in @en" in messages(outcome, "editorial-missing-translation")[0]


def zipped(content, **others):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in {
            "README": b"# Export\nOur graph.",
            "graph.nt": content,
            **others,
        }.items():
            archive.writestr(name, data)
    return packed.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("export/graph.nt")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "pack"),
    [("g.zip", zipped), ("g.tar.gz", tarred), ("g.nt.bz2", bz2.compress), ("g", lzma.compress)],
)
def test_a_packed_graph_is_validated_published_and_queried(tmp_path, name, pack):
    (path := tmp_path / name).write_bytes(pack(GRAPH))
    done = unimarc2rdf.publish(path, graph="urn:g", store=tmp_path / "store")
    assert (done.triples, done.validation.triples) == (2, 2)
    assert len(list(unimarc2rdf.query("SELECT * { ?s ?p ?o }", graphs=path).rows)) == 2


def test_the_graphs_of_one_archive_keep_their_blank_nodes_apart(tmp_path):
    (path := tmp_path / "g.zip").write_bytes(zipped(GRAPH, second=GRAPH))
    assert validate(path).triples == 3


RDF = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="urn:e:">'


def triple_terms(depth):
    return "<urn:a> <urn:p> " + "<<( <urn:a> <urn:p> " * depth + "1" + " )>>" * depth + " ."


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.ttl", triple_terms(200_000), "nested more than 2,000 deep"),
        ("g.rdf", RDF + "<e:C><e:p>" * 100_000, "nested more than 2,000 deep"),
        ("g.jsonld", '{"urn:p\\"]}":' * 6_000, "nested more than 2,000 deep"),
        ("g.ttl.gz", gzip.compress(b" " * (17 << 20), 1), "longer than 16 MB"),
        ("g.ttl.gz", gzip.compress(b'<urn:a> <urn:p> "' + b"a:" * (9 << 20), 1), "longer than 16"),
        ("g.zip", zipped(GRAPH)[:-30], "damaged or truncated"),
        ("g.zip", zipped(b"<urn:a> oops"), r"g.zip/graph.nt, line 1"),
        ("g.gz", gzip.compress(gzip.compress(zipped(zipped(tarred(GRAPH))))), "packed more than 4"),
        ("g.ttl", '<urn:a> <urn:p> "é" .'.encode("cp1252"), "Save the file as UTF-8"),
    ],
    ids=range(9),
)
def test_a_file_past_a_limit_or_in_a_code_page_is_refused(tmp_path, name, content, message):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    for options in ({"graphs": path}, {"graphs": path.with_name("absent.nt"), "shapes": path}):
        with pytest.raises(InputError, match=message):
            validate(**options)


def test_nesting_up_to_the_limit_and_filing_marks_are_read(turtle):
    labels = ", ".join(f'"<<({n}"' for n in range(3_000))
    assert validate(turtle(f"{CONCEPT} {triple_terms(2_000)} :a skos:altLabel {labels} .")).conforms


def test_brackets_in_long_json_strings_are_no_nesting(tmp_path):
    notes = ['[{"\\' * 9_000 + "x" * n for n in range(9)]
    (path := tmp_path / "g.jsonld").write_text(json.dumps({"@id": "urn:a", f"{SKOS}note": notes}))
    assert validate(path).triples == 9


def test_a_tag_with_an_underscore_is_a_flawed_term_like_any_other(turtle, engine):
    text = (
        f'''{CONCEPT}\n:a skos:altLabel "@john_doe", "b"@en_US, """c"""@en_US ; skos:related :a .'''
    )
    outcome = validate(turtle(text), engine=engine)
    assert [(each.code, each.position) for each in outcome.findings] == [
        ("flawed-term", 2),
        ("skos-related-to-itself", None),
    ]
