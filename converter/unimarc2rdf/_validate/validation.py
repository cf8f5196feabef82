"""Validate a graph: load it, run a SHACL engine and the graph checks, and write the findings."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from unimarc2rdf._findings.export import findings_format, write_findings
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._rdf.given_graphs import Graphs, graph_list, readable_twice
from unimarc2rdf._rdf.graph_files import InvalidRdf
from unimarc2rdf._system.database import scratch_database
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import (
    StrPath,
    check_inputs,
    check_outputs,
    temporary_space,
    whole_file,
)
from unimarc2rdf._system.progress import Progress, no_progress
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.loading import Source, load, source_of
from unimarc2rdf._validate.graph.progress import Stages
from unimarc2rdf._validate.graph.tables import WorkingTables
from unimarc2rdf._validate.graph_checks import GRAPH_CHECKS
from unimarc2rdf._validate.ontologies import (
    class_hierarchy,
    shapes_without_targets,
    superclass_remarks,
)
from unimarc2rdf._validate.own_shapes import with_own_shapes
from unimarc2rdf._validate.reporting.faults import Faults
from unimarc2rdf._validate.reporting.shacl_report import write_report
from unimarc2rdf._validate.reporting.wording import finding_of
from unimarc2rdf._validate.shacl.native_engine import Engine
from unimarc2rdf._validate.shacl.results import Results
from unimarc2rdf._validate.shacl.shapes import Shapes
from unimarc2rdf._validate.shacl.sparql_engine import Sparql
from unimarc2rdf._validate.shipped_shapes import shipped_shapes

_ENGINES = ("auto", "pyshacl", "native")


@dataclass(frozen=True)
class Validation:
    """The outcome of validating a graph."""

    conforms: bool
    """True if at least one node was checked and no violation was found. Warnings are allowed."""
    triples: int
    checked: int
    """The number of nodes that were the target of at least one shape."""
    engine: str
    """The name of the SHACL engine that ran: `pyshacl` or `native`."""
    findings: Findings


class Criteria(NamedTuple):
    """The shapes, allowed codes and class hierarchy against which a graph is validated."""

    shapes: Shapes
    remarks: list[Finding]
    """The findings about the library's own shapes, such as a term that is ignored."""
    allowed: frozenset[str]
    hierarchy: bytes
    """The `rdfs:subClassOf` triples of the ontologies that the user gave, as N-Triples."""


def criteria_of(
    shapes: Sequence[StrPath] = (), allow: Iterable[str] = (), ontologies: Sequence[StrPath] = ()
) -> Criteria:
    """Load the shapes and ontologies and check the allowed codes, so that a job fails early."""
    all_shapes, remarks = with_own_shapes(shapes) if shapes else (shipped_shapes(), [])
    hierarchy = b"".join(map(class_hierarchy, ontologies))
    if not hierarchy:
        remarks += superclass_remarks(all_shapes)
    return Criteria(all_shapes, remarks, codes.known_codes(allow, all_shapes), hierarchy)


def validate(
    graphs: Graphs,
    *,
    shapes: Graphs = (),
    ontology: Graphs = (),
    allow: Iterable[str] = (),
    engine: str = "auto",
    output: StrPath | None = None,
    findings: StrPath | None = None,
    report: StrPath | None = None,
    progress: Progress = no_progress,
) -> Validation:
    """Validate the graphs, merged into one, against the shipped shapes and your own `shapes`.

    `shapes` may also be "editorial", the shipped checks of editorial policy.
    The violations of the codes in `allow` count as warnings. `ontology` adds a class hierarchy to
    the graph: give a file, or "lrm" for the classes of LRM. The sh:ValidationReport is written to
    `output`, the findings to `findings` as CSV or JSON Lines, and an HTML page to `report`.
    """
    paths, shape_paths = graph_list(graphs), graph_list(shapes)
    if not paths:
        raise OptionError("name at least one graph to validate")
    others = shape_paths + graph_list(ontology)
    check_inputs(paths + others)
    if engine not in _ENGINES:
        raise OptionError(f"unknown engine {engine!r}; choose one of {', '.join(_ENGINES)}")
    if findings is not None:
        findings_format(findings)
    check_outputs([output, findings, report], paths + others)
    run = partial(
        judge,
        criteria=criteria_of(shape_paths, allow, others[len(shape_paths) :]),
        progress=progress,
        engine="native" if engine == "auto" else engine,
        output=output,
        findings=findings,
        report=report,
    )
    with readable_twice(paths) as paths:
        try:  # The strict parser is faster, but stops at the first flawed term.
            return run([source_of(path, progress) for path in paths])
        except InvalidRdf as error:
            first_flaw = f"{error}."
        sources = [source_of(path, progress, lenient=True) for path in paths]
        return run(sources, first_flaw=first_flaw)


def judge(
    sources: list[Source],
    criteria: Criteria,
    progress: Progress,
    *,
    engine: str = "native",
    first_flaw: str = "",
    output: StrPath | None = None,
    findings: StrPath | None = None,
    report: StrPath | None = None,
) -> Validation:
    """Do the work of `validate` on sources and criteria that have already been checked."""
    names, shapes, log = [source.name for source in sources], criteria.shapes, Findings()
    with ExitStack() as outputs:
        with ExitStack() as scratch:
            with temporary_space():
                folder = Path(scratch.enter_context(TemporaryDirectory(prefix="unimarc2rdf-")))
                # DuckDB starts with one thread, because the RDF parser needs the other core.
                tables = WorkingTables(scratch.enter_context(scratch_database(folder, threads=1)))
                hierarchy = Source("", iter([criteria.hierarchy]))
                stages = load([*sources, hierarchy], tables, folder, progress)
                log.extend(flaws := _flaws(sources, first_flaw, criteria.allowed))
                graph = DataGraph(tables, [*names, ""])
                results = Results(tables, criteria.allowed, shapes.is_active)
                checked = _check(graph, shapes, engine, results, folder, stages)
                stages.tell("Finding records", 0, 1)
                triples, faults = graph.size_of(len(sources)), Faults(graph, results)
                log.extend(map(finding_of, stages.through("Listing findings", faults)))
                log.extend([*criteria.remarks, *shapes_without_targets(graph, shapes)])
            if output is not None:
                stream = outputs.enter_context(whole_file(output))
                write_report(faults, flaws, shapes, stream, output)

        conforms = not log.count("violation")
        if findings is not None:
            file = outputs.enter_context(whole_file(findings))
            write_findings(log, file, findings_format(findings))
        if report is not None:
            from unimarc2rdf._report.facts import Checked
            from unimarc2rdf._report.page import write_page

            page, files = outputs.enter_context(whole_file(report)), list(filter(None, names))
            outcome = Checked(conforms, triples, checked, engine)
            write_page(page, files, log, codes.graph_codes(), checked=outcome)
    return Validation(conforms, triples, checked, engine, log)


def _flaws(sources: list[Source], first: str, allowed: frozenset[str]) -> list[Finding]:
    """Return a finding for each flawed term, or for the strict parser's error if there is none."""
    code = codes.FLAWED_TERM
    code = code._replace(severity="warning") if code.name in allowed else code
    found = [
        code.finding(
            f"Line {line}: " * bool(line) + f"{term[:300]}: {reason}.",
            file=source.name,
            position=line or None,
        )
        for source in sources
        for term, (line, reason) in (source.flaws or {}).items()
    ]
    return found or ([code.finding(first)] if first else [])


def _check(
    graph: DataGraph, shapes: Shapes, engine: str, results: Results, folder: Path, stages: Stages
) -> int:
    """Run the shapes and the graph checks into `results`. Return the number of nodes checked."""
    graph.look_up(shapes.constants())
    if engine == "native":
        with closing(Sparql(graph, folder)) as sparql:
            native = Engine(graph, shapes, sparql.failures)
            for shape in stages.through("Checking shapes", shapes.with_targets):
                native.validate(shape, results)
    else:
        from unimarc2rdf._validate.shacl import pyshacl_engine  # Slow to import.

        stages.tell("Checking shapes", 0, 1)
        pyshacl_engine.run(graph, shapes, results)
    for graph_check in stages.through("Following links", GRAPH_CHECKS):
        with graph.tables.scope():
            graph_check(graph, results)
    if not (checked := graph.count(graph.targeted(shapes.all_targets()))):
        results.add(codes.rule(codes.NOTHING_CHECKED), "(SELECT NULL AS focus)")
    return checked
