"""Index each record under the identifiers it has besides its 001, since a link may cite any."""

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.identifiers import Identifiers
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import IdentifiedRecords
from unimarc2rdf._convert.tables.columns import REPLACES, Role
from unimarc2rdf._convert.tables.rules import answers, unnested


def add_other_identifiers(
    batch: Batch, records: IdentifiedRecords, identifiers: Identifiers
) -> None:
    _add_control_numbers(batch, records, identifiers)
    _add_numbers_in_subfields(batch, records, identifiers)
    if len(successors := batch.texts(Use.SUCCESSOR_NUMBER)):
        role = lit(Role.SUCCESSOR_NUMBER)
        batch.add_lookups(successors.select("record", role=role, namespace=lit(""), lookup="text"))


def _add_control_numbers(
    batch: Batch, records: IdentifiedRecords, identifiers: Identifiers
) -> None:
    """Index each record under its 003, 009, system number and OAI-PMH identifier."""
    # A 003 may also be just an organization's code, as in MARC 21.
    is_uri = col("url").str.contains(":", literal=True)
    of_003 = pl.when(is_uri).then(lit(Role.ADDRESS)).otherwise(lit(Role.OTHER))
    others = batch.texts(Use.CONTROL_VALUE, "other identifier")
    parts = [
        records.select("record", text="url", role=of_003),
        records.select("record", text="harvest_identifier", role=lit(Role.ADDRESS)),
        records.select("record", text="system_number", role=lit(Role.SYSTEM_NUMBER)),
        others.select("record", "text", role=lit(Role.OTHER)),
    ]
    if len(given := pl.concat(parts).filter(col("text") != "")):
        numbers = answers(given, identifiers.of_control_field)
        batch.add_lookups(unnested(numbers, "lookups", "record"))


def _add_numbers_in_subfields(
    batch: Batch, records: IdentifiedRecords, identifiers: Identifiers
) -> None:
    """Index records under their 033 and 035, and note which merged records they replace."""
    numbers = pl.concat(
        batch.texts(use).with_columns(is_cancelled=use != Use.NUMBER)
        for use in (Use.NUMBER, Use.CANCELLED_NUMBER)
    )
    if numbers.is_empty():
        return
    numbers = batch.with_texts(numbers, source=Use.NUMBER_SOURCE, merged_by=Use.MERGED_BY)
    numbers = with_columns_of(numbers.filter(col("text") != ""), records, "record", "agency")
    numbers = answers(numbers, identifiers.of_subfield)
    batch.add_lookups(unnested(numbers, "lookups", "record"))
    former = numbers.filter(col("former_iri") != "").with_columns(
        lit("").alias(name) for name in ("system", "namespace", "lookup")
    )
    former = former.with_columns(predicate=lit(REPLACES), iri="former_iri")
    batch.add("identities", former.with_columns(link=lit(None), is_page=False))
