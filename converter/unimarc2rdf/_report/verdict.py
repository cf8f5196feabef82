"""Compose the verdict at the top of the report, which says how the job went and what to do next."""

from typing import Literal, NamedTuple

from unimarc2rdf._findings.log import Findings
from unimarc2rdf._report.facts import Checked, Converted
from unimarc2rdf._system.plain_text import counted

Tone = Literal["good", "warning", "bad"]


class Verdict(NamedTuple):
    tone: Tone
    headline: str
    advice: str


def verdict_of(findings: Findings, converted: Converted | None, checked: Checked | None) -> Verdict:
    errors, violations = findings.count("error"), findings.count("violation")
    warnings = findings.count("warning")
    sentences = [converted and _of_records(converted, errors), checked and _of_graph(checked)]
    headline = " ".join(filter(None, sentences))
    advice = []
    if errors:
        advice.append("What could not be read is missing from the graph: start with the errors.")
    if checked and not checked.nodes:
        advice.append("No rule applies to anything in this graph, so it has not passed.")
    elif violations:
        advice.append(f"Mend {counted(violations, 'violation')} before you publish it.")
    if warnings:
        verb = "is" if warnings == 1 else "are"
        advice.append(f"{counted(warnings, 'warning')} {verb} worth a look.")
    if not advice:
        advice.append("There is nothing to mend.")
    if checked and checked.conforms:
        advice.append("The graph breaks no rule of LRM or SKOS.")
    elif not checked:
        advice.append("The graph was not validated; --validate does that too.")
    tone: Tone = "bad" if errors or violations else "warning" if warnings else "good"
    return Verdict(tone, headline, " ".join(advice))


def _of_records(converted: Converted, errors: int) -> str:
    records, skipped = converted.survey.kinds.total(), converted.skipped
    done = f"{counted(records, 'record')} {_was(records)} converted"
    if skipped:
        return f"{done}, and {skipped:,} {_was(skipped)} skipped."
    if errors:
        return f"{done}, but some of the input could not be read."
    return f"All {done}." if records > 1 and not converted.survey.superseded else f"{done}."


def _of_graph(checked: Checked) -> str:
    if not checked.nodes:
        return "Nothing was checked."
    return "The graph conforms." if checked.conforms else "The graph does not conform."


def _was(number: int) -> str:
    return "was" if number == 1 else "were"
