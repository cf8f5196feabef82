"""Access points, read: their labels, classes, languages and codes."""

from polars import col

from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.classes import with_qualified_classes
from unimarc2rdf._convert.describe.control_subfields import Codings
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.languages import Languages
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import AccessPoints, IdentifiedRecords

HEADING_ROLES = ("heading", "parallel", "variant")
"""Of the access points that name the record itself, the most authoritative first."""
LINK_ROLES = ("related", "subject", "parallel record")


def access_points(
    batch: Batch, records: IdentifiedRecords, labels: Labels, languages: Languages, codings: Codings
) -> AccessPoints:
    """One row for each, with its label, `FieldLanguage` and `Codes`."""
    fields = batch.fields(*HEADING_ROLES, *LINK_ROLES)
    found = labels.of(batch.subfields(Use.TEXT))
    fields = with_columns_of(fields, found, "field", "label", "hashed_label")
    # Text that the tables leave out of the label still makes another heading of it.
    others = batch.texts(Use.OTHER_TEXT)
    if len(others):
        others = others.group_by("field").agg(other_text=(" $" + col("text")).str.join())
    fields = with_columns_of(fields, others, "field", "other_text")
    fields = with_columns_of(fields, records, "record", "record_language", "practice")
    fields = batch.with_subfields(languages.of_fields(batch, fields), subfield_5=Use.RELATIONSHIP)
    fields = batch.decide(fields, codings.of_field).drop("record_language", "subfield_5")
    return with_qualified_classes(batch, fields, codings.tables)
