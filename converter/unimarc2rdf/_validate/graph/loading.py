"""Load the graphs to check into tables, with a number for each term.

    triples (s, p, o, source)    each triple once, sorted by p; source is the first file that has it
    terms (node, kind, term)     the subjects and objects, numbered in order of appearance
    properties (p, term)

The parser writes N-Triples in batches, and meanwhile the database numbers the terms of the batch
before. At the end, a term that is in several batches keeps the first of its numbers. The numbers
come from comparing whole terms and never from hashes, so two terms cannot share one.
"""

import os
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count, islice
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from pyoxigraph import Quad, RdfFormat, Triple, serialize

from unimarc2rdf._rdf.graph_files import graph_name, read_quads
from unimarc2rdf._rdf.syntaxes import NTRIPLES, TURTLE, syntax_of
from unimarc2rdf._system.database import quoted
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.progress import Progress
from unimarc2rdf._validate.graph.progress import Stages
from unimarc2rdf._validate.graph.tables import WorkingTables

_BATCH_BYTES = 24 << 20
_SLICE = 15_000_000  # The number of rows that one sort handles.
_HANDFUL = 2_000  # The number of triples that are written between two checks of a batch's size.

_START = """
CREATE TYPE kind AS ENUM ('IRI', 'BlankNode', 'Literal');
CREATE TABLE properties (p INTEGER, term VARCHAR);
CREATE TABLE read_terms (node INTEGER, term VARCHAR);
CREATE TABLE read_triples (s INTEGER, p INTEGER, o INTEGER, source INTEGER);
CREATE TABLE repeats (node INTEGER, first INTEGER);
CREATE TABLE triples AS FROM read_triples;

CREATE MACRO kind_of(term) AS CASE
    WHEN starts_with(term, '<') THEN 'IRI' WHEN starts_with(term, '_') THEN 'BlankNode'
    ELSE 'Literal' END::kind;

-- Blank nodes of different files are different nodes. SHACL 1.0 predates RDF 1.2, so a triple term
-- is a blank node too, and text has no direction.
CREATE MACRO as_checked(term, source) AS CASE
    WHEN starts_with(term, '_') OR starts_with(term, '<<') THEN concat('_:', source, term)
    WHEN ends_with(term, '--ltr') OR ends_with(term, '--rtl') THEN term[:-6]
    ELSE term END;
"""
_READ_BATCH = """
CREATE OR REPLACE TABLE lines AS
SELECT number, words[1] AS s, words[2] AS p,
    if(len(words) = 4, words[3], array_to_string(words[3:-2], ' ')) AS o
FROM (
    SELECT row_number() OVER () AS number, string_split(line, ' ') AS words
    FROM read_csv(
        {file}, columns = {{line: 'VARCHAR'}}, delim = '\t', quote = '', escape = '',
        header = false, auto_detect = false, hive_partitioning = false,
        max_line_size = {size}, buffer_size = {size}
    )
);
INSERT INTO properties
SELECT (SELECT count(*) FROM properties) + row_number() OVER (ORDER BY term), term
FROM (SELECT DISTINCT p AS term FROM lines) ANTI JOIN properties USING (term);

CREATE OR REPLACE TABLE batch_terms AS
SELECT ({numbered} + row_number() OVER (ORDER BY min(place)))::INTEGER AS node, term
FROM (
    SELECT number * 2 AS place, s AS term FROM lines UNION ALL SELECT number * 2 + 1, o FROM lines
) GROUP BY term;

INSERT INTO read_triples
SELECT subjects.node, properties.p, objects.node, {source} FROM lines
JOIN batch_terms subjects ON subjects.term = lines.s
JOIN batch_terms objects ON objects.term = lines.o
JOIN properties ON properties.term = lines.p;

INSERT INTO read_terms SELECT node, as_checked(term, {source}) FROM batch_terms;
"""
# DuckDB's ability to sort on disk is limited, so the two large sorts are done in slices.
_FIND_REPEATS = """
INSERT INTO repeats FROM (
    SELECT node, min(node) OVER (PARTITION BY term) AS first FROM read_terms
    WHERE hash(term, 'slice') % {slices} = {number}
) WHERE node != first
"""
_DROP_REPEATS = """
CREATE TABLE terms AS
SELECT node, kind, if(kind = 'BlankNode', '_:b' || node, term) AS term
FROM (SELECT *, kind_of(term) AS kind FROM read_terms ANTI JOIN repeats USING (node));
DROP TABLE read_terms
"""
_RENUMBER = """
CREATE OR REPLACE TABLE read_triples AS SELECT triple.* REPLACE (coalesce(first, {end}) AS {end})
FROM read_triples triple LEFT JOIN repeats ON node = {end}
"""
_SORT_TRIPLES = """
INSERT INTO triples SELECT s, p, o, min(source) FROM read_triples
WHERE p BETWEEN {first} AND {last} GROUP BY ALL ORDER BY p
"""


def address_of(path: StrPath) -> str:
    return Path(os.path.abspath(path)).as_uri()  # noqa: PTH100


def read_triples(path: StrPath, **options: Any) -> Iterator[Triple | Quad]:
    """Return the triples of all the file's graphs. Relative IRIs resolve against the file's URL."""
    quads = read_quads(path, base=address_of(path), **options)
    if syntax_of(Path(path)) in (TURTLE, NTRIPLES):
        return quads  # These syntaxes have no named graphs, so the quads can serve as triples.
    return map(attrgetter("triple"), quads)


class Source(NamedTuple):
    """One input graph to validate. It is read lazily, as its `lines` are consumed."""

    name: str
    lines: Iterator[bytes]
    """The graph as canonical N-Triples, in chunks that each hold whole lines."""
    flaws: dict[str, tuple[int, str]] | None = None
    """Each invalid IRI or language tag, with its line and reason. Lenient reading fills it."""


def source_of(path: StrPath, progress: Progress, *, lenient: bool = False) -> Source:
    flaws: dict[str, tuple[int, str]] | None = {} if lenient else None

    def lines() -> Iterator[bytes]:
        triples: Iterator[Any] = read_triples(path, progress=progress, flaws=flaws)
        while text := serialize(islice(triples, _HANDFUL), None, RdfFormat.N_TRIPLES):
            yield text

    return Source(graph_name(path), lines(), flaws)


def load(sources: list[Source], tables: WorkingTables, folder: Path, progress: Progress) -> Stages:
    """Load the sources into the tables. Return the progress reporter for the later stages."""
    tables.run(_START)
    size = 0
    with ThreadPoolExecutor(1) as database:
        numbering: Future[None] | None = None
        for source, batch in batch_files(sources, folder):
            size += batch.stat().st_size
            if numbering:
                numbering.result()
            numbering = database.submit(_number, tables, batch, source)
        if numbering:
            numbering.result()
    tables.run("DROP TABLE IF EXISTS lines; DROP TABLE IF EXISTS batch_terms")
    tables.make_room(size)
    stages = Stages(progress, size)
    for statement in stages.through("Indexing", _merging(tables)):
        tables.run(statement)
    return stages


def _merging(tables: WorkingTables) -> list[str]:
    """Return the SQL statements that merge the numbered batches into one graph."""
    slices = tables.run("SELECT count(*) FROM read_terms") // _SLICE + 1
    ranges = tables.rows(f"""SELECT min(p), max(p) FROM (
        SELECT p, sum(count(*)) OVER (ORDER BY p) AS rows FROM read_triples GROUP BY p
    ) GROUP BY rows // {_SLICE} ORDER BY ALL""")
    return [
        *(_FIND_REPEATS.format(slices=slices, number=number) for number in range(slices)),
        _DROP_REPEATS,
        *(_RENUMBER.format(end=end) for end in "so"),
        *(_SORT_TRIPLES.format(first=first, last=last) for first, last in ranges),
        "DROP TABLE read_triples; DROP TABLE repeats",
    ]


def batch_files(sources: list[Source], folder: Path) -> Iterator[tuple[int, Path]]:
    """Write the sources as batch files of N-Triples, and yield each with its source's number."""
    paths = (folder / f"batch{number}.nt" for number in count())
    for source, (_, lines, _) in enumerate(sources):
        while True:
            path, size = next(paths), 0
            with path.open("wb") as file:
                while size < _BATCH_BYTES and (text := next(lines, b"")):
                    size += file.write(text)
            if size:
                yield source, path
            if size < _BATCH_BYTES:
                break


def _number(tables: WorkingTables, batch: Path, source: int) -> None:
    numbered = tables.run("SELECT count(*) FROM read_terms")
    file, size = quoted(str(batch)), batch.stat().st_size + 64
    tables.run(_READ_BATCH.format(file=file, size=size, source=source, numbered=numbered))
    batch.unlink()
