"""Bad input of the rarer kinds gets a message that names the cause."""

import io
import zipfile

import pytest
from rdflib import Literal

import unimarc2rdf
from converting import BASE, EXAMPLE, LRM, Cases, converted
from unimarc2rdf._mapping.tables import Tables, load_tables


@pytest.mark.parametrize(
    ("table", "text", "reason"),
    [
        ("code-lists", "list,codes,value,language\nx,a,b,no such", "column language"),
        ("code-lists", "list,codes,value\nx,a a2,b\nx,a,c", "a is in the list x already"),
        (
            "coded-data",
            "tags,code,name,about,property,datatype\n990,d,N,entity,schema:a,box",
            "west",
        ),
        (
            "coded-data",
            "tags,code,name,about,property,datatype\n990,d,N,entity,schema:a,{base} ^",
            "IRI",
        ),
        ("coded-data", "tags,code,name,about,property\n990,a,N,entity,lrmer:R1", "attribute"),
        ("fields", "tag,role,property\n004,note,skos:note", "below 010"),
        ("fields", "tag,role\n9x9,unmapped", "not a number"),
        ("subfields", "tags,code,role\n250,q,unmapped\n250; 280,q,unmapped", "is also in"),
        ("subfields", "tags,code,role\n250,qq,unmapped", "not one character"),
        ("classes", "kind,name,class\n70,a,Res\n70,b,Res", "is also in"),
        ("classes", "kind,name,class\n70,,Res", "it is empty"),
        ("lrm", "term,type,parent\nE 12,class,E1", "not a name"),
        ("lrm", "term,type,parent\nE12,class,E13\nE13,class,E12", "cycle"),
        ("lrm", "term,off\nR1,yes", "no row for R1"),
        ("matches", "tags,name,address_names\n033,N,things", "choose among"),
        ("addresses", "name,pattern,iri,names\nN,n/(1),http://n/\\2,thing", "column iri"),
        ("relationships", "tags,code,skos\n550,q,related", "needs its position"),
        ("relationships", "tags,position,code,skos\n550,0,x,related", "only fills"),
        ("relationships", "tags,position,code,effect\n550,0,q,whole or part", "such as R18i"),
        ("relationships", "tags,position,code,property\n550,0,q,lrmer:R22", "does not fit"),
        ("relator-codes", "code,creates\n998,Work\n998,Work", "is also in"),
        ("phrases", "phrase,lrm\n***,R1", "no words"),
        ("phrases", "PK\x03\x04", "workbook"),
        ("phrases", f"phrase,lrm\n{'a' * 200_000},R1", "row 2"),
    ],
    ids=lambda text: text[:40],
)
def test_a_faulty_own_row(tmp_path, table, text, reason):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / f"{table}.csv").write_text(text, "utf-8")
    with pytest.raises(unimarc2rdf.MappingError, match=rf"(?s){table}\.csv.*{reason}"):
        Tables(tmp_path)


@pytest.mark.parametrize(
    "line",
    [
        'entity = "#thing"',
        'link_subfields = ["33"]',
        'delegates = ["nobody"]',
        "trust_numbers = 1",
        'scheme_label = ""',
        'xxe_points_at = "both"',
        'licence = "CC0"',
        'scheme_language = "no such"',
        'filing_signs = { "(" = "" }',
        'local_number = "("',
        'extends = "nobody"',
    ],
)
def test_a_faulty_key_in_a_profile(tmp_path, line):
    (tmp_path / "ours.toml").write_text(line)
    with pytest.raises(unimarc2rdf.MappingError, match=rf"ours\.toml, key {line.split()[0]}"):
        load_tables().profile(tmp_path / "ours.toml")


def test_a_profile_inherits_the_agency_that_it_extends(tmp_path):
    (tmp_path / "ours.toml").write_text('extends = "bnf"\n[agency]\nown_iris = false')
    agency = load_tables().profile(tmp_path / "ours.toml").agency
    assert (agency.prefix, agency.own_iris) == ("FRBNF", False)


def locked_zip():
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("records.txt", "001 A")
        archive.filelist[0].flag_bits |= 1
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"[ ]", "without records"),
        (b"<!DOCTYPE html><html><body>Log in</body></html>", "web page"),
        (locked_zip(), "password"),
    ],
    ids=["json", "html", "zip"],
)
def test_a_file_without_readable_records(tmp_path, content, reason):
    (tmp_path / "dump").write_bytes(content)
    with pytest.raises(unimarc2rdf.InputError, match=reason):
        unimarc2rdf.convert(tmp_path / "dump", base=BASE)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: unimarc2rdf.convert([]), "nothing to convert"),
        (lambda: unimarc2rdf.convert([EXAMPLE, 7]), "not both"),
        (lambda: unimarc2rdf.convert([7]), "the type int"),
        (lambda: unimarc2rdf.convert([""]), "empty name"),
        (lambda: unimarc2rdf.convert(EXAMPLE, EXAMPLE.parent), "it is a folder"),
        (lambda: unimarc2rdf.convert(EXAMPLE, "no/such/graph.ttl"), "does not exist"),
        (lambda: unimarc2rdf.explain(EXAMPLE, " "), "--id is empty"),
        (lambda: unimarc2rdf.publish([], graph=BASE), "at least one file"),
        (lambda: unimarc2rdf.validate("-", ontology=EXAMPLE), "not an RDF graph"),
    ],
)
def test_an_argument_that_cannot_be_used(call, reason):
    with pytest.raises(unimarc2rdf.Error, match=reason):
        call()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("publish a.ttl --graph urn:a:b --store s --batch-size much", "such as 500k"),
        ("publish a.ttl --graph urn:a:b --store s --max-loss some", "percentage"),
        ("query a.ttl ASK{} --format poem", "unknown format"),
    ],
)
def test_an_option_that_cannot_be_used(cli, tmp_path, arguments, reason):
    done = cli(*arguments.split(), cwd=tmp_path)
    assert done.returncode == 2 and reason in done.stderr


VALUES = Cases(
    lambda n, fields, _: [f"001 R{n} / {fields}"],
    [
        ("215 ##$aA / 123 ##$de0020000$ee0020000$fn0100000$gn0200000", ["invalid-value"]),
        ("215 ##$aA / 123 ##$de2000000$ee2000000$fn0100000$gn0100000", ["invalid-value"]),
        ("215 ##$aA / 123 ##$de0000000$ee0000000$fn0000000$gn0000000", []),
        ("200 #1$aA / 103 ##$a 19001301", ["invalid-value"]),
        ("250 ##$aA / 550 ##$3http://a b/c$aB", ["bad-uri"]),
    ],
)


@VALUES.each
def test_an_impossible_value_gives_no_triple(number):
    result = VALUES.result
    assert sorted(set(result.codes_of(f"R{number}"))) == VALUES[number][1]
    said = result.graph.objects(result.entity(f"R{number}"))
    assert [each for each in said if isinstance(each, Literal) and each.datatype] == []


def test_without_skos_a_nomens_scheme_is_text():
    result = converted("001 A\n152 ##$brameau\n250 ##$aEau", vocabulary="lrm", nomens=True)
    assert list(result.graph.objects(None, LRM.E9A3)) == [Literal("rameau")]
