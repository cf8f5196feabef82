"""The `unimarc2rdf convert` command, and the summary that it prints."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from unimarc2rdf._cli import options
from unimarc2rdf._cli.terminal import progress_bar, say
from unimarc2rdf._cli.validate import Allow, print_validation
from unimarc2rdf._system.plain_text import counted

if TYPE_CHECKING:
    from unimarc2rdf._convert.conversion import Conversion
    from unimarc2rdf._findings.finding import Finding

_MOST_UNMAPPED = 6
_LONGEST_EXAMPLE = 240


def convert(
    inputs: options.Inputs,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write: .ttl, .nt, .nq, .trig, .jsonld or .rdf, each also with .gz. "
            "Default: standard output.",
        ),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="turtle, ntriples, nquads, trig, jsonld or rdfxml. Default: by the extension.",
        ),
    ] = None,
    base: options.Base = None,
    profile: options.Profile = "auto",
    mappings: options.Mappings = None,
    encoding: options.Encoding = None,
    language: options.Language = None,
    vocabulary: options.Vocabulary = "both",
    no_inverses: options.NoInverses = False,
    nomens: options.Nomens = False,
    rda: options.Rda = False,
    no_statements: options.NoStatements = False,
    describe: Annotated[
        bool,
        typer.Option(
            "--describe", help="Add labels for the terms, languages and countries in use."
        ),
    ] = False,
    graph: Annotated[
        str | None,
        typer.Option(
            metavar="IRI", help="The graph's name in N-Quads and TriG. Default: the base."
        ),
    ] = None,
    jobs: options.Jobs = None,
    findings: options.Findings = None,
    rejects: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the skipped records here, unchanged.")
    ] = None,
    report: options.Report = None,
    corrections: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write proposed corrections to fields.")
    ] = None,
    validate: Annotated[bool, typer.Option("--validate", help="Validate the graph too.")] = False,
    allow: Allow = None,
    strict: options.Strict = False,
) -> None:
    """Convert UNIMARC authority records to an LRM and SKOS graph."""
    keywords = options.keywords(locals(), "strict")
    keywords.update(output=output or "-", allow=allow or ())
    from unimarc2rdf._convert import conversion

    with progress_bar() as progress:
        outcome = conversion.convert(**keywords, progress=progress)
    _print_summary(outcome, listed=findings or report)
    if outcome.corrections is not None:
        say(f"Proposed {counted(outcome.corrections, 'correction')} in {corrections}.")
    if outcome.validation:
        say()
        print_validation(outcome.validation)
    count = outcome.findings.count
    if count("error") or count("violation") or (strict and count("warning")):
        raise typer.Exit(1)


def _print_summary(conversion: "Conversion", listed: Path | None) -> None:
    skipped = f", skipped {conversion.skipped:,}" if conversion.skipped else ""
    sizes = f"{counted(conversion.links, 'link')}, {counted(conversion.triples, 'triple')}"
    say(f"Converted {counted(conversion.records, 'record')}{skipped}: {sizes}.")
    if conversion.resolutions:
        say("Targets: " + "; ".join(f"{n:,} {how}" for how, n in conversion.resolutions.items()))
        is_all = conversion.understood == conversion.links
        advice = "" if is_all else " `unimarc2rdf mappings draft` lets you explain the others."
        say(f"Understood in full: {conversion.understood:,} of {conversion.links:,} links.{advice}")
    if conversion.own_rows is not None:
        say(f"Used {counted(conversion.own_rows, 'own row')}.")
    if unmapped := list(conversion.unmapped.items()):
        commonest = ", ".join(f"{name} ({n:,})" for name, n in unmapped[:_MOST_UNMAPPED])
        more = len(unmapped) - _MOST_UNMAPPED
        say(f"Left unmapped: {commonest}" + (f", and {more} more" if more > 0 else ""))
    in_9 = any(name[0] == "5" and name.endswith("$9") for name in conversion.unmapped)
    if in_9 and not any("identifier" in how for how in conversion.resolutions):
        say("The links have $9 and no $3. If the records come from Koha, use --profile koha.")
    of_graph = conversion.validation.findings.by_code() if conversion.validation else []
    rows = [row for row in conversion.findings.by_code() if row not in of_graph]
    examples: dict[str, Finding] = {}
    for finding in conversion.findings:
        examples.setdefault(finding.code, finding)
        if len(examples) >= len(rows):
            break
    for severity, code, number in rows:
        say(f"{severity} {code} ({number:,}): {_example(examples[code])}")
    if any(number > 1 for _, _, number in rows):
        how_to_list = "come with --findings FILE.csv or --report FILE.html"
        where = f"are in {listed}" if listed else how_to_list
        say(f"Each line shows the first finding of its code. The others {where}.")


def _example(finding: "Finding") -> str:
    places = (
        Path(finding.file).name,
        f"record {finding.position}" if finding.position else "",
        finding.record and f"001 {finding.record}",
        finding.field[:3],
    )
    text = f"{', '.join(filter(None, places))}: {finding.message}".removeprefix(": ")
    return text if len(text) <= 2 * _LONGEST_EXAMPLE else f"{text[:_LONGEST_EXAMPLE]} …"
