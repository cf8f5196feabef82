"""A library teaches the tool its practice: convert, draft, fill in, and convert again."""

import codecs
import csv

import pytest
from rdflib.namespace import RDFS, SKOS

import unimarc2rdf
from converting import BASE, Converted, records

HUNGARIAN = records(
    "001 A / 231 ##$aEgri csillagok / 501 #1$0Szerzője:$3P$aGárdonyi$bGéza"
    " / 531 ##$0Feldolgozása (1968)$3B$aEgri csillagok$cfilm / 531 ##$0=Lásd még$3C$aEger"
    " / 990 ##$aKötelező olvasmány",
    "001 B / 231 ##$aEgri csillagok$cfilm / 500 #1$3R$aVárkonyi$bZoltán$4rend"
    " / 501 #1$0Szerzője$3N$aNemeskürty$bIstván / 501 #1$0SZERZŐJE 1968$3M$aMás",
    "001 T / 250 ##$aVárak / 550 ##$5p$3U$aÉpületek$Rhttps://lexikon.example/epuletek"
    " / 550 ##$5z$2köztaurusz$37$aErődök / 550 ##$5g$aOstrom",
)


@pytest.fixture
def dump(tmp_path):
    (tmp_path / "dump.txt").write_text(HUNGARIAN, "utf-8")
    return tmp_path / "dump.txt"


def rows_of(path):
    """Read a table as Excel does: UTF-16 has tabs, and other text the local separator."""
    is_utf16 = path.read_bytes().startswith(codecs.BOM_UTF16_LE)
    text, separator = (
        (path.read_text("utf-16"), "\t") if is_utf16 else (path.read_text("utf-8-sig"), ";")
    )
    return list(csv.DictReader(text.splitlines(), delimiter=separator))


def fill(path, *cells, encoding="utf-8"):
    """Fill in a draft and save it as a Hungarian LibreOffice does: quotes, semicolons, no BOM."""
    rows = [row | each for row, each in zip(rows_of(path), cells, strict=True)]
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";", quoting=csv.QUOTE_ALL)
        writer.writeheader()
        writer.writerows(rows)


def test_from_the_first_conversion_to_the_right_links(cli, dump, tmp_path):
    ours, own = tmp_path / "ours", tmp_path / "ours" / "own"
    summary = cli("convert", dump, "--base", BASE, "--report", tmp_path / "report.html").stderr
    assert "Understood in full: 1 of 9 links. `unimarc2rdf mappings draft`" in summary
    assert "1 of 9 links were understood in full" in (tmp_path / "report.html").read_text("utf-8")

    assert "phrases.csv got 3 rows" in cli("mappings", "draft", dump, "--into", ours).stderr
    phrases = [(row["phrase"], row["count"]) for row in rows_of(own / "phrases.csv")]
    assert phrases == [("Szerzője", "3"), ("Feldolgozása", "1"), ("'=Lásd még", "1")]
    assert rows_of(own / "fields.csv")[0]["example"] == "990 ##$aKötelező olvasmány"
    assert set(Converted(dump, mappings=ours).graph) == set(Converted(dump).graph)

    fill(own / "phrases.csv", {"means": "created by"}, {"lrm": "R22i"}, {"means": "See also"})
    fill(own / "relationships.csv", {"skos": "broader"})
    fill(own / "relator-codes.csv", {"creates": "Work", "property": "marcrel:drt"})
    fill(own / "subject-systems.csv", {"pattern": r"(\d+)", "iri": r"https://tez.example/\1"})
    fill(own / "addresses.csv", {"names": "page"})
    fill(own / "fields.csv", {"role": "note", "property": "skos:note"})
    result = Converted(dump, mappings=ours)
    links = ("A", "P"), ("A", "B"), ("A", "C"), ("B", "R"), ("B", "M")
    assert [result.lrm(*ends) for ends in links] == [
        ["R5"],
        ["R22i"],
        ["R1"],
        ["R5", "drt"],
        ["R5"],
    ]
    assert result.skos("T", "U") + result.skos("T", "https://tez.example/7") == [
        "broader",
        "related",
    ]
    assert result.values(result.entity("U"), RDFS.seeAlso) == ["<https://lexikon.example/epuletek>"]
    assert result.values(result.concept("A"), SKOS.note) == ['"Kötelező olvasmány"']
    assert result.conversion.understood == result.conversion.links == 9
    assert "table-in-doubt" not in result.codes
    assert "Used 8 own rows." in cli("convert", dump, "--base", BASE, "--mappings", ours).stderr


def test_a_second_draft_keeps_the_rows_and_adds_only_what_is_new(dump, tmp_path):
    path = tmp_path / "ours" / "own" / "phrases.csv"
    assert len(unimarc2rdf.draft_mappings(dump, into=tmp_path / "ours")) == 6
    fill(path, {"lrm": "R5", "remark": "checked"}, {"remark": ""}, {"remark": "ask"})
    before = rows_of(path)
    assert unimarc2rdf.draft_mappings(dump, into=tmp_path / "ours") == {}
    dump.write_text(HUNGARIAN.replace("$0Szerzője$", "$0*Írta$"), "utf-8")
    assert unimarc2rdf.draft_mappings(dump, into=tmp_path / "ours") == {"phrases.csv": 1}
    *kept, new = rows_of(path)
    assert (kept, new["phrase"]) == (before, "Írta")


def adaptation(folder, phrase, title="Alfa"):
    text = records(
        f"001 A / 231 ##$a{title} / 531 ##$0{phrase}$3B$a{title} 2", f"001 B / 231 ##$a{title} 2"
    )
    (folder / "dump.txt").write_text(text + "\n", "utf-8")
    assert unimarc2rdf.draft_mappings(folder / "dump.txt", into=folder) == {"phrases.csv": 1}
    return folder / "dump.txt", folder / "own" / "phrases.csv"


@pytest.mark.parametrize(
    ("encoding", "phrase", "title"),
    [
        ("cp1251", "Снято по", "Война и мир"),
        ("cp1251", "по мотивам книги", "Идиот"),
        ("cp1251", "Знято за твором", "Тіні забутих предків"),
        ("cp1253", "Γυρίστηκε από", "Η φόνισσα"),
        ("cp1253", "με βάση το", "Ζορμπάς"),
        ("cp1251", "сконч", "сконч"),
        ("cp1253", "Η φόνισσα", "Η φόνισσα"),
        ("cp1253", "απεβιωσε", "απεβίωσε"),
        ("cp1252", "Tourné d'après", "Été"),
    ],
)
def test_a_draft_that_is_saved_in_a_code_page_is_read(tmp_path, encoding, phrase, title):
    dump, table = adaptation(tmp_path, phrase, title)
    fill(table, {"means": "Is adaptation of"}, encoding=encoding)
    assert Converted(dump, mappings=tmp_path).lrm("A", "B") == ["R22"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (
            "phrases.csv",
            "phrase,means,lrm,count,example;\nTourné,,,1,x;Is adaptation of",
            "one column",
        ),
        ("phrases.csv", "phrase,mean\nTourné,Is adaptation of", "Is means meant"),
        ("phrases.csv", "phrase,means,réponse\nTourné,,Is adaptation of", "column réponse"),
        ("phrases.txt", "phrase,means\nTourné,Is adaptation of", "is not read"),
        ("phrases.csv", "phrase,means\nTourné,Translated by", "cannot join the classes"),
        ("relationships.csv", "tags,position,code,meaning,lrm\n531,2,y,à voir,", "only a remark"),
        ("relationships.csv", "tags,position,code,meaning\n531,2,y,à voir", "only a remark"),
        ("code-lists.csv", "list,codes,value\ndate words,zm,mort", "give one of"),
        ("code-lists.csv", "list,codes,value\ndate word,zm,died", "no table uses a list"),
    ],
)
def test_an_answer_without_effect_is_named_in_a_warning(tmp_path, name, text, cause):
    dump, _ = adaptation(tmp_path, "Tourné")
    dump.write_text(dump.read_text("utf-8") + "531 ##$5xxy$aGamma\n", "utf-8")
    (tmp_path / "own" / name).write_text(text + "\n", "utf-8")
    result = Converted(dump, mappings=tmp_path)
    warnings = [each.message for each in result.findings if each.code == "table-in-doubt"]
    assert any(name in each and cause in each for each in warnings), warnings
    assert (result.conversion.understood, result.conversion.own_rows or 0) == (
        0,
        name == "code-lists.csv",
    )


def test_a_second_draft_keeps_a_title_row_and_the_users_own_column(tmp_path):
    dump, table = adaptation(tmp_path, "Tourné")
    typed = "Nos règles;;\r\nPhrase;Means;Vérifié par\r\nTourné;Is adaptation of;A. B.\r\n"
    table.write_bytes(typed.encode("cp1252"))
    dump.write_text(dump.read_text("utf-8") + "531 ##$0Pastiché$aGamma\n", "utf-8")
    assert unimarc2rdf.draft_mappings(dump, into=tmp_path) == {"phrases.csv": 1}
    assert table.read_text("utf-8-sig").splitlines() == [
        "Nos règles;;",
        "Phrase;Means;Vérifié par;lrm;count;example",
        "Tourné;Is adaptation of;A. B.",
        "Pastiché;;;;1;531 ##$0Pastiché$aGamma",
    ]
    result = Converted(dump, mappings=tmp_path)
    assert (result.lrm("A", "B"), "table-in-doubt" in result.codes) == (["R22"], False)


@pytest.mark.parametrize("has_such_a_folder", [False, True])
def test_a_tilde_in_any_path_option_means_one_place(
    cli, dump, tmp_path, monkeypatch, has_such_a_folder
):
    """It is the home folder, unless the current folder has one of that name."""
    monkeypatch.setenv("HOME", str(home := tmp_path / "home"))
    place = tmp_path / "~" if has_such_a_folder else home
    place.mkdir()
    base, publish = f"--base={BASE}", ("publish", "~/g.nt", "--graph=urn:g", "--store=~/store")
    for arguments in (
        ("mappings", "draft", dump, "--into=~/rules"),
        ("convert", dump, base, "--output=~/g.nt", "--mappings=~/rules", "--report=~/r.html"),
        *[("explain", dump, "--id=A", base, "--cache=~/cache")] * 2,
        publish,
        (*publish, "--since=~/g.nt", "--changes=~/changes.csv"),
    ):
        done = cli(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
    names = {path.name for path in place.iterdir()}
    assert names == {"rules", "g.nt", "r.html", "cache", "store", "changes.csv"}
