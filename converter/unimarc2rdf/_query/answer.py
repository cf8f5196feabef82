"""Run a query, offline and read-only."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from pyoxigraph import (
    BlankNode,
    DefaultGraph,
    Literal,
    NamedNode,
    Quad,
    QueryBoolean,
    QuerySolutions,
    QueryTriples,
    Store,
)

from unimarc2rdf._publish import store_folder
from unimarc2rdf._query.syntax import syntax_error_without
from unimarc2rdf._rdf.graph_files import read_quads
from unimarc2rdf._rdf.namespaces import PREFIXES
from unimarc2rdf._system.errors import InputError, OptionError
from unimarc2rdf._system.files import StrPath, path_list
from unimarc2rdf._system.progress import Progress, no_progress

Results = QuerySolutions | QueryBoolean | QueryTriples

_NOT_CODE = re.compile(r"""<[^<>\s]*>|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*""")
_SERVICE = re.compile(r"(?i)(?<![\w?$:])service(\s*silent)?\s*(?:[?$]\w+|[\w-]*:\S*)?\s*\{")
_UPDATE = re.compile(r"(?i)(?<![\w?$:])(insert|delete|load|clear|drop|create|add|move|copy)\s")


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
    graphs: StrPath | Iterable[StrPath] = (),
    progress: Progress = no_progress,
) -> Answer:
    """Run a SPARQL query on all the graphs of the embedded `store`, or of the files `graphs`."""
    with running(sparql, store, graphs, progress) as results:
        columns, rows = tabulated(results)
        return Answer(columns, [tuple(map(text_of, row)) for row in rows])


@contextmanager
def running(
    sparql: str, folder: StrPath | None, graphs: StrPath | Iterable[StrPath], progress: Progress
) -> Iterator[Results]:
    """The results, which are computed as they are read."""
    paths = path_list(graphs)
    if (folder is None) == (not paths):
        raise OptionError("say what to query: either --store DIR or an RDF file, then the query")
    _check(sparql)
    # Oxigraph would let the union of all graphs override the query's own FROM.
    union = syntax_error_without(sparql, "from") is None
    with ExitStack() as stack:
        if folder is None:
            store = _loaded(paths, progress)
        else:
            store = stack.enter_context(store_folder.reading(Path(folder)))
        try:
            yield store.query(sparql, prefixes=PREFIXES, use_default_graph_as_union=union)
        except (RuntimeError, SyntaxError) as error:
            raise InputError(f"the query failed: {error}") from error


def tabulated(results: Results) -> tuple[tuple[str, ...], Iterable[Iterable[object]]]:
    """The column names, and the rows of terms."""
    if isinstance(results, QuerySolutions):
        return tuple(variable.value for variable in results.variables), results
    if isinstance(results, QueryBoolean):
        return ("answer",), [[Literal(bool(results))]]
    return ("subject", "predicate", "object"), results


def text_of(term: object) -> str | None:
    if isinstance(term, NamedNode | Literal):
        return term.value
    return None if term is None else str(term)


def _check(sparql: str) -> None:
    try:
        error = syntax_error_without(sparql)
    except UnicodeError:
        raise InputError("the query is not valid UTF-8") from None
    if error is None:
        return
    code = _NOT_CODE.sub(" ", sparql)
    if _SERVICE.search(code):
        raise InputError("the query uses SERVICE, but `query` never reaches the network")
    if update := _UPDATE.search(code):
        raise InputError(f"`query` only reads, so it does not run {update[1].upper()}")
    declared = {*PREFIXES, "_", *re.findall(r"(?i)prefix\s*([\w.-]*):", code)}
    for prefix in re.findall(r"(?<![\w:.-])([^\W\d][\w-]*):", code):
        if prefix not in declared:
            raise InputError(
                f"the query does not declare the prefix {prefix}:. "
                f"These need no declaring: {', '.join(PREFIXES)}"
            )
    reason = re.sub(r"^error at (\d+):(\d+)", r"line \1, column \2", " ".join(str(error).split()))
    raise InputError(f"the query is not valid SPARQL: {reason[:200]}")


def _loaded(paths: list[StrPath], progress: Progress) -> Store:
    store = Store()
    for index, path in enumerate(paths):
        quads = read_quads(path, progress=progress)
        store.bulk_extend((_scoped(quad, index) for quad in quads) if index else quads)
    return store


def _scoped(quad: Quad, index: int) -> Quad:
    """The quad with blank nodes that no other file has."""
    terms: list[NamedNode | BlankNode | DefaultGraph] = list(quad)
    for place, term in enumerate(terms):
        if isinstance(term, BlankNode):
            terms[place] = BlankNode(f"file{index}-{term.value}")
    return Quad(*terms)  # type: ignore[arg-type]
