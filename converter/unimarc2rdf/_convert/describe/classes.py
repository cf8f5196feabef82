"""Change an access point's LRM class where a qualifier or `$5` code overrules its tag."""

import re
from typing import Annotated, NamedTuple

from polars import col

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.batch import Batch
from unimarc2rdf._convert.describe.working_tables import MappedFields
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import RES
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._mapping.wording import phrase_key

QUALIFIERS = col("label").str.replace_all("^[^(<]*|[0-9]+", "")
"""A label from its first bracket on. Digits are dropped, so that few distinct values remain."""

_SEPARATORS = re.compile("[;,:()<>]")
_Fields = Annotated[MappedFields, "label", "control"]


class Qualified(NamedTuple):
    qualified_class: str
    reason: str = ""
    problems: Problems = ()


def qualifier_keys(qualifiers: str) -> list[str]:
    return [key for key in map(phrase_key, _SEPARATORS.split(qualifiers)) if key]


def with_qualified_classes(batch: Batch, fields: _Fields, tables: Tables) -> _Fields:
    """Correct the fields' classes by class-qualifiers.csv: a "fictional character" is no Person."""

    def qualified(
        role: str, lrm_class: str, qualifiers: str, code: str, is_dated: bool
    ) -> Qualified:
        texts = {phrase_key(text): text.strip() for text in _SEPARATORS.split(qualifiers)}
        for row in tables.qualifiers:
            signs = [f"the qualifier “{text}”" for key, text in texts.items() if row.fits(key)]
            signs += [f"$5{code}"] if code and code == row.code else []
            is_epithet = is_dated and row.unless_dated
            if signs and not is_epithet and tables.lrm.is_any(lrm_class, row.instead_of):
                usual, new = (tables.lrm.terms[name].label for name in (lrm_class, row.lrm_class))
                reason = f"According to {signs[0]}, this is {row.meaning or 'a special case'}"
                detail = f"{reason}, so its class is {new} instead of {usual}."
                problem = Problem(codes.CLASS_CHANGED, detail)
                problems = () if role in ("variant", "parallel") else (problem,)
                return Qualified(row.lrm_class, f"{signs[0]}, {row.origin}", problems)
        return Qualified(lrm_class)

    code = col("control").str.head(1)
    is_coded = code.is_in([row.code for row in tables.qualifiers if row.code])
    in_words = col("label").str.contains(r"[(<].*\pL")
    rows = fields.select((col("lrm_class") != RES) & (in_words | is_coded)).to_series().arg_true()
    if rows.is_empty():
        return fields
    cases = fields.select("record", "field", "role", "lrm_class", "label", "control")[rows]
    is_dated = col("label").str.contains(r"\d{3}\?? ?[-–]")
    cases = cases.with_columns(qualifiers=QUALIFIERS, code=code, is_dated=is_dated)
    found = batch.decide(cases, qualified)
    changed = found["reason"] != ""
    return fields.with_columns(
        fields["lrm_class"].scatter(rows, found["qualified_class"]),
        fields["class_origin"].scatter(rows.filter(changed), found["reason"].filter(changed)),
    )
