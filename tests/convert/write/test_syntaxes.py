"""Every output syntax gives the same graph, when parsed by Oxigraph and by rdflib."""

import gzip
import io
import re
from unittest.mock import patch

import pyoxigraph
import pytest
import rdflib

import unimarc2rdf
from converting import BASE, EXAMPLE, Converted
from unimarc2rdf._convert.options import output_syntax
from unimarc2rdf._convert.write.document import write_document
from unimarc2rdf._convert.write.triples import TripleWriter

AWKWARD = """001 a b<>"{}|^`\\
152 ##$bmy scheme/1
250 ##$a"Quotes" \\ <tags> & 𝄞 é\x0b]]>$x''' @en
550 ##$5"\\$0a\\$3%zz$aМосква
"""
FORMATS = ["ttl", "nt", "nq", "trig", "jsonld", "rdf"]


def parsed(data, extension):
    return list(pyoxigraph.parse(data, pyoxigraph.RdfFormat.from_extension(extension)))


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """One conversion, with the tables of statements that it handed to its writer."""
    path = tmp_path_factory.mktemp("records") / "awkward.txt"
    path.write_text(AWKWARD, "utf-8")
    with patch.object(TripleWriter, "write", autospec=True, side_effect=TripleWriter.write) as spy:
        result = Converted([EXAMPLE, path], nomens=True, rda=True)
    result.inputs = [EXAMPLE, path]
    result.statements = [call.args[1] for call in spy.call_args_list]
    result.triples = {quad.triple for quad in parsed(result.graph.serialize(format="nt"), "nt")}
    return result


def write(statements, path):
    """Run the write stage alone, and return the number of triples written."""
    syntax, body = output_syntax(path, None), io.BytesIO()
    writer = TripleWriter(syntax, BASE)
    count = sum(writer.write(table, body) for table in statements)
    text = [writer.header, body.getvalue(), writer.footer]
    with path.open("wb") as file:
        write_document(text, file, syntax, path.suffix == ".gz", path.parent, keep=False)
    return count


@pytest.mark.parametrize("packing", ["", ".gz"])
@pytest.mark.parametrize("extension", FORMATS)
def test_the_same_graph_and_no_triple_twice(tmp_path, converted, extension, packing):
    path = tmp_path / f"out.{extension}{packing}"
    count = write(converted.statements, path)
    quads = parsed(gzip.decompress(path.read_bytes()) if packing else path.read_bytes(), extension)
    assert {quad.triple for quad in quads} == converted.triples
    assert len(quads) == len(converted.triples) == count == converted.conversion.triples
    named = extension in ("nq", "trig")
    assert {str(quad.graph_name) for quad in quads} == {f"<{BASE}>" if named else "DEFAULT"}


@pytest.mark.parametrize("extension", ["ttl", "jsonld", "rdf"])
def test_rdflib_reads_it_too(tmp_path, converted, extension):
    write(converted.statements, tmp_path / f"out.{extension}")
    assert set(rdflib.Graph().parse(tmp_path / f"out.{extension}")) == set(converted.graph)


@pytest.mark.parametrize(("extension", "graph"), [("trig", f"<{BASE}>"), ("jsonld", "DEFAULT")])
def test_a_conversion_takes_syntax_and_packing_from_the_name(tmp_path, converted, extension, graph):
    path = tmp_path / f"out.{extension}.gz"
    conversion = unimarc2rdf.convert(converted.inputs, path, base=BASE, nomens=True, rda=True)
    quads = parsed(gzip.decompress(path.read_bytes()), extension)
    assert {quad.triple for quad in quads} == converted.triples
    assert len(quads) == conversion.triples
    assert {str(quad.graph_name) for quad in quads} == {graph}


def test_turtle_is_prefixed_and_has_each_subject_once(cli):
    turtle = cli("convert", EXAMPLE, "--base", BASE).stdout
    subjects = re.findall(r"(?m)^<\S+>", turtle)
    assert len(subjects) == len(set(subjects)) > 40
    assert "    lrmer:R22 <" in turtle


def test_a_format_and_a_graph_name_can_be_given(cli):
    done = cli("convert", EXAMPLE, "--base", BASE, "--format", "N-Quads", "--graph", "urn:x:g")
    assert {str(quad.graph_name) for quad in parsed(done.stdout, "nq")} == {"<urn:x:g>"}


def test_turtle_has_short_iris_lists_and_the_names_of_terms(cli):
    turtle = cli("convert", EXAMPLE, "--base", BASE).stdout
    assert f"<{BASE}W" not in turtle
    assert "\n    lrmer:R22i <W2#entity> ;  # was transformed into\n" in turtle
    assert re.search(r"skos:related <W2> ,\n +<\w+> ", turtle)


@pytest.mark.parametrize(
    "base",
    [BASE, "https://example.org/a#", "https://example.org/a/../b/", "http://x.org/?q="],
)
def test_short_iris_resolve_to_the_whole_ones(tmp_path, base):
    names = ["..", ".", "a:b", "a/../b", "?q", "#f", "//host", "é"]
    path = tmp_path / "records.txt"
    path.write_text("".join(f"001 {name}\n250 ##$a{name}x\n\n" for name in names), "utf-8")
    for extension in ("ttl", "nt"):
        unimarc2rdf.convert(path, tmp_path / f"graph.{extension}", base=base)
    turtle, lines = tmp_path / "graph.ttl", tmp_path / "graph.nt"
    assert set(parsed(turtle.read_bytes(), "ttl")) == set(parsed(lines.read_bytes(), "nt"))
    assert set(rdflib.Graph().parse(turtle)) == set(rdflib.Graph().parse(lines))
