"""The `unimarc2rdf validate` command, and the validation summary that other commands print too."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from unimarc2rdf._cli import options
from unimarc2rdf._cli.terminal import progress_bar, say
from unimarc2rdf._system.plain_text import counted

if TYPE_CHECKING:
    from unimarc2rdf._validate.validation import Validation

_EXAMPLES = 3
_LONGEST_EXAMPLE = 600

OwnShapes = Annotated[
    list[Path] | None,
    typer.Option(
        metavar="editorial|FILE", help="Also check against these SHACL shapes. Repeatable."
    ),
]
Ontology = Annotated[
    list[str] | None,
    typer.Option(metavar="lrm|FILE", help="A class hierarchy for the shapes to use. Repeatable."),
]
Allow = Annotated[
    list[str] | None,
    typer.Option(metavar="CODE", help="Count this code's violations as warnings. Repeatable."),
]


def validate(
    graphs: Annotated[
        list[Path],
        typer.Argument(
            metavar="GRAPH", help="RDF files, checked as one graph. - is standard input."
        ),
    ],
    shapes: OwnShapes = None,
    ontology: Ontology = None,
    allow: Allow = None,
    engine: Annotated[
        str,
        typer.Option(
            metavar="auto|pyshacl|native",
            help="The SHACL engine. auto is the built-in native one. pyshacl suits small graphs.",
        ),
    ] = "auto",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the sh:ValidationReport."),
    ] = None,
    findings: options.Findings = None,
    report: options.Report = None,
    strict: options.Strict = False,
) -> None:
    """Check an LRM or SKOS graph, and name the records to mend."""
    keywords = options.keywords(locals(), "strict")
    keywords.update(shapes=shapes or (), ontology=ontology or (), allow=allow or ())
    from unimarc2rdf._validate import validation

    with progress_bar() as progress:
        outcome = validation.validate(**keywords, progress=progress)
    print_validation(outcome)
    if not outcome.conforms or (strict and outcome.findings.count("warning")):
        raise typer.Exit(1)


def print_validation(validation: "Validation") -> None:
    """Print each finding code with a few examples and its remedy, and then the verdict."""
    from unimarc2rdf._validate.finding_codes import graph_codes

    findings = validation.findings
    remedies = {code.name: code.remedy for code in graph_codes()} if findings else {}
    examples: dict[tuple[str, str], list[str]] = defaultdict(list)
    for finding in findings:
        if len(shown := examples[finding.severity, finding.code]) < _EXAMPLES:
            shown.append(finding.message)
    for severity, code, number in findings.by_code():
        say(f"{code}: {counted(number, 'note' if severity == 'info' else severity)}")
        remedy = remedies.get(code, "")
        for message in examples[severity, code]:
            text = message.removesuffix(remedy).rstrip()
            say(f"  {text[:_LONGEST_EXAMPLE]}{' …' if len(text) > _LONGEST_EXAMPLE else ''}")
        if number > _EXAMPLES:
            say(f"  … and {number - _EXAMPLES:,} more; validate --findings FILE lists them all.")
        if remedy:
            say(f"  To mend: {remedy}")
        say()
    size = counted(validation.triples, "triple")
    if not validation.checked:
        say(f"Nothing was checked: no shape applies to the graph's {size}.")
        return
    verdict = "conforms" if validation.conforms else "does not conform"
    tally = ", ".join(counted(findings.count(kind), kind) for kind in ("violation", "warning"))
    nodes = counted(validation.checked, "node")
    say(f"The graph {verdict}: {tally} ({nodes} checked in {size}, {validation.engine} engine).")
