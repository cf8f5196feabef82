"""Send SPARQL updates and counting queries to a remote store."""

from typing import cast
from urllib.parse import urlencode

import httpx
from pyoxigraph import NamedNode, QueryResultsFormat, QuerySolutions, Triple, parse_query_results

from unimarc2rdf._publish.connection import StoreConnection
from unimarc2rdf._publish.endpoint import Endpoint, Product
from unimarc2rdf._system.errors import PublishError
from unimarc2rdf._system.http.address import shown

_FORM = {"Content-Type": "application/x-www-form-urlencoded"}
_JSON_RESULTS = "application/sparql-results+json"


def triples_in(graph: NamedNode, pattern: str = "?s ?p ?o") -> str:
    return f"GRAPH {graph} {{ {pattern} }}"


class Service:
    def __init__(self, endpoint: Endpoint, connection: StoreConnection) -> None:
        self._endpoint, self._connection = endpoint, connection
        self.timeout_factor = 1.0
        """The multiple of `--timeout` to wait for each answer. It grows with the graph's size."""

    def update(self, sparql: str) -> None:
        self._post(self._endpoint.update, {"update": sparql}, "*/*")

    def scan(self, graph: NamedNode) -> str:
        """Return a SPARQL pattern that binds `?s ?p ?o` to each triple of the graph."""
        return triples_in(graph)

    def count(self, graph: NamedNode, condition: str = "") -> int:
        return self.solutions(f"{self.scan(graph)} {condition}")

    def shared(self, graph: NamedNode, other: NamedNode) -> int:
        """Return the number of triples that are in both graphs."""
        return self.count(graph, f"FILTER EXISTS {{ {triples_in(other)} }}")

    def solutions(self, pattern: str) -> int:
        return sum(self._counts(f"SELECT (COUNT(*) AS ?n) WHERE {{ {pattern} }}").values())

    def triples(self, pattern: str) -> list[Triple]:
        """Return the solutions of a pattern that binds `?s ?p ?o`."""
        query = {"query": f"SELECT ?s ?p ?o WHERE {{ {pattern} }}"}
        answer = self._post(self._endpoint.query, query, _JSON_RESULTS).content
        try:
            rows = cast("QuerySolutions", parse_query_results(answer, QueryResultsFormat.JSON))
            return [Triple(row["s"], row["p"], row["o"]) for row in rows]
        except (SyntaxError, TypeError) as error:
            address = shown(self._endpoint.query)
            raise PublishError(f"{address} gave an answer that cannot be read: {error}") from None

    def by_predicate(self, pattern: str) -> dict[str, int]:
        """Return the number of the pattern's solutions for each `?p`, written as `<IRI>`."""
        counts = self._counts(f"SELECT ?p (COUNT(*) AS ?n) WHERE {{ {pattern} }} GROUP BY ?p")
        try:
            return {str(NamedNode(iri)): number for iri, number in counts.items() if number}
        except ValueError as error:
            raise PublishError(
                f"the live graph has a predicate that is not an IRI: {error}"
            ) from None

    def _counts(self, sparql: str) -> dict[str, int]:
        response = self._post(self._endpoint.query, {"query": sparql}, _JSON_RESULTS)
        try:
            rows = response.json()["results"]["bindings"]
            return {row["p"]["value"] if "p" in row else "": int(row["n"]["value"]) for row in rows}
        except (ValueError, LookupError, TypeError):
            raise PublishError(
                f"{shown(self._endpoint.query)} is not a SPARQL query service: it answered "
                f"{self._connection.summary(response, response.text)}. "
                "Check --endpoint, or give --query-url"
            ) from None

    def _post(self, url: httpx.URL, form: dict[str, str], accept: str) -> httpx.Response:
        if self._endpoint.product is Product.GRAPHDB:
            form["infer"] = "false"  # Inferred triples must not be counted or copied.
        body, headers = urlencode(form).encode(), _FORM | {"Accept": accept}
        return self._connection.send("POST", url, body, headers, timeout_factor=self.timeout_factor)
