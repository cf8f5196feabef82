"""Findings that ordinary records seldom cause."""

from pymarc import Field, Record, Subfield
from rdflib import SKOS, URIRef

from converting import BASE, Converted, converted, records


def test_an_unknown_relator_code_makes_nobody_a_creator():
    result = converted(
        records("001 W / 231 ##$aAurore / 501 #1$3P$aAlpha$4999", "001 P / 200 #1$aAlpha")
    )
    (finding,) = result.findings
    assert (finding.code, finding.record) == ("unknown-relator", "W") and "999" in finding.message
    assert result.lrm("W", "P") == ["R1"]


def test_a_person_is_no_narrower_term_of_a_body():
    result = converted(
        records("001 P / 200 #1$aAlpha / 510 02$5g$3B$aBêta", "001 B / 210 02$aBêta")
    )
    assert result.codes_of("P") == ["not-a-hierarchy"]
    assert result.skos("P", "B") == ["related"]


def test_a_link_whose_identifier_is_a_placeholder_is_matched_by_its_heading():
    result = converted(
        records("001 A / 250 ##$aEau / 550 ##$3<record id>$aFeu", "001 B / 250 ##$aFeu")
    )
    assert result.codes == ["placeholder-identifier"]
    assert result.skos("A", "B") == ["related"]


def test_a_base_that_ends_in_a_letter_gets_a_slash():
    result = converted("001 A\n250 ##$aEau", base="https://example.org/terms")
    assert result.codes == ["base-completed"]
    assert result.graph.value(URIRef("https://example.org/terms/A"), SKOS.prefLabel)


def test_a_record_that_pymarc_could_not_read_is_counted_as_skipped():
    record = Record(leader="00000nx  j2200000   450 ")
    record.add_field(Field("001", data="T"), Field("250", subfields=[Subfield("a", "Eau")]))
    result = Converted([record, None])
    (finding,) = result.findings
    assert (finding.code, finding.severity, finding.position) == ("no-record-object", "error", 2)
    assert (result.conversion.records, result.conversion.skipped) == (1, 1)
    assert result.graph.value(URIRef(BASE + "T"), SKOS.prefLabel)
