import gzip

import pytest
import rdflib

from unimarc2rdf._rdf.graph_files import graph_syntax, read_quads
from unimarc2rdf._rdf.syntaxes import NQUADS, SYNTAXES
from unimarc2rdf._system.errors import InputError

TRIPLE = '<http://example.org/é> <http://example.org/p> "Nalopākhyāna"@sa-latn'
RDF = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="urn:e:">\n'
RDFLIB_NAMES = {"ntriples": "nt", "jsonld": "json-ld", "rdfxml": "xml"}


def written_by_rdflib(syntax):
    graph = rdflib.Graph(identifier="urn:graph").parse(data=TRIPLE.replace("latn", "Latn") + " .")
    if syntax is NQUADS:
        return f"{TRIPLE} <urn:graph> .\n".encode()
    return graph.serialize(format=RDFLIB_NAMES.get(syntax.name, syntax.name), encoding="utf-8")


@pytest.mark.parametrize("syntax", SYNTAXES, ids=lambda syntax: syntax.name)
@pytest.mark.parametrize("named", [True, False], ids=["by extension", "by content"])
@pytest.mark.parametrize("saved", [bytes, gzip.compress, b"\xef\xbb\xbf".__add__])
def test_every_syntax_however_it_is_saved(syntax, named, saved, tmp_path):
    path = tmp_path / (f"graph.{syntax.extensions[0]}" if named else "graph")
    path.write_bytes(saved(written_by_rdflib(syntax)))
    assert [str(quad.triple) for quad in read_quads(path)] == [TRIPLE]
    subset_of_trig = not named and syntax.name in ("turtle", "ntriples")
    assert graph_syntax(str(path), written_by_rdflib(syntax)).name == (
        "trig" if subset_of_trig else syntax.name
    )


def test_rdfxml_in_its_declared_encoding(tmp_path):
    text = f'<?xml version="1.0" encoding="ISO-8859-1"?>{RDF}<e:C rdf:about="urn:é"/></rdf:RDF>'
    (tmp_path / "g.rdf").write_bytes(text.encode("latin-1"))
    assert [quad.subject.value for quad in read_quads(tmp_path / "g.rdf")] == ["urn:é"]


def test_rdfxml_may_cancel_a_language_and_quote_an_entity_either_way(tmp_path):
    (tmp_path / "g.rdf").write_text(f"""<!DOCTYPE rdf:RDF [<!ENTITY a 'urn:a:'>
        <!ENTITY b "urn:b:">]>{RDF}<rdf:Description rdf:about="&a;1" xml:lang="FR" e:p="Chat">
        <e:p xml:lang="">&b;</e:p></rdf:Description></rdf:RDF>""")
    triples = {str(quad.triple) for quad in read_quads(tmp_path / "g.rdf")}
    assert triples == {'<urn:a:1> <urn:e:p> "Chat"@fr', '<urn:a:1> <urn:e:p> "urn:b:"'}


def test_nquads_are_recognized_by_a_blank_graph_name_too():
    assert graph_syntax("-", f"{TRIPLE} _:g .\n".encode()) is NQUADS


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.ttl", "<urn:a> <urn:p> 1 .\n\n<urn:a> oops .", "g.ttl, line 3: not valid Turtle"),
        ("g.ttl", "<a> <urn:p> 1 .", "g.ttl, line 1: .*absolute IRI"),
        ("g.nt", b'<urn:a> <urn:p> "a" .\n<urn:a> <urn:p> "\xe9" .', "line 2: .*UTF-8"),
        ("g.rdf", RDF + '<e:C rdf:about="urn:a">\n<e:p>x</e:q>', "line 3: .*mismatched tag"),
        ("g.rdf", RDF + '\n<e:C rdf:about="urn:a b"/>\n</rdf:RDF>', "line 3: .*IRI"),
        ("g.rdf", RDF + '<e:C rdf:about="urn:a"/>', "line 2: .*breaks off"),
        ("g.rdf", RDF + '<e:C xml:lang="e n" e:p="x"/>\n</rdf:RDF>', "line 2: .*@e n"),
        ("g.jsonld", '{"@id": "urn:a",\n"urn:p": [1,}', "line 2: not valid JSON-LD"),
        ("g.jsonld", '{"@id": "urn:a b", "urn:p": 1}', "<urn:a b>"),
        ("g.jsonld", '{"urn:p": {"@value": "a", "@language": "e n"}}', "@e n"),
        ("g.xml", "<collection><record/></collection>", "not RDF/XML.*convert them first"),
        ("g.mrc", "00714cx  a2200205   450 ", "not an RDF graph.*convert them first"),
        ("g.ttl", "<urn:a> <urn:p> 1 .".encode("utf-16"), "UTF-16. Save it as UTF-8"),
        ("g.nt.gz", gzip.compress(f"{TRIPLE} .".encode())[:-9], "cannot read .*g.nt.gz"),
        ("absent.ttl", None, "cannot read .*absent.ttl"),
    ],
    ids=range(15),
)
def test_a_faulty_file_is_named_with_its_line(name, content, message, tmp_path):
    if content is not None:
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=message):
        list(read_quads(tmp_path / name))
