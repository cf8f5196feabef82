"""Real triple stores on loopback, each with a fresh database, for tests and benchmarks."""

import shutil
import socket
import subprocess
import sysconfig
import threading
import time
import zipfile
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import httpx
from pyoxigraph import RdfFormat, parse, serialize

OXIGRAPH = shutil.which("oxigraph", path=sysconfig.get_path("scripts")) or shutil.which("oxigraph")
VIRTUOSO = shutil.which("virtuoso-t")
_JARS = Path("/usr/share/java")
JENA = (_JARS / "jena-tdb2.jar").exists() and shutil.which("javac") and shutil.which("java")
_JENA_LIBRARIES = (
    "jena-*[a-z2].jar commons-c*[a-z].jar commons-io.jar commons-lang3.jar dexx.collection.jar "
    "gson.jar guava.jar httpc*[a-z].jar jackson-*[a-z].jar jakarta.json-api.jar jsonld-java.jar "
    "protobuf.jar slf4j-api.jar slf4j-nop.jar thrift.jar titanium-json-ld.jar"
)

_CLIENT = httpx.Client(timeout=120, trust_env=False, headers={"Connection": "close"})
_VIRTUOSO_INI = """\
[Database]
DatabaseFile = store.db
ErrorLogFile = store.log
LockFile = store.lck
TransactionFile = store.trx
xa_persistent_file = store.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
CaseMode = 2
MaxQueryMem = 2G
ThreadsPerQuery = 4
NumberOfBuffers = 10000
MaxDirtyBuffers = 6000
TransactionAfterImageLimit = {transaction_limit}
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 10
[SPARQL]
ResultSetMaxRows = 10000
MaxQueryCostEstimationTime = 400
MaxQueryExecutionTime = 60
"""


@dataclass
class Server:
    name: str
    origin: str
    path: str
    query_path: str
    login: dict[str, str] = field(default_factory=dict)

    @property
    def endpoint(self):
        return self.origin + self.path

    def ask(self, sparql, accept):
        url = self.origin + self.query_path
        response = _CLIENT.post(url, data={"query": sparql}, headers={"Accept": accept})
        return response.raise_for_status()

    def update(self, sparql):
        """Run a SPARQL update. This works on Virtuoso only."""
        login = httpx.DigestAuth(*self.login.values())
        url = self.origin + "/sparql-auth"
        _CLIENT.post(url, data={"update": sparql}, auth=login).raise_for_status()

    def load(self, graph, triples):
        """Add triples to a graph, in one request."""
        # Virtuoso guesses the syntax from the first bytes.
        self.load_turtle(
            graph, b"@prefix : <urn:x:> .\n" + serialize(triples, format=RdfFormat.N_TRIPLES)
        )

    def load_turtle(self, graph, turtle):
        _CLIENT.post(
            self.endpoint,
            params={"graph": graph},
            content=turtle,
            headers={"Content-Type": "text/turtle"},
            auth=httpx.DigestAuth(*self.login.values()) if self.login else None,
        ).raise_for_status()

    def ping(self):
        self.ask("ASK {}", "*/*")

    def triples(self, graph):
        sparql = f"CONSTRUCT {{ ?s ?p ?o }} WHERE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"
        turtle = self.ask(sparql, "text/turtle").content
        return {quad.triple for quad in parse(turtle, RdfFormat.TURTLE)}

    def count(self, graph):
        sparql = f"SELECT (COUNT(*) AS ?n) WHERE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"
        return int(self.ask(sparql, "text/csv").text.split()[1])


def free_ports(number):
    with ExitStack() as stack:
        sockets = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(number)
        ]
        return [each.getsockname()[1] for each in sockets]


@contextmanager
def oxigraph(folder):
    [port] = free_ports(1)
    server = Server("oxigraph", f"http://127.0.0.1:{port}", "/store", "/query")
    command = [OXIGRAPH, "serve", "--location", folder, "--bind", f"127.0.0.1:{port}"]
    with running(command, None, server.ping):
        yield server


@contextmanager
def virtuoso(folder, *, transaction_limit=50_000_000):
    """Run Virtuoso with the limits of Debian's virtuoso.ini and the login of a new database."""
    port, sql_port = free_ports(2)
    settings = _VIRTUOSO_INI.format(
        port=port, sql_port=sql_port, transaction_limit=transaction_limit
    )
    (folder / "virtuoso.ini").write_text(settings)
    login = {"UNIMARC2RDF_USER": "dba", "UNIMARC2RDF_PASSWORD": "dba"}
    origin = f"http://127.0.0.1:{port}"
    server = Server("virtuoso", origin, "/sparql-graph-crud-auth", "/sparql", login)
    with running([VIRTUOSO, "+foreground", "+configfile", "virtuoso.ini"], folder, server.ping):
        yield server


@contextmanager
def jena(folder):
    [port] = free_ports(1)
    server = Server("jena", f"http://127.0.0.1:{port}", "/ds/data", "/ds/sparql")
    jars = [str(jar) for pattern in _JENA_LIBRARIES.split() for jar in _JARS.glob(pattern)]
    # Debian's jar keeps these messages where its own classes do not look for them.
    messages = "xerces/impl/xpath/regex/message.properties"
    (folder / messages).parent.mkdir(parents=True)
    with zipfile.ZipFile(_JARS / "jena-core.jar") as jar:
        [member] = [name for name in jar.namelist() if name.endswith(messages)]
        (folder / messages).write_bytes(jar.read(member))
    source = Path(__file__).with_name("JenaServer.java")
    quick_start = [
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-Dsun.net.httpserver.nodelay=true",
    ]
    command = [JENA, *quick_start, "-cp", ":".join([*jars, "."]), source, "database", str(port)]
    with running(command, folder, server.ping):
        yield server


@contextmanager
def running(command, folder, ping):
    """Start a server process, wait until `ping` gets an answer, and kill it after the block."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
    try:
        deadline, answered = time.monotonic() + 120, False
        while not answered:
            time.sleep(0.1)
            with suppress(httpx.HTTPError):
                ping()
                answered = True
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{command[0]} did not start")
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def serving(server):
    """Run a standard-library HTTP server in a thread for the duration of the block."""
    with server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
