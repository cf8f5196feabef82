"""Find records by the words of their headings and variants, by identifier or by IRI."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from unimarc2rdf._mapping.lrm import RES
from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._serve.folding import folded_text
from unimarc2rdf._serve.index import Index

_VARIANT = 2  # The rank in `indexing.py` of a variant that readers may see.
_INDEXED_LETTERS = 5  # FTS5 streams the matches of a beginning only if it has an index of them.
_SAME_THING = ("owl:sameAs", "skos:exactMatch", "skos:closeMatch")
_EXACT = "SELECT subject, rank, text FROM labels WHERE key = ? ORDER BY rank, text <> ?, rowid"
_BY_WORDS = """
SELECT subject, labels.rank, text FROM words JOIN labels ON labels.rowid = words.rowid
WHERE words MATCH ?
    AND NOT EXISTS (SELECT 1 FROM json_each(?) WHERE NOT instr(' ' || labels.key, ' ' || value))
ORDER BY words.rowid
"""


class Match(NamedTuple):
    record: str
    variant: str
    """The variant that matched, if the heading did not."""


def search(index: Index, query: str) -> Iterator[Match]:
    """Yield each matching record once. Exact matches come first, then the fullest records."""
    key = folded_text(query)
    rows = index.rows(_EXACT, key, query) if key else iter(())
    if key:
        # A folded word has only letters and digits, so it cannot be read as FTS5 syntax.
        starts = " ".join(f'"{word[:_INDEXED_LETTERS]}"*' for word in key.split())
        rows = chain(rows, index.rows(_BY_WORDS, starts, json.dumps(key.split())))
    seen = set()
    for node, rank, text in chain(((each, 0, "") for each in _by_iri(index, query)), rows):
        if (record := index.record_of(node)) not in seen:
            seen.add(record)
            yield Match(record, text if rank == _VARIANT else "")


def _by_iri(index: Index, query: str) -> Iterator[str]:
    """Yield the record that has a pasted IRI, and those that are said to be the same thing."""
    pasted = query.removeprefix("<").removesuffix(">")
    if ":" not in pasted or " " in pasted:
        return
    rest = pasted.partition(":")[2]
    normalized = load_tables().addresses.read(pasted, RES).iri
    for iri in dict.fromkeys((pasted, f"http:{rest}", f"https:{rest}", normalized)):
        yield from filter(None, [index.find(iri)])
        yield from index.pointing_at(f"<{iri}>", *_SAME_THING)
