"""Turn coded data, such as the language in 101, into statements, as coded-data.csv directs."""

import re
from typing import Annotated, NamedTuple

import polars as pl
from polars import col

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.dates import in_their_places, read_date
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.literals import Literal, read_given_name, read_name, read_place
from unimarc2rdf._convert.describe.minting import encoded
from unimarc2rdf._convert.describe.phrases import Phrases
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import CodedDates, FieldRows
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import FLAG, KEY, NUMBER, TEXT, RecordRows
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.coded_data import NAME_DATATYPES, CodedRule
from unimarc2rdf._mapping.wording import phrase_key

_NUMBERS = {"integer": r"[-+]?[0-9]+", "decimal": r"[-+]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"}
_NO_DATES = pl.Schema(
    {"record": KEY, "field": NUMBER, "is_local": FLAG}
    | dict.fromkeys(("date_role", "start", "end", "origin"), TEXT)
)


class Row(NamedTuple):
    """Whether a row of coded-data.csv applies to a field, and which statement it then makes."""

    holds: bool
    subfields: tuple[str, ...]
    about: str
    property: str
    row_origin: str
    is_tagged: bool
    date_role: str
    """The event that a date belongs to, such as birth. `EntityDates` writes such dates."""
    ends_span: bool


class Value(NamedTuple):
    object: str = ""
    is_literal: bool = True
    language: str = ""
    datatype: str = ""
    problems: Problems = ()


class CodedData:
    def __init__(self, settings: Settings) -> None:
        tables, self._base = settings.tables, settings.base
        self._rows, self._lrm, self._roles = tables.coded, tables.lrm, tables.date_roles
        self._phrases, self._code_list = Phrases(tables), tables.code_list
        self._names = [at for at, row in enumerate(tables.coded) if row.datatype in NAME_DATATYPES]

    def add(self, batch: Batch, records: RecordRows, labels: Labels) -> CodedDates:
        """Add the statements for coded data. Dates of events are returned for `EntityDates`."""
        keys = ("record", "field", "tag", "role", "coded_row")
        together = batch.subfields(Use.CODED_TOGETHER)
        if len(together):
            together = together.group_by(keys, maintain_order=True).agg(values="value")
            self._add(batch, batch.decide(self._holding(batch, together, records), self._place))
        single = batch.subfields(Use.CODED).select(*keys, "value", "is_local")
        if single.is_empty():
            return _NO_DATES.to_frame()
        rows = single["coded_row"].is_in(self._names).arg_true()
        single = single.with_columns(single["value"].scatter(rows, labels.texts(single[rows])))
        values = batch.decide(self._holding(batch, single, records), self._value)
        is_date = values["date_role"] != ""
        self._add(batch, values.filter(~is_date))
        dates = values.filter(is_date, col("object") != "")
        return _with_ends(dates) if len(dates) else _NO_DATES.to_frame()

    def _holding(
        self,
        batch: Batch,
        cases: Annotated[FieldRows, "tag", "role", "coded_row"],
        records: RecordRows,
    ) -> Annotated[FieldRows, "about", "property", "row_origin"]:
        """Keep the subfields whose row applies to their record. Count unused ones as unmapped."""
        wanted = ("lrm_class", "kind", "practice", "record_language")
        cases = batch.with_texts(cases, phrase=Use.PHRASE, source=Use.NUMBER_SOURCE)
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

    def _row(
        self, coded_row: int, lrm_class: str, kind: str, practice: str, phrase: str, source: str
    ) -> Row:
        row = self._rows[coded_row]
        holds = (
            self._lrm.is_any(lrm_class, row.classes)
            and kind in (row.kinds or (kind,))
            and row.agency in ("", practice)
            and (not phrase or not row.date_role or self._allows(phrase, row.date_role))
            and (bool(source) or "{source}" not in row.datatype)
        )
        is_tagged = row.datatype == "tagged text" and not row.iri
        said = tuple(row.codes), row.about, row.property, row.origin, is_tagged
        return Row(holds, *said, row.date_role if row.datatype == "date" else "", row.ends_span)

    def _allows(self, phrase: str, date_role: str) -> bool:
        """True if a date's `$0` phrase fits the event and has no doubt: "Baptême" is no birth.

        An event that has no phrases in dates.csv accepts any phrase that no other event has.
        """
        key = phrase_key(phrase)
        named = [name for name, role in self._roles.items() if role.wording.fits(key)]
        fits = date_role in named if self._roles[date_role].wording else not named
        return fits and not self._phrases.doubts(phrase)

    def _value(self, coded_row: int, value: str, source: str) -> Value:
        row = self._rows[coded_row]
        if row.datatype == "date":
            value = in_their_places(value)
        text = clean(value[row.positions] if row.positions else value)
        if row.datatype == "given name":
            text = read_given_name(text, self._code_list("name words"))
        # The list "language (iso639-3)" overrules "language" in a field with `$2iso639-3`.
        for name in (source.lower().replace(" ", ""), "any other") if source else ():
            if meaning := self._code_list(f"{row.code_list} ({name})").meaning(text):
                found = Value(meaning.value.replace("{code}", text.lower()), is_literal=False)
                return (
                    found if found.object else _invalid(row.name, text, f"is no code of {source}")
                )
        try:
            found = _read(row, text) if text.strip("#| ") else Value()
        except ValueError as error:
            return _invalid(row.name, text, error)
        datatype = found.datatype.replace("{source}", encoded(source.lower()))
        return found._replace(datatype=datatype.replace("{base}", self._base))

    def _place(self, coded_row: int, values: list[str]) -> Value:
        try:
            text, datatype = read_place(self._rows[coded_row].datatype, values)
        except ValueError as error:
            return _invalid("Coordinates", " ".join(values), error)
        return Value(text, datatype=datatype)


def _with_ends(
    dates: Annotated[FieldRows, "date_role", "ends_span", "object", "row_origin"],
) -> CodedDates:
    """Combine the start and end dates that one field gives for one event into a single row."""
    keys = ("record", "field", "date_role", "is_local")
    starts = dates.filter(~col("ends_span")).select(*keys, start="object", origin="row_origin")
    ends = dates.filter("ends_span").select(*keys, "row_origin", end="object")
    both = starts.join(ends, on=keys, how="full", coalesce=True, maintain_order="left_right")
    origin = pl.coalesce("origin", "row_origin")
    return both.select(*keys, col("start", "end").fill_null(""), origin)


def _read(row: CodedRule, text: str) -> Value:
    """Convert a coded value by its row's pattern, code list, and datatype or IRI template.

    Raises ValueError if it is invalid. If the code list has words instead of codes, an unknown word
    gives no value, and a known one stays as entered if the datatype is "tagged text".
    """
    language = ""
    if row.pattern:
        found = row.pattern.fullmatch(text)
        if not found:
            raise ValueError("is not in the expected format")
        text = (found[1] or "") if found.groups() else text
    if row.meanings:
        meaning = row.meanings.meaning(text)
        if not meaning and row.meanings.codes:
            raise ValueError(f"is not a known {row.code_list} code")
        if not (meaning and row.datatype == "tagged text" and not row.meanings.codes):
            text, language = meaning or ("", "")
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
            raise ValueError(f"is not a valid {name}")
        return Literal(text, f"xsd:{name}")
    if name in ("date", "gYear", "gYearMonth"):
        return read_date(text).literal()
    if datatype == "name":
        return Literal(read_name(text))
    return Literal(text, datatype if ":" in datatype or "{" in datatype else "")


def _invalid(name: str, text: str, error: ValueError | str) -> Value:
    return Value(problems=(Problem(codes.INVALID_VALUE, f"{name}: {text!r} {error}."),))
