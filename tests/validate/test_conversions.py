"""Valid records convert to a graph that conforms, and a finding names faulty records by 001."""

import pytest

from unimarc2rdf._validate.validation import validate


@pytest.fixture
def findings_of(cli, tmp_path):
    def run(*arguments):
        graph = tmp_path / "graph.nt"
        done = cli("convert", *arguments, "--base", "https://example.org/auth/", "-o", graph)
        assert done.returncode == 0, done.stderr
        return list(validate(graph).findings)

    return run


def test_the_examples_of_the_manual_conform(shared, findings_of):
    assert findings_of(shared / "examples" / "manual.txt") == []


def test_real_records_have_no_violation(shared, findings_of):
    data = shared / "data"
    inputs = [*data.glob("bnf-lrm/*.xml"), *data.glob("idref/*.xml"), *data.glob("*.xml")]
    inputs += data.glob("*.mrc")  # The Greek headings have no links, and a test of their own.
    findings = findings_of(*inputs, "--nomens", "--rda")
    assert [finding for finding in findings if finding.severity == "violation"] == []


def test_a_cycle_in_the_records_names_them(findings_of, tmp_path):
    records = tmp_path / "records.txt"
    records.write_text(
        "001 T1\n250 ##$aCats\n550 ##$5g$3T2$aFelines\n\n"
        "001 T2\n250 ##$aFelines\n550 ##$5g$3T3$aMammals\n\n"
        "001 T3\n250 ##$aMammals\n550 ##$5g$3T1$aCats\n"
    )
    [finding] = findings_of(records)
    assert finding.code == "skos-broader-cycle"
    assert "“Cats” (record T1), “Felines” (record T2), “Mammals” (record T3)" in finding.message
