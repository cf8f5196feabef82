"""Where engines differ, the native one follows SHACL, XPath and XML Schema."""

import pytest

from unimarc2rdf._validate.graph.terms import iri
from unimarc2rdf._validate.shacl import literals
from unimarc2rdf._validate.shacl.patterns import compiled
from unimarc2rdf._validate.validation import validate


@pytest.mark.parametrize(
    ("pattern", "flags", "matching", "other"),
    [
        (r"^\p{Lu}", "", "Été", "été"),
        (r"^\P{L}+$", "", "12 3", "12é"),
        (r"^\p{IsCyrillic}+$", "", "Вода", "Voda"),
        ("^a$", "", "a", "a\n"),
        ("^b$", "m", "a\nb\nc", "ab"),
        ("a.b", "", "a b", "a\rb"),
        ("a.b", "s", "a\nb", "ab"),
        ("^a b[ ]c$", "x", "ab c", "a b c"),
        ("a.b", "q", "a.b", "axb"),
        ("^été$", "i", "ÉTÉ", "ete"),
        ("^ss$", "i", "SS", "ß"),
        (r"^\s$", "", "\t", "\u00a0"),
        (r"^\w+$", "", "é+1", "a_b"),
        (r"^[\w_]+$", "", "a_b", "a-b"),
        (r"^\d$", "", "٣", "x"),
        (r"^\i\c*$", "", "a-1", "1a"),
        ("^[a-z-[aeiou]]+$", "", "xyz", "xay"),
        ("^[^a-z-[0-9]]$", "", "A", "1"),
        ("^[a-z]-[0-9]$", "", "a-1", "a1"),
        ("^[$.&&|]+$", "", "$.&|", "a"),
        (r"^(a|b)\1$", "", "aa", "ab"),
        ("^(?!file:)", "", "http:", "file:"),
    ],
)
def test_patterns_are_those_of_xpath(pattern, flags, matching, other):
    assert compiled(pattern, flags).search(matching)
    assert not compiled(pattern, flags).search(other)


def typed(text, datatype):
    return f'"{text}"^^{iri(f"xsd:{datatype}")}'


@pytest.mark.parametrize(
    ("datatype", "valid", "faulty"),
    [
        ("date", "-0044-03-15 2000-02-29 0000-02-29 12020-01-01Z", "1900-02-29 44-03-15 20200101"),
        ("gYear", "1999 -0044 0000 2020+14:00", "19xx 99 02020 2020+14:01"),
        ("gYearMonth", "1999-12 -0001-01", "1999-13 1999"),
        ("gMonthDay", "--02-29", "--02-30"),
        (
            "dateTime",
            "2020-01-01T24:00:00 2020-01-01T00:00:00.5Z",
            "2020-01-01T24:00:01 2020-01-01",
        ),
        ("integer", "+01 -0 " + "9" * 5000, "1.0 1_000 ١ 1e3"),
        ("unsignedByte", "0 255", "256 -1"),
        ("decimal", "1. .5 -1.50", ". 1e3 NaN"),
        ("double", "1e3 -INF NaN", "inf nan 1e"),
        ("boolean", "true 0", "True yes"),
        ("duration", "P1Y -PT1.5S P1DT2H", "P PT P1YT P1S"),
        ("dayTimeDuration", "P1DT2M", "P1M"),
        ("NCName", "é-1", "a:b 1a"),
        ("base64Binary", "YQ== YWJj", "YQ Y"),
    ],
    ids=lambda value: value[:20],
)
def test_literals_are_well_formed_as_xml_schema_says(datatype, valid, faulty):
    texts = valid.split() + faulty.split()
    assert [
        text for text in texts if literals.is_well_formed(typed(text, datatype))
    ] == valid.split()


@pytest.mark.parametrize(
    ("left", "right", "order"),
    [
        (("-0044-03-15", "date"), ("0014-08-19", "date"), -1),
        (("-0044", "gYear"), ("-0100", "gYear"), 1),
        (("1", "integer"), ("1.0", "decimal"), 0),
        (("0.1", "decimal"), ("1e-1", "double"), 0),
        (("9007199254740993", "long"), ("9007199254740992", "integer"), 1),
        (("NaN", "double"), ("1", "integer"), None),
        (("1", "string"), ("1", "integer"), None),
        (("Z", "string"), ("a", "string"), -1),
        (("2020-01-01", "date"), ("2020", "gYear"), None),
        (("2020-01-01T01:30:00+01:30", "dateTime"), ("2020-01-01T00:00:00Z", "dateTime"), 0),
        (("2020-01-01T13:00:00", "dateTime"), ("2020-01-01T00:00:00Z", "dateTime"), None),
        (("2020-01-01T15:00:00", "dateTime"), ("2020-01-01T00:00:00Z", "dateTime"), 1),
        (("P1M", "duration"), ("P30D", "duration"), None),
        (("P1M", "duration"), ("P27D", "duration"), 1),
    ],
)
def test_values_are_ordered_as_xml_schema_says(left, right, order):
    assert literals.compare(typed(*left), typed(*right)) == order


def test_the_size_of_a_graph_does_not_decide_the_verdict(turtle):
    shapes = turtle(r"""
        :capital sh:targetObjectsOf :name ; sh:pattern "^\\p{Lu}" .
        :one-line sh:targetObjectsOf :code ; sh:pattern "^[a-z]+$" .
        :day sh:targetObjectsOf :died ; sh:datatype xsd:date .
        :year sh:targetObjectsOf :born ; sh:datatype xsd:gYear .
        :Person a owl:Class, sh:NodeShape ; sh:nodeKind sh:Literal .
    """)
    sample = r""":caesar a :Person ; :name "Émile" ; :code "abc\n" ;
        :died "-0044-03-15"^^xsd:date ; :born "19xx"^^xsd:gYear . """
    for text in (sample, sample + "".join(f":a :b {n} . " for n in range(3000))):
        outcome = validate(turtle(text), shapes=shapes)
        assert [f.code for f in outcome.findings] == ["one-line", "year", "shapes-term-ignored"]
        assert outcome.engine == "native"


def test_recursive_shapes_fail_only_for_a_reason(turtle):
    shapes = turtle("""
        :Person sh:targetSubjectsOf :knows ; sh:class :Named ;
            sh:property [ sh:path :knows ; sh:node :Friend ] .
        :Friend sh:node :Person .
        :onward sh:targetNode :a ; sh:path :knows ; sh:nodeKind sh:BlankNode ; sh:property :onward .
    """)
    people = "".join(f':{n} a :Named ; dcterms:identifier "{n}" . ' for n in "abcde")
    graph = turtle(
        people + ":a :knows :b . :b :knows :a . :c :knows :d . :d :knows :e . :e :knows :x ."
    )
    found = [(f.code, f.record) for f in validate(graph, shapes=shapes).findings]
    assert found == [*(("Person", n) for n in "cde"), ("onward", "a"), ("onward", "b")]


def test_the_inverse_of_a_sequence_runs_backwards(turtle):
    shapes = turtle("""
        :S sh:targetNode :c ; sh:path [ sh:inversePath ( :p [ sh:oneOrMorePath :q ] ) ] ;
            sh:hasValue :a ; sh:maxCount 1 .""")
    graph = turtle(":a :p :b . :b :q :m . :m :q :c . :x :q :y . :y :p :c .")
    assert validate(graph, shapes=shapes).conforms
