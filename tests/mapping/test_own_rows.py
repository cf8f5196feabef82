"""A library's own rows add to, replace or switch off the rows of the shipped tables."""

import csv
import io
import os
import re
import shutil
import subprocess
import tarfile

import pytest
from rdflib import URIRef
from rdflib.namespace import DCTERMS, OWL, RDFS, SKOS

import unimarc2rdf
from converting import EXAMPLE, converted, local_names, records
from unimarc2rdf._mapping.own_rows import KEYS
from unimarc2rdf._mapping.tables import Tables, load_tables
from unimarc2rdf._system.shipped import MAPPINGS, RELEASED_MAPPINGS


@pytest.fixture
def own(tmp_path):
    def write(**tables):
        (tmp_path / "own").mkdir(exist_ok=True)
        for name, text in tables.items():
            (tmp_path / "own" / f"{name.replace('_', '-')}.csv").write_text(text, "utf-8")
        return tmp_path

    return write


def phrase_links(folder, *phrases):
    fields = (f"531 ##$0{phrase}$3T{n}$aT{n}" for n, phrase in enumerate(phrases))
    result = converted(records(" / ".join(["001 W / 231 ##$aW", *fields])), mappings=folder)
    return [" ".join(result.lrm("W", f"T{n}")) for n in range(len(phrases))]


def test_a_phrase_is_added_changed_or_switched_off_and_the_others_stay(own):
    folder = own(
        phrases="phrase,lrm,means,off\nFeldolgozása,,Est une adaptation de,\nSuite de,R21i,,\n"
        "Ha come parte,,,yes\nAttribution nouvelle de,R22,,\nÜres,,,\nHas supplement,R21,,\n"
    )
    changed = "Feldolgozása", "suite de :", "Ha come parte", "Attribution nouvelle de", "Üres"
    assert phrase_links(folder, *changed, "Имеет приложение") == [
        *("R22", "R21i", "R1", "R22", "R1", "R21")
    ]
    assert phrase_links(folder, "Is sequel to", "Имеет часть") == ["R19i", "R18"]


def test_a_row_takes_one_tag_or_code_from_a_row_that_lists_several(own):
    folder = own(
        subfields="tags,code,role\n340,a,unmapped\n300,a,unmapped\n",
        attributes="tags,code,property\n231,c,dcterms:type\n",
        code_lists="list,codes,value\nlanguage,fre,frm\n",
        fields="tag,off\n830,yes\n",
    )
    text = records("001 W / 101 ##$afre / 231 ##$aA$cfilm / 300 ##$aa / 330 ##$ab / 830 ##$ac")
    result = converted(text, mappings=folder)
    assert result.values(result.entity("W"), DCTERMS.type) == ['"film"']
    assert result.values(result.concept("W"), SKOS.scopeNote) == ['"b"']
    assert result.conversion.unmapped.keys() >= {"300 $a", "830"}
    assert Tables(folder).code_list("language").meaning("fre").value == "frm"


def test_a_host_is_a_row_of_addresses(own):
    folder = own(addresses="name,names\nlexikon.example,page\n")
    text = "001 W / 231 ##$aA / 531 ##$3T$aB$Rhttps://www.lexikon.example/b$Rhttp://lexikon.example.hu/b"
    result = converted(records(text), mappings=folder)
    assert result.values(result.entity("T"), RDFS.seeAlso) == ["<https://www.lexikon.example/b>"]
    assert result.values(result.entity("T"), OWL.sameAs) == ["<http://lexikon.example.hu/b>"]


@pytest.mark.parametrize("name", KEYS)
def test_every_table_takes_its_own_rows_again(own, name):
    """If a shipped table is given as own rows, each row replaces itself and nothing changes."""
    folder = own(**{name: (MAPPINGS / f"{name}.csv").read_text("utf-8")})
    rows, shipped = (t.sheets[name].rows(KEYS[name][:1]) for t in (Tables(folder), load_tables()))
    assert sorted(map(str, (row.cells for row in rows))) == sorted(str(r.cells) for r in shipped)
    assert sum(row.is_own for row in rows) > len(rows) * 0.9


def test_explain_and_faults_name_the_own_row(own):
    folder = own(relationships="tags,position,code,skos,lrm\n531,2,a,related,R21i\n")
    assert "[lrmer:R21i, own/relationships.csv row 2]" in unimarc2rdf.explain(
        EXAMPLE, "W2", mappings=folder
    )
    with pytest.raises(unimarc2rdf.MappingError, match=r"own/phrases\.csv, row 2, column means"):
        unimarc2rdf.check_mappings(own(phrases="phrase,means\nRésze,part\n"))
    with pytest.raises(unimarc2rdf.MappingError, match=r"save it as relator-codes\.csv"):
        unimarc2rdf.check_mappings(own(phrases="phrase\n", relator_code="code\n"))


def edit(path, change, separator=";"):
    """Apply `change` to a table's rows, and save it with semicolons and no leading zeros."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=separator))
    rows = change([{k: str(int(v)) if v.isdigit() else v for k, v in row.items()} for row in rows])
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows(rows)


RELEASES = {"1.0.0": "6fc43ef", "1.1.0": "aa449c7", "1.2.0": "9d1f15d"}


def tables_of(release):
    """Return a release's tables: for each, the first copy kept since then, or the current one."""
    copies = sorted(RELEASED_MAPPINGS.glob("*/*.csv"), reverse=True)
    paths = [*MAPPINGS.glob("*.csv"), *(path for path in copies if path.parent.name >= release)]
    return {path.name: path for path in paths}


@pytest.mark.parametrize("release", RELEASES)
def test_every_table_of_a_release_is_kept_and_none_twice(release):
    git = ["git", "-C", MAPPINGS.parent, "archive", RELEASES[release], "mappings"]
    archive = subprocess.run(git, capture_output=True) if shutil.which("git") else None
    if not archive or archive.returncode:
        pytest.skip("the history of the releases is not here")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        for name in filter(re.compile(r"mappings/[^/]+\.csv").fullmatch, files.getnames()):
            kept = tables_of(release)[name.removeprefix("mappings/")].read_bytes()
            assert kept == files.extractfile(name).read(), f"copy {name} to released-mappings/"
    every = [*MAPPINGS.glob("*.csv"), *RELEASED_MAPPINGS.glob("*/*.csv")]
    assert len({path.read_bytes() for path in every}) == len(every)


@pytest.mark.parametrize("release", [*RELEASES, "today"])
def test_edited_exports_become_own_rows(cli, tmp_path, release):
    for path in tables_of(release).values():
        edit(shutil.copy(path, tmp_path / path.name), list, ",")
    added = {"phrase": "Est un pastiche de", "lrm": "R21i", "status": "inferred"}
    edit(tmp_path / "phrases.csv", lambda rows: [*rows, added])
    edit(tmp_path / "scripts.csv", lambda rows: [row for row in rows if row["code"] != "ga"])
    hidden = {"340": {"role": "unmapped"}}
    edit(tmp_path / "fields.csv", lambda rows: [row | hidden.get(row["tag"], {}) for row in rows])

    assert "phrases.csv got 1 row." in cli("mappings", "own", tmp_path).stderr
    lines = {path.name: len(path.read_bytes().splitlines()) for path in tmp_path.glob("own/*")}
    assert lines == {"fields.csv": 2, "phrases.csv": 2, "scripts.csv": 2}
    assert not list(tmp_path.glob("*.csv")) and (tmp_path / "replaced" / "lrm.csv").exists()
    tables = Tables(tmp_path)
    assert (tables.fields["340"].role, "ga" in tables.scripts) == ("unmapped", False)
    assert phrase_links(tmp_path, "Est un pastiche de", "Ha come parte") == ["R21i", "R18"]


@pytest.mark.parametrize(
    ("phrase", "encoding"),
    [("Является пастишем на", "cp1251"), ("Основано на", "cp1251"), ("Είναι μίμηση του", "cp1253")],
)
def test_a_table_in_a_cyrillic_or_greek_code_page(own, phrase, encoding):
    folder = own()
    (folder / "own" / "phrases.csv").write_text(f"phrase;lrm\r\n{phrase};R21i\r\n", encoding)
    assert phrase_links(folder, phrase) == ["R21i"]


def test_a_row_or_file_that_would_do_nothing_is_named(own):
    folder = own(relationships="tags,position,code,off\n550,0,g,yes\n")
    (finding,) = converted("001 T\n250 ##$aa", mappings=folder).findings
    assert "own/relationships.csv row 2 switches nothing off" in finding.message
    with pytest.raises(unimarc2rdf.MappingError, match=r"Copie de phrases.* would not be read"):
        unimarc2rdf.check_mappings(own(**{"Copie de phrases": "phrase\n"}))


def test_a_new_language_and_a_deleted_pattern_are_edits(tmp_path):
    edit(shutil.copy(RELEASED_MAPPINGS / "1.1.0/phrases.csv", tmp_path / "phrases.csv"), list, ",")
    edit(
        tmp_path / "phrases.csv",
        lambda rows: [
            row | {"phrases_hu": "Folytatása" * (row["lrm"] == "R19i")}
            for row in rows
            if row["phrase"] != "Est une adaptation *"
        ],
    )
    unimarc2rdf.own_mappings(tmp_path)
    assert phrase_links(tmp_path, "Folytatása", "Est une adaptation de") == ["R19i", "R1"]


def test_a_newer_workbook_is_named(own):
    folder = own(phrases="phrase,lrm\n")
    book = folder / "own" / "phrases.xlsx"
    book.write_bytes(b"PK\x03\x04")
    os.utime(folder / "own" / "phrases.csv", (0, 0))
    (finding,) = converted("001 T\n250 ##$aa", mappings=folder).findings
    assert (finding.code, f"{book} is newer" in finding.message) == ("table-in-doubt", True)


DRACULA = "http://www.wikidata.org/entity/Q41542"
LINKED_BY_URI = records(
    f"001 F / 231 ##$aNosferatu / 531 ##$5xxa$aLe roman$R{DRACULA}",
    f"001 N / 033 ##$a{DRACULA} / 231 ##$aDracula",
    "001 T / 250 ##$aGoules / 550 ##$aVampires$Rhttp://www.wikidata.org/entity/Q46721",
)


@pytest.mark.parametrize(
    ("row", "node", "written"),
    [
        ("thing,schema:sameAs,", "entity", ["sameAs"]),
        ("thing,skos:closeMatch,", "concept", ["closeMatch"]),
        ("thing,,yes", "entity", []),
    ],
)
def test_a_library_that_distrusts_same_as_gives_real_world_uris_another_property(
    own, row, node, written
):
    folder = own(**{"real-world-uris": f"names,property,off\n{row}\n"})
    result, item = (
        converted(LINKED_BY_URI, mappings=folder),
        "http://www.wikidata.org/entity/Q46721",
    )
    about_item = list(result.graph.subject_predicates(URIRef(item)))
    assert local_names(predicate for _, predicate in about_item) == written
    for subject, predicate in about_item:
        assert subject == getattr(result, node)("=Vampires") and predicate != OWL.sameAs
    assert result.conversion.unmapped.get("550 $R", 0) == (0 if written else 1)
    assert result.lrm("F", "N") == ["R22"]  # The URI still finds the record that has it.
