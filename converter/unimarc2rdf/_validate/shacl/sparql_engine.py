"""Run the constraints that are written in SPARQL, in an Oxigraph store on disk."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from pyoxigraph import QuerySolutions, RdfFormat, Store, parse

from unimarc2rdf._system.errors import InputError
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.tables import Relation
from unimarc2rdf._validate.graph.terms import (
    SHAPE,
    iri,
    is_blank,
    is_iri,
    is_literal,
    language_of,
    literal,
    text_of,
)
from unimarc2rdf._validate.shacl.check import Check, Failure
from unimarc2rdf._validate.shacl.sparql_patterns import Patterns, with_usable_patterns
from unimarc2rdf._validate.shacl.sparql_queries import Query, properties_in, queries_of

_BATCH = 200_000
_SHAPES_GRAPH, _BLANK_NODES = iri("shape:shapes"), iri("shape:blank-nodes")
_PLACEHOLDER = re.compile(r"\{[?$](\w+)\}")

_Result = tuple[int, str | None, str | None, list[str]]  # Focus, value, path and messages.


class Sparql:
    """Runs SPARQL constraints in a store, made on demand, that has only the triples they need."""

    def __init__(self, graph: DataGraph, folder: Path) -> None:
        self._graph, self._folder = graph, folder
        self._store: Store | None = None
        self._loaded: set[str] = set()
        self._patterns = Patterns()

    def close(self) -> None:
        self._store = None  # The store's files must be closed before their folder is deleted.

    def failures(self, check: Check) -> Iterator[Failure]:
        for query in queries_of(check.shapes, check.shape):
            self._load(check, query)
            try:
                query = with_usable_patterns(query)
                results = (
                    self._asked(check, query) if query.is_ask else self._selected(check, query)
                )
                columns = "focus INTEGER, term VARCHAR, path VARCHAR, messages VARCHAR[]"
                found = self._graph.tables.store(columns, results)
                if self._patterns.fault:
                    raise RuntimeError(self._patterns.fault)
            except (SyntaxError, RuntimeError) as error:
                reason = str(error).partition("\n")[0][:300]
                raise InputError(f"cannot run the shapes: a query failed: {reason}") from error
            yield Failure(query.component, found and self._numbered(found), query.constraint)

    def _asked(self, check: Check, query: Query) -> Iterator[_Result]:
        if check.pairs:
            rows = self._graph.tables.rows(f"""SELECT focus, own.term, other.term FROM {check.pairs}
                JOIN terms own ON own.node = focus JOIN terms other ON other.node = value""")
            for focus, this, value in rows:
                bound = {**query.parameters, "this": this, "value": value}
                if not self._answer(check, query, bound):
                    yield focus, value, None, _messages(query, bound)

    def _selected(self, check: Check, query: Query) -> Iterator[_Result]:
        nodes = f"SELECT node, term FROM terms SEMI JOIN {check.focus} USING (node)"
        for focus, this in self._graph.tables.rows(nodes):
            bound = {**query.parameters, "this": this}
            solutions = self._answer(check, query, bound)
            if not isinstance(solutions, QuerySolutions):
                raise RuntimeError("the value of sh:select is not a SELECT query")
            names = [variable.value for variable in solutions.variables]
            for solution in solutions:
                found = {name: str(solution[name]) for name in names if solution[name] is not None}
                if found.get("failure", "").startswith('"true"'):
                    raise RuntimeError(f"it reports a failure for {this}")
                value = found.get("value", this if check.path is None else None)
                path = found["path"] if is_iri(found.get("path", "")) else None
                own = found.get("message", "")
                messages = [own] if is_literal(own) else _messages(query, found | bound)
                yield focus, value, path, messages

    def _answer(self, check: Check, query: Query, bound: dict[str, str]) -> object:
        """Run a query with `bound` joined in, as Oxigraph's substitution misses BIND and BOUND."""
        assert self._store is not None
        patterns = []
        for name, term in (
            bound | {"currentShape": check.shape, "shapesGraph": _SHAPES_GRAPH}
        ).items():
            if not query.mentions(name):
                continue
            if is_blank(term):  # A query cannot name a blank node, but can follow a link to it.
                handle = f"<{SHAPE}{term[2:]}> {_BLANK_NODES}"
                self._store.extend(parse(f"{handle} {term} {_BLANK_NODES} .", RdfFormat.N_QUADS))
                patterns.append(f"GRAPH {_BLANK_NODES} {{ {handle} ?{name} }}")
            else:
                patterns.append(f"VALUES ?{name} {{ {term} }}")
        return self._store.query(
            query.starting_groups_with(" ".join(patterns)),
            custom_functions=self._patterns.functions,
        )

    def _load(self, check: Check, query: Query) -> None:
        if self._store is None:
            self._store = Store(self._folder / "sparql")
        wanted = properties_in(query.text)
        wanted = set(self._graph.properties) if wanted is None else set(wanted)
        self._insert(self._graph.triples(sorted(wanted - self._loaded)), "")
        if query.mentions("shapesGraph"):
            wanted.add(_SHAPES_GRAPH)
            if _SHAPES_GRAPH not in self._loaded:
                self._insert(iter(check.shapes.triples), _SHAPES_GRAPH)
        self._loaded |= wanted

    def _insert(self, triples: Iterator[tuple[str, str, str]], graph: str) -> None:
        assert self._store is not None
        while text := "".join(f"{s} {p} {o} {graph} .\n" for s, p, o in islice(triples, _BATCH)):
            self._store.bulk_extend(parse(text, RdfFormat.N_QUADS, lenient=True))

    def _numbered(self, found: Relation) -> Relation:
        """Return the query results with each `term` replaced by its node number, as `value`."""
        values = self._graph.numbered(f"(SELECT DISTINCT term FROM {found} WHERE term IS NOT NULL)")
        return self._graph.tables.keep(f"""SELECT focus, node AS value, path, messages
            FROM {found} LEFT JOIN {values} USING (term)""")


def _messages(query: Query, bound: dict[str, str]) -> list[str]:
    def value(placeholder: re.Match[str]) -> str:
        return text_of(bound[placeholder[1]]) if placeholder[1] in bound else placeholder[0]

    def filled(template: str) -> str:
        language = language_of(template)
        return literal(_PLACEHOLDER.sub(value, text_of(template))) + (language and f"@{language}")

    return list(map(filled, query.messages))
