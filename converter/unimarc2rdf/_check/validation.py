"""Validate a graph: read it once, run an engine and the algorithms, and word what they found."""

import os
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, cast

from unimarc2rdf._check import codes
from unimarc2rdf._check.algorithms import graph_faults
from unimarc2rdf._check.data_graph import DataGraph
from unimarc2rdf._check.report import write_report
from unimarc2rdf._check.result import Fault, Result
from unimarc2rdf._check.shapes import Shapes, load_shapes
from unimarc2rdf._check.staging import Staged, stage
from unimarc2rdf._check.wording import findings_of
from unimarc2rdf._database import scratch_database
from unimarc2rdf._errors import OptionError
from unimarc2rdf._files import StrPath, check_outputs, path_list, whole_file
from unimarc2rdf._findings.export import findings_format, write_findings
from unimarc2rdf._findings.finding import SEVERITIES
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._progress import Progress, no_progress

if TYPE_CHECKING:
    import rdflib

_ENGINES = ("auto", "pyshacl", "native")
_LARGE = 2_000  # Triples. Up to here the reference engine answers within a few seconds.


@dataclass(frozen=True)
class Validation:
    """The outcome of validating a graph."""

    conforms: bool
    """Whether something was checked and no violation found. Warnings do not count."""
    triples: int
    checked: int
    """The number of nodes that some shape looked at."""
    engine: str
    """`pyshacl` or `native`."""
    findings: Findings


def validate(
    graphs: "StrPath | Iterable[StrPath] | rdflib.Graph",
    *,
    shapes: StrPath | Iterable[StrPath] = (),
    allow: Iterable[str] = (),
    engine: str = "auto",
    output: StrPath | None = None,
    findings: StrPath | None = None,
    report: StrPath | None = None,
    progress: Progress = no_progress,
) -> Validation:
    """Check the graphs, as one, against the shipped shapes and any further `shapes`.

    The violations of the codes in `allow` count as warnings.
    `output` gets the sh:ValidationReport, `findings` the findings as CSV or JSON Lines, and
    `report` a page for cataloguers.
    """
    in_memory = hasattr(graphs, "triples")
    paths = [] if in_memory else path_list(cast("StrPath | Iterable[StrPath]", graphs))
    shape_paths = path_list(shapes)
    if not paths and not in_memory:
        raise OptionError("name at least one graph to validate")
    if [os.fspath(path) for path in paths + shape_paths].count("-") > 1:
        raise OptionError("standard input can be read only once")
    _check_engine(engine)
    form = findings_format(findings) if findings is not None else ""
    check_outputs([output, findings, report], paths + shape_paths)
    all_shapes = _with_shipped(shape_paths)
    allowed = codes.known_codes(allow, all_shapes)

    log = Findings()
    with tempfile.TemporaryDirectory(prefix="unimarc2rdf-") as name:
        source = cast("rdflib.Graph", graphs) if in_memory else paths
        staged = stage(source, Path(name, "graph.nt"), progress)
        with scratch_database(Path(name)) as connection:
            progress("Following links", 0, None)
            graph = DataGraph(connection, staged)
            triples, checked = len(graph), graph.count_nodes(all_shapes.targets())
            faults = list(graph_faults(graph))
            if engine == "auto":
                engine = "native" if triples > _LARGE and find_spec("shacl") else "pyshacl"
            progress("Checking shapes", 0, None)
            faults += (
                Fault(all_shapes.rule(result), result.focus, result.path, result.value)
                for result in _run(engine, all_shapes, staged, graph)
            )
            if not checked:
                faults.append(Fault(codes.rule(codes.NOTHING_CHECKED), ""))
            faults = sorted({_pardoned(fault, allowed) for fault in faults}, key=_gravest_first)
            log.extend(findings_of(faults, graph))

    conforms = not log.count("violation")
    with ExitStack() as stack:
        if output is not None:
            write_report(faults, log, all_shapes, stack.enter_context(whole_file(output)), output)
        if findings is not None:
            write_findings(log, stack.enter_context(whole_file(findings)), form)
        if report is not None:
            from unimarc2rdf._report.facts import Checked
            from unimarc2rdf._report.page import write_page

            page, files = stack.enter_context(whole_file(report)), [os.fspath(p) for p in paths]
            outcome = Checked(conforms, triples, checked, engine)
            write_page(page, files, log, codes.graph_codes(), checked=outcome)
    return Validation(conforms, triples, checked, engine, log)


def allowed_codes(allow: Iterable[str], shapes: StrPath | Iterable[StrPath] = ()) -> frozenset[str]:
    """The codes to allow. A job calls this before any work, to refuse a bad code or bad shapes."""
    return codes.known_codes(allow, _with_shipped(path_list(shapes)))


def _pardoned(fault: Fault, allowed: frozenset[str]) -> Fault:
    if fault.rule.code in allowed and fault.rule.severity == "violation":
        return fault._replace(rule=fault.rule._replace(severity="warning"))
    return fault


def _check_engine(engine: str) -> None:
    if engine not in _ENGINES:
        raise OptionError(f"unknown engine {engine!r}; choose one of {', '.join(_ENGINES)}")
    if engine == "native" and not find_spec("shacl"):
        raise OptionError(
            "the native engine is the package `shacl`, which is not installed here; "
            "use --engine pyshacl"
        )


def _with_shipped(paths: list[StrPath]) -> Shapes:
    if not paths:
        return load_shapes()
    from unimarc2rdf._check.own_shapes import read_own_shapes  # It needs rdflib, slow to import.

    return load_shapes(read_own_shapes(paths))


def _run(engine: str, shapes: Shapes, staged: Staged, graph: DataGraph) -> list[Result]:
    if engine == "native":
        from unimarc2rdf._check import native_engine

        return native_engine.run(shapes, staged, graph)
    from unimarc2rdf._check import pyshacl_engine

    return pyshacl_engine.run(shapes, staged)


def _gravest_first(fault: Fault) -> tuple[int, str, str, Fault]:
    return SEVERITIES.index(fault.rule.severity), fault.rule.code, fault.focus, fault
