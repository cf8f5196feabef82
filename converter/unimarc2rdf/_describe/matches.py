"""Identifiers in other systems (010, 033, 822) as `owl:sameAs` and SKOS matches."""

from typing import NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batch import Batch, with_columns_of
from unimarc2rdf._iris import is_iri
from unimarc2rdf._mapping.check_characters import CHECKS
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._read.record import Problem
from unimarc2rdf._tables.cases import Problems
from unimarc2rdf._tables.columns import KEY, About
from unimarc2rdf._tables.statements import statements


class Matched(NamedTuple):
    iri: str = ""
    predicate: str = ""
    origin: str = ""
    problems: Problems = ()


class Matches:
    def __init__(self, tables: Tables) -> None:
        self._rows = {
            tag: [row for row in tables.matches if rule.closeness(row.tags)]
            for tag, rule in tables.fields.items()
        }

    def add(self, batch: Batch, records: pl.DataFrame) -> None:
        found = batch.texts("value", "match").drop("predicate", "origin")
        found = batch.decide_each(found, self._matched)
        found = with_columns_of(found, records, "record", "concept", "entity")
        found = found.filter(col("iri") != col("concept"), col("iri") != col("entity"))
        # Whether two things are the same also depends on what other records say.
        is_identity = col("predicate") == "owl:sameAs"
        batch.add("identities", found.filter(is_identity).with_columns(link=lit(None, KEY)))
        is_skos = col("predicate").str.starts_with("skos:")
        about = pl.when(is_skos).then(lit(About.CONCEPT)).otherwise(lit(About.ENTITY))
        others = found.filter(~is_identity)
        batch.add("statements", statements(others, about, col("predicate"), iri=col("iri")))

    def _matched(self, tag: str, text: str) -> Matched:
        """By the first row of matches.csv whose pattern fits."""
        fitting = (
            (row, found) for row in self._rows[tag] if (found := row.pattern.fullmatch(text))
        )
        row, found = next(fitting, (None, None))
        if not row or not found or not is_iri(iri := found.expand(row.iri)):
            detail = f"{text!r} is no identifier that matches.csv knows."
            return Matched(problems=(Problem(codes.BAD_URI, detail),))
        if row.check:
            number = "".join(found.groups(""))
            if not number[:-1].isdecimal() or CHECKS[row.check](number[:-1]) != number[-1]:
                detail = f"{text} is not a valid {row.name}, and is left out."
                return Matched(problems=(Problem(codes.WRONG_CHECK_CHARACTER, detail),))
        return Matched(iri, row.property, row.origin)
