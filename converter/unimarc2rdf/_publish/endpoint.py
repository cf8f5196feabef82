"""Derive a server's product and its Graph Store, query and update URLs from `--endpoint`."""

import re
from enum import Enum, auto
from typing import NamedTuple

import httpx

from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.http.address import checked
from unimarc2rdf._system.http.login import STORE


class Product(Enum):
    OXIGRAPH = auto()
    VIRTUOSO = auto()
    GRAPHDB = auto()
    FUSEKI = auto()
    OTHER = auto()


# Each row has a product, a pattern for the end of the `--endpoint` path, and the endings that
# replace it in the Graph Store, query and update URLs.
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
    (Product.FUSEKI, r"/data", ("/data", "/sparql", "/update")),
)


class Endpoint(NamedTuple):
    product: Product
    graph_store: httpx.URL
    query: httpx.URL
    update: httpx.URL


def endpoint_at(address: str, query: str | None = None, update: str | None = None) -> Endpoint:
    """Return the three service URLs of a store. An unrecognized URL is used for all three."""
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


def _checked(address: str, option: str) -> httpx.URL:
    url = checked(address, option, "http://localhost:7878/store", STORE)
    if "graph" in url.params or "default" in url.params:
        raise OptionError(f"{option} must not name a graph; give that with --graph")
    return url
