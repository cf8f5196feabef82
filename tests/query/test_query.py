import csv
import io
import json
import socket

import pytest

from publish.graphs import concepts, write
from unimarc2rdf._publish.publication import publish
from unimarc2rdf._query.answer import Answer, query
from unimarc2rdf._system.errors import InputError, OptionError

LABELS = "SELECT ?label { ?s skos:prefLabel ?label } ORDER BY ?label"
COUNT = "SELECT (COUNT(*) AS ?n) {} {{ ?s ?p ?o }}"


@pytest.fixture
def file(tmp_path):
    return write(
        tmp_path / "a.ttl",
        r"""<a> a skos:Concept ; skos:prefLabel "=1+1" ; <n> -5 .
        <b> skos:prefLabel "源氏\u001B[2J\u009B\n"@ja .""",
    )


def test_the_published_graphs_are_seen_unless_the_query_picks_one(file, tmp_path):
    store, old = tmp_path / "store", write(tmp_path / "old.ttl", concepts(range(40)))
    publish(old, graph="urn:old", store=store, validate=False)
    publish(file, graph="urn:from", store=store, validate=False)
    assert query(COUNT.format(""), store=store).rows == [("124",)]
    assert query(COUNT.format("FROM <urn:old>"), store=store).rows == [("120",)]
    assert query("ASK { GRAPH <urn:from> { ?from ?p -5 } }", store=store).rows == [("true",)]
    assert query("ASK { ?from ?p -5 } # from", store=store).rows == [("true",)]


def test_each_form_of_query_is_a_table(file):
    a = "https://example.org/auth/a"
    assert query("SELECT ?s ?unbound { ?s a skos:Concept }", graphs=file) == Answer(
        ("s", "unbound"), [(a, None)]
    )
    assert query("ASK { ?s a lrmer:E2 }", graphs=file) == Answer(("answer",), [("false",)])
    assert query("CONSTRUCT { ?s <urn:p> 1 } { ?s a skos:Concept }", graphs=file) == Answer(
        ("subject", "predicate", "object"), [(a, "urn:p", "1")]
    )


def test_files_are_merged_with_their_blank_nodes_apart(tmp_path):
    files = [
        write(tmp_path / "1.ttl", "_:x <p> 1 ."),
        write(tmp_path / "2.trig", "<g> {_:x <p> 2}"),
    ]
    assert query("SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o }", graphs=files).rows == [("2",)]


@pytest.mark.parametrize(
    "sparql",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { service silent <URL> { ?s ?p ?o } }",
        "PREFIX : <URL> ASK { SERVICE:x { ?s ?p ?o } }",
        "PREFIX : <URL> ASK { OPTIONAL { ?s ?p 1SERVICESILENT:x { ?s ?p ?o } } }",
        "ASK { VALUES ?u { <URL> } SERVICE # why\n ?u { ?s ?p ?o } }",
        "ASK { FILTER(1<2) SERVICE <URL> { ?s ?p ?o } FILTER(2>1) }",
        r"ASK { \u0053ERVICE <URL> { ?s ?p ?o } }",
        "LOAD <URL>",
    ],
)
def test_no_query_reaches_the_network(file, sparql):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        with pytest.raises(InputError):
            query(sparql.replace("URL", url), graphs=file)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_service_is_allowed_where_it_is_not_a_keyword(file):
    sparql = """PREFIX service: <urn:service:> # SERVICE <urn:x> {
        SELECT ?service { BIND("SERVICE <urn:x> {" AS ?service) FILTER(service:a != 1) }"""
    assert query(sparql, graphs=file).rows == [("SERVICE <urn:x> {",)]


@pytest.mark.parametrize(
    ("sparql", "words"),
    [
        ("SELECT *\n{ ?s ?p }", "not valid SPARQL: line 2"),
        ("SELECT * { ?s dc:title ?o }", "does not declare the prefix dc:"),
        ("DELETE WHERE { ?s ?p ?o }", "only reads, so it does not run DELETE"),
        ("ASK { SERVICE <urn:x> { ?s ?p ?o } }", "never reaches the network"),
        ("SELECT (<urn:f>(1) AS ?x) {}", "urn:f"),
        ("ASK { ?s ?p '\udce9' }", "not valid UTF-8"),
    ],
)
def test_a_faulty_query_is_explained(file, sparql, words):
    with pytest.raises(InputError, match=words):
        query(sparql, graphs=file)


def test_what_to_query_must_be_there(file, tmp_path):
    with pytest.raises(InputError, match="there is no store in"):
        query(LABELS, store=tmp_path / "absent")
    assert not (tmp_path / "absent").exists()
    for where in ({}, {"store": tmp_path, "graphs": file}):
        with pytest.raises(OptionError, match="either --store DIR or an RDF file"):
            query(LABELS, **where)


def test_the_result_may_not_overwrite_the_store(cli, tmp_path):
    done = cli("query", "--store", tmp_path, "ASK {}", "-o", tmp_path / "CURRENT")
    assert done.returncode == 2 and "it is inside the store" in done.stderr


def test_the_table_is_aligned_and_inert(cli, file):
    sparql = "SELECT ?label ?p { ?s ?p ?label FILTER(?p = skos:prefLabel) } ORDER BY ?s"
    assert cli("query", file, "-", input=sparql).stdout.splitlines() == [
        "label                            p",
        "-------------------------------  --------------",
        "=1+1                             skos:prefLabel",
        "源氏<U+001B>[2J<U+009B><U+000A>  skos:prefLabel",
    ]


def test_csv_runs_no_formula_and_keeps_numbers(cli, file, tmp_path):
    saved, output = tmp_path / "q.rq", tmp_path / "out.csv"
    saved.write_text("SELECT ?o { ?s ?p ?o FILTER isLiteral(?o) }", encoding="utf-8-sig")
    assert cli("query", file, saved, "-o", output).returncode == 0
    header, *rows = csv.reader(io.StringIO(output.read_text(encoding="utf-8")))
    assert header == ["\ufeffo"]
    assert sorted(rows) == [["'=1+1"], ["-5"], ["源氏<U+001B>[2J<U+009B><U+000A>"]]


def test_json_is_exact_and_inert(cli, file):
    text = cli("query", file, LABELS, "--format", "json").stdout
    assert text.rstrip().isprintable()
    assert {"type": "literal", "value": "源氏\x1b[2J\x9b\n", "xml:lang": "ja"} in [
        row["label"] for row in json.loads(text)["results"]["bindings"]
    ]
