"""Real triple stores on loopback, each with a fresh database, for tests and benchmarks."""

import shutil
import socket
import subprocess
import sysconfig
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

import httpx
from pyoxigraph import RdfFormat, parse

OXIGRAPH = shutil.which("oxigraph", path=sysconfig.get_path("scripts")) or shutil.which("oxigraph")
VIRTUOSO = shutil.which("virtuoso-t")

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
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty}
TransactionAfterImageLimit = {transaction_limit}
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 10
[SPARQL]
ResultSetMaxRows = {rows}
MaxQueryCostEstimationTime = 400
MaxQueryExecutionTime = {seconds}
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
    with _running(command, None, server):
        yield server


@contextmanager
def virtuoso(folder, *, buffers=10_000, transaction_limit=50_000_000, rows=10_000, seconds=60):
    """The defaults are those of Debian's virtuoso.ini, as is the login of a new database."""
    port, sql_port = free_ports(2)
    settings = _VIRTUOSO_INI.format(
        port=port,
        sql_port=sql_port,
        buffers=buffers,
        dirty=buffers * 3 // 5,
        rows=rows,
        seconds=seconds,
        transaction_limit=transaction_limit,
    )
    (folder / "virtuoso.ini").write_text(settings)
    login = {"UNIMARC2RDF_USER": "dba", "UNIMARC2RDF_PASSWORD": "dba"}
    origin = f"http://127.0.0.1:{port}"
    server = Server("virtuoso", origin, "/sparql-graph-crud-auth", "/sparql", login)
    with _running([VIRTUOSO, "+foreground", "+configfile", "virtuoso.ini"], folder, server):
        yield server


@contextmanager
def _running(command, folder, server):
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
    try:
        deadline = time.monotonic() + 120
        while True:
            try:
                server.ask("ASK {}", "*/*")
                break
            except httpx.HTTPError:
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{server.name} did not start") from None
                time.sleep(0.1)
        yield
    finally:
        process.kill()
        process.wait()
