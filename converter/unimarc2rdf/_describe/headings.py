"""A record's own access points (2XX, 4XX, 7XX) as its kind, labels, attributes and nomens."""

from typing import NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.access_points import OWN_ROLES, labels
from unimarc2rdf._describe.batch import Batch, with_columns_of
from unimarc2rdf._describe.labels import bare
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import heading_key, sorting_part
from unimarc2rdf._mapping.lrm import RES
from unimarc2rdf._read.record import Problem
from unimarc2rdf._tables.cases import Problems
from unimarc2rdf._tables.columns import TEXT, About, Role
from unimarc2rdf._tables.statements import statements

_CATEGORIES = {
    "heading": "authorized access point",
    "parallel": "authorized access point in another language or script",
    "variant": "variant access point",
}


class Hashed(NamedTuple):
    concept: str
    entity: str
    problems: Problems


class Attribute(NamedTuple):
    attribute: str


def own_points(points: pl.DataFrame) -> pl.DataFrame:
    """Those with text, in the order of their authority."""
    found = points.filter(col("role").is_in(OWN_ROLES), col("label") != "")
    return found.sort(col("role").cast(pl.Enum(OWN_ROLES)), maintain_order=True)


def with_headings(
    batch: Batch, records: pl.DataFrame, own: pl.DataFrame, minter: Minter
) -> pl.DataFrame:
    """A record's first heading gives its kind and class, and its IRI if it has no 001."""

    def hashed(kind: str, name: str) -> Hashed:
        node = minter.heading(kind, name)
        return Hashed(
            node.concept, node.entity, (Problem(codes.NO_IDENTIFIER, "There is no 001."),)
        )

    headings = own.filter(col("role") == "heading")
    keys = map(heading_key, (headings["label"] + headings["other_text"]).to_list())
    headings = headings.with_columns(name=pl.Series(keys, dtype=TEXT))
    batch.add("names", headings.with_columns(role=lit(Role.HEADING), register="kind"))

    firsts = headings.filter(col("record").is_first_distinct())
    nameless = firsts.join(records.filter(col("concept") == ""), on="record", how="semi")
    minted = batch.decide_each(nameless, hashed).select("record", "concept", "entity")
    wanted = firsts.select("record", "kind", "lrm_class", heading="label", heading_field="field")
    return (
        records.update(minted, on="record")
        .join(wanted, on="record", how="left", maintain_order="left")
        .with_columns(col("kind", "heading").fill_null(""), col("lrm_class").fill_null(RES))
    )


def add_labels(batch: Batch, own: pl.DataFrame) -> None:
    """SKOS gives a label one role, and a language one preferred label: the first wins."""
    distinct = own.filter(pl.struct("record", "language", "label").is_first_distinct())
    may_lead = (col("role") == "heading") | ((col("role") == "parallel") & (col("language") != ""))
    is_preferred = (
        may_lead & pl.struct("record", "language", may_lead.alias("may")).is_first_distinct()
    )
    distinct = distinct.with_columns(
        predicate=pl.when(is_preferred)
        .then(lit("skos:prefLabel"))
        .when("suppressed")
        .then(lit("skos:hiddenLabel"))
        .otherwise(lit("skos:altLabel"))
    )
    preferred = distinct.filter(col("predicate") == "skos:prefLabel")
    text, language = col("label"), col("language")
    batch.add(
        "statements",
        statements(distinct, About.CONCEPT, col("predicate"), text=text, language=language),
        statements(preferred, About.ENTITY, "rdfs:label", text=text, language=language),
    )


def add_attributes(batch: Batch, records: pl.DataFrame, points: pl.DataFrame) -> None:
    """The subfields of a heading that say something of the entity, if it has the record's class."""

    def without_punctuation(text: str) -> Attribute:
        return Attribute(bare(text))

    headings = points.join(records, on=("record", "lrm_class"), how="semi")
    found = batch.texts("attribute", "heading").join(
        headings.select("field", "cataloguing_language"), on="field", maintain_order="left"
    )
    found = batch.decide(found, without_punctuation)
    language = pl.when("tagged").then("cataloguing_language").otherwise(lit(""))
    batch.add(
        "statements",
        statements(found, About.ENTITY, col("predicate"), text=col("attribute"), language=language),
    )


def add_nomens(batch: Batch, records: pl.DataFrame, own: pl.DataFrame) -> None:
    sorting = labels(batch.subfields("text", *OWN_ROLES), records, sorting_part)
    nomens = with_columns_of(own, sorting, "field", sorting_form="label")
    batch.add("nomens", nomens.with_columns(category=col("role").replace(_CATEGORIES)))
