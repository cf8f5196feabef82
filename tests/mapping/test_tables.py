"""Editing a table changes the graph, and a fault in a table is named by file, row and column."""

import csv
import io
import re
from pathlib import Path

import pytest
from rdflib.namespace import SKOS

import unimarc2rdf
from converting import EXAMPLE, Converted, converted, records
from unimarc2rdf._mapping.tables import Tables

ADAPTATION = records("001 A / 231 ##$aA$cfilm / 531 ##$5xxa$3B$aB / 999 ##$aNote")


@pytest.fixture
def edit(tmp_path):
    """Export the tables, keep one, and replace some of its text."""

    def run(name, old, new):
        unimarc2rdf.export_mappings(tmp_path / "all")
        text = (tmp_path / "all" / name).read_text("utf-8")
        assert old in text
        (tmp_path / "ours" / name).parent.mkdir(parents=True)
        (tmp_path / "ours" / name).write_text(text.replace(old, new, 1), "utf-8")
        return tmp_path / "ours"

    return run


def test_editing_a_relationship_changes_the_graph(edit):
    folder = edit("relationships.csv", "related,R22,", "broader,R21i,")
    result = converted(ADAPTATION, mappings=folder)
    assert (result.skos("A", "B"), result.lrm("B", "A")) == (["broader"], ["R21"])


def test_a_row_for_one_tag_comes_before_a_pattern(edit):
    last = "7XX,"
    folder = edit("relationships.csv", last, f"531,2,a,ours,,,,related,R1,,inferred,us\n{last}")
    assert converted(ADAPTATION, mappings=folder).lrm("A", "B") == ["R1"]


def test_a_link_that_the_tables_give_no_property_is_a_finding(edit):
    folder = edit("relationships.csv", "related heading,,,,related,R1", "related heading,,,,,")
    assert converted(records("001 A / 250 ##$aA / 550 ##$aB"), mappings=folder).codes == [
        "no-property"
    ]


def test_editing_punctuation_changes_the_label(edit):
    folder = edit(
        "subfields.csv", "c,Form of work,no,,text,brackets", "c,Form of work,no,,text,colon"
    )
    assert converted(ADAPTATION, mappings=folder).concept("=A : film")


def test_a_new_phrase_and_a_new_note(edit):
    folder = edit("phrases.csv", "Has part,", "Шарж на,,,R22,,,inferred,us\nHas part,")
    shipped = EXAMPLE.parents[1] / "mappings"
    for name, row in (
        ("fields.csv", "999,Local,note,,https://lib.example/note,,"),
        ("subfields.csv", "999,a,Text,no,,text,space,"),
    ):
        (folder / name).write_text((shipped / name).read_text("utf-8") + row, "utf-8")
    result = converted(ADAPTATION.replace("$5xxa", "$5z$pшарж на$2x"), mappings=folder)
    assert result.lrm("A", "B") == ["R22"]
    assert "https://lib.example/note" in map(str, result.graph.predicates(result.concept("A")))


@pytest.mark.parametrize(
    ("name", "old", "new", "place"),
    [
        ("relationships.csv", "R32i", "R99", "row 2, column lrm"),
        ("relationships.csv", "R32i", "R22", "row 2, column lrm"),
        ("relationships.csv", "related,R32i", "near,R32i", "row 2, column skos"),
        ("relationships.csv", "5XX,0,a", "5XX,7,a", "row 2, column position"),
        ("relationships.csv", "5XX,0,a", "5X,0,a", "row 2, column tags"),
        ("relationships.csv", "5XX,0,c", "5XX,0,a", "row 6, column code"),
        ("relationships.csv", "meaning,", "sense,", "row 1, column meaning"),
        ("relationships.csv", "earlier name of", "earlier, name, of", "row 2, column 18"),
        ("fields.csv", "003,", "001,", "row 3, column tag"),
        ("fields.csv", "dcterms:modified", "dc terms", "row 4, column property"),
        ("fields.csv", "heading,00", "heading,01", "column kind"),
        (
            "subfields.csv",
            "a,Entry element,no",
            "a,Entry element,perhaps",
            "row 2, column repeatable",
        ),
        ("classes.csv", "Person", "People", "row 2, column class"),
        ("attributes.csv", "lrmer:E2A1", "lrmer:R22", "row 2, column property"),
        ("attributes.csv", "lrmer:E2A1", "lrmer:E3A6", "row 2, column property"),
        ("fields.csv", "skos:scopeNote", "skos:scopenote", "column property"),
        ("profiles/generic.toml", "{base}{id}", "http://x.org:{id}/", "key concept"),
        ("matches.csv", "(?:ISNI)", "(?:ISNI", "row 2, column pattern"),
        ("addresses.csv", "thing", "object", "row 2, column names"),
        ("dates.csv", ",death,", ",end,", "row 2, column ended_by"),
        ("lrm.csv", "E2,E3,R2i", "E2,E3,R3", "column inverse"),
        ("scripts.csv", "Latn", "Latin", "row 2, column script"),
        ("profiles/koha.toml", "link_subfields", "links", "key links"),
        ("profiles/koha.toml", '"generic"', '"koha"', "key extends"),
        ("profiles/bnf.toml", "{ark_check}", "{ark}", "key concept"),
        ("profiles/bnf.toml", "number = '(?P<id>", "number = '(", "key agency.number"),
        ("profiles/generic.toml", '"auto"\n', "auto\n", "line 11"),
    ],
)
def test_a_fault_names_its_place(edit, name, old, new, place):
    with pytest.raises(unimarc2rdf.MappingError, match=f"{Path(name).name}.*{place}"):
        unimarc2rdf.check_mappings(edit(name, old, new))


@pytest.mark.parametrize("name", ["relationship.csv", "relationships.xlsx", "notes.txt"])
def test_a_table_that_would_not_be_read_is_refused(tmp_path, name):
    (tmp_path / name).write_text("")
    with pytest.raises(unimarc2rdf.MappingError, match=r"relationships\.csv"):
        unimarc2rdf.check_mappings(tmp_path)


@pytest.fixture(scope="module")
def shipped_graph():
    return set(Converted(EXAMPLE, rda=True).graph)


@pytest.mark.parametrize(
    ("separator", "encoding", "line_end", "before"),
    [
        (";", "utf-8-sig", "\r\n", ""),
        (";", "cp1252", "\r\n", "sep=;\r\n"),
        ("\t", "utf-16", "\r\n", ""),
        ("\t", "utf-16-le", "\n", ""),
        (",", "utf-8", "\r", "Our mapping\r\r"),
    ],
)
def test_tables_as_a_spreadsheet_saves_them(
    tmp_path, shipped_graph, separator, encoding, line_end, before
):
    for path in unimarc2rdf.export_mappings(tmp_path):
        if path.suffix == ".csv":
            header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
            rows = [
                [str(int(cell)) if cell.isdigit() else cell for cell in row] + [""] for row in rows
            ]
            text = io.StringIO()
            table = csv.writer(text, delimiter=separator, lineterminator=line_end)
            table.writerows([[*map(str.title, header), "Remark"], [""] * 5, *rows, [], [""] * 5])
            path.write_bytes((before + text.getvalue()).encode(encoding, "replace"))
    lost = shipped_graph ^ set(Converted(EXAMPLE, mappings=tmp_path, rda=True).graph)
    assert {str(value) for _, _, value in lost} == (
        {"роман", "novel"} if encoding == "cp1252" else set()  # It has no Cyrillic.
    )


@pytest.mark.parametrize("phrase", ["Пародия на".encode("koi8-r"), "Réalisé".encode() + b"\xe9"])
def test_a_table_in_another_or_a_mixed_encoding_is_refused_rather_than_misread(tmp_path, phrase):
    header = "phrase,heading,target,lrm,rda,rda_inverse,status,source"
    (tmp_path / "phrases.csv").write_bytes(f"{header}\n".encode() + phrase + b",,,R22,,,inferred,")
    with pytest.raises(unimarc2rdf.MappingError, match=r"row 2.*UTF-8"):
        unimarc2rdf.check_mappings(tmp_path)


def test_the_commands_export_check_and_never_overwrite(cli, tmp_path):
    assert cli("mappings", "export", tmp_path / "m").returncode == 0
    assert cli("mappings", "check", tmp_path / "m").returncode == 0
    (tmp_path / "m/classes.csv").write_text("kind\n")
    for command in ("export", "check"):
        assert cli("mappings", command, tmp_path / "m").returncode == 2
    assert (tmp_path / "m/classes.csv").read_text() == "kind\n"


def test_tables_and_profiles_of_format_1_still_open():
    folder = Path(__file__).parent / "format-1"
    text = records("001 7 / 231 ##$aA / 531 ##$5xxb$98$aB / 531 ##$5z$pSuit$2x$99$aC")
    result = converted(text, mappings=folder, profile="library")
    seven, eight, nine = (f"https://lib.example/{number}" for number in (7, 8, 9))
    assert (result.lrm(seven, eight), result.lrm(seven, nine)) == (["R21"], ["R19i"])
    assert result.values(result.concept(seven), SKOS.prefLabel) == ['"A"']


@pytest.mark.parametrize("tag", ["530", "531", "550", "580"])
def test_every_subfield_of_the_format_has_its_row(shared, tag):
    text = (shared / f"spec/{tag}.txt").read_text("utf-8")
    described = re.split(r"(?m)^Subfields Description$|^Related Fields$", text)[1]
    entries = re.findall(r"(?ms)^\$(\w) [A-Z].*?$(.*?)(?=^\$\w [A-Z][^.\n]*$|\Z)", described)
    rows = {code: row for code, row in Tables().fields[tag].subfields.items() if row.defined()}
    assert {code for code, _ in entries} == set(rows) - {"9"}
    for code, description in entries:
        if "epeatable" in description:
            assert rows[code].repeatable == ("Not repeatable" not in description), code


def test_check_names_the_columns_that_an_older_table_lacks(cli, tmp_path):
    older = cli("mappings", "check", Path(__file__).with_name("format-1"))
    assert older.returncode == 0
    assert "classes.csv lacks the shipped table's narrower_classes" in older.stderr
    assert "indicators.csv lacks" not in older.stderr
    cli("mappings", "export", tmp_path / "m")
    assert "lacks" not in cli("mappings", "check", tmp_path / "m").stderr


def test_check_says_when_a_spreadsheet_has_lost_the_cyrillic_and_greek_words(cli, tmp_path):
    text = (EXAMPLE.parents[1] / "mappings/phrases.csv").read_text("utf-8")
    (tmp_path / "phrases.csv").write_bytes(text.encode("cp1252", "replace"))
    done = cli("mappings", "check", tmp_path)
    assert done.returncode == 0 and "phrases.csv has ??? for words" in done.stderr
