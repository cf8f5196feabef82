"""Every syntax carries the same graph, to a strict parser and to a second one."""

import gzip
import re

import pyoxigraph
import pytest
import rdflib

import unimarc2rdf
from converting import BASE, EXAMPLE, Converted

AWKWARD = """001 a b<>"{}|^`\\
152 ##$bmy scheme/1
250 ##$a"Quotes" \\ <tags> & 𝄞 é\x0b]]>$x''' @en
550 ##$5"\\$0a\\$3%zz$aМосква
"""
FORMATS = ["ttl", "nt", "nq", "trig", "jsonld", "rdf"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "awkward.txt"
    path.write_text(AWKWARD, "utf-8")
    return [EXAMPLE, path]


def parsed(data, extension):
    return list(pyoxigraph.parse(data, pyoxigraph.RdfFormat.from_extension(extension)))


@pytest.fixture(scope="module")
def expected(inputs):
    graph = Converted(inputs, nomens=True, rda=True).graph
    return {quad.triple for quad in parsed(graph.serialize(format="nt"), "nt")}


@pytest.mark.parametrize("packing", ["", ".gz"])
@pytest.mark.parametrize("extension", FORMATS)
def test_the_same_graph_and_no_triple_twice(tmp_path, inputs, expected, extension, packing):
    path = tmp_path / f"out.{extension}{packing}"
    conversion = unimarc2rdf.convert(inputs, path, base=BASE, nomens=True, rda=True)
    quads = parsed(gzip.decompress(path.read_bytes()) if packing else path.read_bytes(), extension)
    assert {quad.triple for quad in quads} == expected
    assert len(quads) == len(expected) == conversion.triples
    named = extension in ("nq", "trig")
    assert {str(quad.graph_name) for quad in quads} == {f"<{BASE}>" if named else "DEFAULT"}


@pytest.mark.parametrize("extension", ["ttl", "jsonld", "rdf"])
def test_rdflib_reads_it_too(tmp_path, inputs, extension):
    unimarc2rdf.convert(inputs, tmp_path / f"out.{extension}", base=BASE)
    assert set(rdflib.Graph().parse(tmp_path / f"out.{extension}")) == set(Converted(inputs).graph)


def test_turtle_is_prefixed_and_has_each_subject_once(cli):
    turtle = cli("convert", EXAMPLE, "--base", BASE).stdout
    subjects = re.findall(r"(?m)^<\S+>", turtle)
    assert len(subjects) == len(set(subjects)) > 40
    assert "    lrmer:R22 <" in turtle


def test_a_format_and_a_graph_name_can_be_given(cli):
    done = cli("convert", EXAMPLE, "--base", BASE, "--format", "N-Quads", "--graph", "urn:x:g")
    assert {str(quad.graph_name) for quad in parsed(done.stdout, "nq")} == {"<urn:x:g>"}
