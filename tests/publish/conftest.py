import hashlib
import uuid

import pytest
from pyoxigraph import NamedNode, Store

from publish import servers
from publish.graphs import concepts, triples_of, write
from publish.proxy import proxy_for
from unimarc2rdf._publish.publication import publish


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory, need):
    need(servers.OXIGRAPH, "the Oxigraph server")
    with servers.oxigraph(tmp_path_factory.mktemp("oxigraph")) as server:
        yield server


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory, need):
    """Virtuoso with Debian's [SPARQL] limits, and room for a few thousand triples a transaction."""
    need(servers.VIRTUOSO, "Virtuoso")
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso"), transaction_limit=100_000) as server:
        yield server


@pytest.fixture(scope="session")
def jena(tmp_path_factory, need):
    need(servers.JENA, "Jena or a JDK")
    with servers.jena(tmp_path_factory.mktemp("jena")) as server:
        yield server


class Place:
    """A uniquely named graph for one test, in an embedded store or on a server."""

    def __init__(self, server=None, folder=None):
        self.server, self.folder = server, folder
        self.graph = f"https://example.org/graph/{uuid.uuid4()}"

    def publish(self, graphs, **options):
        where = {"endpoint": self.server.endpoint} if self.server else {"store": self.folder}
        return publish(graphs, **{"graph": self.graph, "validate": False, **where, **options})

    def start_with(self, file):
        """Put the file's triples in the graph directly, which is quicker than publishing them."""
        if self.server:
            self.server.load(self.graph, triples_of(file))
        else:
            Store(self.folder).load(path=file, to_graph=NamedNode(self.graph))

    def triples(self):
        if self.server:
            return self.server.triples(self.graph)
        quads = Store(self.folder).quads_for_pattern(None, None, None, NamedNode(self.graph))
        return {quad.triple for quad in quads}

    def staged(self):
        name = "urn:unimarc2rdf:staging:" + hashlib.sha256(self.graph.encode()).hexdigest()[:16]
        return self.server.count(name) + self.server.count(name + ":deletions")


@pytest.fixture
def place(request, tmp_path, monkeypatch):
    """A graph to publish to: on an Oxigraph server, unless the test's parameter names a store."""
    name = getattr(request, "param", "oxigraph")
    if name == "embedded":
        return Place(folder=tmp_path / "store")
    server = request.getfixturevalue(name)
    for variable, value in server.login.items():
        monkeypatch.setenv(variable, value)
    return Place(server)


@pytest.fixture
def proxy(place):
    with proxy_for(place.server) as running:
        yield running


@pytest.fixture
def old(tmp_path):
    return write(tmp_path / "old.ttl", concepts(range(40)))


@pytest.fixture
def new(tmp_path):
    """A file of 150 triples (17 kB as N-Triples) that lacks 30 of those in `old` and adds 60."""
    return write(tmp_path / "new.ttl", concepts(range(10, 60)))
