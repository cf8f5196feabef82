"""The swap: one standard SPARQL update that brings the staged triples into the live graph.

The update leaves the staging graph unchanged, so it is safe to retry. `MOVE` is not: repeated after
a lost answer, it empties the live graph on some stores. Jena 4.5 refuses `COPY` and `ADD`.
"""

from typing import NamedTuple

from pyoxigraph import NamedNode

from unimarc2rdf._publish.endpoint import Product
from unimarc2rdf._publish.sparql_service import Service, triples_in
from unimarc2rdf._publish.spool import Spool

# These stores read far faster than they write, and most triples do not change between publications.
_WRITE_ONLY_CHANGES = (Product.OXIGRAPH, Product.FUSEKI)


class Staged(NamedTuple):
    """The triples that have been uploaded to a staging graph and are ready to be swapped in."""

    graph: NamedNode
    size: int
    spool: Spool
    """The local files from which the staging graph was filled."""
    deletions: NamedNode | None = None
    """A graph of the triples to delete. If None, every live triple not staged is deleted."""


class Swaps:
    def __init__(self, service: Service, product: Product, live: NamedNode) -> None:
        self._service, self._product, self._live = service, product, live

    def drop(self, graph: NamedNode) -> None:
        self._service.update(f"DROP SILENT GRAPH {graph}")

    def swap(self, staged: Staged, previous: int) -> None:
        self._service.update(self._update(staged, previous))

    def _update(self, staged: Staged, previous: int) -> str:
        live, new = triples_in(self._live), triples_in(staged.graph)
        if staged.deletions:
            return (
                f"DELETE {{ {live} }} INSERT {{ {triples_in(self._live, '?a ?b ?c')} }} WHERE {{ "
                f"{{ {triples_in(staged.deletions)} }} UNION "
                f"{{ {triples_in(staged.graph, '?a ?b ?c')} }} }}"
            )
        fill = f"INSERT {{ {live} }} WHERE {{ {new} }}"
        if not previous:
            return fill
        if not staged.size or self._product not in _WRITE_ONLY_CHANGES:
            return f"DROP SILENT GRAPH {self._live} ;\n{fill}"
        whole = while_it_has(staged.size, triples_in(staged.graph, "?a ?b ?c"))
        return (
            f"DELETE {{ {live} }} WHERE {{ {whole} {live} FILTER NOT EXISTS {{ {new} }} }} ;\n"
            f"INSERT {{ {live} }} WHERE {{ {whole} {new} FILTER NOT EXISTS {{ {live} }} }}"
        )


def while_it_has(solutions: int, pattern: str) -> str:
    """Return a SPARQL guard that fails unless `pattern` still has this number of solutions.

    It keeps a delayed swap from deleting live triples after the staging graph has been changed.
    """
    return f"{{ SELECT (COUNT(*) AS ?n) WHERE {{ {pattern} }} }} FILTER(?n = {solutions})"
