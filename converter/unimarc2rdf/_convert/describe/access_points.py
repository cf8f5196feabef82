"""Access points, read: their labels, classes, languages and codes."""

from typing import Annotated

from polars import col

from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.control_subfields import Codings
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.languages import Languages
from unimarc2rdf._convert.describe.working_tables import (
    AccessPoints,
    IdentifiedRecords,
    MappedFields,
)
from unimarc2rdf._mapping.lrm import RES

OWN_ROLES = ("heading", "parallel", "variant")
"""Of the access points that name the record itself, the most authoritative first."""
LINK_ROLES = ("related", "subject", "parallel record")


def access_points(
    batch: Batch, records: IdentifiedRecords, labels: Labels, languages: Languages, codings: Codings
) -> AccessPoints:
    """One row for each, with its label, `FieldLanguage` and `Codes`."""
    fields = batch.fields(*OWN_ROLES, *LINK_ROLES)
    found = labels.of(batch.subfields("text"))
    fields = with_columns_of(fields, found, "field", "label", "hashed_label")
    # Text that the tables leave out of the label still makes another heading of it.
    others = batch.texts("other text")
    if len(others):
        others = others.group_by("field").agg(other_text=(" $" + col("text")).str.join())
    fields = with_columns_of(fields, others, "field", "other_text")
    fields = with_columns_of(fields, records, "record", "record_language", "practice")
    fields = languages.of_fields(batch, _with_qualified_classes(batch, fields, codings))
    fields = batch.with_subfields(fields, subfield_5="relationship")
    return batch.decide(fields, codings.of_field).drop("record_language", "subfield_5")


def _with_qualified_classes(
    batch: Batch, fields: Annotated[MappedFields, "label"], codings: Codings
) -> Annotated[MappedFields, "label"]:
    in_words = col("label").str.contains(r"[(<].*\pL")
    rows = fields.select((col("lrm_class") != RES) & in_words).to_series().arg_true()
    if rows.is_empty():
        return fields
    # Without their dates, few qualifiers differ.
    qualifiers = col("label").str.replace_all("^[^(<]*|[0-9]+", "")
    cases = fields.select("lrm_class", "label")[rows].select("lrm_class", qualifiers=qualifiers)
    classes = batch.decide(cases, codings.qualified_class)["qualified_class"]
    return fields.with_columns(fields["lrm_class"].scatter(rows, classes))
