"""A described chunk, as it waits on disk for the link stage. Plain tuples load fastest."""

from typing import NamedTuple

from unimarc2rdf._findings.finding import Severity
from unimarc2rdf._read.record import Problem
from unimarc2rdf._write.terms import Subjects

# 001, concept, kind, scheme code, whether deleted, and statements. A skipped record has no concept.
DescribedRecord = tuple[str, str, str, str, bool, Subjects]
# The record's place in the chunk, the field's index, tag and text, its label and annotations.
DescribedLink = tuple[int, int, str, str, str, tuple[str, ...]]
# The record's place in the chunk, severity, code, field and message.
Remark = tuple[int, Severity, str, str, str]


class DescribedChunk(NamedTuple):
    records: list[DescribedRecord]
    links: list[DescribedLink]
    remarks: list[Remark]


def remark(place: int, problem: Problem) -> Remark:
    finding = problem.code.finding(problem.detail)
    return place, finding.severity, finding.code, problem.field, finding.message
