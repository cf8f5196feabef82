"""Roles and further properties, such as director, parent and founder, beside the LRM property."""

from rdflib import URIRef
from rdflib.namespace import OWL, RDF

from converting import LRM, Cases, converted, records

# The heading's tag, the field, the properties to the target and back, and the findings.
LINKS = Cases(
    lambda n, tag, field, *_: [f"001 H{n} / {tag} ##$aH{n} / {field}$3T{n}$aT"],
    [
        ("200", "500 #1$5z$0Voir le nom réel", "R1 realIdentity", "R1 pseudonym", ""),
        ("200", "500 #1$0Figlio di", "R1 parent", "R1 children", ""),
        ("200", "500 #1$5xxxg$0Père de", "R1", "R1", "phrase-contradicts-code"),
        ("200", "500 #1$5xxxg$0Père présumé", "R1", "R1", "link-in-doubt"),
        ("200", "510 02$5xxxz$0Dirige : 1979-....", "R1 headOf", "R1", ""),
        ("200", "510 02$5xxxk$0Fondateur de :", "R30", "R30i founder", ""),
        ("210", "500 #1$5z$0Основатель", "R1 founder", "R1", ""),
        ("210", "510 02$5xxxn", "R1", "R1", ""),
        ("210", "516 ##$5z$0Édite : ", "R1", "R1 pbl", ""),
        ("230", "500 #1$0Réalisé par", "R5 drt", "R5i", ""),
        ("230", "501 #1$0Réalisé par$4005", "R1 act", "R1", ""),
        ("215", "515 ##$5g$xHistoire", "R1", "R1", ""),
    ],
)


@LINKS.each
def test_a_further_property_stands_beside_the_lrm_one(number):
    result, ends = LINKS.result, (f"H{number}", f"T{number}")
    found = result.lrm(*ends), result.lrm(*reversed(ends)), result.codes_of(ends[0])
    assert tuple(map(" ".join, found)) == LINKS[number][2:]


def test_nobody_is_their_parents_parent():
    result = converted(
        records("001 A / 200 #1$aA / 500 #1$5xxxg$3B$aB", "001 B / 200 #1$aB / 500 #1$5xxxg$3A$aA")
    )
    assert (result.lrm("A", "B"), result.codes) == (["R1"], ["contradictory-links"] * 2)


def test_without_inverses_a_property_that_runs_only_from_the_target_stays():
    links = "530 ##$0Réalisateur de$3W$aW / 500 #1$5xxxg$3B$aB"
    result = converted(records(f"001 A / 200 #1$aA / {links}"), inverses=False)
    assert (result.lrm("W", "A"), result.lrm("B", "A")) == (["drt"], [])


def test_an_author_without_a_record_is_one_node_for_all_the_works():
    result = converted(
        records(
            "001 A / 240 ##$aRoux, Paul (1900-1950)$tContes",
            "001 B / 240 ##$aRoux$bPaul$f1900-1950$tFables",
            "001 C / 241 ##$3X$aBlanc, Anne$aRoux, Paul (1900-1950)$tLettres",
            "001 D / 240 ##$aNoir, Luc$tOdes / 500 #1$3N$aNoir$bLuc$4070",
            "001 E / 240 ##$aAnonyme$tChansons",
        ),
        validate=True,
    )
    works = set(result.graph.objects(result.entity("=Roux, Paul (1900-1950)"), LRM.R5i))
    assert works == set(map(result.entity, "ABC"))
    assert result.lrm("C", "X") == ["R5"]
    assert list(result.graph.objects(result.entity("D"), LRM.R5)) == [result.entity("N")]
    assert result.values(result.entity("N"), RDF.type) == ["lrmer:E7"]
    assert (result.lrm("E", "=Anonyme"), result.codes) == (["R1"], ["link-in-doubt"])


def test_a_links_isni_is_that_of_its_own_name():
    one, two, three = "0000000122764261", "0000000121222356", "0000000121032683"
    result = converted(
        records(
            f"001 A / 241 ##$3P$oISNI {one}$aUn$3Q$aDeux$tT / 541 ##$oISNI {three}$aTrois$tU",
            f"001 B / 231 ##$aB / 501 #1$aQuatre$oISNI{two} / 501 #1$aCinq$oIPI 7",
        )
    )
    assert set(result.graph.subject_objects(OWL.sameAs)) == {
        (result.entity(name), URIRef(f"https://isni.org/isni/{isni}"))
        for name, isni in (("P", one), ("=Quatre", two))
    }
    assert (result.conversion.unmapped, result.codes) == ({"501 $o": 1, "541 $o": 1}, [])
