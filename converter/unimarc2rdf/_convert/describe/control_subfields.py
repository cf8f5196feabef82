"""What the indicators, `$5`, the phrase and the qualifiers of an access point say."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.field_layout import LOOK_ALIKES
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.relationships import coded_positions
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._mapping.wording import phrase_key
from unimarc2rdf._rdf.namespaces import expand

_REMARK = re.compile(r"\([^()]*\)?")


class Codes(NamedTuple):
    control: str
    suppressed: bool
    problems: Problems


class KnownPhrase(NamedTuple):
    phrase: str


class QualifiedClass(NamedTuple):
    qualified_class: str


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

    def of_field(
        self, tag: str, indicator_1: str, indicator_2: str, subfield_5: str, practice: str
    ) -> Codes:
        keyed = "".join(c if c.isprintable() else " " for c in subfield_5).rstrip()
        control = keyed.translate(LOOK_ALIKES)
        problems = [
            *self._unknown_codes(tag, control, practice),
            *self._undefined(tag, indicator_1, indicator_2),
        ]
        if control != keyed:
            detail = f"$5 has letters that are not Latin, and is read as {control!r}."
            problems.append(Problem(codes.LOOK_ALIKE_CODE, detail))
        suppressed = any(self._suppressions(tag, control))
        return Codes(control, suppressed, tuple(problems))

    def known_phrase(self, subfield_p: str, subfield_0: str) -> KnownPhrase:
        """`$p`, else `$0`, each as it stands or without a remark in round brackets."""
        texts = (clean(subfield_p), clean(subfield_0))
        for key in (phrase_key(each) for text in texts for each in (text, _REMARK.sub(" ", text))):
            if any(row.wording.fits(key) for row in self._tables.phrases):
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

    def qualified_class(self, lrm_class: str, qualifiers: str) -> QualifiedClass:
        """A fictional character is no Person, whatever its tag."""
        keys = [phrase_key(each) for each in re.split("[;,()<>]", qualifiers)]
        for row in self._tables.qualifiers:
            fits = self._tables.lrm.is_any(lrm_class, row.instead_of)
            if fits and any(map(row.fits, keys)):
                return QualifiedClass(row.lrm_class)
        return QualifiedClass(lrm_class)

    def _suppressions(self, tag: str, control: str) -> Iterator[Annotation]:
        for position, code in coded_positions(control):
            for row in self._tables.rows_for(self._tables.fields[tag], position, code):
                if row.effect == "suppress":
                    yield Annotation("skos:editorialNote", clean(row.meaning), True, row.origin)

    def _unknown_codes(self, tag: str, control: str, agency: str) -> Iterator[Problem]:
        rule = self._tables.fields[tag]
        for position, code in coded_positions(control):
            if rule.role == "related" and not self._tables.rows_for(rule, position, code, agency):
                detail = f"{code!r} at position {position} of $5 means nothing known in {tag}."
                yield Problem(codes.UNKNOWN_CODE, detail)

    def _undefined(self, tag: str, *indicators: str) -> Iterator[Problem]:
        rule = self._tables.fields[tag]
        for number, value in enumerate(indicators, 1):
            if rule.checked and (number, value) not in rule.indicators:
                detail = f"Indicator {number} of {tag} is {value!r}."
                yield Problem(codes.UNDEFINED_INDICATOR, detail)
