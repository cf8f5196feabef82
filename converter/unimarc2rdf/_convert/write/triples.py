"""Statements as Turtle or as lines. Each subject's statements come together, and only once."""

from collections.abc import Callable
from typing import Annotated, BinaryIO

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.tables.columns import (
    StatementRows,
    Table,
)
from unimarc2rdf._rdf.namespaces import PREFIXES, abbreviate, expand
from unimarc2rdf._rdf.syntaxes import NQUADS, NTRIPLES, TRIG, Syntax

# The objects of these are terms of a vocabulary, which Turtle abbreviates.
_TO_TERMS = ("rdf:type", "rdf:predicate", "dcterms:type")
_TRIPLE = ("subject", "predicate", "object", "is_literal", "language", "datatype")
_Triples = Annotated[Table, *_TRIPLE]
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

    def write(self, statements: StatementRows, file: BinaryIO) -> int:
        """Return the number of triples."""
        if statements.is_empty():
            return 0
        rows = statements.select("node", *_TRIPLE).with_columns(subject_hash=col("subject").hash())
        triples = _by_subject(_distinct(rows))
        opening, text, closing = self._object(triples)
        predicate = _spelt_by(triples["predicate"], self._predicate)
        parts = triples.select(
            "subject", predicate=predicate, opening=opening, text=text, closing=closing
        )
        value = "predicate", "opening", "text", "closing"
        if self._is_turtle:
            begins = col("subject").ne_missing(col("subject").shift())
            parts = parts.with_columns(begins=begins, ends=begins.shift(-1, fill_value=True))
            start = pl.when("begins").then(pl.format("<{}>", "subject")).otherwise(lit("   "))
            end = pl.when("ends").then(lit(".\n")).otherwise(lit(";"))
            line = pl.format("{} {} {}{}{} {}", start, *value, end)
        else:
            line = pl.format("<{}> {} {}{}{}{}", "subject", *value, lit(self._line_end))
        for some in parts.iter_slices(_LINES_AT_ONCE):
            some.select(line).write_csv(file, include_header=False, quote_style="never")
        return len(triples)

    def _object(self, triples: _Triples) -> tuple[pl.Expr, pl.Expr, pl.Expr]:
        """What stands before the object, its text, and what stands after it."""
        text, is_literal = lit(_escaped(triples["object"])), col("is_literal")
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


def _escaped(texts: pl.Series) -> pl.Series:
    rows = texts.str.contains(r'["\\\n\r]').arg_true()
    return (
        texts.clone().scatter(rows, texts.gather(rows).str.replace_many(_ESCAPES))
        if len(rows)
        else texts
    )


def _spelt_by(names: pl.Series, spell: Callable[[str], str]) -> pl.Expr:
    """For a column with few different values."""
    distinct = names.drop_nulls().unique()
    spellings = pl.Series(list(map(spell, distinct.to_list())), dtype=pl.String)
    if names.dtype == pl.Categorical:
        names, distinct = names.to_physical(), distinct.to_physical()
    return lit(names.replace_strict(distinct, spellings, default=None, return_dtype=pl.String))


def _distinct(
    statements: Annotated[_Triples, "node", "subject_hash"],
) -> Annotated[_Triples, "node", "subject_hash"]:
    """Each triple where it first stands. Only rows with the same hash need to be compared."""
    hashes = statements.select("subject_hash", "predicate", "object").hash_rows()
    if hashes.n_unique() == len(statements):
        return statements
    rows = statements.with_row_index()
    repeats = rows.filter(hashes.is_duplicated()).filter(~pl.struct(_TRIPLE).is_first_distinct())
    return rows.filter(~col("index").is_in(repeats["index"].implode()))


def _by_subject(triples: Annotated[_Triples, "node", "subject_hash"]) -> _Triples:
    """Node by node, and each subject where it first stands."""
    order = (
        triples.select("node", "subject_hash")
        .with_row_index("row")
        .sort("node", maintain_order=True)
    )
    order = order.with_row_index("place").select("row", col("place").first().over("subject_hash"))
    return triples.select(_TRIPLE)[order.sort("place", maintain_order=True)["row"]]
