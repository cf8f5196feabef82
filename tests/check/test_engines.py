"""The two engines give the same findings, with our shapes and with a library's own."""

import random
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from unimarc2rdf._check import validation
from unimarc2rdf._check.validation import validate
from unimarc2rdf._errors import InputError, OptionError

PROPERTIES = """skos:broader skos:narrower skos:related skos:prefLabel skos:altLabel
    skos:hiddenLabel skos:inScheme skos:topConceptOf skos:hasTopConcept foaf:focus owl:sameAs
    owl:deprecated rdf:subject rdf:predicate rdf:object lrmer:R1 lrmer:R2 lrmer:R2i lrmer:R5
    lrmer:R13 lrmer:R18 lrmer:R19i lrmer:R22 lrmer:R30 lrmer:R77 lrmer:E9A2 rdaw:P10142 a
    rdfs:subClassOf"""
CLASSES = """skos:Concept skos:ConceptScheme skos:Collection rdf:Statement lrmer:E1 lrmer:E2
    lrmer:E3 lrmer:E6 lrmer:E7 lrmer:E8 lrmer:E9 lrmer:E0 :n1"""
TEXTS = [
    *('""', '" "@fr', '"N1"@fr', '"N2"@FR', '"N1"', '"N1"^^xsd:string', '"\\u2003"', '"\\u001F"'),
    *("true", '"1"^^xsd:boolean', '"true"', "01", "1", "1.0", '"x"^^xsd:date', '"a\\"\\\\\\n😀"'),
]


def damaged_graph(seed):
    chance = random.Random(seed)
    nodes = [f":n{n}" for n in range(25)] + [f"_:n{n}" for n in range(5)]
    triples = [(":s", "a", "skos:ConceptScheme"), (":s", "skos:prefLabel", '"S"')]
    for n, concept in enumerate(nodes):
        parent, entity = nodes[n // 2], f":e{n}"
        triples += [
            (concept, "a", "skos:Concept"),
            (concept, "skos:prefLabel", f'"N{n}"@fr'),
            (concept, "skos:inScheme", ":s"),
            (concept, "dcterms:identifier", f'"{n}"'),
            (concept, "foaf:focus", entity),
            (entity, "a", "lrmer:E2"),
        ]
        if n:
            triples += [(concept, "skos:broader", parent), (parent, "skos:narrower", concept)]
            triples.append((entity, "lrmer:R22", f":e{n // 2}"))
    nodes += [f":e{n}" for n in range(30)] + [":s", "<relative>"]
    triples = chance.sample(triples, len(triples) - 15)
    for _ in range(150):
        link = chance.choice([*PROPERTIES.split(), "a", "a"])
        of_class = link in ("a", "rdfs:subClassOf")
        values = CLASSES.split() if of_class else chance.choice([nodes, nodes, TEXTS])
        triples.append((chance.choice(nodes), link, chance.choice(values)))
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples)


@pytest.mark.parametrize("seed", range(4))
def test_engines_agree_on_randomly_damaged_graphs(seed, turtle, tmp_path):
    graph = turtle(damaged_graph(seed))
    reference, native = (
        validate(graph, engine=engine, output=tmp_path / f"{engine}.nt") for engine in ("pyshacl", "native")
    )
    assert len(reference.findings.by_code()) > 12
    assert list(native.findings) == list(reference.findings)
    assert (tmp_path / "native.nt").read_bytes() == (tmp_path / "pyshacl.nt").read_bytes()


def test_auto_takes_the_native_engine_for_large_graphs(turtle):
    def works(count):
        return turtle("".join(f":w{n} a lrmer:E2 . " for n in range(count)))

    assert (validate(works(10)).engine, validate(works(3000)).engine) == both_engines


def test_without_the_native_engine(turtle, monkeypatch):
    monkeypatch.setattr(validation, "find_spec", lambda name: None)
    graph = turtle(":w a lrmer:E2 . " + "".join(f":w :note {n} . " for n in range(3000)))
    assert validate(graph).engine == "pyshacl"
    with pytest.raises(OptionError, match="not installed here; use --engine pyshacl"):
        validate(graph, engine="native")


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
    shapes = turtle(off("concept-has-label") + off("broader-is-returned"))
    graph = turtle(":a a skos:Concept ; skos:broader [ a skos:Concept ] .")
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
    ],
)
def test_shapes_that_would_not_all_run_are_refused(shapes, reason, turtle):
    with pytest.raises(InputError, match=f"cannot use the shapes in .*own.ttl: .*{reason}"):
        validate(turtle(CONCEPT), shapes=[turtle(shapes, "own.ttl")])


def test_a_shape_that_an_engine_cannot_run_is_an_input_error(turtle, engine):
    shapes = turtle(":S sh:targetClass skos:Concept ; sh:pattern '(' .")
    with pytest.raises(InputError, match="cannot run the shapes"):
        validate(turtle(CONCEPT), shapes=[shapes], engine=engine)


@pytest.fixture
def server():
    """A local web server, and the list of the requests that it got."""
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
