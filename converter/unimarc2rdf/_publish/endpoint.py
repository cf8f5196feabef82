"""A remote store's three addresses, and which product the address suggests."""

import re
from enum import Enum, auto
from typing import NamedTuple

import httpx

from unimarc2rdf._errors import OptionError
from unimarc2rdf._publish.login import PASSWORD, USER


class Product(Enum):
    OXIGRAPH = auto()
    VIRTUOSO = auto()
    GRAPHDB = auto()
    OTHER = auto()


# How the path ends, and what takes its place for the graph store, queries and updates.
_LAYOUTS = (
    (
        Product.GRAPHDB,
        r"(/repositories/[^/]+)(?:/rdf-graphs/service|/statements)?",
        (r"\1/rdf-graphs/service", r"\1", r"\1/statements"),
    ),
    (Product.OXIGRAPH, r"/store", ("/store", "/query", "/update")),
    (
        Product.VIRTUOSO,
        r"/sparql(?:-graph-crud)?-auth",
        ("/sparql-graph-crud-auth", "/sparql-auth", "/sparql-auth"),
    ),
    (Product.VIRTUOSO, r"/sparql-graph-crud", ("/sparql-graph-crud", "/sparql", "/sparql")),
    (Product.OTHER, r"/data", ("/data", "/sparql", "/update")),  # Fuseki.
)


class Endpoint(NamedTuple):
    product: Product
    graph_store: httpx.URL
    query: httpx.URL
    update: httpx.URL


def endpoint_at(address: str, query: str | None = None, update: str | None = None) -> Endpoint:
    """An address in no known layout is taken to serve all three protocols."""
    url = _checked(address, "--endpoint")
    path, mark, parameters = url.raw_path.decode().partition("?")
    endpoint = Endpoint(Product.OTHER, url, url, url)
    for product, ending, replacements in _LAYOUTS:
        if match := re.search(ending + "/?$", path):
            paths = (path[: match.start()] + match.expand(new) for new in replacements)
            urls = (url.copy_with(raw_path=f"{new}{mark}{parameters}".encode()) for new in paths)
            endpoint = Endpoint(product, *urls)
            break
    return endpoint._replace(
        query=_checked(query, "--query-url") if query else endpoint.query,
        update=_checked(update, "--update-url") if update else endpoint.update,
    )


def shown(url: httpx.URL) -> str:
    """The address without the parts that can hold a secret."""
    return str(url.copy_with(userinfo=b"", query=None, fragment=None))


def _checked(address: str, option: str) -> httpx.URL:
    try:
        url = httpx.URL(address)
        url.raw_host.decode().encode("idna")
    except (httpx.InvalidURL, UnicodeError):
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host or not 0 <= (url.port or 0) < 1 << 16:
        raise OptionError(f"{option} needs an address such as http://localhost:7878/store")
    if url.userinfo:
        raise OptionError(
            f"{option} must not hold a login, which others can see; set {USER} and {PASSWORD}"
        )
    if "graph" in url.params or "default" in url.params:
        raise OptionError(f"{option} must not name a graph; give that with --graph")
    return url
