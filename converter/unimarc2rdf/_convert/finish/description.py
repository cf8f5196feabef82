"""The labels that `--describe` adds for each property, class, language and country in use."""

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.tables.columns import TEXT, TO_TERMS, About, StatementRows
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._mapping.term_labels import COUNTRIES, LANGUAGES, TermLabels
from unimarc2rdf._rdf.namespaces import expand


def terms_in(rows: StatementRows) -> set[str]:
    """Return the IRIs of the properties, classes, languages and countries in the statements."""
    is_code = col("object").str.starts_with(LANGUAGES) | col("object").str.starts_with(COUNTRIES)
    objects = rows.filter(~col("is_literal"), col("predicate").is_in(TO_TERMS) | is_code)["object"]
    return {*map(expand, rows["predicate"].unique().to_list()), *objects.unique().to_list()}


def label_statements(terms: set[str], known: TermLabels) -> StatementRows:
    labels = {iri: known.label(iri) for iri in sorted({*terms, expand("rdfs:label")})}
    rows = pl.DataFrame([*labels.items()], {"term": TEXT, "label": TEXT}, orient="row")
    rows = rows.with_columns(record=lit(0), field=lit(None), origin=lit(""))
    return statements(
        rows, About.TERM, "rdfs:label", text=col("label"), language="en", subject=col("term")
    )
