"""Load a library's own shapes, and refuse them if one of their constraints would be skipped."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.shipped import SHAPES
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.terms import SH, SHAPE, Triples, iri, is_iri, is_literal, short
from unimarc2rdf._validate.misspellings import misspellings
from unimarc2rdf._validate.shacl.shapes import IllFormed, Shapes
from unimarc2rdf._validate.shacl.syntax_rules import UNDESCRIBED, check_syntax
from unimarc2rdf._validate.shacl.vocabulary import BEYOND, CONSTRAINING, DASH, KNOWN, meant_by
from unimarc2rdf._validate.shape_files import read_shape_files
from unimarc2rdf._validate.shipped_shapes import shipped_shapes


def with_own_shapes(paths: Sequence[StrPath]) -> tuple[Shapes, list[Finding]]:
    """Return the shipped and the library's shapes together, and warnings about ignored terms."""
    files, warnings = read_shape_files(list(map(_file_of, paths)))
    own = [triple for file in files for triple in file.triples]
    homes = {s: file.name for file in files for s, _, _ in file.triples}
    shapes, all_files = Shapes(shipped_shapes().triples + own), ", ".join(f.name for f in files)
    in_use = _well_formed_in_use(shapes, homes, all_files)
    warnings += [
        codes.IGNORED_IN_SHAPES.finding(reason, file=file.name, field=name)
        for file in files
        if not file.is_imported or _has_shacl(file.triples)
        for name, reason in _ignored(shapes, file.name, file.triples, in_use).items()
    ]
    warnings += [
        code.finding(detail, file=file.name, field=short(term))
        for file in files
        for term, code, detail in misspellings(o for _, _, o in file.triples)
    ]
    aimed = homes.keys() & {*shapes.with_targets, *_untargeted_classes(shapes, in_use)}
    if not aimed and not any(subject.startswith(SHAPE, 1) for subject in homes):
        raise _refusal(all_files, "no active shape has a target")
    return shapes, warnings


def _file_of(name: StrPath) -> StrPath:
    """Return the file of a shipped set, such as "editorial", unless a file has that name."""
    sets = {path.stem: path for path in SHAPES.glob("optional/*.ttl")}
    return name if Path(name).is_file() else sets.get(os.fspath(name), name)


def _refusal(file: str, reason: str | IllFormed) -> InputError:
    return InputError(f"cannot use the shapes in {file}: {reason}")


def _well_formed_in_use(shapes: Shapes, homes: dict[str, str], file: str) -> set[str]:
    """Return the shapes that will run, and raise InputError if one of them is ill-formed.

    `homes` gives the file of each shape. A shape that no file describes is reported under the file
    of the last shape that had one.
    """
    in_use = set()
    try:
        for shape in shapes.in_use():
            in_use.add(shape)
            if shape in homes or not shapes.about(shape):
                file = homes.get(shape, file)
                check_syntax(shapes, shape)
        shapes.check_depth()
    except IllFormed as error:
        raise _refusal(file, error) from error
    return in_use


def _has_shacl(triples: Triples) -> bool:
    return any(SH in p or SH in o or p == iri("owl:imports") for _, p, o in triples)


def _ignored(shapes: Shapes, file: str, triples: Triples, in_use: set[str]) -> dict[str, str]:
    """Return the terms in one shapes file that have no effect, each with an explanation."""
    if not _has_shacl(triples):
        raise _refusal(file, "there is no SHACL in the file")
    try:
        unknown = dict(_unknown_terms(shapes, triples, in_use))
    except IllFormed as error:
        raise _refusal(file, error) from error
    return unknown | dict(_without_effect(shapes, triples, in_use))


def _unknown_terms(shapes: Shapes, triples: Triples, in_use: set[str]) -> Iterator[tuple[str, str]]:
    """Yield each unknown `sh:` term with an explanation. Raise if a constraint would be lost."""
    for s, p, o in triples:
        for term in (p, o):
            if not term.startswith(SH, 1) or not is_iri(term) or (name := short(term)) in KNOWN:
                continue
            meant = meant_by(name, has_text=term == p and is_literal(o))
            reason = f"{name} is not part of SHACL Core or SHACL-SPARQL 1.0"
            reason += f" (is {meant} meant?)" if meant != name else ""
            is_stated = term == p or p == iri("rdf:type")
            if is_stated and _loses_a_constraint(shapes, s, meant, in_use):
                raise IllFormed(f"{reason}, and to ignore it would skip a constraint")
            yield name, f"{reason}, and is ignored."
        if p == iri("sh:entailment"):
            raise IllFormed("sh:entailment asks for inference, and none is done")


def _without_effect(
    shapes: Shapes, triples: Triples, in_use: set[str]
) -> Iterator[tuple[str, str]]:
    """Yield each term that is valid SHACL but has no effect where it is, with an explanation."""
    classes, ours = _untargeted_classes(shapes, in_use), codes.shape_names()
    absent = {shape for shape in in_use if is_iri(shape) and not shapes.about(shape)}
    for s, p, o in triples:
        if s in classes:
            reason = "has no target. Add sh:targetClass, or make it an rdfs:Class and sh:NodeShape."
            yield short(s), f"{short(s)} {reason}"
        if p == iri("sh:deactivated") and s.startswith(SHAPE, 1) and s not in ours:
            yield short(s), f"{short(s)} is not one of the shipped shapes."
        if o in absent:
            yield short(o), f"{short(o)} {UNDESCRIBED}, so every node conforms to it."
        if p in DASH and s in in_use and not shapes.subjects("sh:path", p):
            yield DASH[p], f"{DASH[p]} is not defined in the shapes, and is not checked."
        if p == iri("sh:severity") and not is_iri(o):
            yield short(p), f"The severity {short(o)} is not an IRI such as sh:Warning."


def _loses_a_constraint(shapes: Shapes, node: str, meant: str, in_use: set[str]) -> bool:
    """True if ignoring a misspelt or unsupported term would leave a constraint unchecked."""
    if not shapes.is_active(node):
        return False
    if meant in ("sh:NodeShape", "sh:PropertyShape"):
        return node in shapes.instances("rdfs:Class")
    if meant.startswith("sh:target") or meant == "sh:ConstraintComponent":
        return True
    is_run = node in in_use or node in shapes.instances("sh:ConstraintComponent")
    return is_run and (meant in CONSTRAINING or meant in BEYOND)


def _untargeted_classes(shapes: Shapes, in_use: set[str]) -> set[str]:
    """Return the classes with constraints but no target. Some engines run them; SHACL does not."""
    classes = shapes.instances("owl:Class") | shapes.instances("rdfs:Class")
    held = {each for each in classes if shapes.values(each, "sh:property")}
    return (classes & shapes.described | held).difference(shapes.with_targets, in_use)
