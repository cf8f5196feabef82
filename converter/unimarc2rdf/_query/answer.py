"""Run a SPARQL query without network access and without changing any data."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pyoxigraph import Literal, NamedNode, QueryBoolean, QuerySolutions, QueryTriples, Store

from unimarc2rdf._publish import store_folder
from unimarc2rdf._query.syntax import check_query, has_from_clause
from unimarc2rdf._rdf.given_graphs import Graphs, graph_list
from unimarc2rdf._rdf.graph_files import read_quads, scoped
from unimarc2rdf._rdf.namespaces import PREFIXES
from unimarc2rdf._system.errors import InputError, OptionError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.progress import Progress, no_progress

Results = QuerySolutions | QueryBoolean | QueryTriples


@dataclass(frozen=True)
class Answer:
    """A query's result as a table of text: IRIs in full, literals without language or datatype.

    CONSTRUCT and DESCRIBE give the columns subject, predicate and object. ASK gives one cell,
    `true` or `false`. An unbound value is None.
    """

    columns: tuple[str, ...]
    rows: list[tuple[str | None, ...]]


def query(
    sparql: str,
    *,
    store: StrPath | None = None,
    graphs: Graphs = (),
    progress: Progress = no_progress,
) -> Answer:
    """Run a SPARQL query on all the graphs of the embedded `store`, or of the files `graphs`."""
    with running(sparql, store, graphs, progress) as results:
        columns, rows = tabulated(results)
        return Answer(columns, [tuple(map(text_of, row)) for row in rows])


@contextmanager
def running(
    sparql: str, folder: StrPath | None, graphs: Graphs, progress: Progress
) -> Iterator[Results]:
    """Open the store or load the files, and yield the query's lazily computed results."""
    paths = graph_list(graphs)
    if (folder is None) == (not paths):
        raise OptionError("say what to query: either --store DIR or an RDF file, then the query")
    check_query(sparql)
    # Oxigraph would let the union of all graphs override the query's own FROM.
    union = not has_from_clause(sparql)
    opened = _loaded(paths, progress) if folder is None else store_folder.reading(Path(folder))
    with opened as store:
        try:
            yield store.query(sparql, prefixes=PREFIXES, use_default_graph_as_union=union)
        except (RuntimeError, SyntaxError) as error:
            raise InputError(f"the query failed: {error}") from error


def tabulated(results: Results) -> tuple[tuple[str, ...], Iterable[Iterable[object]]]:
    """Return the column names and the rows of RDF terms for any form of query result."""
    if isinstance(results, QuerySolutions):
        return tuple(variable.value for variable in results.variables), results
    if isinstance(results, QueryBoolean):
        return ("answer",), [[Literal(bool(results))]]
    return ("subject", "predicate", "object"), results


def text_of(term: object) -> str | None:
    if isinstance(term, NamedNode | Literal):
        return term.value
    return None if term is None else str(term)


@contextmanager
def _loaded(paths: list[StrPath], progress: Progress) -> Iterator[Store]:
    store = Store()
    for index, path in enumerate(paths):
        quads = read_quads(path, progress=progress)
        store.bulk_extend((scoped(quad, index) for quad in quads) if index else quads)
    yield store
