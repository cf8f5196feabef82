"""Test the record numbers, dates and statuses that systems keep outside UNIMARC fields."""

import pymarc
import pytest

from convert.read import dumps
from convert.read.dumps import FORMS, french, parsed, record
from unimarc2rdf._convert.read.forms.pymarc_records import from_pymarc


def comarc(label, *more):
    lines = (*more, f"001   {label}", "100   $ba$cslv$gba", "250   $aVoda")
    return "00000     2200000   450 ", [parsed(line) for line in lines]


@pytest.mark.parametrize("form", FORMS)
def test_a_del_field_marks_its_record_as_deleted(read, form):
    reading = read(form([record(f"A{flag}", "250   $aEau", f"DEL   $a{flag}") for flag in "YN"]))
    assert [one.leader[5] for one in reading.kept] == ["d", "n"]
    assert "DEL" not in reading.kept[0].tags
    assert not reading.codes


@pytest.mark.parametrize("form", FORMS)
def test_the_001_of_comarc_is_a_leader_and_no_identifier(read, form):
    reading = read(form([comarc("$an$bx$cj"), comarc("$ac$by$ca$g3")]))
    assert [one.tags for one in reading.kept] == [["100", "250"]] * 2
    assert [one.leader[5:10] + one.leader[17] for one in reading.kept] == ["nx  j ", "cy  a3"]
    assert not reading.codes


@pytest.mark.parametrize("form", FORMS)
def test_a_split_comarc_record_has_its_number_and_names_its_successors(read, form):
    (split,) = read(form([comarc("$ar$bx$cj$x71, 72", "000   $a0003$x5012")])).items
    assert (split.system_number, split.leader[5]) == ("5012", "d")
    assert list(zip(split.tags, split.fields, strict=True))[:2] == [
        parsed("835   $971"),
        parsed("835   $972"),
    ]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("number", ["7", "n123"])
def test_a_001_with_one_subfield_is_still_an_identifier(read, form, number):
    reading = read(form([comarc(f"$a{number}")]))
    assert (reading.fields[0][0], reading.codes) == (("001", number), {"mended-field"})


@pytest.mark.parametrize("form", [dumps.iso2709, dumps.xml, dumps.json_lines])
@pytest.mark.parametrize("label", ["  ＄ac＄bx＄cj", "acbxcj", "ac bx cj"])
def test_the_001_of_comarc_as_a_control_field(read, form, label):
    (one,) = read(form([(dumps.LEADER, [parsed(f"001 {label}"), parsed("250   $aVoda")])])).kept
    assert (one.tags, one.leader[5]) == (["250"], "c")


def test_the_001_of_comarc_as_pymarc_reads_it():
    (theirs,) = pymarc.MARCReader(dumps.iso2709([comarc("$ac$bx$cj", "000   $x5012")]))
    one = from_pymarc(theirs)
    assert (one.tags, one.leader[5], one.system_number) == (["100", "250"], "c", "5012")


@pytest.mark.parametrize("start", ["", "="])
@pytest.mark.parametrize("number", ["{}", "$x{}"])
def test_a_comarc_number_starts_its_record_without_a_blank_line(read, start, number):
    lines = [f"000  {number}", "001  $an$bx$cj", "250  \\\\$aVoda"]
    text = "".join(f"{start}{line.format(each)}\n" for each in (71, 72) for line in lines)
    assert [(one.system_number, one.tags) for one in read(text).items] == [
        ("71", ["250"]),
        ("72", ["250"]),
    ]


def test_aleph_system_numbers(read):
    reading = read("000000101 250   L $$aAcqua\n000000102 DEL   L $$aY\n")
    assert [(one.system_number, one.leader[5]) for one in reading.kept] == [
        ("000000101", " "),
        ("000000102", "d"),
    ]


def test_oai_headers(read):
    deleted = (
        '<record><header status="deleted"><identifier>oai:x.org:ark:/1/a&amp;b</identifier>'
        "<datestamp>2024-03-01T10:20:30Z</datestamp></header></record>"
    )
    data = dumps.oai(french()[:1], deleted).replace(
        b"x</identifier>", b"x</identifier><datestamp>2024-02-29</datestamp>"
    )
    assert [(one.harvest_identifier, one.datestamp) for one in read(data).kept] == [
        ("oai:example.org:x", "20240229"),
        ("oai:x.org:ark:/1/a&b", "20240301102030"),
    ]


@pytest.mark.parametrize("form", FORMS)
def test_escapes_that_mark_an_article(read, form):
    reading = read(form([record("W", "230   $a\x1bHL'\x1bIÉté à Paris")]))
    assert (reading.fields[0][2], reading.codes) == (parsed("230   $a\x98L'\x9cÉté à Paris"), set())


@pytest.mark.parametrize(
    ("encode", "encoding"),
    [(dumps.iso5426, None), (lambda text: text.encode("latin-1"), "latin-1")],
)
def test_escapes_that_mark_an_article_in_legacy_sets(read, encode, encoding):
    records = [record("W", "230   $a\x1bHL'\x1bIÉté", charset="0103")]
    reading = read(dumps.iso2709(records, encode), encoding)
    assert (reading.fields[0][2], reading.codes) == (parsed("230   $a\x98L'\x9cÉté"), set())
