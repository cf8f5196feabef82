"""A link gets a specific property only if its phrase is understood. Cases are model-labelled."""

import csv

import pytest
from rdflib.namespace import RDF, SKOS

import unimarc2rdf
from converting import Cases, converted, records
from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._mapping.wording import phrase_key

# The heading's tag, the field, the properties from the heading to the target, and the findings.
LINKS = Cases(
    lambda n, tag, field, *_: [f"001 H{n} / {tag} ##$aH{n} / {field.replace('$a', f'$3T{n}$a')}"],
    [
        ("231", "501 #1$0Ошибочно приписывается$aИванов$bИ.", "R1", "link-in-doubt"),
        ("231", "501 #1$0Tévesen neki tulajdonított$aKis", "R1", "unknown-phrase"),
        ("231", "501 #1$aHomère$cauteur prétendu", "R1", "link-in-doubt"),
        ("231", "501 #1$aΌμηρος$cφερόμενος συγγραφέας$4070", "R1", "link-in-doubt"),
        ("231", "501 #1$aAnonimo", "R1", "link-in-doubt"),
        ("231", "501 #1$aIncerti$bMarco$f1430?-1476?", "R5", ""),
        ("231", "500 #1$5xxxxa$0Attribuito a$aRossi$4070", "R1", "link-in-doubt"),
        ("231", "500 #1$0Auteur (?)$aRoux", "R1", "link-in-doubt"),
        ("231", "501 #1$0Membre de$aRoux", "R1", "unknown-phrase"),
        ("231", "501 #1$0См. также$aИванов", "R5", ""),
        ("231", "501 #1$01920-1925$aRoux", "R5", ""),
        ("231", "501 #1$0Szerző$aKis$4070", "R5 aut", ""),
        ("231", "500 #1$0Автор$aИванов", "R5", ""),
        ("200", "531 ##$5z$pАвтор$2x$aНос", "R5i", ""),
        ("232", "502 #1$0Lektorálta$aKis", "R1", "unknown-phrase"),
        ("231", "515 ##$0Helyszín$aBuda", "R33", ""),
        ("231", "531 ##$5xxe$pHa come parte$2local$aBeta", "R18", ""),
        ("231", "531 ##$5xxe$pRésze ennek$2local$aBeta", "R1", "unknown-phrase"),
        ("231", "531 ##$5xxe$pSuite de$2local$aBeta", "R1", "phrase-contradicts-code"),
        ("231", "531 ##$5xxa$pFeldolgozása$2local$aBeta", "R22", ""),
        ("231", "531 ##$5xxa$pNon è un adattamento di$2local$aBeta", "R1", "link-in-doubt"),
        ("231", "531 ##$5z$pΔιασκευή του$2x$aΒήτα", "R22", ""),
        ("231", "531 ##$5z$pЕкранізовано як$2x$aБета", "R22i", ""),
        ("232", "532 ##$pÉ tradução de$aBeta", "R24", ""),
        ("232", "532 ##$pИмеет перевод$aБета", "R24i", ""),
        ("231", "531 ##$5z$pВходит в цикл$2x$aБета", "R18i", ""),
        ("231", "531 ##$5z$pHa come seguito$2x$aBeta", "R19", ""),
        ("231", "531 ##$5z$pΣυνέχεια του$2x$aΒήτα", "R19i", ""),
        ("231", "531 ##$5z$pSuplemento de$2x$aBeta", "R20", ""),
        ("231", "531 ##$5z$pHas supplement$2x$aBeta", "R20i", ""),
        ("231", "531 ##$5z$pIspirato a$2x$aBeta", "R21i", ""),
        ("231", "531 ##$5z$pΕνέπνευσε$2x$aΒήτα", "R21", ""),
        ("231", "500 #1$aBêta$4http://id.loc.gov/vocabulary/relators/aut", "R5 aut", ""),
        ("231", "501 #1$aBêta$4090", "R1 aud", ""),
        ("231", "501 #1$aBêta$4205$4410", "R1 ctb", ""),
    ],
)


@LINKS.each
def test_a_link_gets_a_specific_property_only_if_its_words_are_understood(number):
    result, heading = LINKS.result, f"H{number}"
    found = result.lrm(heading, f"T{number}"), result.codes_of(heading)
    assert tuple(map(" ".join, found)) == LINKS[number][2:]


def test_the_finding_names_the_phrase():
    finding = next(each for each in LINKS.result.findings if each.code == "unknown-phrase")
    assert (finding.severity, "“Tévesen neki tulajdonított”" in finding.message) == ("info", True)


def test_another_link_settles_the_direction_whatever_the_phrase():
    there, back = "531 ##$5xxe$pRésze$2x$3B$aB", "531 ##$5xxd$3A$aA"
    result = converted(records(f"001 A / 231 ##$aA / {there}", f"001 B / 231 ##$aB / {back}"))
    assert (result.lrm("A", "B"), result.codes) == (["R18"], [])


def meanings(text):
    rows = load_tables().phrases
    return {row.lrm or row.effect for row in rows if row.wording.fits(phrase_key(text))}


def test_no_phrase_means_a_property_and_its_inverse_between_like_things_or_is_taken_for_a_doubt():
    tables = load_tables()
    for key in (key for row in tables.phrases if row.lrm for key in row.wording.exact):
        found = meanings(key)
        terms = [tables.lrm.terms[name] for name in found - {"doubt", "R1"}]
        assert "doubt" not in found, key
        assert not any(t.inverse in found and t.domain == t.range for t in terms), key


def test_the_phrases_that_the_rda_registry_has_too_agree_with_it(shared):
    """R20 is left out: the registry maps it against LRM's label, and reverses one Greek pair."""
    with (shared / "vocab/rda-relationship-labels.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["lrm"] not in ("R1", "R20", "R20i")]
    known = [(row["label"], row["lrm"]) for row in rows if meanings(row["label"])]
    assert len(known) > 90
    assert [(label, lrm) for label, lrm in known if lrm not in meanings(label)] == []


CLASSES = Cases(
    lambda n, heading, _: [f"001 R{n} / {heading}"],
    [
        ("200 #0$aΆλφα$cΕλληνική θεότητα", "E1"),
        ("200 #0$aБета$cміфологічна істота", "E1"),
        ("200 #0$aЗевс$cбог", "E1"),
        ("200 #0$aOrlando$cpersonaggio epico-cavalleresco, personaggio letterario", "E1"),
        ("200 #0$aAdamastor$cfigura mitológica", "E1"),
        ("200 #1$aGamma$cmythologie comparée", "E7"),
        ("200 #1$aДельта$cвымышленное имя", "E7"),
        ("200 #1$aΈψιλον$cθεολόγος", "E7"),
        ("200 #1$aЗета$cбогослов", "E7"),
        ("200 #1$5l$aDurand$bPaul", "E8"),
        ("200 #1$aПрутков$bКозьма$cколлективный псевдоним", "E8"),
        ("200 #1$5e$aSand$bGeorge", "E7"),
    ],
)


@CLASSES.each
def test_a_qualifier_or_code_that_changes_the_class_is_reported(number):
    result, name, is_person = CLASSES.result, f"R{number}", CLASSES[number][1] == "E7"
    assert result.values(result.entity(name), RDF.type) == [f"lrmer:{CLASSES[number][1]}"]
    assert result.codes_of(name) == ([] if is_person else ["class-by-qualifier"])
    assert is_person or not any("Name" in p for p in result.graph.predicates(result.entity(name)))


@pytest.mark.parametrize(
    ("heading", "reason"),
    [
        (
            "200 ##$aZeus$cdivinité grecque",
            "the qualifier “divinité grecque”, class-qualifiers.csv",
        ),
        ("200 #1$5l$aDurand", "$5l, class-qualifiers.csv"),
        ("230 ##$aBible$mlatin", "$m (Language), subfields.csv"),
    ],
)
def test_explain_names_what_changed_a_class(tmp_path, heading, reason):
    (tmp_path / "in.txt").write_text(f"001 A\n{heading}\n", "utf-8")
    assert f"[rdf:type, {reason} row " in unimarc2rdf.explain(tmp_path / "in.txt", "A")


def test_belmarcs_w_is_the_same_concept_in_the_other_language():
    result = converted(records("001 1 / 250 ##$aВода / 550 ##$32$5w$aВада / 801 #0$aBY$bBY-X"))
    assert (result.skos("1", "2"), result.codes) == (["closeMatch"], [])


def test_a_withdrawn_language_code_is_not_that_of_iso_639_3():
    codes = {"far": "fo", "iri": "ga", "gae": "gd", "scc": "sr", "tag": "tl"}
    lines = (f"001 {code} / 250 ##$aEau / 750 ##$8fre{code}$aVatn" for code in codes)
    result = converted(records(*lines))
    labels = {code: result.graph.objects(result.concept(code), SKOS.prefLabel) for code in codes}
    assert {c: next(x.language for x in labels[c] if x.language) for c in codes} == codes
