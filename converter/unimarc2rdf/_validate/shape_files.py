"""Read a library's own shapes files, and the local files that they import."""

import os
from pathlib import Path
from typing import NamedTuple
from urllib.request import url2pathname

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._rdf.graph_files import graph_name
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.terms import SH, Triples, iri, iris, literal, text_of
from unimarc2rdf._validate.shacl.shapes import Shapes, read_shapes
from unimarc2rdf._validate.shacl.sparql_queries import undeclared_prefixes


class ShapeFile(NamedTuple):
    name: str
    triples: Triples
    prefixes: dict[str, str]
    is_imported: bool


def read_shape_files(paths: list[StrPath]) -> tuple[list[ShapeFile], list[Finding]]:
    """Return the shapes files, and warnings about unread imports and undeclared prefixes."""
    files: list[ShapeFile] = []
    waiting, imports = list(paths), {}
    read = {Path(path).resolve() for path in paths}
    for number, path in enumerate(waiting):
        prefixes: dict[str, str] = {}
        triples = read_shapes([path], f"own{number}x", prefixes)
        files.append(ShapeFile(graph_name(path), triples, prefixes, number >= len(paths)))
        for address in (text_of(o) for _, p, o in triples if p == iri("owl:imports")):
            local = Path(url2pathname(address.removeprefix("file://").partition("#")[0]))
            if not (address.startswith("file:///") and os.path.isfile(local)):  # noqa: PTH113
                imports[address] = graph_name(path)
            elif local.resolve() not in read:
                read.add(local.resolve())
                waiting.append(local)
    # An import needs no warning if another file describes it. The importing file may have a stub.
    own = [triple for file in files for triple in file.triples]
    given = {text_of(s) for s, p, _ in own if p == iri("sh:declare")} | {SH}
    for file in files:
        named = {text_of(o if p == iri("owl:versionIRI") else s) for s, p, o in file.triples}
        given |= {address for address in named if imports.get(address) != file.name}
    given = {address.rstrip("#/") for address in given}
    warnings = [
        codes.IGNORED_IN_SHAPES.finding(
            f"The import <{address}> is not read, so its shapes do not run. Give it with --shapes.",
            file=file,
            field="owl:imports",
        )
        for address, file in imports.items()
        if address.rstrip("#/") not in given
    ]
    shapes = Shapes(own)
    declarations = [
        (s, shapes.text(s, "sh:prefix"), shapes.text(s, "sh:namespace"))
        for s, p, _ in own
        if p == iri("sh:prefix")
    ]
    for file in files:
        warnings += _lend_prefixes(file, shapes, declarations)
    return files, warnings


def _lend_prefixes(file: ShapeFile, shapes: Shapes, declarations: Triples) -> list[Finding]:
    """Add to each query the file's @prefix declarations that it relies on, and warn of them."""
    lent, here = set[str](), {s for s, _, _ in file.triples}
    for place, (s, p, o) in enumerate(file.triples):
        if p in iris("sh:select sh:ask"):
            # Another file's sh:declare counts if the query has sh:prefixes, or if @prefix agrees.
            asks = bool(shapes.values(s, "sh:prefixes"))
            declared = {"owl", "rdf", "rdfs", "xsd"} | {
                name
                for node, name, namespace in declarations
                if asks or node in here or file.prefixes.get(name) == namespace
            }
            names = (undeclared_prefixes(text_of(o)) - declared) & file.prefixes.keys()
            prologue = "".join(f"PREFIX {name}: <{file.prefixes[name]}> " for name in sorted(names))
            file.triples[place] = s, p, literal(prologue + text_of(o)) if names else o
            lent |= names
    return [
        codes.UNDECLARED_PREFIX.finding(f"A query uses the prefix {name}:.", file=file.name)
        for name in sorted(lent)
    ]
