"""Build the LRM Nomens and the statement nodes, whose IRIs are hashes of their content.

Published IRIs depend on the text that is hashed, so its format must never change.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import (
    NOMENS,
    TEXT,
    About,
    EndRows,
    NodeRows,
    OutcomeRows,
    StatementRows,
    Table,
)
from unimarc2rdf._convert.tables.rules import joined
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._rdf.namespaces import PREFIXES


def nomen_statements(
    nomens: Annotated[Table, NOMENS],
    nodes: Annotated[NodeRows, "record", "scheme_iri"],
    settings: Settings,
    minter: Minter,
) -> Iterator[StatementRows]:
    if nomens.is_empty():
        return
    owners = nodes.select("record", "entity", "scheme", "scheme_iri")
    nomens = nomens.join(owners, on="record", maintain_order="left")
    content = pl.format("<{}> {} {}", "entity", "category", _hashed(col("label"), col("language")))
    nomens = _with_iris(nomens, content, minter.nomen)
    subject, language = col("iri"), col("language")

    of_nomen = partial(statements, nomens, About.NOMEN, subject=subject)
    yield statements(nomens, About.ENTITY, "lrmer:R13", iri=subject)
    yield of_nomen("rdf:type", iri="lrmer:E9")
    yield of_nomen("lrmer:E9A2", text=col("label"), language=language)
    yield of_nomen("lrmer:E9A1", text=col("category"), language="en")
    yield of_nomen("lrmer:E9A7", text=language.str.replace("^und-.*|-.*", ""))
    yield of_nomen("lrmer:E9A8", text=col("script"))
    if settings.skos:
        yield of_nomen("lrmer:E9A3", iri=col("scheme_iri"))
    else:
        yield of_nomen("lrmer:E9A3", text=col("scheme"))
    sorting = pl.when(col("sorting_form") != col("label")).then("sorting_form").otherwise(lit(""))
    yield of_nomen("skos:hiddenLabel", text=sorting, language=language)
    if settings.inverses:
        yield of_nomen("lrmer:R13i", iri=col("entity"))


def statement_nodes(
    ends: EndRows,
    outcomes: OutcomeRows,
    annotations: StatementRows,
    nodes: NodeRows,
    minter: Minter,
) -> Iterator[StatementRows]:
    """Yield the statement nodes of links. Each reifies the LRM triple, or else the SKOS one."""
    written = outcomes.filter((col("skos") != "") | (col("lrm") != "")).drop("properties")
    links = ends.filter("outgoing").join(written, on="outcome", maintain_order="left")
    links = joined(links, _hashed_annotations(annotations), "field")
    links = links.filter(col("annotations").is_not_null() | (col("notation") != ""))
    if links.is_empty():
        return
    is_lrm = col("lrm") != ""
    links = links.join(nodes.select("node", "concept", "entity"), on="node", maintain_order="left")
    links = links.with_columns(
        source=pl.when(is_lrm).then("entity").otherwise("concept"),
        target=pl.when(is_lrm).then("other_entity").otherwise("other_concept"),
        name=pl.when(is_lrm).then("lrmer:" + col("lrm")).otherwise("skos:" + col("skos")),
        property=pl.when(is_lrm)
        .then(PREFIXES["lrmer"] + col("lrm"))
        .otherwise(PREFIXES["skos"] + col("skos")),
        origin=lit(""),
    )
    has_notation = col("notation") != ""
    notation = pl.when(has_notation).then(_hashed(col("notation"), lit(""))).otherwise(lit(""))
    annotated = col("annotations").fill_null("")
    content = pl.format("<{}> {} <{}>{} {}", "source", "name", "target", annotated, notation)
    links, subject = _with_iris(links, content, minter.statement), col("iri")

    of_link = partial(statements, links, About.LINK, subject=subject)
    yield of_link("rdf:type", iri="rdf:Statement")
    for predicate, name in (("subject", "source"), ("predicate", "property"), ("object", "target")):
        yield of_link(f"rdf:{predicate}", iri=col(name))
    owned = annotations.join(links.select("field", "iri"), on="field", maintain_order="left_right")
    yield owned.with_columns(subject=subject)
    yield of_link("skos:notation", text=col("notation"))


def _hashed_annotations(annotations: StatementRows) -> Annotated[Table, "field", "annotations"]:
    """Join each field's annotations into one text, for the hash in its statement node's IRI."""
    value = (
        pl.when("is_literal")
        .then(_hashed(col("object"), col("language")))
        .otherwise(col("object").str.replace(PREFIXES["lrmer"], "lrmer:", literal=True))
    )
    texts = annotations.select("field", text=pl.format(" {} {}", "predicate", value)).unique()
    return texts.sort("text").group_by("field").agg(annotations=col("text").str.join())


def _hashed(text: pl.Expr, language: pl.Expr) -> pl.Expr:
    escaped = text.str.replace_many(["\\", '"'], ["\\\\", '\\"'])
    tag = pl.when(language != "").then("@" + language).otherwise(lit(""))
    return pl.format('"{}"{}', escaped, tag)


def _with_iris(
    table: Table, content: pl.Expr, mint: Callable[[str], str]
) -> Annotated[Table, "iri"]:
    contents = table.select(content).to_series().to_list()
    return table.with_columns(iri=pl.Series(list(map(mint, contents)), dtype=TEXT))
