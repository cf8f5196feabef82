"""A library's own shapes: what runs, what is ignored with a warning, and what is refused."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import rdflib
from rdflib.namespace import RDFS, SH

from unimarc2rdf._system.errors import InputError
from unimarc2rdf._validate.validation import validate

CONCEPT = ':a a skos:Concept ; skos:prefLabel "Chats"@fr ; dcterms:identifier "T1" . '


def test_own_shapes_run_beside_ours(turtle, engine):
    shapes = turtle("""
        :Sourced a sh:NodeShape ; sh:targetClass skos:Concept ;
            sh:property [ sh:path dcterms:source ; sh:minCount 1 ] ,
                [ sh:path skos:prefLabel ; sh:languageIn ("en") ; sh:severity sh:Warning ;
                  dcterms:identifier "english" ; sh:message "Traduire."@fr, "Translate it."@en ] .
        [] sh:targetSubjectsOf :part ; sh:severity sh:Info ; sh:sparql [
            sh:message "Part {?value} is loose." ;
            sh:select "SELECT $this ?value WHERE { $this <http://example.org/part> ?value }" ] .
        :Closed sh:targetClass :Box ; sh:closed true ; sh:ignoredProperties (rdf:type :part) .
    """)
    graph = turtle(CONCEPT + ':a skos:altLabel "" . [] a :Box ; :part 7 .')
    findings = list(validate(graph, shapes=[shapes], engine=engine).findings)
    assert [(f.severity, f.code, f.record, f.field) for f in findings] == [
        ("violation", "Sourced", "T1", "dcterms:source"),
        ("violation", "skos-empty-label", "T1", "skos:altLabel"),
        ("warning", "english", "T1", "skos:prefLabel"),
        ("info", "own-shape", "", "<http://example.org/part>"),
    ]
    endings = [finding.message.rpartition(": ")[2] for finding in findings]
    assert endings[0] == "It does not meet sh:minCount 1."
    assert endings[2:] == ["Translate it.", "Part 7 is loose."]


def test_own_shapes_can_switch_one_of_ours_off(turtle, engine):
    off = "<urn:unimarc2rdf:shape:{}> sh:deactivated true . ".format
    shapes = turtle(off("concept-has-label") + off("broader-is-returned") + off("known-property"))
    graph = turtle(":a a skos:Concept ; skos:broader [ a skos:Concept ] ; lrmer:R99 :b .")
    assert not validate(graph, shapes=shapes, engine=engine).findings


def test_own_shapes_count_as_checking(turtle):
    shapes = turtle(":Box a rdfs:Class, sh:NodeShape ; sh:nodeKind sh:IRI .")
    graph = turtle(":Crate rdfs:subClassOf :Box . :a a :Crate . :b a :Box . :c a :Bag .")
    outcome = validate(graph, shapes=shapes)
    assert (outcome.conforms, outcome.checked) == (True, 2)


@pytest.mark.parametrize(
    ("shapes", "reason"),
    [
        (CONCEPT, "no SHACL in the file"),
        (":S a sh:NodeShape ; sh:nodeKind sh:IRI .", "no active shape has a target"),
        (":S sh:targetClass :C ; sh:property [ sh:path :p ; sh:mincount 1 ] .", "sh:mincount"),
        (":S sh:target [ a sh:SPARQLTarget ] .", "sh:target is not part of SHACL Core"),
        (":S sh:targetClass :C ; sh:property [ sh:path :p ; sh:minCount 'one' ] .", "sh:minCount"),
        (":S sh:targetClass :C ; sh:sparql [ sh:select 'SELECT {' ] .", "not valid SPARQL"),
        (":S sh:targetClass :C ; sh:pattern '(' .", "sh:pattern of <.*S>: it is not a regular"),
        (":S sh:targetclass :C . :T sh:targetClass :C .", "is sh:targetClass meant"),
        (":S sh:targetClass :C ; sh:singleLine true .", "would skip a constraint"),
        (":S sh:targetClass :C ; sh:nodeKind sh:Iri .", "sh:Iri is not one of sh:IRI"),
        (":S sh:targetClass :C ; sh:in :a, :b .", "sh:in of .*: it is not a list"),
        (":S sh:targetClass :C ; sh:or :a .", "sh:or of .*: it is not a list"),
        (":S sh:targetClass :C ; sh:property [ sh:minCount 1 ] .", "sh:property needs one"),
        (":S sh:targetClass :C ; sh:path _:p . _:p sh:inversePath _:p .", "contains itself"),
        (":S sh:targetClass :C ; sh:path 'p' .", "it is not a path"),
        (":S sh:targetClass :C ; sh:nodes :T .", "is sh:node meant.*would skip"),
        (":S sh:targetClass :C ; sh:nto [ sh:class :D ] .", "is sh:not meant.*would skip"),
        (":S sh:targetClass :C ; sh:xor ( :T :U ) .", "sh:xor .*would skip"),
        (":S sh:targetClass :C ; sh:property :Imported .", "owl:imports is not followed"),
        (
            ":S sh:targetClass :C ; sh:sparql [ sh:select 'SELECT $this { $this void:x ?y }' ] .",
            "query of <.*S>: its prefix void: is not declared",
        ),
    ],
)
def test_shapes_that_would_not_all_run_are_refused(shapes, reason, turtle):
    with pytest.raises(InputError, match=f"cannot use the shapes in .*own.ttl: .*{reason}"):
        validate(turtle(CONCEPT), shapes=[turtle(shapes, "own.ttl")])


def test_terms_that_constrain_nothing_are_named_and_ignored(turtle, tmp_path):
    shapes = turtle("""
        :S a sh:Nodeshape ; sh:targetClass skos:Concept ; sh:descripton "x" ; sh:note "y" ;
            sh:rule [ a sh:TripleRule ] ; sh:property [ sh:path skos:prefLabel ; sh:minCount 1 ] .
        :Off sh:deactivated true ; sh:targetClass skos:Concept ; sh:mincount 1 .
    """)
    outcome = validate(turtle(CONCEPT), shapes=shapes, output=tmp_path / "r.ttl")
    assert outcome.conforms
    assert {(f.severity, f.code, f.file) for f in outcome.findings} == {
        ("warning", "shapes-term-ignored", str(shapes))
    }
    messages = {f.field.removeprefix("sh:"): f.message for f in outcome.findings}
    assert set(messages) == {"Nodeshape", "descripton", "note", "rule", "TripleRule", "mincount"}
    assert "is sh:description meant?" in messages["descripton"]
    assert (None, SH.conforms, rdflib.Literal(True)) in rdflib.Graph().parse(tmp_path / "r.ttl")


def test_valid_shacl_that_has_no_effect_gets_a_warning(turtle):
    shapes = turtle("""
        :S sh:targetClass skos:Concept ; sh:node :Imported ; sh:severity "Warning" ;
            <http://datashapes.org/dash#singleLine> true .
        :Box a rdfs:Class ; sh:property [ sh:path :lid ; sh:minCount 1 ] .
        :Bag a owl:Class, sh:NodeShape .
        <urn:unimarc2rdf:shape:scheme-has-lable> sh:deactivated true .
        <urn:unimarc2rdf:shape:skos-broader-cycle> sh:deactivated true .
    """)
    outcome = validate(turtle(CONCEPT + ":b a :Box ."), shapes=shapes)
    assert {finding.code for finding in outcome.findings} == {"shapes-term-ignored"}
    assert {finding.field for finding in outcome.findings} == {
        *(f"<http://example.org/{name}>" for name in ("Imported", "Box", "Bag")),
        *("sh:severity", "dash:singleLine", "shape:scheme-has-lable"),
    }


def test_a_shape_without_a_message_says_what_it_asks_for(turtle):
    shapes = turtle("""
        :Gathered sh:targetNode :a ; sh:path [ sh:inversePath skos:member ] ; sh:minCount 1 .
        :Listed sh:targetNode :a ; sh:path skos:notation ; sh:in ( "A" "B" ) .
        :Nested sh:targetNode :a ; sh:node [ sh:class :Cat ; sh:message "It is no cat." ] .""")
    findings = validate(turtle(CONCEPT + ":a skos:notation 7 ."), shapes=shapes).findings
    assert [finding.message.removeprefix("“Chats” (record T1)") for finding in findings] == [
        ": It does not meet sh:minCount 1 along (^skos:member).",
        " skos:notation “7” (xsd:integer): It does not meet sh:in A, B.",
        ": It is no cat.",
    ]


def test_the_report_has_every_message_of_a_query(turtle, tmp_path):
    shapes = turtle("""
        :S sh:targetNode :a ; sh:sparql [ sh:message "{?value} à revoir"@fr, "See {?value}"@en ;
            sh:select "SELECT $this ?value { $this <http://example.org/p> ?value }" ] .""")
    outcome = validate(turtle(":a :p 7 ."), shapes=shapes, output=tmp_path / "r.nt")
    [finding] = outcome.findings
    assert finding.message.endswith(": See 7")
    messages = rdflib.Graph().parse(tmp_path / "r.nt").objects(None, SH.resultMessage)
    assert set(map(str, messages)) == {"7 à revoir", "See 7"}


def test_a_report_in_xml_is_well_formed_whatever_the_value(turtle, tmp_path):
    validate(
        turtle(r':a skos:prefLabel "a\u001Bb"@en ; skos:altLabel "a\u001Bb"@en .'),
        output=tmp_path / "r.rdf",
    )
    values = rdflib.Graph().parse(tmp_path / "r.rdf").objects(None, SH.value)
    assert set(values) == {rdflib.Literal("a\ufffdb", lang="en")}


def test_a_closed_shape_in_a_graph_of_many_properties(turtle):
    graph = turtle("".join(f":list rdf:_{n} {n} . " for n in range(1, 1200)))
    shapes = turtle(":S sh:targetNode :list ; sh:closed true ; sh:ignoredProperties ( rdf:_1 ) .")
    fields = {finding.field for finding in validate(graph, shapes=shapes).findings}
    assert fields == {f"rdf:_{n}" for n in range(2, 1200)}


def test_a_target_node_counts_as_checked_though_the_graph_lacks_it(turtle):
    outcome = validate(
        turtle(":a :b :c ."), shapes=turtle(":S sh:targetNode :x ; sh:nodeKind sh:IRI .")
    )
    assert (outcome.conforms, outcome.checked) == (True, 1)


def test_the_report_has_each_result_and_message_that_shacl_asks_for(turtle, tmp_path):
    shapes = turtle("""
        :S sh:targetNode :a ; sh:path :p ; sh:uniqueLang true ; sh:message "Un."@fr, "One."@en .""")
    graph = turtle(':a :p "1"@fr, "2"@fr, "3"@de, "4"@de .')
    outcome = validate(graph, shapes=shapes, allow="S", output=tmp_path / "r.ttl")
    [finding] = outcome.findings
    report = rdflib.Graph().parse(tmp_path / "r.ttl")
    one_for_each_language = list(report.objects(None, SH.result))
    assert len(one_for_each_language) == 2
    for result in one_for_each_language:
        assert {m.n3() for m in report.objects(result, SH.resultMessage)} == {
            '"Un."@fr',
            '"One."@en',
        }
        assert str(report.value(result, RDFS.comment)) == finding.message
        assert report.value(result, SH.resultSeverity) == SH.Warning


QUERIES = [
    "$this :p ?value FILTER NOT EXISTS { ?value :q ?x }",
    "$this :p/^:p ?value FILTER ($this != ?value) # a comment with { in it\n",
    "$this :p ?x OPTIONAL { $this :q ?value } FILTER (!BOUND(?value) || ?value != '{')",
    "{ $this :q ?value } UNION { ?value :q $this }",
    "{ SELECT $this (COUNT(?x) AS ?value) { $this :p ?x } GROUP BY $this } FILTER (?value > 1)",
    "$this (:p|:q)* ?value FILTER isBlank(?value)",
    "$this ?value 7",
    "$this !:p ?value",
    "FILTER EXISTS { $this :p ?x ; :r+ ?y FILTER EXISTS { ?y :q 7 } } BIND (1 AS ?value)",
]


@pytest.mark.parametrize("chosen", [QUERIES[:5], QUERIES[5:8], QUERIES[8:]], ids=len)
def test_sparql_constraints_give_the_findings_of_pyshacl(chosen, turtle):
    prefix = "PREFIX : <http://example.org/>"
    shapes = turtle(
        "".join(
            f''':S{n} sh:targetSubjectsOf :p ; sh:sparql [
                sh:select """{prefix} SELECT $this ?value {{ {query} }}""" ] . '''
            for n, query in enumerate(chosen)
        )
    )
    graph = turtle(":a :p :b, :c ; :r :b . :b :q 7 ; :p _:x . _:x :p :c ; :q '{', :a .")
    native, reference = (validate(graph, shapes=shapes, engine=e) for e in ("native", "pyshacl"))
    assert {f.code for f in reference.findings} == {f"S{n}" for n in range(len(chosen))}
    assert list(native.findings) == list(reference.findings)


def test_sparql_runs_inside_core_constraints(turtle):
    shapes = turtle("""
        :S sh:targetSubjectsOf dcterms:identifier ; sh:not :Lonely .
        :Lonely sh:sparql [ sh:select "SELECT $this { $this <http://example.org/knows> ?x }" ] .""")
    graph = turtle(':a dcterms:identifier "a" ; :knows :b . :b dcterms:identifier "b" .')
    assert [(f.code, f.record) for f in validate(graph, shapes=shapes).findings] == [("S", "b")]


@pytest.fixture
def server():
    """Start a local web server. Yield its URL and the list of the requests that it receives."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return False

    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{listener.server_port}/", requests
        listener.shutdown()


def test_nothing_is_fetched(turtle, engine, server, tmp_path):
    url, requests = server
    imports = f"<> owl:imports <{url}> . "
    shapes = turtle(imports + ":S sh:targetClass skos:Concept ; sh:nodeKind sh:IRI .")
    assert validate(turtle(imports + CONCEPT), shapes=shapes, engine=engine).conforms
    for query in (
        f"SELECT $this WHERE {{ FILTER EXISTS {{ service silent <{url}> {{ ?s ?p ?o }} }} }}",
        f"SELECT $this FROM <{url}> WHERE {{ $this ?p ?o }}",
    ):
        shapes = turtle(f":S sh:targetClass skos:Concept ; sh:sparql [ sh:select '{query}' ] .")
        with pytest.raises(InputError, match="SERVICE or FROM"):
            validate(turtle(CONCEPT), shapes=shapes, engine=engine)
    (tmp_path / "g.jsonld").write_text(f'{{"@context": "{url}", "@id": "urn:a"}}')
    with pytest.raises(InputError, match="context is remote"):
        validate(tmp_path / "g.jsonld", engine=engine)
    assert requests == []
