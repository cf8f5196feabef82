"""Statements as Turtle or as lines. Each subject's statements come together, and only once."""

from collections.abc import Callable
from typing import BinaryIO

import polars as pl
from polars import col, lit

from unimarc2rdf._namespaces import PREFIXES, abbreviate, expand
from unimarc2rdf._syntaxes import NQUADS, NTRIPLES, TRIG, Syntax

# The objects of these are terms of a vocabulary, which Turtle abbreviates.
_TO_TERMS = ("rdf:type", "rdf:predicate", "dcterms:type")
_TRIPLE = ("subject", "predicate", "object", "is_literal", "language", "datatype")
_LINES_AT_ONCE = 16_384
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"}


class TripleWriter:
    """JSON-LD and RDF/XML are translated from Turtle afterwards."""

    def __init__(self, syntax: Syntax, graph: str) -> None:
        self._is_turtle = syntax not in (NTRIPLES, NQUADS)
        self._line_end = f" <{graph}> ." if syntax == NQUADS else " ."
        prefixes = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in PREFIXES.items())
        self.header = f"{prefixes}\n".encode() if self._is_turtle else b""
        self.footer = b""
        if syntax == TRIG:
            self.header += f"<{graph}> {{\n\n".encode()
            self.footer = b"}\n"

    def write(self, statements: pl.DataFrame, file: BinaryIO) -> int:
        """Return the number of triples."""
        if statements.is_empty():
            return 0
        triples = _by_subject(_distinct(statements))
        begins, ends = (col("block").ne_missing(col("block").shift(by)) for by in (1, -1))
        opening, text, closing = self._object(triples)
        parts = triples.select(
            "subject",
            predicate=_spelt_by(triples["predicate"], self._predicate),
            opening=opening,
            text=text,
            closing=closing,
            begins=begins,
            ends=ends,
        )
        value = "predicate", "opening", "text", "closing"
        if self._is_turtle:
            start = pl.when("begins").then(pl.format("<{}>", "subject")).otherwise(lit("   "))
            end = pl.when("ends").then(lit(".\n")).otherwise(lit(";"))
            line = pl.format("{} {} {}{}{} {}", start, *value, end)
        else:
            line = pl.format("<{}> {} {}{}{}{}", "subject", *value, lit(self._line_end))
        for some in parts.iter_slices(_LINES_AT_ONCE):
            some.select(line).write_csv(file, include_header=False, quote_style="never")
        return len(triples)

    def _object(self, triples: pl.DataFrame) -> tuple[pl.Expr, pl.Expr, pl.Expr]:
        """What stands before the object, its text, and what stands after it."""
        text, is_literal = col("object").str.replace_many(_ESCAPES), col("is_literal")
        opening = pl.when(is_literal).then(lit('"')).otherwise(lit("<"))
        closing = (
            pl.when(~is_literal)
            .then(lit(">"))
            .when(col("language") != "")
            .then(_spelt_by(triples["language"], '"@{}'.format))
            .when(col("datatype") != "")
            .then(_spelt_by(triples["datatype"], lambda name: f'"^^{self._spelt(name)}'))
            .otherwise(lit('"'))
        )
        if not self._is_turtle:
            return opening, text, closing
        is_term = col("predicate").is_in(_TO_TERMS) & ~is_literal
        iris = triples.select(pl.when(is_term).then("object")).to_series()
        term = _spelt_by(iris, lambda iri: self._spelt(abbreviate(iri)))
        return (
            pl.when(is_term).then(lit("")).otherwise(opening),
            pl.when(is_term).then(term).otherwise(text),
            pl.when(is_term).then(lit("")).otherwise(closing),
        )

    def _predicate(self, name: str) -> str:
        return "a" if self._is_turtle and name == "rdf:type" else self._spelt(name)

    def _spelt(self, name: str) -> str:
        """A prefixed name or an IRI."""
        iri = expand(name)
        return name if self._is_turtle and iri != name and _is_plain(name) else f"<{iri}>"


def _is_plain(name: str) -> bool:
    return name.partition(":")[2].replace("_", "").isalnum()


def _spelt_by(names: pl.Series, spell: Callable[[str], str]) -> pl.Expr:
    """For a column with few different values."""
    spellings = {name: spell(name) for name in names.drop_nulls().unique()}
    return lit(names.replace_strict(spellings, default=None, return_dtype=pl.String))


def _distinct(statements: pl.DataFrame) -> pl.DataFrame:
    """Each triple where it first stands. Only rows with the same hash need to be compared."""
    rows = statements.select("node", *_TRIPLE).with_row_index()
    hashes = rows.select("subject", "predicate", "object").hash_rows()
    if hashes.n_unique() == len(rows):
        return rows
    suspects = rows.filter(hashes.is_duplicated())
    repeats = suspects.filter(~pl.struct(_TRIPLE).is_first_distinct())
    return rows.filter(~col("index").is_in(repeats["index"].implode()))


def _by_subject(triples: pl.DataFrame) -> pl.DataFrame:
    """Node by node, with a `block` number that each subject gets where it first stands."""
    by_node = triples.select(pl.arg_sort_by("node", maintain_order=True)).to_series()
    order = triples.select("subject").with_row_index("row")[by_node]
    order = order.with_row_index("block").select("row", col("block").first().over("subject"))
    order = order.sort("block", maintain_order=True)
    return triples.select(_TRIPLE)[order["row"]].with_columns(order["block"])
