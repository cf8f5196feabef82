"""The fields that say which record this is: its identifiers, dates, scheme and source."""

from collections.abc import Iterator
from datetime import date
from functools import lru_cache

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batches import Batch
from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._describe.languages import cataloguing_language
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literals


class Identity:
    """Where a record repeats one of these fields, the first counts."""

    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._settings, self._terms, self._minter = settings, settings.terms, minter
        self._dated = lru_cache(1 << 16)(self._date_statement)
        self._agencies = lru_cache(4096)(minter.agencies_named)
        self.in_scheme = lru_cache(4096)(self._scheme_statement)

    def record_url(self, chunk: Descriptions, batches: list[Batch]) -> None:
        for place, (_, url, _) in _firsts(chunk, batches):
            chunk.urls[place] = url

    def identifier(self, chunk: Descriptions, batches: list[Batch]) -> None:
        found = _firsts(chunk, batches)
        texts = literals([identifier for _, (_, identifier, _) in found])
        named = chunk.of_concept if self._settings.skos else chunk.of_entity
        predicate, record = self._terms["dcterms:identifier"], self._minter.record
        problems: list[Problem] = []
        for (place, (number, identifier, _)), text in zip(found, texts, strict=True):
            node, chunk.names[place], agency = record(identifier, chunk.urls[place], problems)
            chunk.identifiers[place] = identifier
            chunk.concepts[place], chunk.entities[place], match = node
            named[place][f"{predicate} {text}"] = number
            if match:
                chunk.of_concept[place][f"{self._terms['skos:exactMatch']} {match}"] = number
            if agency:
                chunk.agencies[place] = agency
                chunk.take_sorting_mark(place, agency)
            if problems:
                chunk.report(number, problems)
                problems.clear()

    def version(self, chunk: Descriptions, batches: list[Batch]) -> None:
        for place, (number, version, name) in _firsts(chunk, batches):
            if statement := self._dated(name, version[:8]):
                chunk.versions[place] = version
                chunk.of_concept[place][statement] = number
            else:
                _report_date(chunk, number, version)

    def general_data(self, chunk: Descriptions, batches: list[Batch]) -> None:
        for place, (number, coded, name) in _firsts(chunk, batches):
            if statement := self._dated(name, coded[:8]):
                chunk.of_concept[place][statement] = number
                coded = coded[8:]
            else:
                _report_date(chunk, number, coded)
            if language := cataloguing_language(coded):
                chunk.languages[place] = language

    def rules(self, chunk: Descriptions, batches: list[Batch]) -> None:
        for place, (number, code, _) in _firsts(chunk, batches):
            code = chunk.schemes[place] = code.lower()
            chunk.of_concept[place][self.in_scheme(code)] = number

    def source(self, chunk: Descriptions, batches: list[Batch]) -> None:
        for batch in batches:
            for index in batch.layout.values:
                found = map(self._agencies, batch.values(index))
                for place, agencies in zip(batch.places, found, strict=True):
                    for agency in agencies:
                        chunk.sources[place] += (agency,)
                        chunk.take_sorting_mark(place, agency)

    def _date_statement(self, name: str, digits: str) -> str:
        try:
            day = date.fromisoformat(digits) if digits.isdecimal() else None
        except ValueError:
            day = None
        return f'{self._terms[name]} "{day}"^^{self._terms["xsd:date"]}' if day else ""

    def _scheme_statement(self, code: str) -> str:
        return f"{self._terms['skos:inScheme']} {self._minter.scheme(code)}"


def _report_date(chunk: Descriptions, number: int, text: str) -> None:
    """Blanks, fill characters and zeros only say that the date is not known."""
    if text[:8].isdecimal() and text[:8].strip("0"):
        chunk.report(number, [Problem(codes.IMPOSSIBLE_DATE, f"There is no date {text[:8]}.")])


def _firsts(chunk: Descriptions, batches: list[Batch]) -> list[tuple[int, tuple[int, str, str]]]:
    """By place: the number, text and property of the record's first such field that has text."""
    found = sorted(_values(batches), reverse=True)
    firsts = {chunk.places[each[0]]: each for each in found}
    if len(firsts) < len(found):
        chunk.unmapped.update(chunk.tags[n] for n, _, _ in found if firsts[chunk.places[n]][0] != n)
    return list(firsts.items())


def _values(batches: list[Batch]) -> Iterator[tuple[int, str, str]]:
    for batch in batches:
        layout = batch.layout
        for index in layout.values[:1] if layout.keyed else [0]:
            texts = zip(batch.numbers, batch.texts(index), strict=True)
            yield from [(number, text, layout.rule.property) for number, text in texts if text]
