"""Serialize statements as Turtle, TriG, N-Triples or N-Quads, grouped by subject."""

import re
from collections.abc import Callable
from typing import Annotated, BinaryIO

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.tables.columns import TO_TERMS, WORD, StatementRows, Table
from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._rdf.namespaces import PREFIXES, abbreviate, expand
from unimarc2rdf._rdf.syntaxes import NQUADS, NTRIPLES, TRIG, Syntax

_TRIPLE = ("subject", "predicate", "object", "is_literal", "language", "datatype")
_Triples = Annotated[Table, *_TRIPLE]
_PLAIN_BASE = re.compile(r"https?://[^/?#]+(?:/[A-Za-z0-9_~-][A-Za-z0-9_~.-]*)*/")
_NOT_PLAIN_PATH = r"^$|^[/.#]|[:?]|/[./]|%2[Ee]"
_LINES_AT_ONCE = 16_384
_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"}


class TripleWriter:
    """Serializes statements. For JSON-LD and RDF/XML it writes Turtle, to be translated later."""

    def __init__(self, syntax: Syntax, base: str, graph: str | None = None) -> None:
        graph = graph or base
        self._is_turtle = syntax not in (NTRIPLES, NQUADS)
        self._line_end = f" <{graph}> ." if syntax == NQUADS else " ."
        self._base = base if self._is_turtle and _PLAIN_BASE.fullmatch(base) else ""
        lines = [f"@base <{base}> .\n"] if self._base else []
        lines += [f"@prefix {name}: <{iri}> .\n" for name, iri in PREFIXES.items()]
        self.header = f"{''.join(lines)}\n".encode() if self._is_turtle else b""
        self.footer = b""
        if syntax == TRIG:
            self.header += f"<{graph}> {{\n\n".encode()
            self.footer = b"}\n"

    def write(self, statements: StatementRows, file: BinaryIO) -> int:
        """Write the statements to the file without duplicates, and return the number of triples."""
        if statements.is_empty():
            return 0
        rows = statements.select("node", *_TRIPLE).with_columns(subject_hash=col("subject").hash())
        triples = _by_subject(_distinct(rows), by_predicate=self._is_turtle)
        is_term = col("predicate").is_in(TO_TERMS) & ~col("is_literal")
        if self._is_turtle:
            triples = triples.with_columns(term=pl.when(is_term).then("object").cast(WORD))
        opening, text, closing = self._object(triples)
        predicate = _mapped(triples["predicate"], self._predicate)
        parts = triples.select(
            "subject", predicate=predicate, opening=opening, text=text, closing=closing
        )
        value = "opening", "text", "closing"
        if self._is_turtle:
            parts = parts.hstack(_turtle_layout(triples))
            first = pl.format("<{}> {}", self._short(col("subject")), "predicate")
            later = pl.when("opens").then("    " + col("predicate")).otherwise(lit(" " * 7))
            start = pl.when("begins").then(first).otherwise(later)
            line = pl.format("{} {}{}{} {}{}{}", start, *value, "mark", "comment", "gap")
        else:
            line = pl.format(
                "<{}> {} {}{}{}{}", "subject", "predicate", *value, lit(self._line_end)
            )
        for some in parts.iter_slices(_LINES_AT_ONCE):
            some.select(line).write_csv(file, include_header=False, quote_style="never")
        return len(triples)

    def _short(self, iri: pl.Expr) -> pl.Expr:
        """Make an IRI relative to the base, unless parsers might resolve it in different ways."""
        if not self._base:
            return iri
        rest = iri.str.strip_prefix(self._base)
        return pl.when(rest.str.contains(_NOT_PLAIN_PATH)).then(iri).otherwise(rest)

    def _object(self, triples: _Triples) -> tuple[pl.Expr, pl.Expr, pl.Expr]:
        """Return the three parts of each serialized object, such as `"`, `Eau` and `"@fr`."""
        text, is_literal = lit(_escaped(triples["object"])), col("is_literal")
        opening = pl.when(is_literal).then(lit('"')).otherwise(lit("<"))
        closing = (
            pl.when(~is_literal)
            .then(lit(">"))
            .when(col("language") != "")
            .then(_mapped(triples["language"], '"@{}'.format))
            .when(col("datatype") != "")
            .then(_mapped(triples["datatype"], lambda name: f'"^^{self._term(name)}'))
            .otherwise(lit('"'))
        )
        if not self._is_turtle:
            return opening, text, closing
        is_term = col("term").is_not_null()
        term = _mapped(triples["term"], lambda iri: self._term(abbreviate(iri)))
        return (
            pl.when(is_term).then(lit("")).otherwise(opening),
            pl.when(is_term).then(term).when(is_literal).then(text).otherwise(self._short(text)),
            pl.when(is_term).then(lit("")).otherwise(closing),
        )

    def _predicate(self, name: str) -> str:
        return "a" if self._is_turtle and name == "rdf:type" else self._term(name)

    def _term(self, name: str) -> str:
        """Serialize a term as a prefixed name if the syntax allows it, or else as a full IRI."""
        iri = expand(name)
        is_plain = name.partition(":")[2].replace("_", "").isalnum()
        return name if self._is_turtle and iri != name and is_plain else f"<{iri}>"


def _turtle_layout(
    triples: Annotated[_Triples, "term"],
) -> Annotated[Table, "begins", "opens", "mark", "comment", "gap"]:
    """Work out if each Turtle line starts a new subject or predicate, and how the line ends."""
    layout = triples.select(begins=col("subject").ne_missing(col("subject").shift()))
    predicates = triples["predicate"].to_physical()
    layout = layout.with_columns(opens=col("begins") | predicates.ne_missing(predicates.shift()))
    of_predicate = pl.when("opens").then(_mapped(triples["predicate"], _comment))
    is_last, ends_list = col("begins").shift(-1, fill_value=True), col("opens").shift(-1)
    return layout.with_columns(
        mark=pl.when(is_last).then(lit(".")).when(ends_list).then(lit(";")).otherwise(lit(",")),
        comment=pl.coalesce(_mapped(triples["term"], _comment), of_predicate, lit("")),
        gap=pl.when(is_last).then(lit("\n")).otherwise(lit("")),
    )


def _comment(term: str) -> str:
    """Return a Turtle comment with the label of a term that is only a code, such as lrmer:R22."""
    name, labels = abbreviate(term), load_tables().labels
    is_opaque = name.startswith(("lrmer:", "marcrel:")) and labels.in_words(name) != name
    return f"  # {labels.in_words(name)}" if is_opaque else ""


def _escaped(texts: pl.Series) -> pl.Series:
    rows = texts.str.contains(r'["\\\n\r]').arg_true()
    if rows.is_empty():
        return texts
    return texts.clone().scatter(rows, texts.gather(rows).str.replace_many(_ESCAPES))


def _mapped(names: pl.Series, function: Callable[[str], str]) -> pl.Expr:
    """Map a column through a Python function, which is called once for each distinct value."""
    distinct = names.drop_nulls().unique()
    results = pl.Series(list(map(function, distinct.to_list())), dtype=pl.String)
    if names.dtype == pl.Categorical:
        names, distinct = names.to_physical(), distinct.to_physical()
    return lit(names.replace_strict(distinct, results, default=None, return_dtype=pl.String))


def _distinct(
    statements: Annotated[_Triples, "node", "subject_hash"],
) -> Annotated[_Triples, "node", "subject_hash"]:
    """Keep only the first of identical triples. Only rows with the same hash are compared."""
    hashes = statements.select("subject_hash", "predicate", "object").hash_rows()
    if hashes.n_unique() == len(statements):
        return statements
    rows = statements.with_row_index()
    repeats = rows.filter(hashes.is_duplicated()).filter(~pl.struct(_TRIPLE).is_first_distinct())
    return rows.filter(~col("index").is_in(repeats["index"].implode()))


def _by_subject(
    triples: Annotated[_Triples, "node", "subject_hash"], *, by_predicate: bool
) -> _Triples:
    """Sort triples by node, and group them by subject (and predicate) in first-seen order."""
    order = triples.select("node", "subject_hash", "predicate").with_row_index("row")
    order = order.sort("node", maintain_order=True).with_row_index("place")
    groups = [("subject_hash",), ("subject_hash", "predicate")][: 1 + by_predicate]
    places = [col("place").first().over(group) for group in groups]
    rows = order.select(col("row").sort_by(places, maintain_order=True)).to_series()
    return triples.select(_TRIPLE)[rows]
