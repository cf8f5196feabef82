"""Group the findings by code, and prepare their texts for the HTML report."""

from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import NamedTuple

from markupsafe import escape

from unimarc2rdf._findings.finding import Code, Finding, Severity
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._mapping.term_labels import TermLabels
from unimarc2rdf._report.facts import MOST_FINDINGS, WorkList
from unimarc2rdf._report.sampling import OTHER_TAGS, Sample, samples_of
from unimarc2rdf._report.text import clipped

MOST_CODES = 150
LONGEST_TEXT = 600
_BYTES_A_FINDING = 800  # The average allowed. A code with longer findings lists fewer of them.
_MARKUP_OF_A_FINDING, _MARKUP_OF_A_PIECE = 200, 26
_NON_SORTING = {0x88: "≠NSB≠", 0x98: "≠NSB≠", 0x89: "≠NSE≠", 0x9C: "≠NSE≠"}


class Example(NamedTuple):
    file: str
    position: int | None
    record: str
    field: str
    """The field that the finding is about, as it was catalogued."""
    property: str
    """The property that the finding is about, if it was found in a graph and not in a record."""
    property_words: str
    detail: str
    heading: str
    proposed: str

    def weight(self) -> int:
        """Estimate the number of bytes that this finding takes up in the HTML page."""
        text = self.file[-80:] + self.record + self.field + self.property_words + self.detail
        text += self.heading + self.proposed
        pieces = text.count("$") + text.count("“")
        markup = _MARKUP_OF_A_FINDING + _MARKUP_OF_A_PIECE * pieces
        return len(escape(text).encode(errors="replace")) + markup


class Group(NamedTuple):
    severity: Severity
    code: str
    meaning: str
    remedy: str
    """How to mend the findings of this code. Empty for own shapes, whose messages include it."""
    number: int
    tags: list[tuple[str, int]]
    examples: list[Example]


class Listing(NamedTuple):
    groups: list[Group]
    total: int
    listed: int
    cut_codes: int


def listing_of(
    findings: Findings, codes: Iterable[Code], labels: TermLabels, work: WorkList
) -> Listing:
    proposals: dict[object, str] = {
        (each.file, each.position, each.field): each.proposed for each in work.corrections
    }

    def example(finding: Finding, code: Code) -> Example:
        """Prepare a finding for the page, without the meaning and remedy that head its group."""
        detail = finding.message.removesuffix(code.remedy).rstrip()
        detail = detail.removesuffix(f": {code.meaning}") if code.meaning else detail
        of_graph = finding.position is None and ":" in finding.field and " " not in finding.field
        name = finding.field if of_graph else ""
        place = finding.file, finding.position
        proposed = proposals.get((*place, finding.field), "") if finding.field else ""
        return Example(
            file=finding.file,
            position=finding.position,
            record=clipped(finding.record, 60),
            field="" if of_graph else shown_field(finding.field),
            property=clipped(name, 120),
            property_words=clipped(labels.in_words(name), 120),
            detail=clipped(detail, LONGEST_TEXT),
            heading=clipped(work.headings.get(place, ""), 200),
            proposed=shown_field(proposed),
        )

    known, rows = {code.name: code for code in codes}, findings.by_code()
    counts = {(str(severity), name): number for severity, name, number in rows[:MOST_CODES]}
    samples = samples_of(findings, counts, MOST_FINDINGS)
    # The page's byte budget is divided among the sampled findings, so fewer may each be longer.
    allowance = _BYTES_A_FINDING * MOST_FINDINGS // (sum(s.size for s in samples.values()) or 1)
    groups = []
    for severity, name, number in rows[:MOST_CODES]:
        code = known.get(name) or Code(name, severity, "", "")
        sample = samples[severity, name]
        tags = sorted(sample.tags.items(), key=lambda item: (item[0] == OTHER_TAGS, -item[1]))
        groups.append(
            Group(
                severity=severity,
                code=clipped(name, 80),
                meaning=code.meaning,
                remedy=code.remedy,
                number=number,
                tags=[(clipped(tag, 40), count) for tag, count in tags if tag],
                examples=_examples(sample, allowance * sample.size, code, example),
            )
        )
    listed = sum(len(group.examples) for group in groups)
    return Listing(groups, len(findings), listed, len(rows) - len(groups))


def _examples(
    sample: Sample, room: int, code: Code, example_of: Callable[[Finding, Code], Example]
) -> list[Example]:
    chosen: list[tuple[int, Example]] = []
    for place, finding in sample.in_turn():
        example = example_of(finding, code)
        room -= example.weight()
        if chosen and room < 0:
            break
        chosen.append((place, example))
    return [example for _, example in sorted(chosen, key=itemgetter(0))]


def shown_field(field: str) -> str:
    """Clip a field for the page, with its non-sorting control characters made visible."""
    return clipped(field.translate(_NON_SORTING), LONGEST_TEXT)
