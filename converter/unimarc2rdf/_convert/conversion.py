"""The public function `convert`, which the command line also calls, and its result."""

import os
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from unimarc2rdf._convert import options
from unimarc2rdf._convert.corrections import corrections_of
from unimarc2rdf._convert.draft import drafted_rows
from unimarc2rdf._convert.finding_codes import TABLE_IN_DOUBT
from unimarc2rdf._convert.inputs import Given, Inputs
from unimarc2rdf._convert.link.survey import misfit_phrases, survey_of
from unimarc2rdf._convert.pipeline import Pipeline
from unimarc2rdf._convert.write.document import write_document
from unimarc2rdf._convert.write.triples import TripleWriter
from unimarc2rdf._findings.export import findings_format, write_findings
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._rdf.syntaxes import NTRIPLES
from unimarc2rdf._report.facts import Converted, Correction, WorkList
from unimarc2rdf._system.files import StrPath, check_outputs, whole_file
from unimarc2rdf._system.progress import Progress, no_progress
from unimarc2rdf._system.spreadsheets import write_rows

if TYPE_CHECKING:
    import rdflib

    from unimarc2rdf._validate.validation import Criteria, Validation

_MISFIT = "does nothing: its meaning cannot join the classes of any link that has the phrase."


@dataclass(frozen=True)
class Conversion:
    """The outcome of converting records."""

    records: int
    """The number of records that were converted."""
    skipped: int
    """The number of records that could not be converted. Each has a finding of severity `error`."""
    links: int
    triples: int
    resolutions: Mapping[str, int]
    """The number of links for each way of finding a target, such as "by heading"."""
    unmapped: Mapping[str, int]
    """How often each tag (`146`) or subfield (`200 $9`) was left out. Housekeeping fields last."""
    findings: Findings
    """The findings about the records, followed by the findings of the validation."""
    validation: "Validation | None"
    graph: "rdflib.Graph | None"
    """The converted graph if no output file was given, and otherwise None."""
    understood: int = 0
    """The number of links whose phrase, codes, vocabulary and `$R` the mapping tables all know."""
    corrections: int | None = None
    """The number of corrections proposed, or None if no corrections file was asked for."""
    own_rows: int | None = None
    """The number of own rows that were used, or None if there is no file of own rows."""


def convert(
    inputs: Given,
    output: StrPath | None = None,
    *,
    format: str | None = None,
    base: str | None = None,
    profile: StrPath = "auto",
    mappings: StrPath | None = None,
    encoding: str | None = None,
    language: str | None = None,
    vocabulary: str = "both",
    inverses: bool = True,
    nomens: bool = False,
    rda: bool = False,
    statements: bool = True,
    describe: bool = False,
    graph: str | None = None,
    jobs: int | None = None,
    findings: StrPath | None = None,
    rejects: StrPath | None = None,
    report: StrPath | None = None,
    corrections: StrPath | None = None,
    validate: bool = False,
    allow: str | Iterable[str] = (),
    progress: Progress = no_progress,
) -> Conversion:
    """Convert files, folders or pymarc records to the file `output`, or to an rdflib graph.

    The keywords are the options of `unimarc2rdf convert`.
    """
    syntax = NTRIPLES if output is None else options.output_syntax(output, format)
    settings = options.make_settings(locals())
    graph_iri = None if graph is None else options.checked_iri("--graph", graph)
    writer, tables = TripleWriter(syntax, settings.base, graph_iri), settings.tables
    form = "" if findings is None else findings_format(findings)
    criteria = options.criteria(validate, allow)
    source, jobs = Inputs(inputs), options.job_count(jobs)
    own_tables = options.own_files(settings, profile)
    check_outputs([output, findings, rejects, report, corrections], [*source.files, *own_tables])

    # The output files are written under temporary names, and renamed when all are complete.
    with ExitStack() as files, Pipeline(settings, writer, jobs, progress) as pipeline:
        log = pipeline.findings
        log.extend(options.option_findings(base, settings))
        rejects_file = None if rejects is None else files.enter_context(whole_file(rejects))
        pipeline.describe(source, rejects_file)
        with pipeline.link() as database:
            survey = survey_of(database, tables.kinds, for_report=report is not None)
            misfits = misfit_phrases(database, tables)
            log.extend(TABLE_IN_DOUBT.finding(f"{row} {_MISFIT}") for row in sorted(misfits))
            proposals, proposed = corrections_of(database, settings, pipeline.places.of), None
            if report is not None:
                pipeline.work = WorkList(drafted_rows(database, tables))
                proposals = map(pipeline.work.noted, proposals)
            if corrections is not None:
                sheet = files.enter_context(whole_file(corrections))
                proposed = write_rows(sheet, Correction._fields, proposals)
            elif report is not None:
                deque(proposals, maxlen=0)  # The work list notes each proposal as it is read.
        stream = None if output is None else files.enter_context(whole_file(output))
        gzipped = os.fspath(output or "").lower().endswith(".gz")
        keep = validate or output is None
        copy = write_document(pipeline.text(), stream, syntax, gzipped, pipeline.folder.path, keep)
        if stream:
            stream.flush()
        validation = None
        if criteria:
            validation = _validated(copy, output, inverses, criteria, progress)
            log.extend(validation.findings)
        if findings is not None:
            write_findings(log, files.enter_context(whole_file(findings)), form)
        skipped, triples, unmapped = pipeline.skipped, pipeline.triples, pipeline.unmapped
        if report is not None:
            from unimarc2rdf._convert.report_page import write_report_page

            page = files.enter_context(whole_file(report))
            facts = Converted(
                survey, skipped, triples, unmapped, pipeline.work, tables, settings.base
            )
            write_report_page(page, source.files, log, facts, validation)
        own = [len(each.rows_in_force()) for each in tables.sheets.values() if each.own]
        return Conversion(
            records=survey.kinds.total(),
            skipped=skipped,
            links=survey.resolutions.total(),
            triples=triples,
            resolutions=dict(survey.resolutions.most_common()),
            unmapped=tables.content_first(unmapped),
            findings=log,
            validation=validation,
            graph=_rdflib_graph(copy) if output is None else None,
            understood=survey.resolutions.total() - survey.not_understood,
            corrections=proposed,
            own_rows=sum(own) - len(misfits) if own else None,
        )


def _validated(
    copy: Path, output: StrPath | None, inverses: bool, criteria: "Criteria", progress: Progress
) -> "Validation":
    from unimarc2rdf._validate.graph.loading import source_of
    from unimarc2rdf._validate.validation import judge

    validation, own = judge([source_of(copy, progress)], criteria, progress), Findings()
    # The findings name the output file, not the temporary copy that was validated. A user who
    # switched inverses off is not warned that they are missing.
    own.extend(
        each._replace(file=os.fspath(output or ""))
        for each in validation.findings
        if inverses or each.code != "skos-missing-reciprocal"
    )
    return replace(validation, findings=own)


def _rdflib_graph(copy: Path) -> "rdflib.Graph":
    import rdflib

    from unimarc2rdf._rdf.namespaces import PREFIXES

    graph = rdflib.Graph(bind_namespaces="none")
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace)
    with copy.open("rb") as file:
        return graph.parse(file, format="nt")
