"""Check and interpret the indicators and the `$5` (relationship control) of an access point."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.field_layout import LOOK_ALIKES
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.relationships import coded_positions
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._rdf.namespaces import expand


class Codes(NamedTuple):
    control: str
    suppressed: bool
    problems: Problems


class Annotation(NamedTuple):
    predicate: str
    object: str
    is_literal: bool
    origin: str


class Codings:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables

    def of_field(
        self, tag: str, indicator_1: str, indicator_2: str, subfield_5: str, practice: str
    ) -> Codes:
        entered = "".join(c if c.isprintable() else " " for c in subfield_5).rstrip()
        control = entered.translate(LOOK_ALIKES)
        problems = [
            *self._unknown_codes(tag, control, practice),
            *self._undefined(tag, indicator_1, indicator_2),
        ]
        if control != entered:
            detail = f"$5 has Cyrillic or Greek letters, and is read as the Latin {control!r}."
            problems.append(Problem(codes.LOOK_ALIKE_CODE, detail))
        suppressed = any(self._suppressions(tag, control))
        return Codes(control, suppressed, tuple(problems))

    def annotations(
        self, tag: str, indicator_1: str, indicator_2: str, control: str
    ) -> Annotated[tuple[Annotation, ...], "annotations"]:
        """Return what a link's indicators and `$5` add to its statement node."""
        found = list(self._suppressions(tag, control))
        for key in enumerate((indicator_1, indicator_2), 1):
            row = self.tables.fields[tag].indicators.get(key)
            if row and row.lrm_class:
                iri = expand(f"lrmer:{row.lrm_class}")
                found.append(Annotation("dcterms:type", iri, False, row.origin))
        return tuple(found)

    def _suppressions(self, tag: str, control: str) -> Iterator[Annotation]:
        for position, code in coded_positions(control):
            for row in self.tables.rows_for(self.tables.fields[tag], position, code):
                if row.effect == "suppress":
                    yield Annotation("skos:editorialNote", clean(row.meaning), True, row.origin)

    def _unknown_codes(self, tag: str, control: str, agency: str) -> Iterator[Problem]:
        for position, code in self.tables.unknown_codes(tag, control, agency):
            detail = f"The code {code!r} at position {position} of $5 is not known for {tag}."
            yield Problem(codes.UNKNOWN_CODE, detail)

    def _undefined(self, tag: str, *indicators: str) -> Iterator[Problem]:
        rule = self.tables.fields[tag]
        for number, value in enumerate(indicators, 1):
            if rule.checked and (number, value) not in rule.indicators:
                detail = f"Indicator {number} is {value!r}, which is not defined for {tag}."
                yield Problem(codes.UNDEFINED_INDICATOR, detail)
