"""The faults as a standard sh:ValidationReport."""

import gzip
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import PurePath
from typing import BinaryIO, cast

from pyoxigraph import Quad, RdfFormat, parse, serialize

from unimarc2rdf._check.result import Fault
from unimarc2rdf._check.shapes import ANONYMOUS, Shapes
from unimarc2rdf._check.terms import SH, SHAPE, iri, is_blank, literal
from unimarc2rdf._files import StrPath
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._namespaces import PREFIXES
from unimarc2rdf._plain_text import printable
from unimarc2rdf._syntaxes import TURTLE, syntax_of

_Triple = tuple[str, str, str]


def write_report(
    faults: list[Fault],
    findings: Iterable[Finding],
    shapes: Shapes,
    stream: BinaryIO,
    name: StrPath,
) -> None:
    """Write in the syntax that the name's extension asks for, else in Turtle."""
    path = PurePath(name)
    form = RdfFormat.from_media_type((syntax_of(path) or TURTLE).media_type)
    zipped = path.suffix.lower() == ".gz"
    prefixes = {**PREFIXES, "sh": SH, "shape": SHAPE}
    with gzip.GzipFile("", "wb", fileobj=stream, mtime=0) if zipped else nullcontext(stream) as out:
        serialize(_quads(faults, findings, shapes), cast(BinaryIO, out), form, prefixes=prefixes)


def _quads(faults: list[Fault], findings: Iterable[Finding], shapes: Shapes) -> Iterator[Quad]:
    # In SHACL a graph conforms only if there is no result at all, not even a warning.
    conforms = f'"{str(not faults).lower()}"^^{iri("xsd:boolean")}'
    yield from _parsed([("_:report", iri("rdf:type"), iri("sh:ValidationReport"))])
    yield from _parsed([("_:report", iri("sh:conforms"), conforms)])
    yield from _parsed(("_:report", iri("sh:result"), f"_:result{n}") for n in range(len(faults)))
    paths = set()
    for number, (fault, finding) in enumerate(zip(faults, findings, strict=True)):
        path = fault.path or min(shapes.values(fault.rule.shape, "sh:path"), default="")
        paths.add(path)
        said = _said(fault, finding, path, shapes)
        yield from _parsed((f"_:result{number}", iri(p), o) for p, o in said if o)
    for path in sorted(filter(is_blank, paths)):
        yield from _parsed(shapes.structure(path))


def _said(fault: Fault, finding: Finding, path: str, shapes: Shapes) -> list[tuple[str, str]]:
    rule, shape = fault.rule, fault.rule.shape
    severity = min(shapes.values(shape, "sh:severity"), default=iri(f"sh:{rule.severity.title()}"))
    return [
        ("rdf:type", iri("sh:ValidationResult")),
        ("dcterms:identifier", literal(rule.code)),
        ("sh:resultSeverity", severity),
        ("sh:focusNode", fault.focus or "_:graph"),
        ("sh:resultPath", path),
        ("sh:value", fault.value),
        ("sh:resultMessage", literal(printable(finding.message))),
        ("sh:sourceShape", f"_:{shape[len(ANONYMOUS) : -1]}" if ANONYMOUS in shape else shape),
        ("sh:sourceConstraintComponent", rule.component),
        *(("dcterms:relation", member) for member in fault.members),
    ]


def _parsed(triples: Iterable[_Triple]) -> Iterator[Quad]:
    return parse("".join(f"{s} {p} {o} .\n" for s, p, o in triples), RdfFormat.N_TRIPLES)
