"""Admit a library's own shapes, unless a constraint in them would go unchecked."""

from collections.abc import Iterator

from unimarc2rdf._check import codes
from unimarc2rdf._check.shapes import IllFormed, Shapes, read_shapes, shipped_shapes
from unimarc2rdf._check.syntax_rules import check_syntax
from unimarc2rdf._check.terms import SH, SHAPE, Triples, iri, is_iri, short
from unimarc2rdf._check.vocabulary import BEYOND, CONSTRAINING, KNOWN, meant_by
from unimarc2rdf._errors import InputError
from unimarc2rdf._files import StrPath
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._graph_files import graph_name


def with_own_shapes(paths: list[StrPath]) -> tuple[Shapes, list[Finding]]:
    """The shipped shapes with those of the files, and warnings of what is ignored in these."""
    files = {graph_name(path): read_shapes([path], f"own{n}x") for n, path in enumerate(paths)}
    own = [triple for triples in files.values() for triple in triples]
    shapes, warnings = Shapes(shipped_shapes().triples + own), []
    place = ", ".join(files)
    try:
        homes = {s: name for name, triples in files.items() for s, _, _ in triples}
        in_use = set()
        for shape in shapes.in_use():
            in_use.add(shape)
            if shape in homes or not shapes.about(shape):
                place = homes.get(shape, place)
                check_syntax(shapes, shape)
        for place, triples in files.items():
            if not any(SH in p or SH in o for _, p, o in triples):
                raise IllFormed("there is no SHACL in the file")
            for name, reason in dict(_ignored(shapes, triples, in_use)).items():
                warnings.append(codes.IGNORED_IN_SHAPES.finding(reason, file=place, field=name))
        place = ", ".join(files)
        aimed = homes.keys() & {*shapes.with_targets, *_owl_classes(shapes)}
        if not aimed and not any(subject.startswith(SHAPE, 1) for subject in homes):
            raise IllFormed("no active shape has a target")
    except IllFormed as error:
        raise InputError(f"cannot use the shapes in {place}: {error}") from error
    return shapes, warnings


def _ignored(shapes: Shapes, triples: Triples, in_use: set[str]) -> Iterator[tuple[str, str]]:
    """Each term that has no effect, with a sentence on it."""
    for s, p, o in triples:
        for term in (p, o):
            if not term.startswith(SH, 1) or not is_iri(term) or (name := short(term)) in KNOWN:
                continue
            meant = meant_by(name)
            reason = f"{name} is not part of SHACL Core or SHACL-SPARQL 1.0"
            reason += f" (is {meant} meant?)" if meant != name else ""
            is_stated = term == p or p == iri("rdf:type")
            if is_stated and _loses_a_constraint(shapes, s, meant, in_use):
                raise IllFormed(f"{reason}, and to ignore it would skip a constraint")
            yield name, f"{reason}, and is ignored."
        if p == iri("sh:entailment"):
            raise IllFormed("sh:entailment asks for inference, and none is done")
    for shape in sorted(_owl_classes(shapes) & {s for s, _, _ in triples}):
        reason = "is an owl:Class, but only an rdfs:Class is the target of its own shape."
        yield short(shape), f"{short(shape)} {reason}"


def _loses_a_constraint(shapes: Shapes, node: str, meant: str, in_use: set[str]) -> bool:
    if not shapes.is_active(node):
        return False
    if meant in ("sh:NodeShape", "sh:PropertyShape"):
        return node in shapes.instances("rdfs:Class")
    if meant.startswith("sh:target") or meant == "sh:ConstraintComponent":
        return True
    is_run = node in in_use or node in shapes.instances("sh:ConstraintComponent")
    return is_run and (meant in CONSTRAINING or meant in BEYOND)


def _owl_classes(shapes: Shapes) -> set[str]:
    """Shapes that are only an owl:Class. Some engines take that for a target; SHACL does not."""
    return (shapes.described & shapes.instances("owl:Class")).difference(shapes.with_targets)
