"""Build all the statements of one batch: what its records say, and what linking added."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe.minting import Minter, document_iris
from unimarc2rdf._convert.finish.hashed_nodes import nomen_statements, statement_nodes
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import (
    IS_REPLACED_BY,
    REPLACES,
    STATEMENTS,
    TEXT,
    WORD,
    About,
    EndRows,
    EquivalentRows,
    NodeRows,
    OutcomeRows,
    StatementRows,
    Table,
    stacked,
)
from unimarc2rdf._convert.tables.folder import TableFolder
from unimarc2rdf._convert.tables.rules import answers, joined, unnested
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._rdf.namespaces import PREFIXES

_Nodes = Annotated[NodeRows, "scheme_iri", "record", "field", "origin"]


def statements_of(
    batch: int, folder: TableFolder, settings: Settings, minter: Minter
) -> StatementRows:
    """Return a batch's statements in a reproducible order. A triple appears once per origin."""
    nodes = with_scheme_iris(folder.linked("nodes", batch), minter)
    described = folder.described("statements", batch)
    is_annotation = col("about") == About.LINK
    ends = folder.linked("ends", batch).sort("node", "other", "link")
    outcomes = folder.linked("outcomes")
    equivalents = folder.linked("equivalents", batch).sort("node", "iri", "record", "field")
    nodes = _by_heading(nodes, settings)
    parts = [
        *_types(nodes),
        *_of_leaders(nodes, settings),
        *_of_records(described.filter(~is_annotation), nodes, settings),
        *_of_nodes(nodes, folder.linked("parallel_labels", batch), settings),
        _of_links(ends, outcomes, settings),
        *_of_equivalents(equivalents, nodes, settings),
        *nomen_statements(folder.described("nomens", batch), nodes, settings, minter),
    ]
    if settings.statements:
        parts += statement_nodes(ends, outcomes, described.filter(is_annotation), nodes, minter)
    rows = stacked(parts, STATEMENTS)
    for about, wanted in ((About.CONCEPT, settings.skos), (About.ENTITY, settings.lrm)):
        rows = rows if wanted else rows.filter(col("about") != about)
    # A superseded copy of a record has no node, so its statements are dropped here.
    rows = joined(rows, nodes.select("node", "concept", "entity"), "node")
    if rows["concept"].has_nulls():
        rows = rows.drop_nulls("concept")
    subject = (
        pl.when(col("about") == About.CONCEPT)
        .then("concept")
        .when(col("about") == About.ENTITY)
        .then("entity")
        .otherwise("subject")
    )
    return rows.with_columns(subject=subject).drop("concept", "entity")


def with_scheme_iris(
    nodes: Annotated[Table, "scheme"], minter: Minter
) -> Annotated[Table, "scheme", "scheme_iri"]:
    def minted(scheme: str) -> Annotated[str, "scheme_iri"]:
        return minter.scheme(scheme)

    schemes = answers(nodes.select("scheme").unique(), minted)
    return joined(nodes, schemes, "scheme")


def _by_heading(nodes: Annotated[NodeRows, "scheme_iri"], settings: Settings) -> _Nodes:
    """Add the columns that trace a node's statements to its heading and its row of classes.csv."""
    origins = {code: kind.origin for code, kind in settings.tables.kinds.items()}
    origin = col("kind").replace_strict(origins, default="", return_dtype=TEXT)
    return nodes.with_columns(record="node", field="heading_field", origin=origin)


def _types(nodes: _Nodes) -> Iterator[StatementRows]:
    yield statements(nodes, About.CONCEPT, "rdf:type", iri="skos:Concept")
    origin = pl.when(col("class_origin") != "").then("class_origin").otherwise("origin")
    nodes = nodes.with_columns(origin=origin)
    yield statements(nodes, About.ENTITY, "rdf:type", iri=PREFIXES["lrmer"] + col("lrm_class"))


def _of_leaders(nodes: _Nodes, settings: Settings) -> Iterator[StatementRows]:
    """Yield each record's 001 and deletion mark: on the concept, or without SKOS on the entity."""
    about, fields = About.CONCEPT if settings.skos else About.ENTITY, settings.tables.fields
    origin = next((rule.origin for rule in fields.values() if rule.role == "identifier"), "")
    identified = nodes.with_columns(field="identifier_field", origin=lit(origin))
    yield statements(identified, about, "dcterms:identifier", text=col("identifier"))
    deleted = nodes.filter("deleted").with_columns(field=lit(None), origin=lit(""))
    yield statements(deleted, about, "owl:deprecated", text="true", datatype="xsd:boolean")


def _of_records(described: StatementRows, nodes: _Nodes, settings: Settings) -> list[StatementRows]:
    """Place the statements about a record itself, such as its dates and sources.

    They go on the concept. If the concept is also the entity, as at IdRef, they would seem to
    describe the real thing, so they go on a separate `foaf:Document` node.
    """
    is_of_record, documents = col("about") == About.RECORD, []
    merged = nodes.filter(col("concept") == col("entity"), lit(settings.skos))
    if len(merged):
        merged = merged.with_columns(document=document_iris(col("concept")))
        own = described.filter(is_of_record).join(
            merged.select("node", "document"), on="node", maintain_order="left"
        )
        merged, subject = merged.join(own, on="node", how="semi"), col("document")
        described = described.filter(~(is_of_record & col("node").is_in(merged["node"].implode())))
        of_document = partial(statements, merged, About.RECORD, subject=subject)
        documents = [
            of_document("rdf:type", iri="foaf:Document"),
            of_document("foaf:primaryTopic", iri=col("entity")),
            own.with_columns(subject=subject),
        ]
    about = pl.when(is_of_record).then(lit(About.CONCEPT, WORD)).otherwise("about")
    return [described.with_columns(about=about), *documents]


def _of_equivalents(
    rows: EquivalentRows, nodes: _Nodes, settings: Settings
) -> Iterator[StatementRows]:
    if rows.is_empty():
        return
    is_skos = col("predicate").str.starts_with("skos:")
    of_concept = is_skos | col("predicate").is_in((REPLACES, IS_REPLACED_BY))
    about = pl.when(of_concept).then(lit(About.CONCEPT)).otherwise(lit(About.ENTITY))
    wanted = rows if settings.inverses else rows.filter(col("predicate") != REPLACES)
    yield statements(wanted, about, col("predicate"), iri=col("iri"))
    if settings.skos:
        former = joined(rows.filter("is_former"), nodes.select("node", "concept"), "node")
        of_former = partial(statements, former, About.FORMER, subject=col("iri"))
        yield of_former(IS_REPLACED_BY, iri=col("concept"))
        yield of_former("owl:deprecated", text="true", datatype="xsd:boolean")


def _of_nodes(nodes: _Nodes, parallel: Table, settings: Settings) -> Iterator[StatementRows]:
    outside, label, language = nodes.filter(~col("in_input")), col("label"), col("language")
    others = joined(parallel, outside.drop("label", "language"), "node")
    predicate = pl.when("is_preferred").then(lit("skos:prefLabel")).otherwise(lit("skos:altLabel"))
    for named in (outside.with_columns(is_preferred=True), others):
        yield statements(named, About.CONCEPT, predicate, text=label, language=language)
        yield statements(named, About.ENTITY, "rdfs:label", text=label, language=language)
    yield statements(outside, About.CONCEPT, "skos:exactMatch", iri=col("match"))
    top = nodes.filter("is_top")
    yield statements(top, About.CONCEPT, "skos:topConceptOf", iri=col("scheme_iri"))
    if settings.lrm:
        focused = nodes.filter(col("entity") != col("concept"))
        focused = focused.with_columns(origin=lit(f"profile {settings.profile.name}"))
        yield statements(focused, About.CONCEPT, "foaf:focus", iri=col("entity"))


def _of_links(ends: EndRows, outcomes: OutcomeRows, settings: Settings) -> StatementRows:
    properties = unnested(outcomes, "properties", "outcome")
    if not settings.inverses:
        properties = properties.filter(~col("is_inverse"))
    properties = properties.cast(dict.fromkeys(("about", "predicate", "origin"), WORD))
    rows = ends.join(properties, on=("outcome", "outgoing"), maintain_order="left_right")
    other = pl.when(col("about") == About.CONCEPT).then("other_concept").otherwise("other_entity")
    return statements(rows, col("about"), col("predicate"), iri=other)
