"""What the indicators, `$5` and the phrase of an access point say."""

from collections.abc import Iterator
from typing import NamedTuple

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.layout import LOOK_ALIKES
from unimarc2rdf._describe.text import clean
from unimarc2rdf._mapping.relationships import coded_positions, phrase_key
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._namespaces import expand
from unimarc2rdf._read.record import Problem
from unimarc2rdf._tables.cases import Problems

_BLANKS = str.maketrans("#|_", "   ")


class Coding(NamedTuple):
    control: str
    indicator_1: str
    indicator_2: str
    suppressed: bool
    problems: Problems


class KnownPhrase(NamedTuple):
    phrase: str


class Annotation(NamedTuple):
    predicate: str
    object: str
    is_literal: bool
    origin: str


class Annotations(NamedTuple):
    annotations: tuple[Annotation, ...]


class Codings:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def of_field(self, tag: str, indicators: str, subfield_5: str) -> Coding:
        keyed = "".join(c if c.isprintable() else " " for c in subfield_5).rstrip()
        control = keyed.translate(LOOK_ALIKES)
        first, second = tuple(indicators.translate(_BLANKS).ljust(2)[:2])
        problems = [*self._unknown_codes(tag, control), *self._undefined(tag, first, second)]
        if control != keyed:
            detail = f"$5 has letters that are not Latin, and is read as {control!r}."
            problems.append(Problem(codes.LOOK_ALIKE_CODE, detail))
        suppressed = any(self._suppressions(tag, control))
        return Coding(control, first, second, suppressed, tuple(problems))

    def known_phrase(self, subfield_p: str, subfield_0: str) -> KnownPhrase:
        for key in (phrase_key(clean(text)) for text in (subfield_p, subfield_0)):
            if any(row.pattern.fullmatch(key) for row in self._tables.phrases):
                return KnownPhrase(key)
        return KnownPhrase("")

    def annotations(
        self, tag: str, indicator_1: str, indicator_2: str, control: str
    ) -> Annotations:
        """What the codes put on a link's statement node."""
        found = list(self._suppressions(tag, control))
        for key in enumerate((indicator_1, indicator_2), 1):
            row = self._tables.fields[tag].indicators.get(key)
            if row and row.lrm_class:
                iri = expand(f"lrmer:{row.lrm_class}")
                found.append(Annotation("dcterms:type", iri, False, row.origin))
        return Annotations(tuple(found))

    def _suppressions(self, tag: str, control: str) -> Iterator[Annotation]:
        for position, code in coded_positions(control):
            for row in self._tables.rows_for(self._tables.fields[tag], position, code):
                if row.effect == "suppress":
                    yield Annotation("skos:editorialNote", clean(row.meaning), True, row.origin)

    def _unknown_codes(self, tag: str, control: str) -> Iterator[Problem]:
        rule = self._tables.fields[tag]
        for position, code in coded_positions(control):
            if rule.role == "related" and not self._tables.rows_for(rule, position, code):
                detail = f"{code!r} at position {position} of $5 means nothing known in {tag}."
                yield Problem(codes.UNKNOWN_CODE, detail)

    def _undefined(self, tag: str, *indicators: str) -> Iterator[Problem]:
        rule = self._tables.fields[tag]
        for number, value in enumerate(indicators, 1):
            if rule.checked and (number, value) not in rule.indicators:
                detail = f"Indicator {number} of {tag} is {value!r}."
                yield Problem(codes.UNDEFINED_INDICATOR, detail)
