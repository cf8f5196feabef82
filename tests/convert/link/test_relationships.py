"""Each row of relationships.csv and phrases.csv, against what the format and LRM say."""

import csv

import pytest
from rdflib import URIRef

from converting import EXAMPLE, Cases, converted, records

TABLES = EXAMPLE.parents[1] / "mappings"

# What the target is to the heading; the heading's tag; the field; SKOS and LRM, and LRM back.
CASES = """
earlier name of a body or family           210 510 a     related  R32i R32
earlier name                               215 550 a     related  R1   R1
later name of a body or family             220 520 b     related  R32  R32i
later name                                 200 500 b     related  R1   R1
official name                              210 510 c     related  R1   R1
acronym                                    210 510 d     related  R1   R1
pseudonym of this person                   200 500 e     related  R1,pseudonym R1,realIdentity
pseudonym                                  250 550 e     related  R1   R1
person behind this name                    200 500 f     related  R1,realIdentity R1,pseudonym
real name                                  210 510 f     related  R1   R1
form or genre of the work                  231 580 g     broader  E2A1 -
broader term                               250 550 g     broader  R1   R1
narrower term                              280 580 h     narrower R1   R1
place that this one is part of             215 515 g     broader  R33,R34i R33i,R34
place within this one                      215 515 h     narrower R33,R34 R33i,R34i
name in religion                           200 500 i     related  R1   R1
married name                               200 500 j     related  R1   R1
name before marriage                       200 500 k     related  R1   R1
pseudonym that this person shares          200 500 l     related  R1,pseudonym R1,realIdentity
shared pseudonym                           210 510 l     related  R1   R1
secular name                               200 500 m     related  R1   R1
form under other rules                     250 550 n     related  R1   R1
attributed name or conventional title      230 530 o     related  R1   R1
body that the heading groups together      210 510 r     related  R1   R1
body that groups the heading with others   210 510 s     related  R1   R1
unknown relationship                       250 550 u     related  R1   R1
other relationship                         215 530 z     related  R1   R1
reference suppressed                       250 550 x0    related  R1   R1
original work that this one derives from   231 531 xxa   related  R22  R22i
original expression that this one derives from       232 532 xxa   related  R24  R24i
work derived from this one                 231 541 xxc   related  R22i R22
expression derived from this one           242 542 xxc   related  R24i R24
larger work that contains this one         231 531 xxd   related  R18i R18
larger expression that contains this one   232 532 xxd   related  R23i R23
whole or part of this work                 231 531 xxe   related  R18i R18
whole or part of this expression           232 532 xxe   related  R23i R23
work that accompanies this one             231 531 xxf   related  R20i R20
work that this one accompanies             241 531 xxg   related  R20  R20i
later work in the sequence                 231 531 xxh   related  R19  R19i
earlier work in the sequence               231 531 xxi   related  R19i R19
work with something in common              231 531 xxk   related  R1   R1
work that inspired this one                231 531 xxl   related  R21i R21
work inspired by this one                  231 531 xxm   related  R21  R21i
translation or other derived expression    232 532 xxn   related  R24i R24
source of this translation or derived expression     232 532 xxo   related  R24  R24i
expression gathered in this one            232 532 xxp   related  R25i R25
compilation that takes in this expression  232 532 xxq   related  R25  R25i
otherwise related work or expression       231 531 x|r   related  R1   R1
descendant                                 220 520 xxxc  related  R1   R1
progenitor                                 220 520 xxxd  related  R1   R1
spouse of this person                      200 500 xxxe  related  R1,spouse R1,spouse
spouse                                     220 520 xxxe  related  R1   R1
parent of this person                      200 500 xxxg  related  R1,parent R1,children
parent                                     220 520 xxxg  related  R1   R1
child of this person                       200 500 xxxh  related  R1,children R1,parent
child                                      220 520 xxxh  related  R1   R1
sibling of this person                     200 500 xxxj  related  R1,sibling R1,sibling
sibling                                    220 520 xxxj  related  R1   R1
body or family that this person is a member of       200 510 xxxk  related  R30  R30i
body or family that this person is a member of       200 520 x|xlx related  R30  R30i
person who is a member of this body or family        210 500 xxxk  related  R30i R30
person who is a member of this body or family        220 500 xxxl  related  R30i R30
membership whose direction is unknown      210 510 xxxk  related  R1   R1
membership whose direction is unknown      210 510 xxxl  related  R1   R1
body that this person founded              200 510 xxxm  related  R1   R1,founder
person who founded this body               210 500 xxxm  related  R1,founder R1
founded agent                              210 510 xxxm  related  R1   R1
body that this person founded              200 510 xxxn  related  R1   R1,founder
person who founded this body               210 500 xxxn  related  R1,founder R1
founder                                    210 510 xxxn  related  R1   R1
subordinate body                           210 510 xxxp  related  R31  R31i
larger body                                210 510 xxxq  related  R31i R31
owner                                      210 500 xxxs  related  R1   R1
owned agent                                200 510 xxxt  related  R1   R1
other relationship between agents          200 510 xxxz  related  R1   R1
creator of the work                        231 500 x|x|a related  R5   R5i
agent responsible for the work             231 511 -     related  R5   R5i
agent who contributed to the expression    232 502 -     related  R6   R6i
associated place                           231 515 -     related  R33  R33i
related heading                            200 530 -     related  R1   R1
work that this expression realizes         232 231 -     related  R2i  R2
creator named in the heading               241 200 -     related  R5   R5i
form or genre given as a subject field     231 608 -     -        E2A1 -
form or genre of an expression             232 608 -     -        E3A1 -
form or genre of anything else             200 608 -     -        E1A1 -
subject of the work                        241 606 -     -        R12  R12i
record for the same heading in another language or script 250 750 - closeMatch - -
"""
CASES = [line.rsplit(None, 6) for line in CASES.strip().splitlines()]
BACK = {"broader": "narrower", "narrower": "broader"}


def _records(number, heading, tag, control):
    if tag[0] == "2":  # The link is the $3 in the heading.
        return f"001 H{number} / {heading} ##$3T{number}$aT", f"001 T{number} / {tag} ##$aT"
    code = "" if control == "-" else f"$5{control}"
    return (f"001 H{number} / {heading} ##$aH / {tag} ##{code}$3T{number}$aT",)


@pytest.fixture(scope="module")
def result():
    lines = [line for n, case in enumerate(CASES) for line in _records(n, *case[1:4])]
    return converted(records(*lines))


@pytest.mark.parametrize("number", range(len(CASES)), ids=[case[0] for case in CASES])
def test_the_target_is(result, number):
    skos, lrm, lrm_back = ([] if name == "-" else name.split(",") for name in CASES[number][4:])
    heading, target = f"H{number}", f"T{number}"
    assert result.skos(heading, target) == skos
    assert result.skos(target, heading) == [BACK.get(name, name) for name in skos]
    assert result.lrm(heading, target) == lrm
    assert result.lrm(target, heading) == lrm_back


def test_every_row_has_its_case():
    with (TABLES / "relationships.csv").open(encoding="utf-8") as file:
        rows = [
            (row["meaning"], row["code"])
            for row in csv.DictReader(file)
            if not row["only_for_agency"]
        ]
    tested = [(case[0], case[3].strip("x|-")) for case in CASES]
    assert sorted(rows) == sorted(tested)


def test_valid_links_give_no_finding_but_for_the_shared_pseudonym_and_the_disputed_code(result):
    assert result.codes == ["class-by-qualifier", "direction-assumed", "direction-assumed"]


PHRASES = Cases(
    lambda n, heading, field, *_: [f"001 H{n} / {heading} ##$aH / {field}$3T{n}$aT"],
    [
        ("200", "530 ##$5z$0Réalisateur de : ", "R5i", []),
        ("200", "530 ##$5z$0On lui attribue : ", "R1", []),
        ("200", "550 ##$5z$0Réalisateur de : ", "R1", []),
        ("210", "500 ##$5z$0A POUR MEMBRE:", "R30i", []),
        ("231", "541 ##$5xxr$pOeuvre etudiee dans [œuvre]", "R12i", []),
        ("231", "541 ##$5xxr$pEst une adaptation pour la jeunesse de", "R22", []),
        ("231", "541 ##$5xxc$pEst une parodie de", "R1", ["phrase-contradicts-code"]),
        ("232", "541 ##$5xxa", "R1", ["domain-range"]),
        ("231", "531 ##$5xxo", "R1", ["domain-range"]),
        ("232", "501 ##", "R1", ["domain-range"]),
        ("230", "530 ##$5xxa$mAnglais", "R1", ["domain-range"]),
        ("231", "515 ##$xHistoire", "R1", []),
        ("200", "500 ##$5xxe", "R1", ["unknown-code"]),
        ("231", "531 ##$5xxb", "R1", ["unknown-code"]),
        ("231", "531 ##$5хха", "R22", ["look-alike-code"]),
        ("231", "531 ##$5##a", "R22", []),
        ("231", "531 ##$5g", "R1", []),
        ("231", "580 #2$5g", "R1", []),
        ("231", "580 ||$5g|xxx", "E2A1", []),
        ("232", "580 ##$5g", "R1", []),
    ],
)


@PHRASES.each
def test_phrases_and_properties_that_do_not_fit_the_classes(number):
    result, (*_, lrm, codes) = PHRASES.result, PHRASES[number]
    assert (result.lrm(f"H{number}", f"T{number}"), result.codes_of(f"H{number}")) == ([lrm], codes)


def test_rda_is_added_only_where_it_agrees_with_lrm():
    text = records(
        "001 A / 231 ##$aA / 541 ##$5xxh$pA pour suite$3B$tB / 541 ##$5xxc$pEst un remake de$3C$tC"
    )
    result = converted(text, rda=True)
    assert result.lrm("A", "B") == ["P10020", "R19"]
    assert result.lrm("B", "A") == ["P10122", "R19i"]
    assert result.lrm("A", "C") == ["R1"]
    assert converted(text).lrm("A", "B") == ["R19"]


def test_rda_properties_agree_with_the_registry(shared):
    with (shared / "vocab/rda-work-relations.csv").open(encoding="utf-8") as file:
        registry = {row["property"]: row for row in csv.DictReader(file)}
    with (TABLES / "phrases.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["rda"]]
    assert rows
    for row in rows:
        official = registry[row["rda"]]
        assert (official["inverse"], official["status"]) == (row["rda_inverse"], "Published")
        assert official["lrm_superproperty"] in (row["lrm"], "R1")


def test_an_outside_work_takes_an_rda_inverse_too():
    result = converted(records("001 A / 232 ##$aA / 532 ##$pTranslation of$aB"), rda=True)
    translated_as = URIRef("http://rdaregistry.info/Elements/e/P20171")
    assert (result.entity("=B"), translated_as, result.entity("A")) in result.graph
