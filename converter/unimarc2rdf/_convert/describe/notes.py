"""Turn note and source fields (3XX, 8XX) into statements, with one literal for each note."""

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.labels import joined_texts
from unimarc2rdf._convert.describe.languages import Languages
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.tables.columns import About, RecordRows
from unimarc2rdf._convert.tables.rules import joined
from unimarc2rdf._convert.tables.statements import statements


def add_notes(batch: Batch, records: RecordRows, languages: Languages) -> None:
    subfields = batch.texts(Use.NOTE)
    if subfields.is_empty():
        return
    notes = joined(joined_texts(subfields, ("field", "note_number")), batch.fields("note"), "field")
    notes = languages.of_fields(batch, with_columns_of(notes, records, "record", "record_language"))
    is_source = col("predicate") == "dcterms:source"
    about = pl.when(is_source).then(lit(About.RECORD)).otherwise(lit(About.CONCEPT))
    rows = statements(notes, about, col("predicate"), text=col("label"), language=col("language"))
    batch.add("statements", rows)
