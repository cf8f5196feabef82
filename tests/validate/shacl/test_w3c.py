"""Run the W3C's SHACL test suite through `validate`, giving its shapes as a library's own."""

from collections import Counter
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
import rdflib
from rdflib.namespace import RDF, SH

from unimarc2rdf._system.errors import InputError
from unimarc2rdf._validate.validation import validate

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SHT = rdflib.Namespace("http://www.w3.org/ns/shacl-test#")
SUITE = Path(__file__).parents[4] / "shared" / "w3c-shacl"
FILES = sorted(p for p in SUITE.glob("*/*/*.ttl") if "sht:Validate" in p.read_text("utf-8"))
PARTS = (
    *(SH.focusNode, SH.value, SH.resultSeverity),
    *(SH.sourceShape, SH.sourceConstraint, SH.sourceConstraintComponent),
)

pytestmark = pytest.mark.usefixtures("shared")


def read(path):
    return rdflib.Graph().parse(path, publicID=path.as_uri())


def structure(graph, node):
    if not isinstance(node, rdflib.BNode):
        return node
    return frozenset((p, structure(graph, o)) for p, o in graph.predicate_objects(node))


def results(graph, report):
    def part(result, name):
        node = graph.value(result, name)
        return "blank" if isinstance(node, rdflib.BNode) else node

    return Counter(
        (*(part(r, name) for name in PARTS), structure(graph, graph.value(r, SH.resultPath)))
        for r in graph.objects(report, SH.result)
    )


def test_the_whole_suite_is_found():
    assert Counter(path.parts[-3] for path in FILES) == {"core": 98, "sparql": 23}


@pytest.mark.parametrize("path", FILES, ids=lambda path: "-".join(path.with_suffix("").parts[-3:]))
def test_the_report_is_the_expected_one(path, tmp_path):
    manifest, output = read(path), tmp_path / "report.nt"
    test = manifest.value(None, RDF.type, SHT.Validate)
    action, expected = manifest.value(test, MF.action), manifest.value(test, MF.result)
    data, shapes = (
        url2pathname(urlparse(manifest.value(action, part)).path)
        for part in (SHT.dataGraph, SHT.shapesGraph)
    )
    if expected == SHT.Failure:
        with pytest.raises(InputError, match="cannot use the shapes"):
            validate(data, shapes=shapes)
        return
    validate(data, shapes=shapes, output=output)
    graph = read(output)
    report = graph.value(None, RDF.type, SH.ValidationReport)
    assert results(graph, report) == results(manifest, expected)
    assert graph.value(report, SH.conforms) == manifest.value(expected, SH.conforms)
    messages = set(manifest.objects(None, SH.resultMessage))
    assert messages <= set(graph.objects(None, SH.resultMessage))
