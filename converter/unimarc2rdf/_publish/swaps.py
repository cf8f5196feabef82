"""The SPARQL that brings staged triples into the live graph.

Each update leaves the staging graph as it is, and so may be sent twice. `MOVE` may not: sent again
after a lost answer, it empties the live graph on some stores.
"""

from pyoxigraph import NamedNode

from unimarc2rdf._publish.endpoint import Product

_ROW_BY_ROW = "DEFINE sql:log-enable 3 "  # Virtuoso: no transaction, and so no limit on its size.


def count(graph: NamedNode, *also_in: NamedNode) -> str:
    patterns = " ".join(_all(name) for name in (graph, *also_in))
    return f"SELECT (COUNT(*) AS ?n) WHERE {{ {patterns} }}"


def drop(product: Product, staging: NamedNode) -> str:
    if product is Product.VIRTUOSO:
        # Its DROP of an absent graph leaves transactions off for the requests that follow.
        return f"{_ROW_BY_ROW}CLEAR GRAPH {staging}"
    return f"DROP SILENT GRAPH {staging}"


def replacement(
    product: Product, staging: NamedNode, staged: int, live: NamedNode, previous: int
) -> str:
    """One transaction that makes the live graph equal to the staging graph."""
    if not staged:
        return f"{'CLEAR' if product is Product.VIRTUOSO else 'DROP'} SILENT GRAPH {live}"
    if not previous:
        return f"ADD {staging} TO {live}"
    if product is Product.OXIGRAPH:
        # It reads many times faster than it writes, and most triples stay from night to night.
        return (
            f"{_prune(staging, staged, live)} ;\n"
            f"INSERT {{ {_all(live)} }} WHERE {{ {_complete(staging, staged)} "
            f"{_all(staging)} FILTER NOT EXISTS {{ {_all(live)} }} }}"
        )
    if product is Product.VIRTUOSO:
        # Its COPY logs every triple twice, which soon exceeds its limit, and loses triples on a
        # server that has transactions off.
        return f"ADD {staging} TO {live} ;\n{_prune(staging, staged, live)}"
    return f"COPY {staging} TO {live}"


def replacement_in_steps(staging: NamedNode, staged: int, live: NamedNode) -> list[str]:
    """For Virtuoso beyond its limit. All of the old graph or all of the new is always there."""
    if not staged:
        return [drop(Product.VIRTUOSO, live)]
    return [f"{_ROW_BY_ROW}ADD {staging} TO {live}", _ROW_BY_ROW + _prune(staging, staged, live)]


def change(deletions: NamedNode, insertions: NamedNode, live: NamedNode) -> str:
    """A single operation, because Virtuoso keeps the first of two when the second fails."""
    return (
        f"DELETE {{ {_all(live)} }} INSERT {{ GRAPH {live} {{ ?a ?b ?c }} }} "
        f"WHERE {{ {{ {_all(deletions)} }} UNION {{ GRAPH {insertions} {{ ?a ?b ?c }} }} }}"
    )


def _prune(staging: NamedNode, staged: int, live: NamedNode) -> str:
    return (
        f"DELETE {{ {_all(live)} }} WHERE {{ {_complete(staging, staged)} "
        f"{_all(live)} FILTER NOT EXISTS {{ {_all(staging)} }} }}"
    )


def _complete(staging: NamedNode, staged: int) -> str:
    """Matches nothing if the staging graph has changed since it was counted."""
    return (
        f"{{ SELECT (COUNT(*) AS ?n) WHERE {{ GRAPH {staging} {{ ?a ?b ?c }} }} }} "
        f"FILTER(?n = {staged})"
    )


def _all(graph: NamedNode) -> str:
    return f"GRAPH {graph} {{ ?s ?p ?o }}"
