"""A traced record as text for a cataloguer."""

from collections.abc import Iterator

from unimarc2rdf._describe.descriptions import LEADER
from unimarc2rdf._explain.trace import OTHERS, Part, Target, Trace, Triple
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._link.ends import GROUNDS, RESOLUTIONS
from unimarc2rdf._link.lookup import Heading
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._mapping.words import in_words
from unimarc2rdf._read.record import Record, line_notation

_ROLE_WIDTH = 8
# A statement node repeats its link, which the lines above it have just given.
_REPEATED = ("rdf:type", "rdf:subject", "rdf:predicate", "rdf:object")


class Wording:
    def __init__(self, trace: Trace, headings: dict[str, Heading], tables: Tables) -> None:
        self._trace, self._headings, self._tables = trace, headings, tables

    def lines(self, record: Record, findings: list[Finding]) -> Iterator[str]:
        trace = self._trace
        fields = list(map(line_notation, record.tags, record.fields))
        yield _line("concept", trace.concept)
        yield _line("entity", trace.entity)
        yield from (finding_line(each) for each in findings if each.field not in fields)
        if trace.parts[LEADER].triples:
            yield from ("", f"LDR {record.leader}")
            yield from self._triples(trace.parts[LEADER])
        for number, field in enumerate(fields):
            yield from ("", field)
            yield from self._field(trace.parts[number], self._tables.fields.get(field[:3]))
            yield from map(finding_line, dict.fromkeys(f for f in findings if f.field == field))
        if trace.parts[OTHERS].triples:
            yield from ("", "From the rest of the input")
            yield from self._triples(trace.parts[OTHERS])

    def _field(self, part: Part, known: FieldRule | None) -> Iterator[str]:
        for target in part.targets:
            yield from self._target(target)
        yield from self._triples(part)
        if not part.rule:
            yield _line(
                "unmapped", f"{known.name}  [{known.origin}]" if known else "not in fields.csv"
            )
        elif not part.triples and not part.targets:
            yield _line("read", f"as {part.rule.role}; it adds no triple  [{part.rule.origin}]")
        if part.left_out:
            yield _line("unmapped", " ".join(dict.fromkeys(part.left_out)))

    def _target(self, target: Target) -> Iterator[str]:
        heading, end = self._headings[target.concept], target.link.end
        record = f", record {heading.identifier}" if heading.identifier else ""
        how = f"{'found ' * heading.in_input}{RESOLUTIONS[end.found]}"
        yield _line("target", f"{self._object(target.concept)}{record}, {how}: {target.concept}")
        if target.link.relation.whole:
            yield _line("target", f"is taken for the {end.direction}, {GROUNDS[end.ground]}")

    def _triples(self, part: Part) -> Iterator[str]:
        for triple in dict.fromkeys(part.triples):
            if triple.role != "link" or triple.predicate not in _REPEATED:
                yield self._triple(triple)

    def _triple(self, triple: Triple) -> str:
        words = in_words(triple.predicate, self._tables.lrm)
        source = ", ".join(
            filter(None, (triple.predicate * (words != triple.predicate), triple.origin))
        )
        return _line(triple.role, f"{words}: {self._object(triple.object)}  [{source}]")

    def _object(self, term: str) -> str:
        heading = self._headings.get(self._trace.concepts.get(term, ""))
        if heading and heading.label:
            return f"«{heading.label}»"
        return in_words(term, self._tables.lrm) if term.startswith("lrmer:") else term


def finding_line(finding: Finding) -> str:
    return _line(finding.severity, f"{finding.code}: {finding.message}")


def _line(role: str, text: str) -> str:
    return f"    {role:{_ROLE_WIDTH}} {text}"
