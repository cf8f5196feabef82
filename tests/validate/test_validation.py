"""Test what a user gets from validation: the messages, the output files and the exit code."""

import csv
import gzip

import pytest
import rdflib
from rdflib.namespace import RDF, SH

from unimarc2rdf._rdf.syntaxes import SYNTAXES
from unimarc2rdf._system.errors import InputError, OptionError
from unimarc2rdf._validate.validation import validate

RECORDS = """
    :W1 a skos:Concept ; skos:prefLabel "Nosferatu"@fr ; dcterms:identifier "W1" ; foaf:focus :w .
    :P1 a skos:Concept ; skos:prefLabel "Stoker"@fr ; dcterms:identifier "P1" ; foaf:focus :p .
    :w a lrmer:E2 ; rdfs:label "Nosferatu"@fr . :p a lrmer:E7 ; rdfs:label "Stoker"@fr .
"""
WRONG_CLASS = ":w lrmer:R22 :p ."
ONE_WAY = ":W1 skos:related :P1 ."
NOSFERATU = "“Nosferatu” (Work, record W1)"


@pytest.mark.parametrize(
    ("damage", "field", "opening"),
    [
        (WRONG_CLASS, "lrmer:R22", f"{NOSFERATU} lrmer:R22 “Stoker” (Person, record P1): “is a t"),
        (":w lrmer:E3A7 'D minor' .", "lrmer:E3A7", f"{NOSFERATU} lrmer:E3A7 “D minor”: "),
        (
            ":w rdfs:seeAlso :p ; dcterms:replaces 'W0' .",
            "dcterms:replaces",
            f"{NOSFERATU} dcterms:r",
        ),
        (
            ":s a skos:ConceptScheme ; rdfs:label 's' . :W1 skos:inScheme :s . :W2 a skos:Concept ;"
            "skos:inScheme :s ; skos:prefLabel 'Nosferatu'@fr ; dcterms:identifier 'W2' .",
            "skos:prefLabel",
            "skos:prefLabel “Nosferatu”@fr is shared by “Nosferatu” (record W1), "
            "“Nosferatu” (record W2)",
        ),
        (":w lrmer:R99 :p .", "lrmer:R99", f"lrmer:R99, used by {NOSFERATU}: "),
        (":w lrmer:R5 :out .", "", f"<http://example.org/out>, used by {NOSFERATU}: "),
        (":w lrmer:R13 [ a lrmer:E9 ] .", "lrmer:E9A2", "“Nosferatu” (Nomen, record W1), lrmer"),
        (
            ":W1 skos:prefLabel 'Orlok'@fr .",
            "skos:prefLabel",
            "“Nosferatu” (record W1) skos:prefLabel “Nosferatu”@fr, “Orlok”@fr: ",
        ),
        (
            "[] rdf:subject :w ; rdf:predicate lrmer:R1 ; rdfs:label 'Suite de' .",
            "rdf:object",
            "A statement node of “Nosferatu” (record W1), rdf:object: ",
        ),
        (
            ":w lrmer:R18 :x ; lrmer:R18i :x . :x a lrmer:E2 ; rdfs:label 'Act 1' .",
            "lrmer:R18",
            f"lrmer:R18 joins {NOSFERATU}, “Act 1” (Work, <http://example.org/x>): ",
        ),
    ],
)
def test_a_finding_names_heading_and_record(damage, field, opening, turtle):
    graph = turtle(RECORDS + damage)
    [finding] = validate(graph).findings
    assert (finding.file, finding.record, finding.field) == (str(graph), "W1", field)
    assert finding.message.startswith(opening)


def test_several_files_are_one_graph_but_keep_their_blank_nodes(turtle):
    first = turtle(RECORDS + "_:b a lrmer:E2 .")
    second = turtle(f":w a lrmer:E2 . _:b a lrmer:E3 . :g {{ {WRONG_CLASS} }}", "links.trig")
    outcome = validate([first, second])
    assert [(f.code, f.record) for f in outcome.findings] == [("lrm-range", "W1")]
    assert next(iter(outcome.findings)).file == str(second)
    assert (outcome.triples, outcome.checked) == (15, 6)


@pytest.mark.parametrize("kind", [rdflib.Graph, rdflib.Dataset])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_an_rdflib_graph(kind, turtle):
    graph = kind()
    graph.parse(turtle(RECORDS + ":w lrmer:R22 [ a lrmer:E3 ] ."))
    findings = validate(graph).findings
    assert [(f.code, f.file, f.record) for f in findings] == [("lrm-range", "", "W1")]
    graph.add((rdflib.URIRef("no scheme"), RDF.type, RDF.Statement))
    assert "<no scheme>" in next(
        f.message for f in validate(graph).findings if f.code == "flawed-term"
    )
    graph.add((rdflib.Literal("text"), RDF.type, RDF.Statement))
    with pytest.raises(InputError, match="invalid triple, 'text'"):
        validate(graph)


@pytest.mark.parametrize("text", ["", ":a a foaf:Person ; foaf:name 'Ada' ; rdfs:label 'Ada' ."])
def test_a_graph_with_nothing_to_check_does_not_pass(text, turtle, engine, tmp_path):
    outcome = validate(turtle(text), engine=engine, output=tmp_path / "r.ttl")
    assert (outcome.conforms, outcome.checked) == (False, 0)
    assert [finding.code for finding in outcome.findings] == ["nothing-checked"]
    assert (None, SH.conforms, rdflib.Literal(False)) in rdflib.Graph().parse(tmp_path / "r.ttl")


def test_text_is_one_term_with_or_without_its_datatype(turtle, engine):
    graph = turtle(RECORDS + ':W1 skos:altLabel "Orlok"^^xsd:string ; skos:hiddenLabel "Orlok" .')
    assert [f.code for f in validate(graph, engine=engine).findings] == ["skos-label-in-two-roles"]


def test_relative_iris_get_one_warning(turtle):
    outcome = validate(turtle("<w> a lrmer:E2 . <x> a lrmer:E2 ."))
    assert outcome.conforms
    assert [finding.code for finding in outcome.findings] == ["relative-iri"]


def test_a_very_long_literal(turtle):
    graph = turtle(f'{RECORDS} :W1 skos:note "{"猫" * 2_000_000}" .')
    assert validate(graph).triples == 13


@pytest.mark.parametrize("extension", [*(syntax.extensions[0] for syntax in SYNTAXES), "nt.gz"])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_report_is_standard_shacl(extension, turtle, tmp_path):
    path = tmp_path / f"report.{extension}"
    validate(turtle(RECORDS + WRONG_CLASS + ONE_WAY), output=path)
    data = gzip.decompress(path.read_bytes()) if extension == "nt.gz" else path.read_bytes()
    form = rdflib.util.guess_format(path.name.removesuffix(".gz"))
    report = rdflib.Dataset(default_union=True)
    report.parse(data=data, format=form)
    assert report.query(
        """PREFIX : <http://example.org/> PREFIX l: <http://iflastandards.info/ns/lrm/lrmer/> ASK {
        [] a sh:ValidationReport ; sh:conforms false ; sh:result
            [ a sh:ValidationResult ; sh:resultSeverity sh:Violation ; sh:focusNode :w ;
              sh:resultPath l:R22 ; sh:value :p ; sh:sourceShape [] ; sh:resultMessage [] ;
              sh:sourceConstraintComponent sh:NodeConstraintComponent ],
            [ sh:resultSeverity sh:Warning ; sh:focusNode :P1 ; sh:value :W1 ;
              sh:resultPath/sh:alternativePath/rdf:first skos:related ] }"""
    )
    assert len(list(report.objects(None, SH.result))) == 2


def test_options_are_checked_before_any_work(turtle, tmp_path):
    graph = turtle("not Turtle")
    for graphs, options, message in [
        ([], {}, "at least one graph"),
        (["-", "-"], {}, "only once"),
        (graph, {"engine": "jena"}, "unknown engine 'jena'"),
        (graph, {"output": graph}, "also an input"),
        (graph, {"findings": tmp_path / "findings.txt"}, ".csv or .jsonl"),
    ]:
        with pytest.raises(OptionError, match=message):
            validate(graphs, **options)


def test_the_command_shows_a_few_examples_and_writes_them_all(cli, turtle, tmp_path):
    works = "".join(
        f':w{n} a lrmer:E2 ; rdfs:label "=\\u001B[2J" ; lrmer:R22 :p . ' for n in range(5)
    )
    table = tmp_path / "findings.csv"
    graph = turtle(RECORDS + works + ONE_WAY)
    done = cli("validate", graph, "--findings", table)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("lrm-range: 5 violations\n")
    assert done.stderr.count("“=<U+001B>[2J”") == 3
    assert done.stderr.count("Check the field's tag") == 1
    assert "and 2 more" in done.stderr
    assert "does not conform: 5 violations, 1 warning" in done.stderr
    with table.open(encoding="utf-8-sig") as file:
        codes = [row["code"] for row in csv.DictReader(file)]
    assert codes == ["lrm-range"] * 5 + ["skos-missing-reciprocal"]


@pytest.mark.parametrize(
    ("text", "options", "status", "said"),
    [
        (RECORDS + ONE_WAY, [], 0, "The graph conforms: 0 violations, 1 warning"),
        (RECORDS + ONE_WAY, ["--strict"], 1, "skos-missing-reciprocal: 1 warning"),
        (":a :b :c .", [], 1, "Nothing was checked"),
        (RECORDS + ":a :b .", [], 2, "standard input, line 5: not valid"),
    ],
    ids=["warning", "strict", "nothing", "syntax"],
)
def test_exit_codes(text, options, status, said, cli, turtle):
    content = turtle(text).read_text(encoding="utf-8")
    done = cli("validate", "-", *options, input=content)
    assert done.returncode == status
    assert said in done.stderr


def test_an_allowed_code_gives_warnings(cli, turtle):
    graph = turtle(RECORDS + WRONG_CLASS)
    outcome = validate(graph, allow="lrm-range")
    assert outcome.conforms
    assert [(f.severity, f.code) for f in outcome.findings] == [("warning", "lrm-range")]
    assert not validate(graph, allow=["lrm-domain"]).conforms
    assert cli("validate", graph, "--allow", "lrm-range", "--allow", "lrm-domain").returncode == 0


def test_a_code_to_allow_must_be_ours_or_that_of_a_shape(turtle):
    with pytest.raises(OptionError, match=r"cannot allow 'lrm-rang'.*did you mean lrm-range"):
        validate(turtle("not Turtle"), allow="lrm-rang")
    shapes = turtle(":blank sh:targetClass skos:Concept ; sh:nodeKind sh:BlankNode .")
    assert validate(turtle(RECORDS), shapes=shapes, allow="blank").conforms
