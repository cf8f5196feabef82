"""The two engines give the same findings with the shipped shapes."""

import random

import pytest

from unimarc2rdf._validate.validation import validate

PROPERTIES = """skos:broader skos:narrower skos:related skos:prefLabel skos:altLabel
    skos:hiddenLabel skos:inScheme skos:topConceptOf skos:hasTopConcept foaf:focus owl:sameAs
    owl:deprecated rdf:subject rdf:predicate rdf:object lrmer:R1 lrmer:R2 lrmer:R2i lrmer:R5
    lrmer:R13 lrmer:R18 lrmer:R19i lrmer:R22 lrmer:R30 lrmer:R77 lrmer:E9A2 rdaw:P10142 a
    rdfs:subClassOf skos:exactMatch skos:broadMatch skos:member skosxl:prefLabel skosxl:literalForm
    schema:birthDate schema:latitude dcterms:isReplacedBy foaf:primaryTopic skos:notation"""
CLASSES = """skos:Concept skos:ConceptScheme skos:Collection rdf:Statement lrmer:E1 lrmer:E2
    lrmer:E3 lrmer:E6 lrmer:E7 lrmer:E8 lrmer:E9 lrmer:E0 :n1"""
TEXTS = [
    *('""', '" "@fr', '"N1"@fr', '"N2"@FR', '"N1"', '"N1"^^xsd:string', '"\\u2003"', '"\\u001F"'),
    *("true", '"1"^^xsd:boolean', '"true"', "01", "1", "1.0", '"x"^^xsd:date', '"a\\"\\\\\\n😀"'),
]


def damaged_graph(seed):
    chance = random.Random(seed)
    nodes = [f":n{n}" for n in range(25)] + [f"_:n{n}" for n in range(5)]
    triples = [(":s", "a", "skos:ConceptScheme"), (":s", "skos:prefLabel", '"S"')]
    for n, concept in enumerate(nodes):
        parent, entity = nodes[n // 2], f":e{n}"
        triples += [
            (concept, "a", "skos:Concept"),
            (concept, "skos:prefLabel", f'"N{n}"@fr'),
            (concept, "skos:inScheme", ":s"),
            (concept, "dcterms:identifier", f'"{n}"'),
            (concept, "foaf:focus", entity),
            (entity, "a", "lrmer:E2"),
        ]
        if n:
            triples += [(concept, "skos:broader", parent), (parent, "skos:narrower", concept)]
            triples.append((entity, "lrmer:R22", f":e{n // 2}"))
    nodes += [f":e{n}" for n in range(30)] + [":s", "<relative>"]
    triples = chance.sample(triples, len(triples) - 15)
    for _ in range(150):
        link = chance.choice([*PROPERTIES.split(), "a", "a"])
        of_class = link in ("a", "rdfs:subClassOf")
        values = CLASSES.split() if of_class else chance.choice([nodes, nodes, TEXTS])
        triples.append((chance.choice(nodes), link, chance.choice(values)))
    return "".join(f"{s} {p} {o} .\n" for s, p, o in triples)


@pytest.mark.parametrize("seed", range(3))
def test_engines_agree_on_randomly_damaged_graphs(seed, turtle, tmp_path):
    graph = turtle(damaged_graph(seed))
    reference, native = (
        validate(graph, engine=engine, output=tmp_path / f"{engine}.nt")
        for engine in ("pyshacl", "native")
    )
    assert len(reference.findings.by_code()) > 12
    assert list(native.findings) == list(reference.findings)
    assert (tmp_path / "native.nt").read_bytes() == (tmp_path / "pyshacl.nt").read_bytes()
