"""Write the validation results as a standard sh:ValidationReport."""

import gzip
import re
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import PurePath
from typing import BinaryIO, cast

from pyoxigraph import Literal, Quad, RdfFormat, parse, serialize

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._rdf.namespaces import PREFIXES
from unimarc2rdf._rdf.syntaxes import RDFXML, TURTLE, syntax_of
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.plain_text import printable
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.terms import SH, SHAPE, Triples, iri, is_iri, literal
from unimarc2rdf._validate.reporting.faults import Fault, Faults
from unimarc2rdf._validate.reporting.wording import finding_of
from unimarc2rdf._validate.shacl.paths import Path, as_rdf
from unimarc2rdf._validate.shacl.results import Rule
from unimarc2rdf._validate.shacl.shapes import Shapes, severity_named

_BATCH = 5_000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_report(
    faults: Faults, flaws: list[Finding], shapes: Shapes, stream: BinaryIO, name: StrPath
) -> None:
    """Write the SHACL report in the RDF syntax of the file's extension, or else in Turtle."""
    path = PurePath(name)
    syntax = syntax_of(path) or TURTLE
    quads = _parsed(chain(_report_node(faults, flaws), _results(faults, shapes)))
    form = RdfFormat.from_media_type(syntax.media_type)
    quads = map(_fit_for_xml, quads) if syntax is RDFXML else quads
    zipped = path.suffix.lower() == ".gz"
    prefixes = {**PREFIXES, "sh": SH, "shape": SHAPE}
    with gzip.GzipFile("", "wb", fileobj=stream, mtime=0) if zipped else nullcontext(stream) as out:
        serialize(quads, cast(BinaryIO, out), form, prefixes=prefixes)


def _report_node(faults: Faults, flaws: list[Finding]) -> Iterator[tuple[str, str, str]]:
    yield "_:report", iri("rdf:type"), iri("sh:ValidationReport")
    conforms = "false" if flaws else "true"  # In SHACL even a warning makes it false.
    for number, flaw in enumerate(flaws):
        node, code = f"_:flaw{number}", codes.rule(codes.FLAWED_TERM)
        yield "_:report", iri("sh:result"), node
        yield node, iri("rdf:type"), iri("sh:ValidationResult")
        yield node, iri("dcterms:identifier"), literal(flaw.code)
        yield node, iri("sh:resultSeverity"), iri(f"sh:{flaw.severity.title()}")
        yield node, iri("sh:focusNode"), "_:graph"
        yield node, iri("sh:resultMessage"), literal(printable(flaw.message))
        yield node, iri("sh:sourceShape"), code.shape
        yield node, iri("sh:sourceConstraintComponent"), code.component
    for number, rule, times in faults.repeats():
        for node in _nodes(number, rule, times):
            conforms = "false"
            yield "_:report", iri("sh:result"), node
    yield "_:report", iri("sh:conforms"), f'"{conforms}"^^{iri("xsd:boolean")}'


def _results(faults: Faults, shapes: Shapes) -> Iterator[tuple[str, str, str]]:
    paths: dict[Path | None, str] = {None: ""}
    structures: Triples = []
    for fault in faults:
        if (path := fault.path or fault.rule.path) and path not in paths:
            paths[path] = as_rdf(path, f"_:path{len(paths)}", structures)
        said = _said(fault, paths[path], shapes)
        for node in _nodes(fault.number, fault.rule, fault.times):
            yield from ((node, iri(p), o) for p, o in said if o)
    yield from structures
    yield from ((f"_:result{n}", iri("dcterms:relation"), node) for n, node in faults.members())


def _nodes(number: int, rule: Rule, times: int) -> list[str]:
    if rule.code == codes.RELATIVE_IRI.name:  # This code is about the file, and not its graph.
        return []
    return [f"_:result{number}", *(f"_:result{number}-{n}" for n in range(1, times))]


def _said(fault: Fault, path: str, shapes: Shapes) -> list[tuple[str, str]]:
    rule = fault.rule
    severity = shapes.value(rule.shape, "sh:severity")
    if not is_iri(severity) or severity_named(severity) != rule.severity:
        severity = iri(f"sh:{rule.severity.title()}")
    sentence = literal(printable(finding_of(fault).message))
    # SHACL requires the shape's messages unchanged, so the finding's sentence is in rdfs:comment.
    messages = fault.messages or shapes.values(rule.shape, "sh:message")
    return [
        ("rdf:type", iri("sh:ValidationResult")),
        ("dcterms:identifier", literal(rule.code)),
        ("sh:resultSeverity", severity),
        ("sh:focusNode", fault.focus.term if fault.focus else "_:graph"),
        ("sh:resultPath", path),
        ("sh:value", fault.value.term if fault.value else ""),
        *(("sh:resultMessage", message) for message in messages or [sentence]),
        ("rdfs:comment", sentence),
        ("sh:sourceShape", rule.shape),
        ("sh:sourceConstraint", rule.constraint),
        ("sh:sourceConstraintComponent", rule.component),
    ]


def _parsed(triples: Iterable[tuple[str, str, str]]) -> Iterator[Quad]:
    lines = (f"{s} {p} {o} .\n" for s, p, o in triples)
    while text := "".join(islice(lines, _BATCH)):
        yield from parse(text, RdfFormat.N_TRIPLES)


def _fit_for_xml(quad: Quad) -> Quad:
    value = quad.object
    if not isinstance(value, Literal) or not _NOT_IN_XML.search(value.value):
        return quad
    text, datatype = _NOT_IN_XML.sub("\ufffd", value.value), value.datatype
    fit = Literal(text, language=value.language, datatype=None if value.language else datatype)
    return Quad(quad.subject, quad.predicate, fit)
