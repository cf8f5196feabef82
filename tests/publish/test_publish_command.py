from itertools import chain

import pytest
from pyoxigraph import Literal, NamedNode

from publish.graphs import concepts, triples_of, write
from unimarc2rdf._publish.publication import ValidationError, publish
from unimarc2rdf._query.answer import query
from unimarc2rdf._system.errors import InputError, OptionError

GRAPH = "https://example.org/auth/"
TWO_LABELS = '<C1> skos:prefLabel "Another"@en .'


def test_violations_stop_it_before_anything_is_sent(cli, place, proxy, tmp_path):
    faulty = write(tmp_path / "faulty.ttl", concepts(range(3)) + TWO_LABELS)
    arguments = ["publish", faulty, "--endpoint", proxy.endpoint, "--graph", place.graph]
    done = cli(*arguments)
    assert done.returncode == 1
    assert "does not conform" in done.stderr
    assert not proxy.requests
    assert cli(*arguments, "--no-validate").returncode == 0
    assert place.triples() == triples_of(faulty)


def test_standard_input_is_validated_and_published(cli, old, new, tmp_path):
    where = ["--store", tmp_path / "store", "--graph", GRAPH]
    done = cli("publish", "-", *where, input=old.read_text())
    assert (done.returncode, done.stdout) == (0, "")
    assert "conforms" in done.stderr
    assert f"Published 120 triples as <{GRAPH}>, which was empty." in done.stderr
    done = cli("publish", new, *where, "--since", old, "--dry-run", "--no-validate")
    warning, summary = done.stderr.splitlines()
    assert warning.startswith("Warning: the live graph loses 30 of its 120 triples (25.0%).")
    assert summary == (
        f"Would publish 150 triples as <{GRAPH}>: 60 added, 30 removed (25.0%). "
        "Nothing was changed."
    )
    done = cli("publish", new, *where, "--max-loss", "10%", "--no-validate")
    assert done.returncode == 2 and "more than --max-loss 10 allows" in done.stderr
    done = cli("publish", new, *where, "--no-validate")
    assert "in place of 120, with 30 removed (25.0%)." in done.stderr


def test_own_shapes_can_stop_it_and_an_allowed_code_cannot(cli, old, tmp_path):
    shapes = write(
        tmp_path / "shapes.ttl",
        """@prefix sh: <http://www.w3.org/ns/shacl#> .
        <Defined> sh:targetClass skos:Concept ;
            sh:property [ sh:path skos:definition ; sh:minCount 1 ] .""",
    )
    with pytest.raises(ValidationError) as failure:
        publish(old, graph=GRAPH, store=tmp_path / "store", shapes=shapes)
    [(_, code, number)] = [
        r for r in failure.value.validation.findings.by_code() if "violation" in r
    ]
    assert number == 40
    where = ["--store", tmp_path / "store", "--graph", GRAPH]
    done = cli("publish", old, *where, "--shapes", "-", "--allow", code, input=shapes.read_text())
    assert done.returncode == 0 and f"{code}: 40 warnings" in done.stderr


def test_a_terminal_gets_a_progress_bar(terminal, place, new):
    where = "--endpoint", place.server.endpoint, "--graph", place.graph
    assert "Sending" in terminal("publish", new, "--no-validate", *where)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "either --store DIR or --endpoint URL"),
        ({"store": "s", "endpoint": "http://store.invalid/"}, "either --store"),
        ({"store": "s", "graph": "authorities"}, "--graph needs a full IRI"),
        ({"store": "s", "graph": "urn:a> ; DROP ALL"}, "--graph needs a full IRI"),
        ({"store": "s", "query_url": "http://store.invalid/"}, "go with --endpoint"),
        ({"store": "s", "max_loss": float("nan")}, "--max-loss"),
        ({"store": "s", "allow": "no-such-code"}, "no-such-code"),
        ({"store": "s", "shapes": "mine.ttl", "validate": False}, "--no-validate"),
        ({"endpoint": "http://store.invalid/", "batch_size": 0}, "--batch-size"),
        ({"endpoint": "http://store.invalid/", "timeout": float("nan")}, "--timeout"),
    ],
)
def test_options_are_checked_before_the_file_is_read(options, words):
    with pytest.raises(OptionError, match=words):
        publish("absent.ttl", **{"graph": GRAPH, **options})


def test_since_refuses_blank_nodes_by_name(old, tmp_path):
    blank = write(tmp_path / "blank.ttl", "<a> rdfs:seeAlso _:note .")
    with pytest.raises(InputError, match=r"blank nodes.*blank\.ttl: .* _:note"):
        publish(old, since=blank, graph=GRAPH, store=tmp_path / "store", validate=False)


@pytest.mark.parametrize("place", ["embedded"], indirect=True)
def test_describe_adds_the_labels_in_use_and_void(place, tmp_path):
    works = "<W1> a lrmer:E2 ; lrmer:R22 <W2> . <W2> a lrmer:E2 ."
    place.publish(write(tmp_path / "a.ttl", concepts(range(3)) + works), describe=True)
    triples = place.triples()

    def rows(sparql):
        return set(
            query("PREFIX void: <http://rdfs.org/ns/void#> " + sparql, store=place.folder).rows
        )

    lrm = "http://iflastandards.info/ns/lrm/lrmer/"
    labels = dict(rows("SELECT ?s ?label { ?s rdfs:label ?label FILTER(lang(?label) = 'en') }"))
    assert (labels[lrm + "E2"], labels[lrm + "R22"]) == ("Work", "is a transformation of")
    assert labels.keys() == {*chain(*rows("SELECT ?term { { ?s ?term ?o } UNION { ?s a ?term } }"))}
    assert rows(
        "SELECT ?c ?n { [] a void:Dataset ; "
        "void:classPartition [ void:class ?c ; void:entities ?n ] }"
    ) == {(lrm + "E2", "2"), ("http://www.w3.org/2004/02/skos/core#Concept", "3")}
    size = NamedNode("http://rdfs.org/ns/void#triples")
    assert [(t.subject.value, t.object) for t in triples if t.predicate == size] == [
        (place.graph, Literal(len(triples)))
    ]
