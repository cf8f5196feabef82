"""The graph under test as a table, for the questions that are joins."""

import json
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import duckdb

from unimarc2rdf._check.staging import Staged
from unimarc2rdf._check.terms import iri

_LOAD = """
CREATE TABLE triples AS
SELECT s, p, line[length(s) + length(p) + 3:-3] AS o, source[2:]::INTEGER AS source
FROM (
    SELECT line, source, split_part(line, ' ', 1) AS s, split_part(line, ' ', 2) AS p
    FROM read_csv(
        $file, columns = {line: 'VARCHAR', source: 'VARCHAR'}, delim = '\t', quote = '',
        escape = '', header = false, auto_detect = false, max_line_size = $longest,
        buffer_size = $longest
    )
)
"""
_WITH_INSTANCES = f"""
WITH RECURSIVE classes(class) AS (
    SELECT unnest($classes::VARCHAR[])
    UNION SELECT s FROM triples JOIN classes ON o = class WHERE p = '{iri("rdfs:subClassOf")}'
), instances AS (
    SELECT s AS node FROM triples WHERE p = '{iri("rdf:type")}' AND o IN (FROM classes)
)
"""
_UNRETURNED = f"""{_WITH_INSTANCES}
SELECT o, s FROM triples WHERE p = $stated AND o IN (FROM instances)
EXCEPT SELECT s, o FROM triples WHERE p = $wanted
"""
_CHECKED = f"""{_WITH_INSTANCES}
SELECT count(DISTINCT hash(node)) FROM (
    FROM instances
    UNION ALL SELECT s FROM triples WHERE p IN (SELECT unnest($subjects::VARCHAR[]))
    UNION ALL SELECT o FROM triples WHERE p IN (SELECT unnest($objects::VARCHAR[]))
    UNION ALL SELECT s FROM triples WHERE s IN (SELECT unnest($nodes::VARCHAR[]))
)
"""
_UNASSERTED = """
WITH statements AS (
    SELECT
        s AS node, min(o) FILTER (p = $subject) AS subject,
        min(o) FILTER (p = $predicate) AS predicate, min(o) FILTER (p = $object) AS object
    FROM (SELECT DISTINCT s, p, o FROM triples WHERE p IN ($subject, $predicate, $object))
    GROUP BY s HAVING count(*) = 3 AND count(DISTINCT p) = 3
)
SELECT node, predicate, object FROM statements
WHERE subject[1] != '"' AND predicate[1] = '<'
    AND hash(subject, predicate, object) NOT IN (SELECT hash(s, p, o) FROM triples)
"""
# A list goes to DuckDB far faster as one JSON text than as a Python list.
_LISTED = """(SELECT unnest(from_json(${}, '["VARCHAR"]')))"""


class Targets(NamedTuple):
    """What the shapes look at."""

    classes: list[str]
    subjects: list[str]
    objects: list[str]
    nodes: list[str]


class DataGraph:
    def __init__(self, connection: duckdb.DuckDBPyConnection, staged: Staged) -> None:
        self._connection = connection
        self.sources = staged.sources
        longest = max(staged.longest_line * 4 + 64, 4 << 20)
        connection.execute(_LOAD, {"file": str(staged.path), "longest": longest})

    def __len__(self) -> int:
        return self._number("SELECT count(DISTINCT hash(s, p, o)) FROM triples")

    def count_nodes(self, targets: Targets) -> int:
        return self._number(_CHECKED, **targets._asdict())

    def properties(self) -> set[str]:
        return {row[0] for row in self._rows("SELECT DISTINCT p FROM triples")}

    def links(self, forward: str, backward: str) -> Iterator[tuple[str, str]]:
        """The pairs that a property or its inverse joins, each once and in a fixed order."""
        return self._rows(
            """SELECT * FROM (
                SELECT s, o FROM triples WHERE p = $forward AND o[1] != '"'
                UNION SELECT o, s FROM triples WHERE p = $backward AND o[1] != '"'
            ) WHERE s != o ORDER BY s, o""",
            forward=forward,
            backward=backward,
        )

    def unreturned_links(
        self, classes: list[str], stated: str, wanted: str
    ) -> Iterator[tuple[str, str]]:
        """Each instance that a `stated` link reaches from a node, and that has no `wanted` back."""
        return self._rows(_UNRETURNED, classes=classes, stated=stated, wanted=wanted)

    def unasserted_statements(self) -> Iterator[tuple[str, str, str]]:
        """Node, predicate and object of each well-formed statement that the graph does not make."""
        parts = {part: iri(f"rdf:{part}") for part in ("subject", "predicate", "object")}
        return self._rows(_UNASSERTED, **parts)

    def first_local_iri(self) -> str | None:
        """A `file:` IRI that the graph describes, which is what a relative IRI becomes."""
        query = "SELECT min(s) FROM triples WHERE starts_with(s, '<file:')"
        found: str | None = next(self._rows(query))[0]
        return found

    def about(
        self, nodes: Iterable[str], properties: Iterable[str]
    ) -> Iterator[tuple[str, str, str, int]]:
        """What the graph says of these nodes with these properties, and in which source."""
        return self._rows(
            f"""SELECT s, p, o, min(source) FROM triples
            WHERE s IN {_LISTED.format("nodes")} AND p IN {_LISTED.format("properties")}
            GROUP BY ALL ORDER BY ALL""",
            nodes=json.dumps(list(nodes)),
            properties=json.dumps(list(properties)),
        )

    def mentions(self, terms: Iterable[str]) -> Iterator[tuple[str, str, str, int]]:
        """For each term and each property that leads to it, the first triple and its source.

        A term that is itself a property counts as mentioned by its subjects.
        """
        return self._rows(
            f"""SELECT arg_min(s, (s, source)), p, term, arg_min(source, (s, source)) FROM (
                SELECT s, p, o AS term, source FROM triples WHERE o IN {_LISTED.format("terms")}
                UNION ALL SELECT s, p, p, source FROM triples WHERE p IN {_LISTED.format("terms")}
            ) WHERE s != term GROUP BY p, term ORDER BY ALL""",
            terms=json.dumps(list(terms)),
        )

    def _number(self, query: str, **parameters: object) -> int:
        return int(next(self._rows(query, **parameters))[0])

    def _rows(self, query: str, **parameters: object) -> Iterator[Any]:
        with self._connection.cursor() as cursor:
            cursor.execute("SET enable_progress_bar = false")
            cursor.execute(query, parameters)
            while rows := cursor.fetchmany(10_000):
                yield from rows
