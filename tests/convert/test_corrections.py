"""The fields that `convert --corrections` proposes."""

import copy
import csv
import random

import pytest
from pymarc import Field, Record, Subfield

import unimarc2rdf
from converting import BASE, Converted, records

WORDS = (
    ["Glacier", "Harbour", "Meadow", "Volcano", "Orchard"],
    ["quarry", "lagoon", "prairie", "canyon", "island", "tundra"],
)
OTHER_FORMS = (
    "https://www.wikidata.org/wiki/",
    "www.wikidata.org/entity/",
    "https://m.wikidata.org/wiki/",
)


def field_of(line):
    parts = line[6:].split("$")[1:]
    subfields = [Subfield(part[0], part[1:].replace("{dollar}", "$")) for part in parts]
    return Field(line[:3], list(line[4:6].replace("#", " ")), subfields)


def proposals(inputs, tmp_path, **options):
    path = tmp_path / "corrections.csv"
    result = Converted(inputs, corrections=path, **options)
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert result.conversion.corrections == len(rows)
    return result, rows


def thesaurus(chance):
    """Return the records of a tree of topics with some related leaves. Each has a predecessor."""
    names = [f"{a} {b} US$" for a in WORDS[0] for b in WORDS[1]]
    found = {}
    for n, name in enumerate(names):
        found[n] = Record(leader="00000nx  j2200000   450 ")
        heading = f"250 ##$a{name.replace('$', '{dollar}')}$xHistory"
        found[n].add_field(Field("001", data=f"T{n}"), field_of(heading))

    def link(source, code, target, uri=""):
        link = field_of(f"550 ##$5{code}$3T{target}{uri}")
        link.subfields += found[target]["250"].subfields
        found[source].add_field(link)

    for n in range(1, len(names)):
        parent = chance.randrange(min(n, 10))
        link(n, "g", parent, f"$Rhttp://www.wikidata.org/entity/Q{parent + 1}")
        link(parent, "h", n)
    for n in range(10, len(names), 2):
        link(n, "z", n + 1)
        link(n + 1, "z", n)
    gone = []
    for n in found:
        gone.append(Record(leader="00000dx  j2200000   450 "))
        successor = field_of(f"835 ##$b{names[n].replace('$', '{dollar}')} -- History")
        gone[-1].add_field(Field("001", data=f"OLD{n}"), field_of(f"250 ##$aFormer {n}"), successor)
    return [*found.values(), *gone]


def damage(record, field, chance):
    def change(code, new):
        changed = (Subfield(code, new(s.value)) if s.code == code else s for s in field.subfields)
        field.subfields = [each for each in changed if each.value]

    way = chance.randrange(6)
    if way == 0:
        change("3", lambda number: "")
    elif way == 1:
        change("a", lambda text: f"Former {field['3'][1:]}")
        change("x", lambda text: "")
        change("3", lambda number: number.replace("T", "OLD"))
    elif way == 2:
        change("a", lambda text: text.replace(" ", "s ", 1))
    elif way == 3 and (field["5"] == "h" or (field["5"] == "z" and int(field["3"][1:]) % 2)):
        record.remove_field(field)
    change("R", lambda uri: uri.replace(uri[:31], chance.choice([uri[:31], *OTHER_FORMS])))


@pytest.mark.parametrize("seed", range(3))
def test_the_corrections_of_a_damaged_thesaurus_restore_its_graph(tmp_path, seed):
    chance = random.Random(seed)
    intact = thesaurus(chance)
    damaged = copy.deepcopy(intact)
    for record in damaged:
        for field in record.get_fields("550"):
            damage(record, field, chance)
    _, rows = proposals(damaged, tmp_path)
    for reason in ("lacks the number", "superseded", "The heading of", "no link back", "standard"):
        assert any(reason in row["why"] for row in rows)
    by_number = {record["001"].data: record for record in damaged}
    for row in rows:
        record = by_number[row["record"]]
        if row["field"]:
            (old,) = (f for f in record.fields if str(f) == str(field_of(row["field"])))
            record.remove_field(old)
        record.add_field(field_of(row["proposed"]))
    mended, further = proposals(damaged, tmp_path)
    assert (set(mended.graph), further) == (set(Converted(intact).graph), [])


def proposed(tmp_path, *lines, **options):
    (tmp_path / "records.txt").write_text(records(*lines), "utf-8")
    return [row["proposed"] for row in proposals(tmp_path / "records.txt", tmp_path, **options)[1]]


def test_nothing_is_proposed_that_rests_on_a_guess(tmp_path):
    assert not proposed(
        tmp_path,
        "001 A / 200 #1$aMartin$bJean$f1900-1980 / 400 #1$aMartinus",
        "001 B / 200 #1$aMartin$bJean",
        "001 C / 250 ##$aVerre",
        "001 D / 250 ##$aVerre",
        "001 E / 215 ##$aMoscou / 415 ##$aМосква",
        "001 F / 250 ##$aGlace de mer",
        "001 G / 231 ##$aBeta",
        "001 H / 231 ##$aAlfa / 500 #1$aMartinus / 500 #1$3A$aMartin$bJean / 550 ##$aVerre"
        " / 515 ##$3E$aМосква / 550 ##$3F$aGlace pilée au citron / 531 ##$5xxa$3G$aBeta"
        "$Rhttps://fr.m.wikipedia.org/wiki/Beta / 500 #1$aX$RISNI 0000 0001 2276 4262",
        "001 I / 231 ##$aGamma / 531 ##$5z$0Szerinte$3G$aBeta",
    )


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("250 ##$aOrganic chemistry", "550 ##$5g$3A$aInorganic chemistry"),
        ("200 #1$aMartin$bJean", "500 #1$3A$aMartin$bJeanne"),
        ("210 12$aWinter Games$f1992", "510 12$3A$aWinter Games$f1994"),
        ("250 ##$aArt", "550 ##$3A$aArt$z1900-1945"),
        ("250 ##$aCats", "550 ##$5d$2lcsh$aCats"),
        ("250 ##$aCats / 550 ##$5h$3999$aOther", "550 ##$5g$3A$aCats"),
        (
            "200 #1$aSmith / 017 7#$aQ1$2wikidata",
            "500 #1$aSmith$Rhttp://www.wikidata.org/entity/Q2",
        ),
        ("240 ##$aHugo, Victor$tOdes", "540 ##$1200#1$aHugo$bVictor$1230##$aOdes"),
    ],
)
def test_nothing_is_proposed_where_the_field_may_mean_something_else(tmp_path, heading, field):
    assert not proposed(tmp_path, f"001 A / {heading}", f"001 B / 250 ##$aOther / {field}")


def test_a_variant_is_replaced_by_the_heading_with_its_indicators(tmp_path):
    known = (
        "001 A / 200 #0$aLeonardo / 400 #1$aVinci$bLeonardo da",
        "001 C / 250 ##$aCars / 450 ##$aAutos",
    )
    work = "001 W / 231 ##$aW / 500 #1$3A$aVinci$bLeonardo da / 606 ##$3C$aAutos"
    assert proposed(tmp_path, *known, work) == ["500 #0$3A$aLeonardo", "606 ##$3C$aCars"]


def test_a_proposed_number_has_the_form_that_the_catalogue_uses(tmp_path):
    first = "001 FRBNF119372994 / 250 ##$aEau / 550 ##$5h$aGlace"
    second = "001 FRBNF119319074 / 250 ##$aGlace / 550 ##$311937299$5g$aEau"
    assert proposed(tmp_path, first, second) == ["550 ##$5h$311931907$aGlace"]
    koha = "001 1 / 250 ##$aEau", "001 2 / 250 ##$aGlace / 550 ##$5g$aEau"
    assert proposed(tmp_path, *koha, profile="koha") == [
        "550 ##$5h$92$aGlace",
        "550 ##$5g$91$aEau",
    ]


def test_a_field_for_any_agent_takes_the_heading_of_its_own_kind(tmp_path):
    person = "001 P / 200 #1$aRoux$bPaul$f1900-1980"
    work = "001 W / 231 ##$aA / 501 #1$3P$aRoux$bPaul$4070 / 511 02$3P$aRoux"
    assert proposed(tmp_path, person, work) == ["501 #1$3P$aRoux$bPaul$f1900-1980$4070"]


def test_no_cell_is_a_formula_and_no_input_is_overwritten(cli, tmp_path):
    dump, sheet = tmp_path / "dump.txt", tmp_path / "corrections.csv"
    dump.write_text(records("001 @1 / 250 ##$a=A1 / 550 ##$5d$a+b", "001 2 / 250 ##$a+b"), "utf-8")
    assert "Proposed 1 correction" in cli("convert", dump, "--corrections", sheet).stderr
    assert sheet.read_text("utf-8-sig").splitlines()[1].startswith("'@1,'=A1,550 ")
    with pytest.raises(unimarc2rdf.OptionError, match="also an input"):
        unimarc2rdf.convert(dump, base=BASE, corrections=dump)
