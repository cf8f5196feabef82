"""Read each access point (2XX, 4XX to 7XX) to find its label, class, language and `$5` code."""

from polars import col

from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.classes import with_qualified_classes
from unimarc2rdf._convert.describe.control_subfields import Codings
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.languages import Languages
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import AccessPoints, IdentifiedRecords

HEADING_ROLES = ("heading", "parallel", "variant")
"""The roles of the fields that name the record's own entity (2XX, 7XX, 4XX), best first."""
LINK_ROLES = ("related", "subject", "parallel record")


def access_points(
    batch: Batch, records: IdentifiedRecords, labels: Labels, languages: Languages, codings: Codings
) -> AccessPoints:
    """Return one row for each access point, with its label, class, language and `$5` code."""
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
