"""Query the shapes graph: targets, paths, and the code, severity and message of each shape."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from pyoxigraph import BlankNode, Literal, Triple

from unimarc2rdf._findings.finding import Severity
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.limits import SHAPE_NESTING
from unimarc2rdf._validate.graph.data_graph import Targets
from unimarc2rdf._validate.graph.hierarchy import Hierarchy
from unimarc2rdf._validate.graph.loading import read_triples
from unimarc2rdf._validate.graph.terms import (
    SH,
    TRUE,
    Triples,
    english_first,
    iri,
    iris,
    is_blank,
    is_iri,
    short,
    text_of,
)
from unimarc2rdf._validate.shacl.paths import Compound, Path, Step, as_sparql, first_property
from unimarc2rdf._validate.shacl.results import Rule
from unimarc2rdf._validate.shacl.vocabulary import OF_SHAPE, OF_SHAPES, TARGETS

_SEVERITIES: dict[str, Severity] = {iri("sh:Warning"): "warning", iri("sh:Info"): "info"}
_TARGETS = frozenset(map(iri, TARGETS))
_MOST_NAMED = 10  # The most allowed values, as of sh:in, that a composed message lists.


class IllFormed(ValueError):
    """The shapes graph breaks a syntax rule of SHACL."""


class Shapes:
    def __init__(self, triples: Triples) -> None:
        self.triples = list(dict.fromkeys(triples))
        self._values: dict[str, dict[str, list[str]]] = defaultdict(dict)
        self._subjects: dict[tuple[str, str], list[str]] = defaultdict(list)
        for s, p, o in self.triples:
            self._values[s].setdefault(p, []).append(o)
            self._subjects[p, o].append(s)
        self.described = self.instances("sh:NodeShape") | self.instances("sh:PropertyShape")
        self._classes = self.described & self.instances("rdfs:Class")
        # A copy of SHACL's own vocabulary declares the Core components, which need no query.
        components = self.instances("sh:ConstraintComponent")
        self.components = sorted(each for each in components if not each.startswith(SH, 1))
        self.with_targets = [
            shape
            for shape, said in self._values.items()
            if shape in self._classes or not _TARGETS.isdisjoint(said)
        ]

    def about(self, node: str) -> dict[str, list[str]]:
        return self._values.get(node, {})

    def values(self, node: str, name: str) -> list[str]:
        return self.about(node).get(iri(name), [])

    def value(self, node: str, name: str) -> str:
        return min(self.values(node, name), default="")

    def subjects(self, name: str, value: str) -> list[str]:
        return self._subjects.get((iri(name), value), [])

    def members(self, node: str) -> list[str]:
        """Return the members of an RDF list. Raise IllFormed if the node is not a valid list."""
        members: dict[str, str] = {}
        while node != iri("rdf:nil"):
            first, rest = self.values(node, "rdf:first"), self.values(node, "rdf:rest")
            if len(first) != 1 or len(rest) != 1 or node in members:
                raise IllFormed("it is not a list")
            members[node], node = first[0], rest[0]
        return list(members.values())

    def instances(self, name: str) -> set[str]:
        """Return the nodes of the shapes graph that have the class or one of its subclasses."""
        classes = [iri(name)]
        for each in classes:
            classes += set(self.subjects("rdfs:subClassOf", each)).difference(classes)
        return {node for each in classes for node in self.subjects("rdf:type", each)}

    def is_active(self, shape: str) -> bool:
        return TRUE not in self.values(shape, "sh:deactivated")

    def targets(self, shape: str) -> Targets:
        targets = Targets(*(self.values(shape, name) for name in TARGETS))
        implicit = [shape] if shape in self._classes else []
        return targets._replace(classes=targets.classes + implicit)

    def all_targets(self) -> Targets:
        """Return the targets that count as checked: those of active shapes, and any targetNode."""
        total = Targets([], [], [], [])
        for shape in self.with_targets:
            own = self.targets(shape)
            for found, more in zip(total, own, strict=True):
                found += more if self.is_active(shape) or more is own.nodes else []
        return total

    def in_use(self) -> Iterator[str]:
        """Yield the active shapes that have a target, and those that they refer to at any depth."""
        waiting, seen = list(self.with_targets), set()
        for shape in waiting:
            if shape not in seen and self.is_active(shape):
                seen.add(shape)
                yield shape
                waiting += self.nested(shape)

    def nested(self, shape: str) -> Iterator[str]:
        """Yield the shapes that this shape's constraints refer to directly, as by sh:node."""
        for name in OF_SHAPE:
            yield from self.values(shape, name)
        for name in OF_SHAPES:
            for members in self.values(shape, name):
                yield from self.members(members)
        yield from self.siblings(shape)

    @cached_property
    def recursive(self) -> dict[str, list[str]]:
        """Maps each recursive shape in use to all the shapes in its cycle of references."""
        found = list(self.in_use())
        numbers = {shape: number for number, shape in enumerate(found)}
        links = [(numbers[s], numbers[n]) for s in found for n in self.nested(s) if n in numbers]
        cycles = [[found[n] for n in cycle] for cycle in Hierarchy(len(found), links).cycles()]
        own = {found[one]: [found[one]] for one, other in links if one == other}
        return own | {shape: cycle for cycle in cycles for shape in cycle}

    def check_depth(self) -> None:
        """Raise IllFormed if shapes are nested too deeply. A cycle of shapes is one level."""
        level = set(filter(self.is_active, self.with_targets))
        for _ in range(SHAPE_NESTING):
            members = {each for shape in level for each in self.recursive.get(shape, [shape])}
            level = {
                inner
                for shape in members
                for inner in self.nested(shape)
                if self.is_active(inner) and inner not in self.recursive.get(shape, ())
            }
        if level:
            raise IllFormed(f"the shapes are nested over {SHAPE_NESTING} deep")

    def siblings(self, shape: str) -> list[str]:
        """Return the sibling shapes that sh:qualifiedValueShapesDisjoint excludes for a shape."""
        if TRUE not in self.values(shape, "sh:qualifiedValueShapesDisjoint"):
            return []
        return [
            sibling
            for parent in self.subjects("sh:property", shape)
            for other in self.values(parent, "sh:property")
            for sibling in self.values(other, "sh:qualifiedValueShape")
            if sibling not in self.values(shape, "sh:qualifiedValueShape")
        ]

    def path(self, shape: str) -> Path | None:
        node = self.value(shape, "sh:path")
        return self._path(node, SHAPE_NESTING) if node else None

    def text(self, node: str, name: str) -> str:
        """Return the text of a node's property, preferring an English or untagged value."""
        return text_of(next(iter(english_first(self.values(node, name))), ""))

    def constants(self) -> list[str]:
        """Return the terms that the shapes compare with the data, such as values of sh:class."""
        naming = iris("sh:class sh:hasValue sh:targetClass sh:targetNode rdf:first")
        return [*self._classes, *(o for _, p, o in self.triples if p in naming and not is_blank(o))]

    def code_names(self) -> set[str]:
        return {self._code(shape) for shape in self._values}

    def severity(self, shape: str) -> Severity:
        return severity_named(self.value(shape, "sh:severity"))

    def rule(self, shape: str, component: str, constraint: str = "") -> Rule:
        path = self.path(shape)
        message = self.text(shape, "sh:message") or self._requirement(shape, component, path)
        about = (self.severity(shape), self._code(shape), message, self._field(shape, path))
        return Rule(*about, shape, component, constraint, path)

    def _path(self, node: str, depth: int) -> Path:
        if is_iri(node) and node != iri("rdf:nil"):
            return node
        if not depth:
            raise IllFormed(f"the path contains itself, or is nested over {SHAPE_NESTING} deep")
        if self.values(node, "rdf:first"):
            kind, parts = Step.SEQUENCE, self.members(node)
        else:
            kinds = [step for step in Step if self.values(node, step.value)]
            if len(kinds) != 1 or len(parts := self.values(node, kinds[0].value)) != 1:
                raise IllFormed("it is not a path")
            kind = kinds[0]
            if kind is Step.ALTERNATIVE and not (parts := self.members(parts[0])):
                raise IllFormed("the path has no alternatives")
        return Compound(kind, tuple(self._path(part, depth - 1) for part in parts))

    def _code(self, shape: str) -> str:
        """Return a shape's finding code: its dcterms:identifier, or else the end of its IRI.

        A blank node without an identifier takes the code of the shape that has it as a sh:property.
        """
        seen = set()
        while shape and shape not in seen:
            if code := self.text(shape, "dcterms:identifier"):
                return code
            if is_iri(shape):
                return re.split("[/#:]", text_of(shape).rstrip("/#:"))[-1]
            seen.add(shape)
            shape = min(self.subjects("sh:property", shape), default="")
        return "own-shape"

    def _field(self, shape: str, path: Path | None) -> str:
        """Return the property that a finding of this shape names, or "" if none is evident."""
        if path is None:
            looked_at = self.values(shape, "sh:targetSubjectsOf")
            alone = len(looked_at) == 1 and not self.values(shape, "sh:targetObjectsOf")
            return looked_at[0] if alone else ""
        compared = self.values(shape, "sh:equals") + self.values(shape, "sh:disjoint")
        if len(compared) == 1 and not isinstance(path, str):
            return compared[0]
        return first_property(path)

    def _requirement(self, shape: str, component: str, path: Path | None) -> str:
        """Compose a message for a shape without sh:message, so both engines give the same text."""
        along = "" if path is None or isinstance(path, str) else f" along {as_sparql(path, short)}"
        if not component.startswith(f"<{SH}"):
            return f"It does not meet {component}{along}."
        name = short(component).removesuffix("ConstraintComponent").replace("SPARQL", "sparql")
        name = f"sh:{name[3].lower()}{name[4:]}"
        values = self.values(shape, name)
        if name == "sh:node" and len(values) == 1 and (inner := self.text(values[0], "sh:message")):
            return inner
        if name in ("sh:in", "sh:languageIn"):
            values = [member for value in values for member in self.members(value)]
        named = [short(v) if is_iri(v) else text_of(v) for v in values if not is_blank(v)]
        wanted = ", ".join(named[:_MOST_NAMED]) + (", …" if len(named) > _MOST_NAMED else "")
        return f"It does not meet {name}{wanted and ' '}{wanted}{along}."


def severity_named(term: str) -> Severity:
    """Translate a sh:severity. Anything but sh:Warning and sh:Info counts as a violation."""
    return _SEVERITIES.get(term, "violation")


def read_shapes(
    paths: Iterable[StrPath], stem: str, prefixes: dict[str, str] | None = None
) -> Triples:
    """Return the triples of the shapes files, without following owl:imports.

    Blank nodes get labels that are the same in every run, and differ from one file to the next.
    """
    labels: dict[tuple[StrPath, str], str] = {}

    def term(node: object, path: StrPath) -> str:
        if isinstance(node, BlankNode | Triple):
            return labels.setdefault((path, str(node)), f"_:{stem}{len(labels)}")
        if isinstance(node, Literal) and node.language:
            return str(Literal(node.value, language=node.language))
        return str(node)

    return [
        (term(triple.subject, path), str(triple.predicate), term(triple.object, path))
        for path in paths
        for triple in read_triples(path, prefixes=prefixes)
    ]
