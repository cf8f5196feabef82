"""Run the steps of the describe stage, which turn a batch of records into tables."""

from typing import NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe import headings
from unimarc2rdf._convert.describe.access_points import access_points
from unimarc2rdf._convert.describe.batch import Batch, FieldRules
from unimarc2rdf._convert.describe.coded_data import CodedData
from unimarc2rdf._convert.describe.control_subfields import Codings
from unimarc2rdf._convert.describe.entity_dates import EntityDates
from unimarc2rdf._convert.describe.identifiers import Identifiers
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.languages import Languages
from unimarc2rdf._convert.describe.links import Links
from unimarc2rdf._convert.describe.matches import Matches
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.notes import add_notes
from unimarc2rdf._convert.describe.other_identifiers import add_other_identifiers
from unimarc2rdf._convert.describe.records import Records
from unimarc2rdf._convert.read.finding_codes import EMPTY_RECORD
from unimarc2rdf._convert.read.record import Record, Rejected, line_notation
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import FINDINGS, KEY, TEXT, Table, stacked
from unimarc2rdf._convert.tables.rules import Worded, table_of, worded
from unimarc2rdf._findings.finding import Problem

_NOTHING = Record(" " * 24, [], [])  # Stands in for a record that the reader rejected.


class Description(NamedTuple):
    tables: dict[str, Table]
    skipped: dict[int, Rejected]
    """The records that are not converted, keyed by their index in the batch."""


class Describer:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._settings, self._minter = settings, minter
        self._field_rules = FieldRules(settings)
        self._languages, self._codings = Languages(settings), Codings(settings.tables)
        self._identifiers = identifiers = Identifiers(settings, minter)
        self._records = Records(settings, minter, identifiers, self._languages)
        self._links = Links(settings, minter, identifiers, self._codings)
        self._coded = CodedData(settings)
        self._dates = EntityDates(settings.tables)
        self._matches = Matches(settings.tables)

    def describe(self, number: int, items: list[Record | Rejected]) -> Description:
        """Turn a batch into tables. No record's rows depend on the other records in the batch."""
        parsed = [item if isinstance(item, Record) else _NOTHING for item in items]
        batch = Batch(number, parsed, self._field_rules)
        records = self._records.table(batch, parsed)
        add_other_identifiers(batch, records, self._identifiers)
        labels = Labels(records, self._settings)
        points = access_points(batch, records, labels, self._languages, self._codings)
        forms = headings.forms_of_heading(points)
        records = headings.with_headings(batch, records, forms, self._minter)

        headings.add_lookups(batch, records, forms)
        filed = headings.filing_forms(batch, forms, labels)
        headings.add_labels(batch, forms, filed)
        headings.add_attributes(batch, records, forms, labels)
        if self._settings.nomens:
            headings.add_nomens(batch, forms, filed)
        add_notes(batch, records, self._languages)
        coded_dates = self._coded.add(batch, records, labels)
        self._dates.add(batch, records, coded_dates, points, labels)
        self._matches.add(batch, records)
        self._links.add(batch, records, points, labels)
        self._records.finish(batch, records)
        return _with_reading(batch, items)


def _with_reading(batch: Batch, items: list[Record | Rejected]) -> Description:
    """Add the reader's findings to the tables. A skipped record keeps only why it was skipped."""
    tables = batch.tables()
    records = tables["records"]
    indexes = (records["concept"] == "").arg_true().to_list()
    skipped = {index: _rejected(items[index]) for index in indexes}
    problems = []
    for index, item in enumerate(items):
        found = item.problems if isinstance(item, Record) else ()
        for problem in [skipped[index].problem] if index in skipped else found:
            problems.append((batch.first_key + index, worded(problem)))
    if not problems:
        return Description(tables, skipped)
    of_reading = table_of([words for _, words in problems], Worded).with_columns(
        record=pl.Series([key for key, _ in problems], dtype=KEY), field=lit(None)
    )
    kept = ~col("record").is_in([batch.first_key + index for index in indexes])
    tables["findings"] = stacked([tables["findings"].filter(kept), of_reading], FINDINGS)
    identifiers = pl.Series([each.identifier for each in skipped.values()], dtype=TEXT)
    tables["records"] = records.with_columns(records["identifier"].scatter(indexes, identifiers))
    return Description(tables, skipped)


def _rejected(item: Record | Rejected) -> Rejected:
    if isinstance(item, Rejected):
        return item
    lines = [*map(line_notation, item.tags, item.fields), "\n"]
    problem = Problem(EMPTY_RECORD, "The record has neither a 001 with text nor a usable 2XX.")
    return Rejected(problem, "", "\n".join(lines).encode(errors="replace"))
