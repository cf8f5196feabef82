"""The shapes graph, and what it says of each result: code, severity, property and message."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from unimarc2rdf._check.data_graph import Targets
from unimarc2rdf._check.result import Result, Rule
from unimarc2rdf._check.staging import BlankNodes, read_triples
from unimarc2rdf._check.terms import SH, iri, is_blank, is_iri, language_of, short, text_of
from unimarc2rdf._files import StrPath
from unimarc2rdf._findings.finding import Code, Severity
from unimarc2rdf._shipped import SHAPES

Triples = list[tuple[str, str, str]]

TARGETS = ("sh:targetClass", "sh:targetSubjectsOf", "sh:targetObjectsOf", "sh:targetNode")
ANONYMOUS = iri("shape:anonymous-")[:-1]
_SEVERITIES: dict[str, Severity] = {iri("sh:Warning"): "warning", iri("sh:Info"): "info"}
# They look at the names of classes and properties, which every graph has.
_OF_VOCABULARY = (iri("shape:known-class"), iri("shape:known-property"))


class Shapes:
    def __init__(self, triples: Triples) -> None:
        # The native engine renames blank nodes, so each shape that can give a result gets an IRI.
        targets, nested = set(map(iri, TARGETS)), iri("sh:property")
        shapes = {s for s, p, _ in triples if p in targets}
        shapes |= {o for _, p, o in triples if p == nested}
        names = {shape: f"{ANONYMOUS}{shape[2:]}>" for shape in shapes if is_blank(shape)}
        self.triples = [(names.get(s, s), p, names.get(o, o)) for s, p, o in dict.fromkeys(triples)]
        self._values: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for s, p, o in self.triples:
            self._values[s].setdefault(p, []).append(o)
        self._enclosing = {o: s for s, p, o in self.triples if p == nested}
        self._rules: dict[tuple[str, ...], Rule] = {}

    def ntriples(self) -> str:
        return "".join(f"{s} {p} {o} .\n" for s, p, o in self.triples)

    def values(self, node: str, name: str) -> list[str]:
        return self._values.get(node, {}).get(iri(name), [])

    def is_active(self, shape: str) -> bool:
        return self._text(shape, "sh:deactivated") != "true"

    def targets(self) -> Targets:
        targets = Targets([], [], [], [])
        for shape in self._values:
            if shape in _OF_VOCABULARY or not self.is_active(shape):
                continue
            for found, name in zip(targets, TARGETS, strict=True):
                found += self.values(shape, name)
            kinds = set(self.values(shape, "rdf:type"))
            if kinds & {iri("rdfs:Class"), iri("owl:Class")} and kinds & {
                iri("sh:NodeShape"),
                iri("sh:PropertyShape"),
            }:
                targets.classes.append(shape)
        return targets

    def codes(self) -> list[Code]:
        """A message is a sentence of meaning, which a comment overrides, and then the remedy."""
        codes: dict[str, Code] = {}
        for shape in self._values:
            name, comment = (self._text(shape, p) for p in ("dcterms:identifier", "rdfs:comment"))
            if name and (comment or name not in codes):
                fault, _, remedy = self._text(shape, "sh:message").partition(". ")
                codes[name] = Code(name, self._severity(shape), comment or f"{fault}.", remedy)
        return list(codes.values())

    def code_names(self) -> set[str]:
        return {self._code(shape) for shape in self._values}

    def rule(self, result: Result) -> Rule:
        shape, component = result.shape, result.component
        key = (shape, component, result.path)
        if key not in self._rules:
            field = result.path or self._field(shape)
            message = self._text(shape, "sh:message") or self._requirement(shape, component)
            about = (self._severity(shape), self._code(shape), message)
            self._rules[key] = Rule(*about, shape, component, field)
        rule = self._rules[key]
        in_sparql = component == iri("sh:SPARQLConstraintComponent") or SH not in component
        return rule._replace(message=result.message) if in_sparql and result.message else rule

    def structure(self, node: str) -> Iterator[tuple[str, str, str]]:
        """The triples that make up a path."""
        waiting, seen = [node], {node}
        while waiting:
            node = waiting.pop()
            for p, values in self._values.get(node, {}).items() if is_blank(node) else ():
                yield from ((node, p, value) for value in values)
                waiting += [value for value in values if value not in seen]
                seen.update(values)

    def _text(self, shape: str, name: str) -> str:
        """The English or untagged value if there is one."""
        values = sorted(self.values(shape, name))
        english = (value for value in values if language_of(value)[:2] in ("", "en"))
        return text_of(next(english, values[0])) if values else ""

    def _severity(self, shape: str) -> Severity:
        return _SEVERITIES.get(min(self.values(shape, "sh:severity"), default=""), "violation")

    def _code(self, shape: str) -> str:
        """The identifier, else the last word of the IRI, of the shape or the one that holds it."""
        seen = set()
        while shape and shape not in seen:
            if code := self._text(shape, "dcterms:identifier"):
                return code
            if is_iri(shape) and not shape.startswith(ANONYMOUS):
                return re.split("[/#:]", text_of(shape).rstrip("/#:"))[-1]
            seen.add(shape)
            shape = self._enclosing.get(shape, "")
        return "own-shape"

    def _field(self, shape: str) -> str:
        """The property to name where the result has no simple path."""
        paths = self.values(shape, "sh:path")
        compared = self.values(shape, "sh:equals") + self.values(shape, "sh:disjoint")
        if not paths:
            looked_at = self.values(shape, "sh:targetSubjectsOf")
            alone = len(looked_at) == 1 and not self.values(shape, "sh:targetObjectsOf")
            return looked_at[0] if alone else ""
        if len(compared) == 1:
            return compared[0]
        steps = (o for _, _, o in self.structure(paths[0]) if is_iri(o) and o != iri("rdf:nil"))
        return next(steps, "")

    def _requirement(self, shape: str, component: str) -> str:
        """A message for a shape without one. The engines' own would differ from each other."""
        if not component.startswith(f"<{SH}"):
            return f"It does not meet {component}."
        name = short(component).removesuffix("ConstraintComponent").replace("SPARQL", "sparql")
        name = f"sh:{name[3].lower()}{name[4:]}"
        values = [value for value in self.values(shape, name) if not is_blank(value)]
        wanted = ", ".join(short(v) if is_iri(v) else text_of(v) for v in values)
        return f"It does not meet {name}{wanted and ' '}{wanted}."


def read_shapes(paths: Iterable[StrPath], stem: str) -> Triples:
    """The files' triples. Imports are not followed."""
    blank_nodes = BlankNodes(stem)
    return [
        blank_nodes.terms(triple, index)
        for index, path in enumerate(paths)
        for triple in read_triples(path)
    ]


def load_shapes(own: Triples | None = None) -> Shapes:
    """The shipped shapes, and a library's own beside them."""
    return Shapes(read_shapes(sorted(SHAPES.glob("*.ttl")), "shipped") + (own or []))
