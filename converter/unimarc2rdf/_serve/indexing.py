"""Build the site's index of a graph. It is one SQLite file, and only a cache.

The main process parses the files into batches of N-Triples, and a worker process loads each batch
meanwhile. Nodes stay in N-Triples syntax, and properties become prefixed names.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import polars as pl
from polars import col

from unimarc2rdf._convert.tables.columns import Table
from unimarc2rdf._rdf.graph_files import graph_name
from unimarc2rdf._serve.folding import folded
from unimarc2rdf._serve.index import Index
from unimarc2rdf._serve.overview import overview_of
from unimarc2rdf._system.errors import InputError, OutputError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.progress import Progress
from unimarc2rdf._system.workers import Workers
from unimarc2rdf._validate.graph.loading import batch_files, source_of
from unimarc2rdf._validate.graph.terms import iri, short

_WORTH_A_WORKER = 2 << 20  # Bytes. A smaller graph is indexed before a worker would have started.
# A search lists its matches in this order. An identifier is found only if it is given in full.
_RANKS = {
    "dcterms:identifier": 0,
    **dict.fromkeys(("skos:prefLabel", "rdfs:label"), 1),
    **dict.fromkeys(("skos:altLabel", "skosxl:literalForm"), 2),
    "skos:hiddenLabel": 3,
}
# What a list needs to know about a node. It is kept apart, since a node may have 100,000 triples.
_IN_SUMMARY = (
    *("skos:prefLabel", "rdfs:label", "dcterms:title", "skosxl:prefLabel", "dcterms:identifier"),
    *("rdf:type", "skos:inScheme", "foaf:focus", "owl:deprecated", "vann:preferredNamespaceUri"),
)
# These are also stored the other way round, so that the index on `object` finds a node's broader
# terms and a scheme's top terms, whichever direction the graph has.
_TURNED = {"skos:broader": "skos:narrower", "skos:hasTopConcept": "skos:topConceptOf"}

_START = """
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -100000;
PRAGMA threads = 2; PRAGMA page_size = 16384;
-- A subject's triples as lines of predicate and object. It has one row for each batch.
CREATE TABLE subjects (subject TEXT, sort_key TEXT, summary TEXT, details TEXT);
-- The triples whose object is a node, for following links backwards.
CREATE TABLE links (object TEXT, predicate TEXT, subject TEXT);
CREATE TEMPORARY TABLE read_labels (
    subject TEXT, predicate TEXT, rank INT, prominence INT, text TEXT, key TEXT
);
"""
# Labels are numbered best first, so that a search can stop as soon as it has filled its page.
# An rdfs:label is a heading only if no concept has it too, and if it is not that of a link or term.
_FINISH = f"""
CREATE INDEX by_subject ON subjects (subject);
CREATE INDEX by_object ON links (object, predicate);
CREATE TABLE labels AS SELECT subject, rank, text, key FROM read_labels AS label
WHERE predicate <> 'rdfs:label' OR (
    NOT EXISTS (SELECT 1 FROM links WHERE object = label.subject AND predicate = 'foaf:focus')
    AND EXISTS (SELECT 1 FROM subjects WHERE subject = label.subject AND (
        instr(summary, '{iri("lrmer:E")[:-1]}') OR instr(summary, '{iri("skos:Concept")}')))
) ORDER BY rank, prominence DESC, length(key), key, subject;
CREATE INDEX by_key ON labels (key);
CREATE VIRTUAL TABLE words USING fts5(
    key, content = '', columnsize = 0, detail = none, tokenize = ascii, prefix = '1 2 3 4 5'
);
INSERT INTO words (rowid, key) SELECT rowid, key FROM labels WHERE rank > 0;
CREATE TABLE overview (json TEXT);
"""
_AS_LINES: dict[str, Any] = {"has_header": False, "separator": "\t", "quote_char": None}
_Triples = Annotated[Table, "subject", "predicate", "object"]


def build_index(graphs: list[StrPath], path: Path, fingerprint: str, progress: Progress) -> None:
    """Write the index to `path`. The batches are put in its folder while they wait."""
    workers = Workers(partial(_Loader, path))
    try:
        if sum(Path(each).stat().st_size for each in graphs if fingerprint) > _WORTH_A_WORKER:
            workers.start(1)
        batches = batch_files([source_of(each, progress) for each in graphs], path.parent)
        if not sum(workers.map(_Loader.load, batches)):
            raise InputError(f"there is no triple in {' or '.join(map(graph_name, graphs))}")
        progress("Indexing", 0, None)
        list(workers.map(_Loader.finish, [fingerprint]))
    finally:
        workers.stop()


class _Loader:
    def __init__(self, path: Path) -> None:
        self._path, self._database = path, sqlite3.connect(path)
        self._database.executescript(_START)

    def load(self, batch: tuple[int, Path]) -> int:
        triples = _read(*batch)
        labels = _labels(triples)
        tables = {
            "subjects": _subjects(triples, labels),
            "links": _links(triples),
            "read_labels": labels,
        }
        with self._writing():
            for name, rows in tables.items():
                places = ", ".join("?" * rows.width)
                self._database.executemany(
                    f"INSERT INTO {name} VALUES ({places})",
                    zip(*map(pl.Series.to_list, rows), strict=True),
                )
        return len(triples)

    def finish(self, fingerprint: str) -> None:
        with closing(self._database), self._writing():
            self._database.executescript(_FINISH)
            overview = overview_of(Index(self._database), fingerprint)
            self._database.execute("INSERT INTO overview VALUES (?)", [overview.as_json()])

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with self._database:
                yield
        except sqlite3.OperationalError as error:
            raise OutputError(
                f"cannot write the index in {self._path.parents[1]}: {error}. "
                "Give --cache and TMPDIR a folder with more room."
            ) from error


def _read(file_number: int, batch: Path) -> _Triples:
    lines = pl.read_csv(batch.read_bytes(), **_AS_LINES).to_series().str.strip_suffix(" .")
    batch.unlink()
    parts = lines.str.splitn(" ", 3).struct.rename_fields(["subject", "predicate", "object"])
    triples = parts.struct.unnest()
    names = {term: short(term) for term in triples["predicate"].unique()}
    triples = triples.with_columns(col("predicate").replace_strict(names))
    if file_number:  # Blank nodes of different files are different nodes.
        ends = col("subject", "object").str.replace("^_:", f"_:file{file_number}-")
        triples = triples.with_columns(ends)
    return triples


def _labels(triples: _Triples) -> Annotated[Table, "subject", "rank", "key"]:
    """Return the labels and identifiers. A record with twice the triples is more prominent."""
    triples = triples.with_columns(prominence=pl.len().over("subject").log(2).floor())
    found = triples.filter(col("predicate").is_in(list(_RANKS)), col("object").str.starts_with('"'))
    # The escapes of N-Triples are those of JSON.
    text = col("object").str.extract('^(".*")').str.json_decode(pl.String)
    rank = col("predicate").replace_strict(_RANKS, return_dtype=pl.Int8)
    found = found.select("subject", "predicate", rank.alias("rank"), "prominence", text=text)
    return found.with_columns(key=folded(col("text")))


def _subjects(triples: _Triples, labels: Annotated[Table, "subject", "rank", "key"]) -> Table:
    line, in_summary = pl.format("{} {}\n", "predicate", "object"), col("in_summary")
    lines = triples.select("subject", line=line, in_summary=col("predicate").is_in(_IN_SUMMARY))
    subjects = lines.group_by("subject", maintain_order=True).agg(
        summary=col("line").filter(in_summary), details=col("line").filter(~in_summary)
    )
    headings = labels.filter(rank=1).unique("subject", keep="first")
    return subjects.join(headings, on="subject", how="left", maintain_order="left").select(
        "subject", "key", col("summary", "details").list.join("")
    )


def _links(triples: _Triples) -> _Triples:
    links = triples.filter(~col("object").str.starts_with('"'), col("predicate") != "skos:inScheme")
    turned = links.filter(col("predicate").is_in(list(_TURNED))).select(
        object="subject", predicate=col("predicate").replace(_TURNED), subject="object"
    )
    return pl.concat([links.select(turned.columns), turned]).unique(maintain_order=True)
