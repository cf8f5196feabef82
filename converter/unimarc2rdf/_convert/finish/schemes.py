"""Build the statements that describe each SKOS concept scheme and list its top concepts."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.finish.statements import with_scheme_iris
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import About, SchemeRows, StatementRows, Table
from unimarc2rdf._convert.tables.folder import TableFolder
from unimarc2rdf._convert.tables.rules import answers
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._mapping.tables import load_tables

_BATCHES_AT_ONCE = 20


class Label(NamedTuple):
    label: str
    label_language: str
    description_language: str


def _label(settings: Settings, scheme: str, language: str) -> Label:
    """Choose a scheme's label, and its language: `scheme_language`, or else that of the records."""
    profile = settings.profile
    language = profile.scheme_language or language or "und"
    labels = {**profile.authority_types, "": profile.scheme_label, **profile.scheme_labels}
    label = clean(labels.get(scheme, scheme))
    # The labels of the shipped profiles are English, whatever the records are in.
    shipped = load_tables().profiles.values()
    is_english = any(label in (p.scheme_label, *p.authority_types.values()) for p in shipped)
    return Label(label, "en" if is_english else language, language)


def scheme_statements(
    folder: TableFolder, batches: int, settings: Settings
) -> Iterator[StatementRows]:
    """Yield the schemes' statements in portions, as there may be millions of top concepts."""
    minter, subject = Minter(settings), col("scheme_iri")

    def rows(table: pl.LazyFrame) -> Annotated[Table, "scheme_iri", "record", "field", "origin"]:
        without_origin = table.with_columns(record=lit(0), field=lit(None), origin=lit(""))
        return with_scheme_iris(without_origin.collect(engine="in-memory"), minter)

    schemes = rows(folder.scan("schemes"))
    parts = list(_own_statements(answers(schemes, partial(_label, settings)), settings))
    for start in range(0, batches, _BATCHES_AT_ONCE):
        nodes = folder.scan("nodes", range(start, start + _BATCHES_AT_ONCE))
        top = rows(nodes.filter("is_top", lit(settings.inverses)).select("scheme", "concept"))
        parts.append(
            statements(top, About.SCHEME, "skos:hasTopConcept", iri=col("concept"), subject=subject)
        )
        yield pl.concat(parts)
        parts.clear()


def _own_statements(
    schemes: Annotated[SchemeRows, Label, "scheme_iri"], settings: Settings
) -> Iterator[StatementRows]:
    of_scheme = partial(statements, schemes, About.SCHEME, subject=col("scheme_iri"))
    yield of_scheme("rdf:type", iri="skos:ConceptScheme")
    for predicate in ("skos:prefLabel", "rdfs:label", "dcterms:title"):
        yield of_scheme(predicate, text=col("label"), language=col("label_language"))
    description = clean(settings.profile.scheme_description)
    yield of_scheme("dcterms:description", text=description, language=col("description_language"))
    yield of_scheme("dcterms:license", iri=lit(settings.profile.licence))
    namespace = pl.when("is_under_base").then(lit(settings.base)).otherwise(lit(""))
    yield of_scheme("vann:preferredNamespaceUri", text=namespace)
