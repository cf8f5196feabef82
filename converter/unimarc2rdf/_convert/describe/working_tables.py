"""The tables that the steps of the describe stage pass to each other, and what their rows are."""

from typing import Annotated

from unimarc2rdf._convert.tables.columns import Table

FieldRows = Annotated[Table, "record", "field"]
"""Any table in which each row belongs to one field of one record."""

MappedFields = Annotated[
    FieldRows,
    *("tag", "role", "kind", "lrm_class", "indicator_1", "indicator_2", "predicate", "origin"),
    "class_origin",
]
"""One row for each field that fields.csv maps, with the values of its `field_layout.Layout`."""

SubfieldRows = Annotated[
    FieldRows,
    *("tag", "role", "value"),
    *("position", "punctuation", "predicate", "tagged", "origin"),
    *("note_number", "author", "preference", "coded_row", "is_local"),
]
"""One row for each subfield: its raw `value`, its field's tag and role, and its `SubfieldUse`."""

TextRows = Annotated[SubfieldRows, "text"]
"""One row for each subfield, as in `SubfieldRows`, with the cleaned value added as `text`."""

LabelRows = Annotated[Table, "field", "label"]
"""One row for each label. A field has several if it holds several authors or notes."""

AccessPoints = Annotated[
    MappedFields,
    *("label", "hashed_label", "other_text", "practice", "control", "suppressed"),
    *("language", "cataloguing_language", "fits_cataloguing", "script"),
]
"""One row for each heading, variant, parallel form or link, with its label, `$5` and language."""

IdentifiedRecords = Annotated[
    Table,
    *("record", "leader", "deleted", "identifier", "url", "concept", "entity", "system_number"),
    *("harvest_identifier", "agency", "sources", "practice", "sorting_mark", "has_filing_signs"),
    *("scheme", "system", "record_language"),
]
"""One row for each record, with its identifiers, IRIs, agency and scheme, but not yet its heading.

`Records.table` makes it, and `headings.with_headings` completes it as `columns.RecordRows`.
"""

CodedDates = Annotated[FieldRows, "date_role", "start", "end", "origin", "is_local"]
"""One row for each coded date or span, before it is compared with others for the same event."""
