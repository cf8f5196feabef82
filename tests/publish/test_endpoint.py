import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import unimarc2rdf
from publish.graphs import triples_of
from publish.proxy import proxy_for
from unimarc2rdf._publish.endpoint import endpoint_at
from unimarc2rdf._publish.spool import batches
from unimarc2rdf._system.errors import OptionError

HOST = "https://store.invalid"
GRAPHDB = ("/repositories/r/rdf-graphs/service", "/repositories/r", "/repositories/r/statements")
VIRTUOSO = ("/sparql-graph-crud-auth", "/sparql-auth", "/sparql-auth")


@pytest.mark.parametrize(
    ("path", "derived"),
    [
        ("/store", ("/store", "/query", "/update")),
        (
            "/a%20b/store/?key=1",
            ("/a%20b/store?key=1", "/a%20b/query?key=1", "/a%20b/update?key=1"),
        ),
        ("/ds/data", ("/ds/data", "/ds/sparql", "/ds/update")),
        ("/ds", ("/ds", "/ds", "/ds")),
        ("/sparql-graph-crud-auth", VIRTUOSO),
        ("/sparql-auth", VIRTUOSO),
        ("/sparql-graph-crud", ("/sparql-graph-crud", "/sparql", "/sparql")),
        *((path, GRAPHDB) for path in GRAPHDB),
    ],
)
def test_addresses_are_derived(path, derived):
    assert [str(url) for url in endpoint_at(HOST + path)[1:]] == [HOST + end for end in derived]


@pytest.mark.parametrize(
    "address",
    [
        "localhost:7878/store",
        "ftp://store.invalid/store",
        "http://",
        "http://a..invalid/store",
        "http://store.invalid:99999/store",
        "http://me:s3cret@store.invalid/store",
        "http://me:s3cret/@store.invalid/store",
        "http://store.invalid/store?graph=urn:g",
    ],
)
def test_an_unusable_address_is_refused_without_being_repeated(address):
    with pytest.raises(OptionError, match="--endpoint") as failure:
        endpoint_at(address)
    assert "s3cret" not in str(failure.value)


def test_a_store_of_no_known_layout_gets_standard_sparql(place, proxy, old, new):
    def route(request):
        request.path = request.path.replace("/graphs", "/store")

    proxy.fault = route
    origin = place.server.origin
    addresses = {"query_url": origin + "/query", "update_url": origin + "/update"}
    for file in (old, new):
        place.publish(file, endpoint=proxy.origin + "/graphs", **addresses)
    assert place.triples() == triples_of(new)
    assert {request.kind for request in proxy.requests} == {"batch"}
    assert "no_transaction" not in proxy.requests[0].path


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(0, 40)), st.integers(1, 60))
def test_batches_are_whole_lines_within_the_limit(lengths, limit):
    text = b"".join(b"x" * length + b"\n" for length in lengths)
    pieces = list(batches(io.BytesIO(text), lambda: limit))
    assert b"".join(pieces) == text
    for piece in pieces:
        assert piece.endswith(b"\n")
        assert len(piece) <= limit or piece.count(b"\n") == 1


def test_rdf4j_is_asked_to_infer_nothing(oxigraph, old):
    """An Oxigraph server stands in for RDF4J, behind a proxy that accepts RDF4J's URLs."""

    def as_oxigraph(request):
        kind = {"batch": "/store", "query": "/query"}.get(request.kind, "/update")
        forms.append((kind, request.body))
        request.path = kind + "".join(request.path.partition("?")[1:])
        request.body = request.body.removesuffix(b"&infer=false")
        request.headers["Content-Length"] = len(request.body)
        return request.forward()

    forms = []
    with proxy_for(oxigraph) as proxy:
        proxy.fault = as_oxigraph
        unimarc2rdf.publish(old, endpoint=f"{proxy.origin}/repositories/a", graph="urn:rdf4j")
    asked = {(kind, body.endswith(b"&infer=false")) for kind, body in forms if kind != "/store"}
    assert asked == {("/query", True), ("/update", True)}
