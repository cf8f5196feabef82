"""A proxy in front of a real server, which fails in whatever way a test tells it to."""

import http.client
import re
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, parse_qsl, urlsplit

from publish.servers import serving

HANG_UP = object()


@dataclass
class Reply:
    status: int
    body: bytes = b""
    headers: dict[str, str] = field(default_factory=dict)


@dataclass
class Request:
    method: str
    path: str
    headers: dict[str, str]
    body: bytes
    upstream: str
    number: int = 0
    """The position of the request among those of the same kind, counted from 1."""

    @property
    def parameters(self):
        return dict(parse_qsl(urlsplit(self.path).query))

    @property
    def kind(self):
        if self.method == "GET":
            return self.parameters.get("verb", "search")
        if "graph=" in self.path:
            return "batch"
        form = parse_qs(self.body.decode())
        if "query" in form:
            return "query"
        graph = re.search("<[^>]*", form["update"][0])[0]
        return "tidy" if graph.startswith("<urn:unimarc2rdf") else "swap"

    def forward(self):
        connection = http.client.HTTPConnection(self.upstream.removeprefix("http://"), timeout=60)
        try:
            connection.request(self.method, self.path, self.body, self.headers)
            response = connection.getresponse()
            kept = ("content-type", "www-authenticate")
            headers = {name: text for name, text in response.getheaders() if name.lower() in kept}
            return Reply(response.status, response.read(), headers)
        finally:
            connection.close()


class Proxy(ThreadingHTTPServer):
    """A proxy whose `fault(request)` returns a Reply, HANG_UP, or None to forward the request."""

    def __init__(self, server):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.upstream = server.origin
        self.origin = f"http://127.0.0.1:{self.server_port}"
        self.endpoint = self.origin + server.path
        self.fault = lambda request: None
        self.requests = []
        self.lock = threading.Lock()
        self.over = threading.Event()

    def of_kind(self, kind):
        return [request for request in self.requests if request.kind == kind]

    def stall(self):
        self.over.wait(60)
        return HANG_UP


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, self.path, dict(self.headers), body, self.server.upstream)
        with self.server.lock:
            self.server.requests.append(request)
            request.number = len(self.server.of_kind(request.kind))
        reply = self.server.fault(request) or request.forward()
        if reply is HANG_UP:
            return
        with suppress(ConnectionError):
            self.send_response(reply.status)
            for name, text in {"Content-Length": len(reply.body), **reply.headers}.items():
                self.send_header(name, text)
            self.end_headers()
            self.wfile.write(reply.body)

    do_GET = do_PUT = do_POST

    def log_message(self, *arguments):
        pass


@contextmanager
def proxy_for(server):
    with serving(Proxy(server)) as proxy:
        try:
            yield proxy
        finally:
            proxy.over.set()
