"""The statements of the concept schemes."""

from collections.abc import Iterator

import polars as pl
from polars import col, lit

from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import clean
from unimarc2rdf._link.statements import with_scheme_iris
from unimarc2rdf._settings import Settings
from unimarc2rdf._tables.columns import About
from unimarc2rdf._tables.folder import TableFolder
from unimarc2rdf._tables.statements import statements

_BATCHES_AT_ONCE = 20


def scheme_statements(
    folder: TableFolder, batches: int, settings: Settings
) -> Iterator[pl.DataFrame]:
    """In portions, since a scheme may have millions of top concepts."""
    minter, subject = Minter(settings), col("scheme_iri")
    nodes = pl.scan_parquet(folder.linked_file("nodes"), glob=False).filter("in_input")

    def rows(table: pl.LazyFrame) -> pl.DataFrame:
        without_origin = table.with_columns(record=lit(0), field=lit(None), origin=lit(""))
        return with_scheme_iris(without_origin.collect(engine="streaming"), minter)

    schemes = rows(nodes.select("scheme").unique().sort("scheme"))
    label = col("scheme").replace("", clean(settings.profile.scheme_label))
    parts = [
        statements(schemes, About.SCHEME, "rdf:type", iri="skos:ConceptScheme", subject=subject),
        statements(schemes, About.SCHEME, "skos:prefLabel", text=label, subject=subject),
        statements(schemes, About.SCHEME, "rdfs:label", text=label, subject=subject),
    ]
    for start in range(0, batches, _BATCHES_AT_ONCE):
        wanted = col("batch").is_between(start, start + _BATCHES_AT_ONCE, closed="left")
        top = rows(
            nodes.filter(wanted, "is_top", lit(settings.inverses)).select("scheme", "concept")
        )
        parts.append(
            statements(top, About.SCHEME, "skos:hasTopConcept", iri=col("concept"), subject=subject)
        )
        yield pl.concat(parts)
        parts.clear()
