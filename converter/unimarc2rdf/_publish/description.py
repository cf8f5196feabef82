"""What `--describe` adds to a graph: a label for each term in use, and a VoID description."""

import hashlib
from collections.abc import Iterator

from duckdb import DuckDBPyConnection
from pyoxigraph import Literal, NamedNode, Triple

from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._mapping.term_labels import COUNTRIES, LANGUAGES
from unimarc2rdf._publish.counting import lines_sql, with_count
from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._publish.target import Target
from unimarc2rdf._rdf.namespaces import PREFIXES, expand

_VOID = "http://rdfs.org/ns/void#"
_STATISTICS = ("triples", "vocabulary", "classPartition", "class", "entities")
_TYPE, _LABEL = NamedNode(expand("rdf:type")), NamedNode(expand("rdfs:label"))
# One row for each predicate, and for each class, language and country, with a class's instances.
_USAGE = f"""
SELECT predicate, term, count(DISTINCT instance) FROM (
    SELECT split_part(line, ' ', 2) AS predicate, split_part(line, ' ', 3) AS object,
        if(predicate = '{_TYPE}', split_part(line, ' ', 1), NULL) AS instance,
        if(predicate = '{_TYPE}' OR object LIKE '<{LANGUAGES}%' OR object LIKE '<{COUNTRIES}%',
            object, '') AS term
    FROM {{}}
) GROUP BY ALL ORDER BY ALL
"""


def add_description(database: DuckDBPyConnection, spool: Spool, graph: NamedNode) -> None:
    """Append the labels and the VoID statistics to the spool."""
    terms, classes = _usage(database, spool)
    if not terms:
        return
    lines, parameters = lines_sql(spool)
    query = f"SELECT 1 FROM {lines} WHERE starts_with(line, $start) LIMIT 1"
    # Skosmos lists all that is said about a scheme, so a graph that is also one gets no partitions.
    is_scheme = database.execute(query, parameters | {"start": f"{graph} {_TYPE}"}).fetchall()
    dataset = list(_dataset(graph, terms, {} if is_scheme else classes))
    terms |= {triple.predicate.value for triple in dataset} | {_VOID + "Dataset", _VOID + "triples"}
    label = load_tables().labels.label
    labels = {iri: Literal(label(iri), language="en") for iri in sorted({*terms, _LABEL.value})}
    spool.append([*(Triple(NamedNode(iri), _LABEL, labels[iri]) for iri in labels), *dataset])
    triples = with_count(database, spool).expected.triples + 1
    spool.append([Triple(graph, _void("triples"), Literal(triples))])


def add_live_description(database: DuckDBPyConnection, old: Spool, target: Target) -> None:
    """Append to the `--since` graph the description in the store, whichever release wrote it."""
    terms = _usage(database, old)[0] | {_VOID + name for name in ("Dataset", *_STATISTICS)}
    subjects = " ".join(f"<{iri}>" for iri in sorted({*terms, _TYPE.value, _LABEL.value}))
    statistics = " ".join(str(_void(name)) for name in _STATISTICS)
    with target.opened(writing=False):
        old.append(
            [
                *target.matching(f"VALUES ?s {{ {subjects} }} VALUES ?p {{ {_LABEL} }}"),
                *target.matching(f"VALUES ?p {{ {statistics} }}"),
                *target.matching(f"VALUES ?p {{ {_TYPE} }} VALUES ?o {{ {_void('Dataset')} }}"),
            ]
        )


def _usage(database: DuckDBPyConnection, spool: Spool) -> tuple[set[str], dict[str, int]]:
    """Return the IRIs of the terms that a graph uses, and the number of each class's instances."""
    lines, parameters = lines_sql(spool)
    usage = database.execute(_USAGE.format(lines), parameters).fetchall()
    named = [(term[1:-1], size) for _, term, size in usage if term[:1] == "<" != term[1:2]]
    terms = {predicate[1:-1] for predicate, _, _ in usage} | {iri for iri, _ in named}
    return terms, {iri: size for iri, size in named if size}


def _dataset(graph: NamedNode, terms: set[str], classes: dict[str, int]) -> Iterator[Triple]:
    yield Triple(graph, _TYPE, _void("Dataset"))
    for namespace in PREFIXES.values():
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
