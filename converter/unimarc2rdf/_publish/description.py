"""Build what `--describe` adds to a graph: labels for its LRM terms, and a VoID description."""

import hashlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pyoxigraph import Literal, NamedNode, Triple

from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._publish.counting import lines_sql, with_count
from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._rdf.namespaces import PREFIXES, expand

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_VOID = "http://rdfs.org/ns/void#"
_TYPE, _LABEL = NamedNode(expand("rdf:type")), NamedNode(expand("rdfs:label"))
# `--since` regenerates the old graph's description, which an earlier release may have published.
# The result must be identical, so never add a vocabulary here, or labels for terms outside LRM.
_VOCABULARIES = [prefix for prefix in PREFIXES if prefix not in ("gndo", "org", "year")]
# One row per predicate, and for `rdf:type` one per class: (predicate, class, number of instances).
_USAGE = """
SELECT predicate, class, count(DISTINCT subject) FROM (
    SELECT split_part(line, ' ', 2) AS predicate,
        CASE WHEN predicate = $type THEN split_part(line, ' ', 3) END AS class,
        CASE WHEN predicate = $type THEN split_part(line, ' ', 1) END AS subject
    FROM {}
) GROUP BY ALL ORDER BY ALL
"""


def describe(database: "DuckDBPyConnection", spool: Spool, graph: NamedNode) -> None:
    """Append LRM labels and VoID statistics to the spool. They depend only on its triples."""
    lines, parameters = lines_sql(spool)
    usage = database.execute(_USAGE.format(lines), parameters | {"type": str(_TYPE)}).fetchall()
    if not usage:
        return
    classes = {
        term[1:-1]: number
        for _, term, number in usage
        if term and term.startswith("<") and not term.startswith("<<")
    }
    terms = {predicate[1:-1] for predicate, _, _ in usage} | classes.keys()
    spool.append([*_lrm_labels(terms), *_dataset(graph, terms, classes)])
    triples = with_count(database, spool).expected.triples + 1
    spool.append([Triple(graph, _void("triples"), Literal(triples))])


def _lrm_labels(terms: set[str]) -> Iterator[Triple]:
    for iri in sorted(terms):
        if iri.startswith(PREFIXES["lrmer"]) and (label := load_tables().labels.official(iri)):
            yield Triple(NamedNode(iri), _LABEL, Literal(label, language="en"))


def _dataset(graph: NamedNode, terms: set[str], classes: dict[str, int]) -> Iterator[Triple]:
    yield Triple(graph, _TYPE, _void("Dataset"))
    for namespace in (PREFIXES[prefix] for prefix in _VOCABULARIES):
        if any(term.startswith(namespace) for term in terms):
            # VoID names a vocabulary by its namespace without a closing `#`.
            yield Triple(graph, _void("vocabulary"), NamedNode(namespace.removesuffix("#")))
    stem = graph.value + ("-" if "#" in graph.value else "#")
    for iri, number in classes.items():
        partition = NamedNode(f"{stem}class-{hashlib.sha256(iri.encode()).hexdigest()[:12]}")
        yield Triple(graph, _void("classPartition"), partition)
        yield Triple(partition, _void("class"), NamedNode(iri))
        yield Triple(partition, _void("entities"), Literal(number))


def _void(name: str) -> NamedNode:
    return NamedNode(_VOID + name)
