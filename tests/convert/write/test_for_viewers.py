"""What other viewers, such as Skosmos, need of the graph."""

import json

import rdflib
from rdflib import FOAF, RDF, RDFS, SKOS

import unimarc2rdf
from converting import BASE, EXAMPLE, LRM, Converted, converted, records


def test_describe_labels_every_property_and_class_in_the_words_of_explain():
    graph = Converted(EXAMPLE, describe=True, nomens=True, rda=True).graph
    terms = {*graph.predicates(), *graph.objects(None, RDF.type)}
    assert [term for term in terms if len(list(graph.objects(term, RDFS.label))) != 1] == []
    labels = [str(graph.value(term, RDFS.label)) for term in (LRM.R5, LRM.R1, FOAF.focus)]
    assert labels == ["was created by", "is associated with", "stands for"]


def test_the_filing_form_is_a_hidden_label():
    result = converted(
        records(
            "001 A / 231 ##$a<<L'>>aurore$cfilm / 431 ##$a≠NSB≠The ≠NSE≠sunrise",
            "001 B / 231 ##$a<<Le >>Horla / 431 ##$aHorla",
            "001 C / 003 http://www.idref.fr/027001830 / 230 ##$aLa @peste",
            "001 D / 231 ##$aTabou",
        )
    )
    hidden = sorted(map(str, result.graph.objects(None, SKOS.hiddenLabel)))
    assert hidden == ["aurore (film)", "peste", "sunrise"]  # "Horla" is a variant already.
    assert result.values(result.concept("A"), SKOS.prefLabel) == ['"L\'aurore (film)"']


def test_json_ld_has_a_node_to_a_line_and_the_same_triples(tmp_path):
    unimarc2rdf.convert(EXAMPLE, tmp_path / "graph.jsonld", base=BASE)
    context, _, *lines, _ = (tmp_path / "graph.jsonld").read_text("utf-8").splitlines()
    nodes = {node["@id"]: node for node in (json.loads(line.rstrip(",")) for line in lines)}
    graph = Converted(EXAMPLE).graph
    assert '"lrmer": ' in context and len(lines) == len(set(graph.subjects()))
    assert nodes[f"{BASE}W2#entity"]["lrmer:R22"] == {"@id": f"{BASE}W1#entity"}
    assert set(rdflib.Graph().parse(tmp_path / "graph.jsonld")) == set(graph)
