"""Test every constraint with a graph that passes and one that fails with exactly its code.

An engine is slow to start, so all the cases are validated as unconnected parts of one graph. In
case 7, `:a` is renamed `:case7-a`, so the nodes of a result show which case it belongs to.
"""

import csv
import re
from collections import defaultdict

import pyshacl
import pytest
import rdflib
from rdflib.namespace import DCTERMS, SH

from docs.lrm_shapes import lrm_shapes, rda_properties
from unimarc2rdf._rdf.namespaces import PREFIXES
from unimarc2rdf._system.shipped import SHAPES
from unimarc2rdf._validate.finding_codes import graph_codes
from unimarc2rdf._validate.lrm_terms import IRREFLEXIVE, ORDERING, shipped_lrm
from unimarc2rdf._validate.validation import validate

A, B, C, D = (f':{name} a skos:Concept ; skos:prefLabel "{name}"@en . ' for name in "abcd")
S = ':s a skos:ConceptScheme ; skos:prefLabel "s" . '
WORKS = ":w a lrmer:E2 . :x a lrmer:E2 . :y a lrmer:E2 . "
STATEMENT = ":t a rdf:Statement ; rdf:subject :w ; rdf:predicate lrmer:R1 ; rdf:object :x . "
LINKED = WORKS + ":w lrmer:R1 :x . " + STATEMENT
NOMEN = ':n a lrmer:E9 ; lrmer:E9A2 "N" ; lrmer:R13i :w . :w lrmer:R13 :n . '
PERSON, PLACE = ":p a lrmer:E7 . ", ":l a lrmer:E10 . "
HERE = PLACE + ":l schema:latitude -90.0 ; schema:longitude 2.3488 . "
BODIES = ":g a lrmer:E8 . :h a lrmer:E8 . "
EDTF = "^^<http://id.loc.gov/datatypes/edtf/EDTF>"
ISO639 = "http://id.loc.gov/vocabulary/iso639-2/"
AUTHOR = "<http://id.loc.gov/vocabulary/relators/aut>"
XL = ':a skosxl:prefLabel :m . :m skosxl:literalForm "chat"@fr . '
TOP = ":a skos:topConceptOf :s . :s skos:hasTopConcept :a . "


def under(child, parent):
    return f":{child} skos:broader :{parent} . :{parent} skos:narrower :{child} . "


def related(one, other):
    return f":{one} skos:related :{other} . :{other} skos:related :{one} . "


def without(part):
    return re.sub(f"; rdf:{part} \\S+ ", "", STATEMENT)


# Each case has a finding code, a valid graph, and the triples that break it when they are added.
CASES = [
    ("year-malformed", PERSON + ":p year:death 1912 .", ":p year:birth '1847' ."),
    ("relationship-of-wrong-class", PERSON + BODIES + ":p schema:spouse :q .",
        ":p schema:sibling :g ."),
    ("relationship-of-wrong-class", PERSON + BODIES + WORKS + ":g schema:founder :p .",
        ":g schema:founder :w ."),
    ("relationship-of-wrong-class", PERSON + BODIES + WORKS + ":p org:headOf :g .",
        ":p org:headOf :w ."),
    ("parent-and-child", ":p schema:parent :q ; schema:children :r .", ":p schema:children :q ."),
    ("skos-several-preferred-labels", A + ':a skos:prefLabel "b"@fr .',
        ':a skos:prefLabel "c"@EN .'),
    ("skos-several-preferred-labels", A + ':a skos:prefLabel "b" .', ':a skos:prefLabel "c" .'),
    ("skos-label-in-two-roles", A + ':a skos:altLabel "a"@fr .', ':a skos:altLabel "a"@en .'),
    ("skos-label-in-two-roles", A + ':a skos:hiddenLabel "A"@en .', ':a skos:hiddenLabel "a"@en .'),
    ("skos-label-in-two-roles", A + ':a skos:hiddenLabel "b" .', ':a skos:altLabel "b" .'),
    ("skos-empty-label", A, ':a skos:prefLabel ""@fr .'),
    ("skos-empty-label", A + ':a skos:altLabel "猫" .', ':a skos:altLabel " \\t\\n\\u00A0" .'),
    ("skos-empty-label", A + ':a skos:hiddenLabel "x" .', ":a skos:hiddenLabel :b ."),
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
    *(
        ("skos-untidy-label", A + ':a skos:altLabel "a b\\u00A0:", "é" .',
            f':a skos:altLabel "{text}" .')
        for text in (" b", "b\\u00A0", "b\\n", "b\\tc", "b\\u0098c")
    ),
    ("skos-related-to-itself", A, ":a skos:closeMatch :a ."),
    ("skos-member-of-itself", ":k skos:member :l .", ":k skos:member :k ."),
    ("skos-match-within-scheme", A + B + S + ":a skos:inScheme :s ; skos:exactMatch :b .",
        ":b skos:inScheme :s ."),
    ("link-to-deprecated", A + S + TOP, ":a owl:deprecated true ."),
    ("lrm-range", WORKS + ":w lrmer:E2A1 'film', :x .", ":w lrmer:R22 'Dracula' ."),
    ("lrm-range", WORKS + ":Film rdfs:subClassOf lrmer:E3 . :f a :Film .", ":w lrmer:R22 :f ."),
    ("lrm-class-not-stated", WORKS + ":w lrmer:R12 :outside .", ":w lrmer:R22 :outside ."),
    ("lrm-class-not-stated", ":g a lrmer:E6 . :h a lrmer:E8 . :g lrmer:R30 :h .",
        ":h lrmer:R31 :g ."),
    ("skos-empty-label", A + ':a skos:altLabel "12" .', ":a skos:altLabel 12 ."),
    ("skos-empty-label", A + XL, ":n skosxl:literalForm 12 ."),
    ("skos-several-literal-forms", ':m skosxl:literalForm "x"@en .', ':m skosxl:literalForm "x" .'),
    ("skos-several-preferred-labels", A + XL, ':a skos:prefLabel "b"@fr .'),
    ("skos-label-in-two-roles", ":a skosxl:prefLabel :m .", ":a skosxl:altLabel :m ."),
    ("skos-label-in-two-roles", ":a skosxl:hiddenLabel :m .", ":a skosxl:altLabel :m ."),
    ("skos-disjoint-classes", A + B + XL, ":a skosxl:altLabel :b ."),
    ("skos-disjoint-classes", A + B + ":k skos:member :a .", ":a skos:member :b ."),
    ("skos-disjoint-classes", A + S, ":s skos:memberList ( :a ) ."),
    ("skos-not-a-member", A + S + ":k skos:member :a, :outside .", ":k skos:member :s ."),
    ("skos-not-a-member", A + XL + ":k skos:member :a .", ":k skos:member :m ."),
    ("skos-not-a-concept", A + XL, ":a skos:broader :m ."),
    ("skos-not-a-concept", A + B + ":b skosxl:altLabel :n .", ":a skos:exactMatch :n ."),
    ("skos-not-a-member", A + ":k skos:memberList ( :a ) .", ":j skos:memberList ( :a 'b' ) ."),
    ("skos-not-a-concept", A + ":a skos:closeMatch :o ; foaf:focus :o .",
        ":a skos:exactMatch 'O' ."),
    ("skos-not-a-concept", A + S, ":a skos:closeMatch :s ."),
    ("skos-not-a-concept", A + ":k skos:member :a .", ":k skos:broadMatch :a ."),
    ("skos-conflicting-matches", A + B + ":a skos:exactMatch :b .", ":b skos:broadMatch :a ."),
    ("skos-notation-not-a-code", A + ":a skos:notation '94', '944'^^:ddc .",
        ":a skos:notation '9'@fr ."),
    ("document-topic", A + B + ":r foaf:primaryTopic :a .", ":r foaf:primaryTopic :b ."),
    ("document-is-its-topic", A, ":a foaf:primaryTopic :a ."),
    ("link-is-text", A + ":a rdfs:seeAlso :o .", ":a rdfs:seeAlso 'www.example.org' ."),
    ("replaced-by-itself", A + ":a dcterms:replaces :o .", ":a dcterms:isReplacedBy :a ."),
    *(("date-malformed", f"{PERSON} :p {name} {valid} .", f":p {name} {faulty} .")
        for name, valid, faulty in [
            ("schema:birthDate", "'-0044-03-15'^^xsd:date", "'1900-02-29'^^xsd:date"),
            ("schema:deathDate", "'-0044'^^xsd:gYear", "'19xx'^^xsd:gYear"),
            ("dcterms:created", "'-0001-12'^^xsd:gYearMonth", "'1999-13'^^xsd:gYearMonth"),
            ("dcterms:date", "'vers 1850', 'printemps'@fr", "1850"),
            ("dcterms:date", f"'19XX'{EDTF}, '1850?'{EDTF}, '-0044-03-XX~'{EDTF}", f"'19..'{EDTF}"),
            ("dcterms:date", f"'1850/186X'{EDTF}, '../1900'{EDTF}, '1900/'{EDTF}, '1900/..'{EDTF}",
                f"'1850-1860'{EDTF}"),
            ("dcterms:date", f"'[1667,1670..1672]'{EDTF}, '[..1760-12]'{EDTF}", f"'ca 1850'{EDTF}"),
        ]),
    ("attribute-of-wrong-class", BODIES + ":g schema:foundingDate '1900' .",
        ":g schema:birthDate '1900' ."),
    ("attribute-of-wrong-class", PERSON, ":p schema:dissolutionDate '1900' ."),
    ("attribute-of-wrong-class", WORKS + ":f a lrmer:E1 ; schema:gender 'male' .",
        ":w schema:givenName 'Ada' ."),
    ("attribute-of-wrong-class", HERE + PERSON, ":p schema:latitude 1.0 ; schema:longitude 1.0 ."),
    ("name-not-text", PERSON + ":p schema:familyName 'Ada'@en .", ":p schema:givenName ' ' ."),
    ("language-malformed", PERSON + f":p lrmer:E6A3 <{ISO639}fre>, 'français', :fr .",
        f":p lrmer:E6A3 <{ISO639}fr> ."),
    ("coordinate-malformed", HERE, ":l schema:latitude 90.5 ."),
    ("coordinate-malformed", HERE, ":l schema:longitude 'E0022055' ."),
    ("coordinate-missing", PLACE, ":l schema:latitude 48.85 ."),
    ("rda-wrong-class", WORKS + ":w rdaw:P10142 :x .", ":w rdae:P20141 :x ."),
    ("rda-wrong-class", WORKS + ":p a lrmer:E7 .", ":w rdaw:P10142 :p ."),
]  # fmt: skip
GRAPH_CHECK_CASES = [
    ("link-to-deprecated", A + B + ":a owl:deprecated true .", ":b skos:narrower :a ."),
    ("link-to-deprecated", A + B + ":b owl:deprecated true .", ":a skos:broader :b ."),
    ("deprecated-has-link", A + B + ":a owl:deprecated true .", ":a skos:broader :b ."),
    ("link-to-deprecated", A + B + ":b owl:deprecated true ; dcterms:isReplacedBy :a .",
        ":a skos:related :b ."),
    ("skos-broader-cycle", A + B + C + under("a", "b") + under("b", "c"), under("c", "a")),
    ("skos-related-to-ancestor", A + B + C + under("a", "b") + under("b", "c"), related("a", "c")),
    ("skos-related-to-ancestor", A + B + C + under("a", "c") + under("c", "b"),
        related("a", "b") + ":a skos:broaderTransitive :b ."),
    ("skos-redundant-broader", A + B + C + D + under("a", "b") + under("b", "c") + under("a", "d"),
        under("d", "b")),
    ("lrm-part-cycle", WORKS + ":w lrmer:R18 :x . :y lrmer:R18i :x .", ":y lrmer:R18 :w ."),
    ("lrm-derivation-cycle", WORKS + ":w lrmer:R22 :x . :x lrmer:R22i :w .", ":w lrmer:R22i :x ."),
    ("lrm-sequence-cycle", WORKS + ":w lrmer:R19 :x . :x lrmer:R22 :w .", ":x lrmer:R19 :w ."),
    ("lrm-succession-cycle", BODIES + ":g lrmer:R32 :h .", ":h lrmer:R32 :g ."),
    ("replacement-cycle", ":a dcterms:isReplacedBy :b . :b dcterms:replaces :a .",
        ":a dcterms:replaces :b ."),
    ("skos-related-to-ancestor", A + B + ":a skos:broadMatch :b . :b skos:broadMatch :a .",
        ":a skos:relatedMatch :b ."),
    ("skos-related-to-ancestor", A + B + under("a", "b") + ":o skos:narrowMatch :b .",
        ":o skos:relatedMatch :a ."),
    ("skos-conflicting-matches", A + ":a skos:exactMatch :o . :q skos:exactMatch :o .",
        ":a skos:narrowMatch :q ."),
    ("skos-label-in-two-roles", A + XL + ':a skos:altLabel "chat" .',
        ':a skos:altLabel "chat"@fr .'),
    ("skos-shared-preferred-label",
        A + B + C + S + ':a skos:inScheme :s ; skos:prefLabel "Eau"@fr . '
        ':b skos:prefLabel "Eau"@fr . '
        ':c skos:inScheme :s ; skos:prefLabel "Eau"@fr ; owl:deprecated true .',
        ":b skos:inScheme :s ."),
    ("lrm-unknown-term", WORKS, ":w a lrmer:E12 ."),
    ("lrm-unknown-term", LINKED + ":t dcterms:type lrmer:E2 .", ":t dcterms:type lrmer:Work ."),
    ("lrm-unknown-term", WORKS, ":w lrmer:R1i :x ."),
    ("lrm-unknown-term", WORKS, f":w <{PREFIXES['lrmer'][:-1]}R1> :x ."),
    ("relator-not-an-agent", WORKS + PERSON + f":w {AUTHOR} :p, :outside .", f":w {AUTHOR} :x ."),
    ("relator-not-an-agent", WORKS, f":w {AUTHOR} 'Stoker' ."),
    ("dates-reversed",
        ":p schema:birthDate '-0100'^^xsd:gYear ; schema:deathDate '-0044-03-15'^^xsd:date .",
        ":q schema:birthDate '0100'^^xsd:gYear ; schema:deathDate '0044-03'^^xsd:gYearMonth ."),
    ("dates-reversed", ":g schema:foundingDate '1900-05'^^xsd:gYearMonth ; "
        "schema:dissolutionDate '1900'^^xsd:gYear .",
        ":g schema:dissolutionDate '1899'^^xsd:gYear ."),
    ("skos-only-transitive", A + B + C + under("a", "b") + ":a skos:broaderTransitive :b .",
        ":c skos:narrowerTransitive :b ."),
    ("skos-collection-cycle", ":k skos:member :l .", ":l skos:member :k ."),
    ("skos-collection-cycle", ":k skos:memberList ( :m :l ) .", ":l skos:memberList ( :k ) ."),
    ("skos-shared-notation",
        A + B + S + LINKED + ":a skos:inScheme :s ; skos:notation 'g' . :t skos:notation 'g' . "
        ":b skos:inScheme :s ; skos:notation 'g'^^<urn:other> .", ":b skos:notation 'g' ."),
    ("life-too-long", ":p schema:birthDate '1758'^^xsd:gYear ; year:death 1883 .",
        ":q schema:birthDate '0758'^^xsd:gYear ; year:death 1843 ."),
    ("parent-younger-than-child",
        f":p year:birth 1900 ; schema:parent :q . :q schema:birthDate '1930?'{EDTF} .",
        ":r schema:birthDate '1930-01-02'^^xsd:date ; schema:children :p ."),
    ("older-than-creator", WORKS + PERSON + ":w lrmer:R5 :p . :p year:birth 1847 . "
        f":x lrmer:R5 :p ; dcterms:created '1840/1897'{EDTF} .",
        ":w dcterms:date '1797-05-26T10:00:00Z'^^xsd:dateTime ."),
    ("older-than-source", WORKS + ":w lrmer:R22 :x ; year:date 1922 . :x year:issued 1925, 1897 .",
        ":y lrmer:R22i :w ; dcterms:issued '1931'^^xsd:gYear ."),
    ("pseudonym-born-apart", ":p gndo:pseudonym :q, :r ; year:birth 1914 . :q year:birth 1914 .",
        ":r year:birth 1940 ."),
    ("statement-not-asserted", WORKS + ":x lrmer:R1 :w .", STATEMENT),
]  # fmt: skip


def lrm_cases():
    """Yield a case like those in CASES for each LRM term and each RDA property with a direction."""

    def node(name, kind):
        string = ' ; lrmer:E9A2 "N"' if kind == "E9" else ""
        return f":{name} a lrmer:{kind}{string} . "

    def fitting(kind):
        return {"E1": "E10", "E6": "E7"}.get(kind, kind)

    def wrong(kind):
        return {"E7": "E8", "E8": "E7", "E11": "E8"}.get(kind, "E11")

    for term in shipped_lrm().terms.values():
        name = f"lrmer:{term.name}"
        if term.type == "class" and term.parent:
            yield "lrm-disjoint-classes", node("a", term.name), node("a", wrong(term.name))
        if term.type == "class":
            continue
        target = ":b" if term.range else '"N"'
        ends = node("a", fitting(term.domain)) + node("b", fitting(term.range or "E1"))
        valid = f"{ends} :a {name} {target} ."
        other = node("d", fitting(term.range or "E1"))
        if term.domain != "E1":
            source = node("c", wrong(term.domain))
            yield "lrm-domain", valid, f"{source} {other} :c {name} {target.replace('b', 'd')} ."
        if term.range:
            source, target = node("c", fitting(term.domain)), node("d", wrong(term.range))
            link = f":c {name} " + ("'text' ." if term.range == "E1" else ":d .")
            yield "lrm-range", valid, source + target + link
        if term.name in IRREFLEXIVE or term.inverse in IRREFLEXIVE:
            kind = term.range if term.domain == "E6" else term.domain
            yield "lrm-link-to-itself", valid, f"{node('c', kind)} :c {name} :c ."
    for kind in {term.domain for term in shipped_lrm().terms.values()} - {"", "E1"}:
        attribute = f"lrmer:{kind}A1 'text'" if kind != "E8" else "lrmer:R31 [ a lrmer:E8 ]"
        yield "lrm-class-not-stated", node("a", kind) + f":a {attribute} .", f":b {attribute} ."
    for name, refined in rda_properties().items():
        if refined.name in ORDERING or refined.inverse in ORDERING:
            valid = node("a", refined.domain) + node("b", refined.range) + f":a {name} :b ."
            yield "rda-contradicts-lrm", valid, f":a lrmer:{refined.inverse} :b ."


SHAPE_CASES = CASES + sorted(lrm_cases())
ALL_CASES = SHAPE_CASES + GRAPH_CHECK_CASES
# A result about an LRM term or a literal has no renamed node, so this text identifies its case.
BY_TERM = {"E12": "lrmer:E12", "Work": "lrmer:Work", "R1i": "lrmer:R1i", "lrmerR1": "lrmerR1"}
BY_TERM |= {"O": "'O'", "Animals": '"Animals"', "rameau": '"rameau"'}


def islands(cases, *, broken):
    return "\n".join(
        re.sub(r"(?<![\w/]):(\w+)", rf":case{number}-\1", f"{valid} {damage if broken else ''}")
        for number, (_, valid, damage) in enumerate(cases)
    )


def codes_by_case(report, code_of):
    found = defaultdict(set)
    for result in report.objects(None, SH.result):
        nodes = [str(report.value(result, part)) for part in (SH.focusNode, SH.value)]
        if match := re.search(r"case(\d+)-", " ".join(nodes)):
            number = int(match[1])
        else:
            term = BY_TERM[nodes[0].rpartition("/")[2]]
            number = next(n for n, case in enumerate(ALL_CASES) if term in case[2])
        found[number].add(str(code_of(result)))
    return found


@pytest.fixture(scope="module")
def shapes_graph():
    graph = rdflib.Graph()
    for path in SHAPES.glob("*.ttl"):
        graph.parse(path)
    return graph


def test_every_valid_case_passes(turtle, engine):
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
    of_whole_graphs = {"nothing-checked", "relative-iri", "flawed-term"}
    of_whole_graphs |= {"shapes-term-ignored", "shapes-superclass", "shapes-prefix-undeclared"}
    of_whole_graphs |= {"shape-found-nothing", "skos-unknown-term", "wrong-namespace"}
    of_whole_graphs |= {"unknown-language-tag"}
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
    assert written == lrm_shapes(), "run: python -m docs.lrm_shapes"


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


def test_valid_graphs_of_other_tools_have_no_violation(turtle, engine):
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


def test_every_kind_of_triple_that_the_converter_writes_passes(turtle, engine):
    graph = turtle(f"""
        :s a skos:ConceptScheme ; dcterms:title "Noms"@fr ; skos:prefLabel "Noms"@fr, "Names"@en ;
            dcterms:license <https://creativecommons.org/publicdomain/zero/1.0/> ;
            skos:hasTopConcept :paris .
        :record a foaf:Document ; foaf:primaryTopic :id ; dcterms:source "Suétone"@fr ;
            dcterms:created "1989-06-01"^^xsd:date ; dcterms:modified "2020-01-01"^^xsd:date .
        :id a skos:Concept, lrmer:E7 ; foaf:focus :id ; skos:inScheme :s ;
            skos:prefLabel "César"@fr ;
            schema:birthDate "-0100-07"^^xsd:gYearMonth ; schema:deathDate "-0044-03-15"^^xsd:date ;
            schema:familyName "César" ; schema:givenName "Jules"@fr ; schema:gender schema:Male ;
            lrmer:E6A3 <{ISO639}lat> ; schema:nationality :italy ; rdfs:seeAlso :page ;
            skos:notation "937.05"^^:dewey, "92" ; dcterms:subject :history ; skos:closeMatch :lc ;
            dcterms:replaces :old ; skos:related :outside .
        :old a skos:Concept ; owl:deprecated true ; dcterms:isReplacedBy :id .
        :outside a skos:Concept ; skos:prefLabel "César"@fr ; skos:related :id .
        :paris a skos:Concept ; skos:prefLabel "Paris"@fr ; skos:topConceptOf :s ;
            foaf:focus :city .
        :city a lrmer:E10 ; schema:latitude 48.85 ; schema:longitude 2.35 ;
            dcterms:spatial :france .
        :senate a lrmer:E8 ; schema:foundingDate "-07XX"{EDTF} ; schema:location :italy ;
            schema:dissolutionDate "0603?"{EDTF} .
        :w a lrmer:E2 ; {AUTHOR} :id ; lrmer:R5 :id ; lrmer:E2A1 :memoirs, "mémoires"@fr ;
            dcterms:created "-0058/-0050"{EDTF} ; dcterms:date "vers 50 av. J.-C." ;
            dcterms:language <{ISO639}lat>, "latin"@fr ; lrmer:R2 :e .
        :e a lrmer:E3 ; lrmer:E3A6 <{ISO639}fre>, "Français"@fr ; lrmer:E3A1 :text, "texte" ;
            dcterms:created "1926"^^xsd:gYear .
    """)
    assert list(validate(graph, engine=engine).findings) == []


def forms(**texts):
    return "".join(f":{name} skosxl:literalForm {text} . " for name, text in texts.items())


SAME = forms(m="'x'@en", n="'x'@en")
# The SKOS Reference's inconsistent examples, by their numbers there, with our own names and texts.
NOT_CONSISTENT = {
    12: ":a skos:prefLabel 'x'@en, 'y'@en .",
    13: ":a skos:prefLabel 'x'@en ; skos:altLabel 'x'@en .",
    14: ":a skos:altLabel 'x'@en ; skos:hiddenLabel 'x'@en .",
    15: ":a skos:prefLabel 'x'@en ; skos:hiddenLabel 'x'@en .",
    26: ":a skos:broader :b ; skos:related :b .",
    27: ":a skos:broader :b ; skos:related :c . :b skos:broader :c .",
    28: ":a skos:broaderTransitive :c ; skos:related :c .",
    29: ":a skos:narrower :b ; skos:related :c . :b skos:narrower :c .",
    45: ":a skos:narrower :b . :b a skos:Collection .",
    46: ":a skos:broader :b . :b a skos:Collection .",
    47: ":a skos:related :b . :b a skos:Collection .",
    52: ":a skos:exactMatch :b ; skos:broadMatch :b .",
    53: ":a skos:exactMatch :b ; skos:relatedMatch :b .",
    59: ":a skos:broadMatch :b ; skos:relatedMatch :b .",
    60: ":a skos:narrowMatch :b ; skos:relatedMatch :b .",
    61: ":a skos:broadMatch :b ; skos:relatedMatch :c . :b skos:broadMatch :c .",
    76: forms(m="'x', 'y'"),
    77: forms(m="'x'@en, 'x'@fr"),
    78: forms(m="'x'@en-GB, 'x'@en-US"),
    79: forms(m="'水'@ja-Hani, 'みず'@ja-Hira"),
    84: ":a skosxl:prefLabel :m, :n . " + forms(m="'x'@en", n="'y'@en"),
    85: ":a skosxl:prefLabel :m ; skosxl:altLabel :n . " + SAME,
    86: ":a skosxl:altLabel :m ; skosxl:hiddenLabel :n . " + SAME,
    87: ":a skosxl:prefLabel :m ; skosxl:hiddenLabel :n . " + SAME,
}


def test_what_the_skos_reference_calls_not_consistent_is_a_violation(turtle):
    text = islands([("", graph, "") for graph in NOT_CONSISTENT.values()], broken=False)
    violations = (f for f in validate(turtle(text)).findings if f.severity == "violation")
    found = {int(re.search(r"case(\d+)-", finding.message)[1]) for finding in violations}
    assert [example for n, example in enumerate(NOT_CONSISTENT) if n not in found] == []
