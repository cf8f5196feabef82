"""Statements as Turtle or as lines. Each subject's statements come together, and only once."""

import io

import polars as pl
from polars import col, lit

from unimarc2rdf._namespaces import PREFIXES, abbreviate, expand
from unimarc2rdf._syntaxes import NQUADS, NTRIPLES, TRIG, Syntax

# The objects of these are terms of a vocabulary, which Turtle abbreviates.
_TO_TERMS = ("rdf:type", "rdf:predicate", "dcterms:type")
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

    def text(self, statements: pl.DataFrame) -> tuple[bytes, int]:
        """The text, and the number of triples in it."""
        if statements.is_empty():
            return b"", 0
        triples = _distinct(statements)
        predicate = self._spelt_names(triples, "predicate")
        parts = (predicate, lit(" "), *self._object(triples))
        if self._is_turtle:
            begins, ends = (col("block").ne_missing(col("block").shift(by)) for by in (1, -1))
            before = pl.when(begins).then("<" + col("subject") + "> ").otherwise(lit("    "))
            line = before, *parts, pl.when(ends).then(lit(" .\n")).otherwise(lit(" ;"))
        else:
            line = lit("<"), col("subject"), lit("> "), *parts, lit(self._line_end)
        text = io.BytesIO()
        lines = triples.select(pl.concat_str(line))
        lines.write_csv(text, include_header=False, quote_style="never")
        return text.getvalue(), len(triples)

    def _object(self, triples: pl.DataFrame) -> tuple[pl.Expr, ...]:
        """What stands before the object, its text, and what stands after it."""
        text, is_literal = col("object"), col("is_literal")
        after_literal = (
            pl.when(col("language") != "")
            .then('"@' + col("language"))
            .when(col("datatype") != "")
            .then('"^^' + self._spelt_names(triples, "datatype"))
            .otherwise(lit('"'))
        )
        opening = pl.when(is_literal).then(lit('"')).otherwise(lit("<"))
        closing = pl.when(is_literal).then(after_literal).otherwise(lit(">"))
        escaped = text.str.replace_many(_ESCAPES)
        if not self._is_turtle:
            return opening, escaped, closing
        is_term = col("predicate").is_in(_TO_TERMS) & ~is_literal
        terms = {
            iri: self._spelt(abbreviate(iri)) for iri in triples.filter(is_term)["object"].unique()
        }
        term = text.replace_strict(terms, default=None, return_dtype=pl.String)
        return (pl.when(is_term).then(term).otherwise(pl.concat_str(opening, escaped, closing)),)

    def _spelt_names(self, triples: pl.DataFrame, column: str) -> pl.Expr:
        spellings = {name: self._spelt(name) for name in triples[column].unique()}
        if self._is_turtle and "rdf:type" in spellings:
            spellings["rdf:type"] = "a"
        return col(column).replace_strict(spellings, return_dtype=pl.String)

    def _spelt(self, name: str) -> str:
        """A prefixed name or an IRI."""
        iri = expand(name)
        return name if self._is_turtle and iri != name and _is_plain(name) else f"<{iri}>"


def _is_plain(name: str) -> bool:
    return name.partition(":")[2].replace("_", "").isalnum()


def _distinct(statements: pl.DataFrame) -> pl.DataFrame:
    """Node by node, with a `block` number that each subject gets where it first stands."""
    triple = ("subject", "predicate", "object", "is_literal", "language", "datatype")
    rows = statements.select("node", *triple).sort("node", maintain_order=True).with_row_index()
    rows = rows.with_columns(block=col("index").first().over("subject"))
    rows = rows.filter(pl.struct("block", *triple[1:]).is_first_distinct())
    return rows.sort("block", maintain_order=True)
