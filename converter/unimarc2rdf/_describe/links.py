"""Related access points, and identifiers in headings, as links that await their targets."""

from typing import NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.access_points import LINK_ROLES, labels
from unimarc2rdf._describe.batch import Batch, with_columns_of
from unimarc2rdf._describe.coding import Codings
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._tables.cases import Problems, joined, unnested
from unimarc2rdf._tables.columns import KEY, About
from unimarc2rdf._tables.statements import statements


class Target(NamedTuple):
    kind: str
    lrm_class: str


class LocalNumber(NamedTuple):
    is_number: bool


class RealWorld(NamedTuple):
    iri: str
    problems: Problems = ()


class Links:
    def __init__(self, settings: Settings, minter: Minter, codings: Codings) -> None:
        self._settings, self._minter, self._codings = settings, minter, codings

    def add(self, batch: Batch, records: pl.DataFrame, points: pl.DataFrame) -> None:
        related = points.filter(col("role").is_in(LINK_ROLES))
        related = with_columns_of(related, self._numbers(batch), "field", identifier="text")
        links = pl.concat(
            [related, self._of_headings(batch, records, points).select(related.columns)]
        )
        links = links.sort("field", maintain_order=True).with_row_index("link")
        links = links.with_columns(link=col("link").cast(KEY) + batch.first_key)

        of_record = records.select(
            "record", "deleted", "sources", own_agency="agency", is_named=col("concept") != ""
        )
        links = joined(links, of_record, "record")
        links = batch.decide_each(links, self._minter.reference)
        things = batch.decide(batch.subfields("real world"), self._real_world).filter(
            col("iri") != ""
        )
        firsts = things.filter(col("field").is_first_distinct())
        links = self._usable(batch, with_columns_of(links, firsts, "field", thing="iri"))

        links = batch.with_subfields(links, subfield_p="precision", subfield_0="phrase")
        links = batch.decide(links, self._codings.known_phrase)
        systems = batch.texts("system").with_columns(col("text").str.to_lowercase())
        batch.add("links", with_columns_of(links, systems, "field", system="text"))
        batch.add("identities", things.join(links.select("field", "link"), on="field"))
        self._add_annotations(batch, links.filter(col("field").is_first_distinct()))

    def _numbers(self, batch: Batch) -> pl.DataFrame:
        """Each field's first usable identifier. A local subfield has other uses elsewhere."""

        def is_local_number(value: str) -> LocalNumber:
            # Blanks count here: they mark coded positions, not a number.
            return LocalNumber(bool(self._settings.profile.local_number.fullmatch(value)))

        local = batch.decide(batch.texts("local link number"), is_local_number)
        found = pl.concat([batch.texts("link number"), local.filter("is_number").drop("is_number")])
        found = found.filter(col("text") != "").sort("rank", maintain_order=True)
        return found.filter(col("field").is_first_distinct())

    def _of_headings(
        self, batch: Batch, records: pl.DataFrame, points: pl.DataFrame
    ) -> pl.DataFrame:
        """A heading's `$3` names its creator, or the work of an expression."""

        def target(tag: str) -> Target:
            kind = self._settings.tables.fields[tag].links_to
            return Target(kind.code, kind.lrm_class) if kind else Target("", "")

        numbers = batch.texts("heading link number", "heading")
        texts = labels(batch.subfields("heading link text", "heading"), records)
        links = with_columns_of(numbers, texts, ("field", "rank"), "label").select(
            "field", "label", identifier="text"
        )
        headings = points.drop("label", *Target._fields)
        return batch.decide(links.join(headings, on="field", maintain_order="left"), target)

    def _real_world(self, value: str) -> RealWorld:
        uri = value.strip().strip("\u200e\u200f\u202c")
        if self._minter.can_be_target(uri):
            return RealWorld(uri)
        return RealWorld("", (Problem(codes.BAD_URI, f"{uri!r} in $R is not the URI of a thing."),))

    def _usable(self, batch: Batch, links: pl.DataFrame) -> pl.DataFrame:
        is_empty = (col("concept") == "") & (col("label") == "") & (col("thing") == "")
        problem = Problem(codes.LINK_OF_DELETED, "The record is deleted.")
        batch.report(links.filter("deleted"), problem)
        problem = Problem(codes.EMPTY_LINK, "The field names no target.")
        batch.report(links.filter(~col("deleted"), is_empty), problem)
        return links.filter(~col("deleted"), ~is_empty, "is_named")

    def _add_annotations(self, batch: Batch, fields: pl.DataFrame) -> None:
        """What is to go on the statement node of each field's link."""
        keyed = batch.texts("annotation").join(
            fields.select("field", "cataloguing_language"), on="field", maintain_order="left"
        )
        language = pl.when("tagged").then("cataloguing_language").otherwise(lit(""))
        coded = batch.decide(fields, self._codings.annotations)
        coded = unnested(coded, "annotations", "record", "field")
        predicate, is_literal = col("predicate"), col("is_literal")
        batch.add(
            "statements",
            statements(keyed, About.LINK, predicate, text=col("text"), language=language),
            statements(coded, About.LINK, predicate, text=col("object"), is_literal=is_literal),
        )
