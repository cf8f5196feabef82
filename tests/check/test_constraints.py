"""For every constraint, a graph that passes and one that fails with exactly its code.

An engine takes long to start, so the cases are islands of one graph: in case 7, `:a` is renamed
`:case7-a`, and a result belongs to the case that its nodes are in.
"""

import csv
import re
from collections import defaultdict

import pyshacl
import pytest
import rdflib
from rdflib.namespace import DCTERMS, SH

from unimarc2rdf._check.codes import graph_codes
from unimarc2rdf._check.lrm_shapes import lrm_shapes
from unimarc2rdf._check.lrm_terms import IRREFLEXIVE, ORDERING, lrm_terms, rda_properties
from unimarc2rdf._check.validation import validate
from unimarc2rdf._namespaces import PREFIXES
from unimarc2rdf._shipped import SHAPES

A, B, C, D = (f':{name} a skos:Concept ; skos:prefLabel "{name}"@en . ' for name in "abcd")
S = ':s a skos:ConceptScheme ; skos:prefLabel "s" . '
WORKS = ":w a lrmer:E2 . :x a lrmer:E2 . :y a lrmer:E2 . "
STATEMENT = ":t a rdf:Statement ; rdf:subject :w ; rdf:predicate lrmer:R1 ; rdf:object :x . "
LINKED = WORKS + ":w lrmer:R1 :x . " + STATEMENT
NOMEN = ':n a lrmer:E9 ; lrmer:E9A2 "N" ; lrmer:R13i :w . :w lrmer:R13 :n . '
TOP = ":a skos:topConceptOf :s . :s skos:hasTopConcept :a . "


def under(child, parent):
    return f":{child} skos:broader :{parent} . :{parent} skos:narrower :{child} . "


def related(one, other):
    return f":{one} skos:related :{other} . :{other} skos:related :{one} . "


def without(part):
    return re.sub(f"; rdf:{part} \\S+ ", "", STATEMENT)


# The code, a sound graph, and what to add to it to break it.
CASES = [
    ("skos-several-preferred-labels", A + ':a skos:prefLabel "b"@fr .',
        ':a skos:prefLabel "c"@EN .'),
    ("skos-several-preferred-labels", A + ':a skos:prefLabel "b" .', ':a skos:prefLabel "c" .'),
    ("skos-label-in-two-roles", A + ':a skos:altLabel "a"@fr .', ':a skos:altLabel "a"@en .'),
    ("skos-label-in-two-roles", A + ':a skos:hiddenLabel "A"@en .', ':a skos:hiddenLabel "a"@en .'),
    ("skos-label-in-two-roles", A + ':a skos:hiddenLabel "b" .', ':a skos:altLabel "b" .'),
    ("skos-empty-label", A, ':a skos:prefLabel ""@fr .'),
    ("skos-empty-label", A + ':a skos:altLabel "猫" .', ':a skos:altLabel " \\t\\n\\u00A0" .'),
    ("skos-empty-label", A + ':a skos:hiddenLabel "\\nx" .', ":a skos:hiddenLabel :b ."),
    ("skos-no-label", ":a a skos:Concept ; owl:deprecated true .", ":b a skos:Concept ."),
    ("skos-no-label", ':s a skos:ConceptScheme ; dcterms:title "s" .', ":t a skos:ConceptScheme ."),
    ("skos-disjoint-classes", A, ":a a skos:ConceptScheme ."),
    ("skos-disjoint-classes", A, ":a a skos:OrderedCollection ."),
    ("skos-disjoint-classes", S, ":s a skos:Collection ."),
    ("skos-not-a-concept", A, ':a skos:broader "Animals" .'),
    ("skos-not-a-concept", A + S, ":a skos:related :s ."),
    ("skos-not-a-concept", A + B + WORKS + ":b foaf:focus :w .", ":a skos:narrower :w ."),
    ("skos-concept-not-stated", A, ":a skos:broader :outside ."),
    ("skos-broader-than-itself", A + B + under("a", "b"), under("a", "a")),
    ("skos-related-to-itself", A + B + related("a", "b"), related("a", "a")),
    ("skos-related-and-hierarchical", A + B + under("a", "b"), related("a", "b")),
    ("skos-conflicting-matches", A + ":a skos:exactMatch :o .", ":a skos:broadMatch :o ."),
    ("skos-missing-reciprocal", A + B, ":a skos:broader :b ."),
    ("skos-missing-reciprocal", A + B, ":a skos:narrower :b ."),
    ("skos-missing-reciprocal", A + B, ":a skos:related :b ."),
    ("skos-missing-reciprocal", A + S, ":a skos:topConceptOf :s ."),
    ("skos-missing-reciprocal", A + S, ":s skos:hasTopConcept :a ."),
    ("skos-not-a-scheme", A + B + S + ":a skos:inScheme :s .", ":a skos:inScheme :b ."),
    ("skos-not-a-scheme", A, ':a skos:inScheme "rameau" .'),
    ("skos-scheme-not-stated", A, ":a skos:inScheme :outside ."),
    ("skos-top-concept-has-broader", A + B + S + TOP + under("a", "b"), ":b skos:inScheme :s ."),
    ("not-one-entity", A + WORKS + ":a foaf:focus :w .", ":a foaf:focus :x ."),
    ("not-one-entity", A, ':a foaf:focus "Dracula" .'),
    ("same-as-not-an-iri", ":w owl:sameAs <urn:isbn:1> .", ':w owl:sameAs "http://example.org/" .'),
    ("same-as-not-an-iri", ":w owl:sameAs :x .", ":w owl:sameAs <relative> ."),
    ("same-as-blank-node", "[] owl:sameAs :w .", ":w owl:sameAs [] ."),
    ("lrm-several-works", WORKS + ":e a lrmer:E3 ; lrmer:R2i :w .", ":x lrmer:R2 :e ."),
    *(("statement-malformed", WORKS, without(part)) for part in ("subject", "predicate", "object")),
    ("statement-malformed", LINKED, ":t rdf:object :y ."),
    ("statement-malformed", WORKS, STATEMENT.replace("lrmer:R1", '"R1"')),
    ("statement-phrase-not-text", LINKED + ':t rdfs:label "Suite de" .', ":t rdfs:comment :y ."),
    ("nomen-string", WORKS + NOMEN, ':n lrmer:E9A2 "M" .'),
    ("nomen-string", WORKS, NOMEN.replace('"N"', '" "')),
    ("nomen-string", WORKS, ":n a lrmer:E9 ."),
    ("nomen-shared", WORKS + NOMEN, ":x lrmer:R13 :n ."),
    ("link-to-deprecated", A + B + under("a", "b"), ":a owl:deprecated true ."),
    ("link-to-deprecated", A + B + under("a", "b"), ":b owl:deprecated true ."),
    ("link-to-deprecated", A + B + ":b owl:deprecated true ; dcterms:isReplacedBy :a .",
        related("a", "b")),
    ("link-to-deprecated", A + S + TOP, ":a owl:deprecated true ."),
    ("lrm-range", WORKS + ":w lrmer:E2A1 'film', :x .", ":w lrmer:R22 'Dracula' ."),
    ("lrm-range", WORKS + ":Film rdfs:subClassOf lrmer:E3 . :f a :Film .", ":w lrmer:R22 :f ."),
    ("lrm-class-not-stated", WORKS + ":w lrmer:R12 :outside .", ":w lrmer:R22 :outside ."),
    ("lrm-class-not-stated", ":g a lrmer:E6 . :h a lrmer:E8 . :g lrmer:R30 :h .",
        ":h lrmer:R31 :g ."),
    ("lrm-unknown-term", WORKS, ":w a lrmer:E12 ."),
    ("lrm-unknown-term", LINKED + ":t dcterms:type lrmer:E2 .", ":t dcterms:type lrmer:Work ."),
    ("lrm-unknown-term", WORKS, ":w lrmer:R1i :x ."),
    ("lrm-unknown-term", WORKS, f":w <{PREFIXES['lrmer'][:-1]}R1> :x ."),
    ("rda-wrong-class", WORKS + ":w rdaw:P10142 :x .", ":w rdae:P20141 :x ."),
    ("rda-wrong-class", WORKS + ":p a lrmer:E7 .", ":w rdaw:P10142 :p ."),
]  # fmt: skip
ALGORITHM_CASES = [
    ("skos-broader-cycle", A + B + C + under("a", "b") + under("b", "c"), under("c", "a")),
    ("skos-related-to-ancestor", A + B + C + under("a", "b") + under("b", "c"), related("a", "c")),
    ("skos-related-to-ancestor", A + B + related("a", "b"), ":a skos:broaderTransitive :b ."),
    ("skos-redundant-broader", A + B + C + D + under("a", "b") + under("b", "c") + under("a", "d"),
        under("d", "b")),
    ("lrm-part-cycle", WORKS + ":w lrmer:R18 :x . :y lrmer:R18i :x .", ":y lrmer:R18 :w ."),
    ("lrm-derivation-cycle", WORKS + ":w lrmer:R22 :x . :x lrmer:R22i :w .", ":w lrmer:R22i :x ."),
    ("lrm-sequence-cycle", WORKS + ":w lrmer:R19 :x . :x lrmer:R22 :w .", ":x lrmer:R19 :w ."),
    ("statement-not-asserted", WORKS + ":x lrmer:R1 :w .", STATEMENT),
]  # fmt: skip


def lrm_cases():
    """The same for each row of the tables."""

    def node(name, kind):
        string = ' ; lrmer:E9A2 "N"' if kind == "E9" else ""
        return f":{name} a lrmer:{kind}{string} . "

    def fitting(kind):
        return {"E1": "E10", "E6": "E7"}.get(kind, kind)

    def wrong(kind):
        return {"E7": "E8", "E8": "E7", "E11": "E8"}.get(kind, "E11")

    for term in lrm_terms().values():
        name = f"lrmer:{term.name}"
        if term.type == "class" and term.parent:
            yield "lrm-disjoint-classes", node("a", term.name), node("a", wrong(term.name))
        if term.type == "class":
            continue
        target = ":b" if term.range else '"N"'
        ends = node("a", fitting(term.domain)) + node("b", fitting(term.range or "E1"))
        sound = f"{ends} :a {name} {target} ."
        other = node("d", fitting(term.range or "E1"))
        if term.domain != "E1":
            source = node("c", wrong(term.domain))
            yield "lrm-domain", sound, f"{source} {other} :c {name} {target.replace('b', 'd')} ."
        if term.range:
            source, target = node("c", fitting(term.domain)), node("d", wrong(term.range))
            link = f":c {name} " + ("'text' ." if term.range == "E1" else ":d .")
            yield "lrm-range", sound, source + target + link
        if term.name in IRREFLEXIVE or term.inverse in IRREFLEXIVE:
            kind = term.range if term.domain == "E6" else term.domain
            yield "lrm-link-to-itself", sound, f"{node('c', kind)} :c {name} :c ."
    for kind in {term.domain for term in lrm_terms().values()} - {"", "E1"}:
        attribute = f"lrmer:{kind}A1 'text'" if kind != "E8" else "lrmer:R31 [ a lrmer:E8 ]"
        yield "lrm-class-not-stated", node("a", kind) + f":a {attribute} .", f":b {attribute} ."
    for name, refined in rda_properties().items():
        if refined.name in ORDERING or refined.inverse in ORDERING:
            sound = node("a", refined.domain) + node("b", refined.range) + f":a {name} :b ."
            yield "rda-contradicts-lrm", sound, f":a lrmer:{refined.inverse} :b ."


SHAPE_CASES = CASES + sorted(lrm_cases())
ALL_CASES = SHAPE_CASES + ALGORITHM_CASES
# A result on a term or on text has no node of its own case.
BY_TERM = {"E12": "lrmer:E12", "Work": "lrmer:Work", "R1i": "lrmer:R1i", "lrmerR1": "lrmerR1"}
BY_TERM |= {"Animals": '"Animals"', "rameau": '"rameau"'}


def islands(cases, *, broken):
    return "\n".join(
        re.sub(r"(?<![\w/]):(\w+)", rf":case{number}-\1", f"{sound} {damage if broken else ''}")
        for number, (_, sound, damage) in enumerate(cases)
    )


def codes_by_case(report, code_of):
    found = defaultdict(set)
    for result in report.objects(None, SH.result):
        nodes = [str(report.value(result, part)) for part in (SH.focusNode, SH.value)]
        if match := re.search(r"case(\d+)-", " ".join(nodes)):
            number = int(match[1])
        else:
            term = BY_TERM[nodes[1].rpartition("/")[2]]
            number = next(n for n, case in enumerate(CASES) if term in case[2])
        found[number].add(str(code_of(result)))
    return found


@pytest.fixture(scope="module")
def shapes_graph():
    graph = rdflib.Graph()
    for path in SHAPES.glob("*.ttl"):
        graph.parse(path)
    return graph


def test_every_sound_case_passes(turtle, engine):
    outcome = validate(turtle(islands(ALL_CASES, broken=False)), engine=engine)
    assert list(outcome.findings) == []
    assert outcome.conforms
    assert outcome.engine == engine


def test_every_broken_case_fails_with_exactly_its_code(turtle, engine, tmp_path, shapes_graph):
    validate(turtle(islands(ALL_CASES, broken=True)), engine=engine, output=tmp_path / "r.nt")
    report = rdflib.Graph().parse(tmp_path / "r.nt")
    found = codes_by_case(report, lambda result: report.value(result, DCTERMS.identifier))
    assert [(case, found[n]) for n, case in enumerate(ALL_CASES) if found[n] != {case[0]}] == []
    untried = set(shapes_graph.subjects(DCTERMS.identifier)) - set(
        report.objects(None, SH.sourceShape)
    )
    assert untried == set()


def test_the_shapes_run_unchanged_in_plain_pyshacl(turtle, shapes_graph):
    data = rdflib.Graph().parse(turtle(islands(CASES, broken=True)))
    _, report, _ = pyshacl.validate(data, shacl_graph=shapes_graph, meta_shacl=True)
    found = codes_by_case(
        report, lambda r: shapes_graph.value(report.value(r, SH.sourceShape), DCTERMS.identifier)
    )
    assert found == {number: {case[0]} for number, case in enumerate(CASES)}


def test_every_code_has_a_case():
    of_whole_graphs = {"nothing-checked", "relative-iri"}
    names = [code.name for code in graph_codes()]
    assert sorted(names) == sorted({case[0] for case in ALL_CASES} | of_whole_graphs)


def test_shapes_with_one_code_agree_on_severity_and_remedy(shapes_graph):
    codes = {code.name: code for code in graph_codes()}
    for shape, name in shapes_graph.subject_objects(DCTERMS.identifier):
        code = codes[str(name)]
        assert shapes_graph.value(shape, SH.severity) == SH[code.severity.title()]
        assert code.remedy and shapes_graph.value(shape, SH.message).endswith(f". {code.remedy}")


def test_the_lrm_shapes_are_those_of_the_tables():
    written = (SHAPES / "lrm.ttl").read_text(encoding="utf-8")
    assert written == lrm_shapes(), "run: python -m unimarc2rdf._check.lrm_shapes"


def test_classes_exclude_each_other_as_ifla_says(shared, turtle):
    ontology = rdflib.Graph().parse(shared / "vocab" / "lrmer.nt")
    lrmer = rdflib.Namespace(PREFIXES["lrmer"])
    pairs = [(f"E{one}", f"E{other}") for one in range(1, 12) for other in range(one + 1, 12)]

    def above(name):
        return list(ontology.transitive_objects(lrmer[name], rdflib.RDFS.subClassOf))

    disjoint = {
        one + other
        for one, other in pairs
        for left in above(one)
        for right in above(other)
        if (left, rdflib.OWL.disjointWith, right) in ontology
    }
    text = "".join(f'[] a lrmer:{a}, lrmer:{b} ; dcterms:identifier "{a}{b}" . ' for a, b in pairs)
    findings = validate(turtle(text)).findings
    assert {f.record for f in findings if f.code == "lrm-disjoint-classes"} == disjoint


def test_the_rda_properties_join_the_classes_that_the_shapes_ask_for(shared):
    with (shared / "vocab" / "rda-work-relations.csv").open(encoding="utf-8") as file:
        ends = {row["property"]: {row["domain"], row["range"]} for row in csv.DictReader(file)}
    for name in rda_properties():
        assert ends[name] == {"rdac:C10001" if name.startswith("rdaw") else "rdac:C10006"}, name


def test_sound_graphs_of_other_tools_have_no_violation(turtle, engine):
    graph = turtle("""
        <> a owl:Ontology .
        :Topic rdfs:subClassOf skos:Concept . :Novel rdfs:subClassOf lrmer:E2 .
        :a a :Topic, foaf:Person, lrmer:E1, lrmer:E6, lrmer:E7 ;
            skosxl:prefLabel [ a skosxl:Label ; skosxl:literalForm "A"@en ] ;
            skos:broader <http://id.example.com/1>, [ a skos:Concept ; skos:prefLabel "B"@en ] ;
            skos:inScheme <http://id.example.com/> ; skos:related :untyped ;
            dcterms:created "spring 1990"^^xsd:date .
        :c a skos:Concept ; skos:prefLabel "Colour"@en-GB, "Color"@en-US, "Farbe"@de--ltr ;
            skos:broader :a ; skos:broaderTransitive :a, :c, <http://id.example.com/1> .
        :list a skos:Collection ; skos:prefLabel "List" ; skos:member :a ; skos:inScheme :s .
        :w a :Novel ; lrmer:R5 :a, :agent, [] ; lrmer:R12 :c, :list ; lrmer:R21 :x .
        :agent a lrmer:E6 ; lrmer:R30 [ a lrmer:E8 ] .
        :x a lrmer:E1 ; lrmer:R21 :w ; lrmer:R2 [ lrmer:E3A6 <http://id.example.com/fre> ] .
        :w lrmer:R19 :x {| rdfs:comment "an RDF 1.2 annotation" |} .
    """)
    outcome = validate(graph, engine=engine)
    assert [finding for finding in outcome.findings if finding.severity != "warning"] == []
    assert outcome.conforms
