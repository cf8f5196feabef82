"""Make a row of `links` for each related access point, and each author or work in a heading."""

from typing import Annotated, NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.access_points import LINK_ROLES
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.classes import with_qualified_classes
from unimarc2rdf._convert.describe.control_subfields import Codings
from unimarc2rdf._convert.describe.identifiers import Identifiers, Reference
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.phrases import Phrases
from unimarc2rdf._convert.describe.real_world import RealWorld
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import AccessPoints, TextRows
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import KEY, About, RecordRows
from unimarc2rdf._convert.tables.rules import answers, joined, parameters, unnested
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem

_Links = Annotated[AccessPoints, "link", "identifier", "is_author", Reference]
"""A table of links that does not yet have all the columns of `columns.LINKS`."""


class Target(NamedTuple):
    kind: str
    lrm_class: str


class SecondNumber(NamedTuple):
    second_identifier: str
    second_agency: str
    second_number: str


class System(NamedTuple):
    system: str
    unknown_system: str


class Links:
    def __init__(
        self, settings: Settings, minter: Minter, identifiers: Identifiers, codings: Codings
    ) -> None:
        self._settings, self._phrases = settings, Phrases(settings.tables)
        self._real_world = RealWorld(settings.tables, minter, identifiers.agencies)
        self._identifiers, self._codings = identifiers, codings

    def add(
        self,
        batch: Batch,
        records: Annotated[RecordRows, "sources"],
        points: AccessPoints,
        labels: Labels,
    ) -> None:
        links = points.filter(col("role").is_in(LINK_ROLES))
        links = links.with_columns(is_author=lit(False), author=lit(0, KEY))
        numbers = self._numbers(batch)
        is_first = numbers["field"].is_first_distinct()
        links = with_columns_of(links, numbers.filter(is_first), "field", identifier="text")
        if (of_headings := self._of_headings(batch, points, labels)) is not None:
            links = pl.concat([links, of_headings.select(links.columns)])
            links = links.sort("field", maintain_order=True)
        if links.is_empty():
            return
        links = batch.with_texts(links, system_code=Use.SYSTEM).with_columns(
            col("system_code").str.to_lowercase(), link=pl.int_range(pl.len()) + batch.first_key
        )
        of_record = records.select(
            *("record", "deleted", "sources", "heading"),
            own_agency="agency",
            own_system="system",
            is_named=col("concept") != "",
        )
        links = batch.decide_each(joined(links, of_record, "record"), self._identifiers.reference)
        links = self._usable(batch, self._real_world.with_uris(batch, links))

        links = self._with_second_numbers(links, numbers.filter(~is_first))
        links = self._phrases.of_links(batch, self._with_relators(batch, links))
        links = batch.decide(links, self._system)
        batch.add("links", links)
        if self._settings.statements:
            self._add_annotations(batch, links.filter(col("field").is_first_distinct()))

    def _with_second_numbers(
        self, links: _Links, numbers: TextRows
    ) -> Annotated[_Links, SecondNumber]:
        def read(text: str) -> SecondNumber:
            found = self._identifiers.reference(text, "", "", "", None)
            return SecondNumber(text, found.agency, found.number)

        if len(numbers):
            numbers = answers(numbers.filter(col("field").is_first_distinct()), read)
        return with_columns_of(links, numbers, "field", *SecondNumber._fields)

    def _system(self, system_code: str, own_system: str) -> System:
        systems = self._settings.tables.systems
        name = systems.name(system_code)
        return System(name, "" if name in ("", own_system) or systems.knows(name) else system_code)

    def _with_relators(self, batch: Batch, links: _Links) -> Annotated[_Links, "relators"]:
        found = batch.texts(Use.RELATOR)
        if found.is_empty():
            return links.with_columns(relators=lit(None))
        relators = found.group_by("field").agg(relators="text")
        return joined(links, relators, "field")

    def _numbers(self, batch: Batch) -> TextRows:
        """Return each field's target identifiers, best first. A local `$9` must look like one."""

        def is_local_number(value: str) -> Annotated[bool, "is_number"]:
            # The value is not trimmed: blanks show that it is coded data, and not a number.
            return bool(self._settings.profile.local_number.fullmatch(value))

        def names_its_agency(text: str) -> Annotated[bool, "is_number"]:
            return any(each.is_stated for each in self._identifiers.agencies.numbers(text))

        found, local = batch.texts(Use.LINK_NUMBER), batch.texts(Use.LOCAL_LINK_NUMBER)
        if len(local):
            local = batch.decide(local, is_local_number).filter("is_number").drop("is_number")
            found = pl.concat([found, local]).sort("preference", maintain_order=True)
        found = found.filter(col("text") != "")
        if len(stated := batch.texts(Use.AGENCY_NUMBER)):
            stated = batch.decide(stated, names_its_agency)
            is_used = col("is_number") & ~col("field").is_in(found["field"].implode())
            batch.add("omissions", stated.filter(~is_used).with_columns(subfield=lit("Q")))
            found = pl.concat([found, stated.filter(is_used).drop("is_number")])
        return found

    def _of_headings(
        self, batch: Batch, points: AccessPoints, labels: Labels
    ) -> Annotated[AccessPoints, "identifier", "is_author"] | None:
        """Return the links from headings to their authors, or from an expression to its work."""

        def target(tag: str) -> Target:
            kind = self._settings.tables.fields[tag].links_to
            return Target(kind.code, kind.lrm_class) if kind else Target("", "")

        numbers = batch.texts(Use.HEADING_LINK_NUMBER, "heading")
        authors = batch.subfields(Use.AUTHOR, "heading")
        if numbers.is_empty() and authors.is_empty():
            return None
        texts = labels.of(batch.subfields(Use.HEADING_LINK_TEXT, "heading"))
        names = ("label", "hashed_label")
        numbered = with_columns_of(numbers, texts, ("field", "author"), *names).select(
            "field", "author", *names, identifier="text", is_author=lit(False)
        )
        named = labels.of(authors).filter(col("label") != "")
        named = named.select("field", "author", *names, identifier=lit(""), is_author=lit(True))
        links = joined(pl.concat([numbered, named]), points.drop(*names, *Target._fields), "field")
        other_text = pl.when("is_author").then(lit("")).otherwise("other_text")
        links = batch.decide(links.with_columns(other_text=other_text), target)
        return with_qualified_classes(batch, links, self._settings.tables)

    def _usable(
        self, batch: Batch, links: Annotated[_Links, "is_usable", "address", "deleted", "is_named"]
    ) -> _Links:
        is_empty = ~col("is_usable") & (col("label") == "") & (col("address") == "")
        is_kept = links.select(~col("deleted") & ~is_empty & col("is_named")).to_series()
        if is_kept.all():
            return links
        problem = Problem(codes.LINK_OF_DELETED, "The record is deleted, so this link is left out.")
        batch.report(links.filter("deleted", ~col("is_author")), problem)
        detail = "The field has no heading, identifier or URI to link to."
        batch.report(links.filter(~col("deleted"), is_empty), Problem(codes.EMPTY_LINK, detail))
        return links.filter(is_kept)

    def _add_annotations(self, batch: Batch, fields: _Links) -> None:
        """Add the statements, such as the phrase, that go on the statement node of each link."""
        entered = batch.texts(Use.ANNOTATION).join(
            fields.select("field", "cataloguing_language"), on="field", maintain_order="left"
        )
        language = pl.when("tagged").then("cataloguing_language").otherwise(lit(""))
        cases = fields.select("record", "field", *parameters(self._codings.annotations))
        coded = batch.decide(cases, self._codings.annotations)
        coded = unnested(coded, "annotations", "record", "field")
        predicate, is_literal = col("predicate"), col("is_literal")
        batch.add(
            "statements",
            statements(entered, About.LINK, predicate, text=col("text"), language=language),
            statements(coded, About.LINK, predicate, text=col("object"), is_literal=is_literal),
        )
