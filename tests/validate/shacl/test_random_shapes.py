"""Random shapes on random graphs give the results that plain pySHACL gives.

The generator avoids the cases where pySHACL departs from the SHACL recommendation. Those are tested
in test_recommendation.py.
"""

import os
import random
from collections import Counter

import pyshacl
import pytest
import rdflib
from rdflib.namespace import SH

from unimarc2rdf._validate.validation import validate

SEEDS = int(os.environ.get("UNIMARC2RDF_SEEDS", "4"))
NODES = [f":n{n}" for n in range(6)]
NUMBERS = ["1", "2", "10", "2.5", "-3"]
TEXTS = ['"a"', '"Ab"', '""', '"a"@en', '"b"@en', '"é"@en-gb', '"a"@fr', '"x\\ny\\"z"']
TERMS = [*NODES, *NODES, *NUMBERS, *TEXTS, '"2020-02-29"^^xsd:date', '"x"^^xsd:integer', "true"]
PROPERTIES = [":p", ":q", ":r"]
CLASSES = [":A", ":B", ":C"]
KINDS = ["IRI", "BlankNode", "Literal", "BlankNodeOrIRI", "BlankNodeOrLiteral", "IRIOrLiteral"]
DATATYPES = ["xsd:string", "xsd:integer", "xsd:decimal", "xsd:date", "rdf:langString"]

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def random_graph(chance):
    pick, nodes = chance.choice, [*NODES, "_:b"]
    triples = [(pick(nodes), pick(PROPERTIES), pick([*TERMS, "_:b"])) for _ in range(35)]
    triples += [(pick(nodes), pick([":low", ":high"]), pick(NUMBERS)) for _ in range(12)]
    triples += [(pick(nodes), "a", pick(CLASSES)) for _ in range(6)]
    triples += [(pick(CLASSES), "rdfs:subClassOf", pick(CLASSES)) for _ in range(2)]
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples)


class RandomShapes:
    def __init__(self, chance):
        self.chance, self.pick, self.written = chance, chance.choice, []

    def some(self, choices):
        return " ".join(self.chance.sample(choices, 2))

    def path(self, depth=2):
        if not depth or self.chance.random() < 0.5:
            return self.pick([*PROPERTIES, "[ sh:inversePath :p ]", "[ sh:inversePath :q ]"])
        one, other = self.path(depth - 1), self.path(depth - 1)
        repeat = self.pick(["zeroOrMore", "oneOrMore", "zeroOrOne"])
        choice = f"[ sh:alternativePath ( {one} {other} ) ]"
        return self.pick([f"( {one} {other} )", choice, f"[ sh:{repeat}Path {one} ]"])

    def constraints(self, depth, has_path):
        pick, count = self.pick, lambda: self.chance.randrange(3)
        made = {
            "class": lambda: pick(CLASSES),
            "datatype": lambda: pick(DATATYPES),
            "nodeKind": lambda: f"sh:{pick(KINDS)}",
            "minLength": lambda: count() + 1,
            "maxLength": count,
            "pattern": lambda: pick(['"^a"', '"[1-3]"', '"^a" ; sh:flags "i"']),
            "languageIn": lambda: pick(['( "en" )', '( "fr" "en-GB" )']),
            "in": lambda: f"( {self.some(TERMS)} {self.some(NODES)} )",
            "hasValue": lambda: pick(TERMS),
            "equals": lambda: pick(PROPERTIES),
            "disjoint": lambda: pick(PROPERTIES),
            "closed": lambda: f"true ; sh:ignoredProperties ( rdf:type {self.some(PROPERTIES)} )",
        }
        if has_path:
            made |= {"minCount": count, "maxCount": count, "uniqueLang": lambda: "true"}
        if depth:
            made |= dict.fromkeys(["node", "not"], lambda: self.shape(depth - 1, has_path=False))
            made["property"] = lambda: pick(
                [self.of_numbers, lambda: self.shape(depth - 1, True)]
            )()
            for name in ("and", "or", "xone"):
                made[name] = lambda: f"( {self.shape(depth - 1)} {self.shape(depth - 1)} )"
        if depth and has_path:
            made["qualifiedValueShape"] = lambda: (
                f"{self.shape(depth - 1)} ; sh:qualified{pick(['Min', 'Max'])}Count 1"
            )
        names = self.chance.sample(sorted(made), self.chance.randint(1, 2))
        return [f"sh:{name} {made[name]()}" for name in names]

    def of_numbers(self):
        limits = [f"sh:{end}{kind}clusive 2" for end in ("min", "max") for kind in ("In", "Ex")]
        pairs = ["sh:lessThan :high", "sh:lessThanOrEquals :high"]
        return self.write(["sh:path :low", self.pick(limits + pairs)])

    def shape(self, depth, has_path=None, target=()):
        has_path = self.chance.random() < 0.6 if has_path is None else has_path
        path = [f"sh:path {self.path()}"] * has_path
        return self.write([*target, *path, *self.constraints(depth, has_path)])

    def write(self, statements):
        name = f":shape{len(self.written)}"
        self.written.append(f"{name} {' ; '.join(statements)} .\n")
        return name

    def turtle(self, count):
        targets = [f"sh:targetClass {name}" for name in CLASSES]
        targets += [f"sh:target{end}Of {p}" for end in ("Subjects", "Objects") for p in PROPERTIES]
        targets += ["sh:targetNode :n0, :absent, 2", "sh:targetNode :n1, :n2, :n3"]
        for _ in range(count):
            self.shape(2, target=self.chance.sample(targets, self.chance.randint(1, 2)))
        return "".join(self.written)


def results(report):
    def part(result, name):
        node = report.value(result, name)
        return "blank" if isinstance(node, rdflib.BNode) else node

    names = (SH.sourceShape, SH.sourceConstraintComponent, SH.focusNode, SH.resultPath, SH.value)
    return Counter(tuple(part(r, name) for name in names) for r in report.objects(None, SH.result))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_results_are_those_of_pyshacl(seed, turtle, tmp_path):
    chance = random.Random(seed)
    graph, shapes = turtle(random_graph(chance)), turtle(RandomShapes(chance).turtle(40))
    validate(graph, shapes=shapes, engine="native", output=tmp_path / "report.nt")
    _, reference, _ = pyshacl.validate(str(graph), shacl_graph=str(shapes))
    expected = results(reference)
    assert len({component for _, component, *_ in expected}) > 10
    found = results(rdflib.Graph().parse(tmp_path / "report.nt"))
    assert (list(found - expected), list(expected - found)) == ([], [])
