"""Identifiers in other systems as `owl:sameAs` and SKOS matches, by matches.csv."""

from typing import NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.agency_numbers import without_source
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.tables.columns import (
    About,
    RecordRows,
)
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.check_characters import ark, is_sound
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._rdf.iris import is_iri

# Whether these hold also depends on what other records say, since they are transitive.
_IDENTITIES = ("owl:sameAs", "skos:exactMatch")


class Matched(NamedTuple):
    iri: str = ""
    predicate: str = ""
    origin: str = ""
    left_out: str = ""
    """The subfield, if nothing else uses it."""
    problems: Problems = ()


class Matches:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._rows = {
            tag: [row for row in tables.matches if rule.closeness(row.tags)]
            for tag, rule in tables.fields.items()
            if rule.role in ("match", "other identifier")
        }
        self._citing = [tag for tag in self._rows if self._address_code(tag)]

    def add(self, batch: Batch, records: RecordRows) -> None:
        found = batch.texts("value", "match", "other identifier").drop("predicate", "origin")
        if found.is_empty():
            return
        found = batch.with_texts(found, source="number source")
        found = with_columns_of(found, records, "record", "concept", "entity", "lrm_class")
        found = batch.decide_each(found, self._matched)
        batch.add(
            "omissions", found.filter(col("left_out") != "").with_columns(subfield="left_out")
        )
        found = found.filter(
            *(col("iri") != other for other in ("", col("concept"), col("entity")))
        )
        # Of several addresses in one system, some are of what the record only cites.
        is_one_of_several = col("tag").is_in(self._citing) & (
            col("iri").n_unique().over("record", "origin") > 1
        )
        found = found.with_columns(
            predicate=pl.when(is_one_of_several).then(lit("rdfs:seeAlso")).otherwise("predicate")
        )
        is_identity = col("predicate").is_in(_IDENTITIES)
        batch.add("identities", found.filter(is_identity).with_columns(link=lit(None)))
        is_skos = col("predicate").str.starts_with("skos:")
        about = pl.when(is_skos).then(lit(About.CONCEPT)).otherwise(lit(About.ENTITY))
        others = found.filter(~is_identity)
        batch.add("statements", statements(others, about, col("predicate"), iri=col("iri")))

    def _matched(self, tag: str, text: str, source: str, lrm_class: str) -> Matched:
        """By the first row whose pattern and conditions fit."""
        in_brackets, number = without_source(text)
        source = (in_brackets or source).lower()
        for row in self._rows[tag]:
            found = row.pattern.fullmatch(text) or row.pattern.fullmatch(number)
            is_of_source = not row.sources or source in row.sources
            if found and is_of_source and self._tables.lrm.is_any(lrm_class, row.classes):
                if any(self._tables.lrm.is_a(lrm_class, name) for name in row.wrong_classes):
                    label = self._tables.lrm.terms[lrm_class].label
                    detail = f"The {row.name} {text} cannot name this {label}."
                    return Matched(problems=(Problem(codes.MISPLACED_IDENTIFIER, detail),))
                if row.check and not is_sound(row.check, "".join(found.groups(""))):
                    detail = f"{text} is not a valid {row.name}, and is left out."
                    return Matched(problems=(Problem(codes.WRONG_CHECK_CHARACTER, detail),))
                iri = found.expand(row.iri)
                if "{ark_check}" in iri:
                    iri = iri.replace("{ark_check}", ark(found[1]))
                if is_iri(iri):
                    return Matched(iri, row.property, row.origin)
                break
        return self._unknown(tag, text)

    def _unknown(self, tag: str, text: str) -> Matched:
        """A field for matches promises an address. Any other may hold anything."""
        if self._tables.fields[tag].role == "match":
            detail = f"{text!r} is no identifier that matches.csv knows."
            return Matched(problems=(Problem(codes.BAD_URI, detail),))
        return Matched(left_out=self._address_code(tag))

    def _address_code(self, tag: str) -> str:
        """In a field such as 856, the subfield that may name anything, and not only the record."""
        field = self._tables.fields[tag]
        found = (code for code, rule in field.subfields.items() if rule.role == "match")
        return next(found, "") if field.role == "other identifier" else ""
