"""The tables that the steps of describing hand to each other, and what a row of each is."""

from typing import Annotated

from unimarc2rdf._convert.tables.columns import Table

FieldRows = Annotated[Table, "record", "field"]
"""Anything that belongs to one field."""

MappedFields = Annotated[
    FieldRows,
    *("tag", "role", "kind", "lrm_class", "indicator_1", "indicator_2", "predicate", "origin"),
    "class_origin",
]
"""A field that fields.csv maps, with what its `field_layout.Layout` says."""

SubfieldRows = Annotated[
    FieldRows,
    *("tag", "role", "value"),
    *("position", "punctuation", "predicate", "tagged", "origin"),
    *("note", "author", "preference", "coded_row"),
]
"""A subfield's `value` as keyed, the `tag` and `role` of its field, and its `uses.SubfieldUse`."""

TextRows = Annotated[SubfieldRows, "text"]
"""The same, with the value made clean."""

LabelRows = Annotated[Table, "field", "label"]
"""A label. A field that gives several has one for each of its authors or notes."""

AccessPoints = Annotated[
    MappedFields,
    *("label", "hashed_label", "other_text", "practice", "control", "suppressed"),
    *("language", "cataloguing_language", "fits_cataloguing", "script"),
]
"""A heading, variant, parallel form or link, with its label, its `$5` and its language."""

IdentifiedRecords = Annotated[
    Table,
    *("record", "leader", "deleted", "identifier", "url", "concept", "entity", "system_number"),
    *("harvest_identifier", "agency", "sources", "practice", "sorting_mark", "has_filing_signs"),
    *("scheme", "system", "record_language"),
]
"""A record before its heading is read. With that, it becomes one of `columns.RecordRows`."""

CodedDates = Annotated[FieldRows, "date_role", "start", "end", "origin"]
"""A date or span as a field codes it, before it is compared with the others of its role."""
