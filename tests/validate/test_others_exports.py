"""Test other tools' graphs and shapes. Flawed terms, and rules that never run, are reported."""

import json

import pytest
import rdflib
from rdflib.namespace import SH

import unimarc2rdf
from unimarc2rdf import InputError, validate

CONCEPT = ':a a skos:Concept ; skos:prefLabel "bis bis"@fr . '
FLAWED = """
:a a skos:Concept ;
    rdfs:seeAlso <https://example.org/search?f[]=eau> ;
    skos:prefLabel "水"@zh-classical , "Eau"@fr , "Eaux"@fr .
<http://example.org/b c>
    a skos:Concept ; skos:prefLabel "Glace"@fr ;
    rdfs:seeAlso <https://example.org/search?f[]=eau> .
"""


def codes(validation):
    return [finding.code for finding in validation.findings]


def test_each_flawed_term_is_a_violation_with_its_line_and_the_check_goes_on(turtle, cli, tmp_path):
    graph = turtle(FLAWED)
    result = validate(graph, output=tmp_path / "report.ttl")
    flaws = [
        (f.position, f.message.split(": ")[1]) for f in result.findings if f.code == "flawed-term"
    ]
    assert flaws == [
        (3, "<https://example.org/search?f[]=eau>"),
        (4, "@zh-classical"),
        (5, "<http://example.org/b c>"),
    ]
    assert (len(codes(result)), result.triples, result.conforms) == (4, 8, False)
    report = rdflib.Graph().parse(tmp_path / "report.ttl")
    assert len(set(report.objects(None, SH.result))) == 4
    piped = cli("validate", "-", input=graph.read_text("utf-8"))
    assert (piped.returncode, "flawed-term: 3 violations" in piped.stderr) == (1, True)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.nt", '<urn:a> <urn:p> "a" .\n<urn:a b> <urn:p> "a" .\n'),
        ("a.nq", '<urn:a> <urn:p> "a" .\n<urn:a> <urn:p> "a" <urn:a b> .\n'),
        ("a.jsonld", '{"@id": "urn:a",\n"urn:p": {"@id": "urn:a b"},\n"urn:q": 1}'),
        (
            "a.rdf",
            f'<rdf:RDF xmlns:rdf="{rdflib.RDF}">\n<rdf:Bag rdf:about="urn:a b"/>\n</rdf:RDF>',
        ),
    ],
)
def test_a_flawed_term_has_its_line_in_every_syntax(tmp_path, name, text):
    (tmp_path / name).write_text(text, "utf-8")
    findings = validate(tmp_path / name).findings
    assert [each.position for each in findings if each.code == "flawed-term"] == [2]


def test_flawed_terms_are_found_in_an_rdflib_graph_and_in_json_ld(tmp_path):
    graph = rdflib.Graph().add((rdflib.URIRef("urn:a[]"), rdflib.RDF.type, rdflib.SKOS.Concept))
    text = {"@value": "x", "@type": rdflib.RDF.langString}
    (tmp_path / "a.jsonld").write_text(json.dumps({"@id": "_:a\nb", rdflib.SKOS.prefLabel: text}))
    assert codes(validate([graph, tmp_path / "a.jsonld"])).count("flawed-term") == 2


def test_publish_sends_no_flawed_term_whatever_is_allowed(turtle, tmp_path):
    graph = turtle(CONCEPT + ":a rdfs:seeAlso <http://example.org/b c> .")
    where = {"store": tmp_path / "store", "graph": "urn:graph"}
    assert validate(graph, allow="flawed-term").conforms
    with pytest.raises(unimarc2rdf.ValidationError):
        unimarc2rdf.publish(graph, **where)
    for options in ({"allow": "flawed-term"}, {"validate": False}):
        with pytest.raises(InputError, match="line 1"):
            unimarc2rdf.publish(graph, **where, **options)
    assert not (tmp_path / "store").exists()


def test_a_local_import_is_read_and_any_other_named(turtle, engine):
    common = turtle(
        """<> owl:imports <main.ttl> . <http://example.org/given> a owl:Ontology .
        :Noted sh:targetClass skos:Concept ; sh:path skos:note ; sh:minCount 1 .""",
        "common é.ttl",
    )
    main = common.with_name("main.ttl")
    imports = "<common%20é.ttl>, <absent.ttl>, <http://example.org/given>, <http://example.org/far>"
    main.write_text(f"<> <{rdflib.OWL.imports}> {imports} .", "utf-8")
    noted, *ignored = validate(turtle(CONCEPT), shapes=main, engine=engine).findings
    assert noted.code == "Noted"
    assert [f.message.split()[2].rpartition("/")[2] for f in ignored] == ["absent.ttl>", "far>"]


def test_a_superclass_needs_an_ontology_and_the_run_says_so(turtle, engine):
    graph = turtle(
        ':p a lrmer:E7 ; rdfs:label "P" . :w a lrmer:E2 ; lrmer:R5 :p . :p lrmer:R5i :w .'
    )
    shapes = turtle("""
        :Noted sh:targetClass lrmer:E6 ; sh:path skos:note ; sh:minCount 1 .
        :ByAgent sh:targetClass lrmer:E2 ; sh:path lrmer:R5 ; sh:class lrmer:E6 .""")
    without = validate(graph, shapes=shapes, engine=engine)
    assert codes(without) == ["ByAgent", "shapes-superclass", "shape-found-nothing"]
    ours = turtle("lrmer:E7 rdfs:subClassOf lrmer:E6 . :Unlabelled a skos:Concept .")
    for ontology in ("lrm", ours):
        result = validate(graph, shapes=shapes, engine=engine, ontology=ontology)
        assert (codes(result), result.triples) == (["Noted"], without.triples)


def in_sparql(condition):
    query = rdflib.Literal(f"SELECT $this {{ $this skos:prefLabel ?v FILTER ({condition}) }}")
    return f":Rule sh:targetClass skos:Concept ; sh:sparql [ sh:select {query.n3()} ] ."


@pytest.mark.parametrize(
    ("condition", "is_violated"),
    [
        (r'REGEX(?v, "(\\w+) \\1")', True),
        (r'regex(STR(?v), "^\\p{IsBasicLatin}+$")', True),
        (r'REGEX(?v, CONCAT("(B)IS ", "\\1"), "i")', True),
        (r'REGEX(?v, "(\\w)\\1") || REGEX(?v, "x")', False),
        ('!REGEX(?v, "^[a-z-[b]]is")', True),
        (r'REPLACE(?v, CONCAT("(bis) ", "\\1"), "$1!") = "bis!"@fr', True),
    ],
)
def test_a_pattern_that_the_store_lacks_is_still_matched(turtle, condition, is_violated):
    found = codes(validate(turtle(CONCEPT), shapes=turtle(in_sparql(condition))))
    assert ("Rule" in found) == is_violated


@pytest.mark.parametrize("condition", ['REGEX(?v, "(bis")', 'REPLACE(?v, STR("(bis"), "") = ""'])
def test_a_pattern_that_cannot_run_is_named(turtle, condition):
    with pytest.raises(InputError, match=r"cannot use the pattern \(bis"):
        validate(turtle(CONCEPT), shapes=turtle(in_sparql(condition)))


def test_a_query_may_rely_on_the_prefixes_of_its_file(turtle, engine):
    result = validate(turtle(CONCEPT), shapes=turtle(in_sparql("true")), engine=engine)
    assert codes(result) == ["Rule", "shapes-prefix-undeclared"]


@pytest.mark.parametrize(
    "inner", ["sh:not [ {} ]", "sh:or ([ {} ])", "sh:path :p ; sh:property [ {} ]"]
)
def test_shapes_within_shapes_have_a_limit(turtle, inner):
    def nested(depth):
        before, after = inner.split("{}")
        return turtle(f":S sh:targetNode :a ; {before * depth} sh:path :p {after * depth} .")

    assert validate(turtle(CONCEPT), shapes=nested(48)).conforms
    with pytest.raises(InputError, match="nested over 50 deep"):
        validate(turtle(CONCEPT), shapes=nested(3000))


def test_an_address_without_its_scheme_is_a_warning(turtle):
    graph = turtle(CONCEPT + ":a skos:exactMatch <www.wikidata.org/entity/Q1> .")
    assert codes(validate(graph)) == ["relative-iri"]
