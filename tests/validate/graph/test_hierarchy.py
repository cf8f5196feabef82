import re

from hypothesis import given, settings
from hypothesis import strategies as st

from unimarc2rdf._validate.graph.hierarchy import Hierarchy
from unimarc2rdf._validate.validation import validate

NODES = range(9)
PAIRS = st.tuples(st.sampled_from(NODES), st.sampled_from(NODES)).filter(lambda p: p[0] != p[1])
# Most random graphs are strongly connected, so half are built acyclic, plus at most one free link.
LINKS = st.lists(PAIRS, max_size=14, unique=True) | st.builds(
    lambda forward, back: list(dict.fromkeys([tuple(sorted(pair)) for pair in forward] + back)),
    st.lists(PAIRS, min_size=8, max_size=22),
    st.lists(PAIRS, max_size=1),
)


def closure(links):
    above = set(links)
    for middle in NODES:
        above |= {(a, c) for a, b in above if b == middle for m, c in above if m == middle}
    return above


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(LINKS)
def test_answers_are_those_of_the_full_closure(links):
    hierarchy, above = Hierarchy(len(NODES), links), closure(links)
    cycles = {frozenset(b for b in NODES if {(a, b), (b, a)} <= above) for a in NODES} - {
        frozenset()
    }
    assert sorted(map(sorted, hierarchy.cycles())) == sorted(map(sorted, cycles))
    for lower in NODES:
        for upper in NODES:
            expected = (lower, upper) in above and (upper, lower) not in above
            assert hierarchy.is_ancestor(upper, lower) == expected
    for child, parent in links:
        in_cycle = (child, child) in above or (parent, parent) in above
        longer_way = (child, parent) in closure(set(links) - {(child, parent)})
        assert hierarchy.is_shortcut(child, parent) == (longer_way and not in_cycle)


def test_a_ring_is_named_from_child_to_parent(turtle):
    text = "".join(
        f":{a} a lrmer:E2 ; lrmer:R18 :{b} . " for a, b in ("cb", "ad", "ba", "dc", "xc")
    )
    [finding] = validate(turtle(text)).findings
    assert re.findall(r"org/(\w)>", finding.message) == ["a", "d", "c", "b"]


def chain(length, link):
    return "".join(
        f':n{n} dcterms:identifier "{n}" ; {link} :n{n + 1} .\n' for n in range(length - 1)
    )


def test_a_chain_5000_deep(turtle):
    text = chain(5000, "skos:broader") + ":n4999 skos:related :n0 . :n1 skos:broader :n4998 ."
    findings = validate(turtle(text)).findings
    assert [(f.code, f.record) for f in findings if f.code != "skos-concept-not-stated"] == [
        ("skos-related-to-ancestor", "0"),
        ("skos-redundant-broader", "1"),
    ]


def test_a_long_cycle_is_named_once_and_the_report_has_all_its_members(turtle, tmp_path):
    text = chain(5000, "a lrmer:E2 ; lrmer:R19") + ":n4999 a lrmer:E2 . :n0 lrmer:R19i :n4999 ."
    [finding] = validate(turtle(text), output=tmp_path / "r.nt").findings
    assert (finding.code, finding.record, finding.field) == ("lrm-sequence-cycle", "0", "lrmer:R19")
    assert "record 199) and 4,800 more" in finding.message
    assert (tmp_path / "r.nt").read_text(encoding="utf-8").count("/terms/relation>") == 5000
