"""Coded data as attributes of the concept or the entity, by the rows of coded-data.csv."""

import re
from typing import Annotated, NamedTuple

import polars as pl
from polars import col

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.literals import (
    Literal,
    read_date,
    read_name,
    read_place,
    with_blanks_restored,
)
from unimarc2rdf._convert.describe.minting import encoded
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.describe.working_tables import (
    FieldRows,
)
from unimarc2rdf._convert.tables.columns import (
    RecordRows,
)
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.coded_data import CodedRule, list_key
from unimarc2rdf._mapping.tables import Tables

_NUMBERS = {"integer": r"[-+]?[0-9]+", "decimal": r"[-+]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"}


class Row(NamedTuple):
    """What a row of the table says, whatever the value."""

    holds: bool
    subfields: tuple[str, ...]
    about: str
    property: str
    row_origin: str
    is_tagged: bool


class Value(NamedTuple):
    object: str = ""
    is_literal: bool = True
    language: str = ""
    datatype: str = ""
    problems: Problems = ()


class CodedData:
    def __init__(self, tables: Tables) -> None:
        self._rows, self._lrm = tables.coded, tables.lrm
        self._names = [index for index, row in enumerate(tables.coded) if row.datatype == "name"]

    def add(self, batch: Batch, records: RecordRows, labels: Labels) -> None:
        keys = ("record", "field", "tag", "role", "rank")
        single = batch.subfields("coded").select(*keys, "value")
        if len(single):
            rows = single["rank"].is_in(self._names).arg_true()
            single = single.with_columns(single["value"].scatter(rows, labels.texts(single[rows])))
            self._add(batch, batch.decide(self._holding(batch, single, records), self._value))
        together = batch.subfields("coded together")
        if len(together):
            together = together.group_by(keys, maintain_order=True).agg(values="value")
            self._add(batch, batch.decide(self._holding(batch, together, records), self._place))

    def _holding(
        self, batch: Batch, cases: Annotated[FieldRows, "tag", "role", "rank"], records: RecordRows
    ) -> Annotated[FieldRows, "about", "property", "row_origin"]:
        """Those whose conditions on the record hold. A subfield without any is left out."""
        wanted = ("lrm_class", "kind", "practice", "record_language")
        cases = batch.decide(with_columns_of(cases, records, "record", *wanted), self._row)
        holding = cases.filter("holds")
        idle = cases.filter(~col("holds"), col("role") == "coded data")
        idle = idle.join(holding, on=("field", "subfields"), how="anti")
        idle = idle.select("record", "field", "tag", subfield="subfields").explode("subfield")
        batch.add("omissions", idle.unique())
        return holding.drop("subfields")

    def _add(
        self, batch: Batch, values: Annotated[FieldRows, Value, "about", "property", "row_origin"]
    ) -> None:
        rows = statements(
            values.with_columns(origin="row_origin"),
            col("about"),
            col("property"),
            text=col("object"),
            is_literal=col("is_literal"),
            language=pl.when("is_tagged").then("record_language").otherwise("language"),
            datatype=col("datatype"),
        )
        batch.add("statements", rows)

    def _row(self, rank: int, lrm_class: str, kind: str, practice: str) -> Row:
        row = self._rows[rank]
        holds = (
            self._lrm.is_any(lrm_class, row.classes)
            and kind in (row.kinds or (kind,))
            and row.agency in ("", practice)
        )
        is_tagged = row.datatype == "tagged text" and not row.iri
        return Row(holds, tuple(row.codes), row.about, row.property, row.origin, is_tagged)

    def _value(self, rank: int, value: str) -> Value:
        row = self._rows[rank]
        if row.datatype == "date":
            value = with_blanks_restored(value)
        text = clean(value[row.positions] if row.positions else value)
        try:
            return _read(row, text) if text.strip("#| ") else Value()
        except ValueError as error:
            return _invalid(row.name, text, error)

    def _place(self, rank: int, values: list[str]) -> Value:
        try:
            text, datatype = read_place(self._rows[rank].datatype, values)
        except ValueError as error:
            return _invalid("Coordinates", " ".join(values), error)
        return Value(text, datatype=datatype)


def _read(row: CodedRule, text: str) -> Value:
    """Through the row's pattern, its code list, and its datatype or IRI. Raises ValueError."""
    language = ""
    if row.pattern:
        found = row.pattern.fullmatch(text)
        if not found:
            raise ValueError(f"does not fit the pattern in {row.origin}")
        text = (found[1] or "") if found.groups() else text
    if row.code_list:
        if list_key(text) not in row.meanings:
            raise ValueError(f"is not in the list {row.code_list} of code-lists.csv")
        text, language = row.meanings[list_key(text)]
    if not text:
        return Value()
    text, datatype = _literal(row.datatype, text)
    if row.iri:
        return Value(text and row.iri.replace("{value}", encoded(text)), is_literal=False)
    return Value(text, True, "" if datatype else language, datatype)


def _literal(datatype: str, text: str) -> Literal:
    name = datatype.removeprefix("xsd:")
    if name in _NUMBERS:
        if not re.fullmatch(_NUMBERS[name], text):
            raise ValueError(f"is no {name}")
        return Literal(text, f"xsd:{name}")
    if name in ("date", "gYear", "gYearMonth"):
        return read_date(re.sub(r"(?<=\d)-(?=\d\d(?!\d))", "", text))
    if datatype == "name":
        return Literal(read_name(text))
    return Literal(text, datatype if ":" in datatype else "")


def _invalid(name: str, text: str, error: ValueError) -> Value:
    return Value(problems=(Problem(codes.INVALID_VALUE, f"{name}: {text!r} {error}."),))
