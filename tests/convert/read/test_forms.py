"""Test the syntax and the quirks that are specific to each input form."""

from xml.sax.saxutils import escape

import pytest

from convert.read import dumps
from convert.read.dumps import CLOSED_FORMS, FORMS, fields_of, french, iso2709, parsed, record, xml
from unimarc2rdf._convert.read import chunks


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("200 #1$aRota$bNino", "200  1$aRota$bNino"),
        ("200#1$aRota", "200  1$aRota"),
        ("200  1$aRota", "200  1$aRota"),
        ("200 1 $aRota", "200 1 $aRota"),
        ("200 _1 $aRota $bNino", "200  1$aRota$bNino"),
        ("200 #1 $a Rota $bNino", "200  1$aRota$bNino"),
        ("200\t#1\t$aRota", "200  1$aRota"),
        ("  200 $aRota", "200   $aRota"),
        ("200 #1$$aRota$$bNino", "200  1$aRota$bNino"),
        ("200 #1‡aRota‡bNino", "200  1$aRota$bNino"),
        ("200  1 $a Rota $b Nino", "200  1$aRota$bNino"),
        ("200\xa0\xa01\xa0$a\xa0Rota", "200  1$aRota"),
        ("220 ##$aВоронцовы$срод", "220   $aВоронцовы$срод"),
        ("530 ##$0Auteur de : $3123$aTitre", "530   $0Auteur de : $3123$aTitre"),
        ("240 ##$12001#$aRota$1230##$aTitre", "240   $12001#$aRota$1230##$aTitre"),
        ("240    $1 2001  $a Rota", "240   $12001 $aRota"),
        ("200 #1$aKe{dollar}ha", "200  1$aKe＄ha"),
        ("550 ## $3 123 $5 g $a Liquides", "550   $3123$5g$aLiquides"),
        ("550 ##$3 123 $5 g $a Liquides", "550   $3123$5g$aLiquides"),
        ("550 $3 123 $5 g $2 rameau $a Liquides", "550   $3123$5g$2rameau$aLiquides"),
        ("550 ## $5g $2 rameau $a Liquides", "550   $5g$2rameau$aLiquides"),
        ("550 ## $$5 g $$a Liquides", "550   $5g$aLiquides"),
        ("200 .| $8 fre $a Hugo $b Victor", "200  |$8fre$aHugo$bVictor"),
        ("210 0 2 $a Opéra", "210 02$aOpéra"),
        ("210\t0\t2\t$aOpéra", "210 02$aOpéra"),
        ("200 \t1 \t \t$aRota", "200 1 $aRota"),
        ("200: [ 1] $aRota", "200  1$aRota"),
        ("200 ⊔1 ǂa Rota ǂb Nino", "200  1$aRota$bNino"),
        ("550 __ |5 g |3 T2 |a Liquides", "550   $5g$3T2$aLiquides"),
        ("550 |5 g|xxx |8 fre||| |a A|B | C", "550   $5g|xxx$8fre|||$aA|B | C"),
        ("500 |1 |5 x|x|a |a Rota|b Nino", "500 |1$5x|x|a$aRota$bNino"),
        ("550 ##|5g|xxx|3T2|aEau|xPrix en US$a", "550   $5g|xxx$3T2$aEau$xPrix en US＄a"),
        ("550 ##|5g|aor", "550   $5g$aor"),
        ("100 ##|a20200101a|||y50      ba0", "100   $a20200101a|||y50      ba0"),
        ("2001\t|a Rota |b Nino", "200 1 $aRota$bNino"),
        ("200 _1 _aRota _bNino", "200  1$aRota$bNino"),
        ("300 0  _aUn mot _en_ relief, a_b", "300 0 $aUn mot _en_ relief, a_b"),
        ("550    _5g\n       _3T2\n       _aLe _tiret", "550   $5g$3T2$aLe _tiret"),
        ("005     20220923112245.0", "005 20220923112245.0"),
        ("103    _a 1989\n       _b 2001", "103   $a 1989$b 2001"),
        ("550    _5 g\n       _a Eau", "550   $5g$aEau"),
        ("200\t \t1\t_aRota\n_bNino", "200  1$aRota$bNino"),
        ("550 ##\n  $5 g\n  $3 123\n  $a Eau $x Prix", "550   $5g$3123$aEau$xPrix"),
        ("550\n$5g\n$3123\n$aEau", "550   $5g$3123$aEau"),
        ("200 #1 $aRota \n\t$bNino", "200  1$aRota$bNino"),
        ("200 _1\n|a Rota\n|b Nino", "200  1$aRota$bNino"),
        ("300 0#$aIn US$ or $, 5$", "300 0 $aIn US＄ or ＄, 5＄"),
    ],
)
def test_ways_to_write_a_line(read, line, meant):
    reading = read(f"001 A1\n{line}\n")
    assert (reading.fields, reading.codes) == ([[("001", "A1"), parsed(meant)]], set())


@pytest.mark.parametrize(
    ("lines", "meant"),
    [
        ("200  1 $a Ke$ha", "200  1$aKe＄ha"),
        ("200 #0 $a Ke$ha $f 1987-", "200  0$aKe＄ha$f1987-"),
        ("200 #1 $a Rota$bNino", "200  1$aRota$bNino"),
        ("230 ##$aThe $64,000 question$cfilm", "230   $aThe ＄64,000 question$cfilm"),
        ("=300  0\\$aSold for $5.00 or $20 each", "300 0 $aSold for ＄5.00 or ＄20 each"),
        ("300 0# $a Sold for $5.00 or $20 each", "300 0 $aSold for ＄5.00 or ＄20 each"),
        ("230 ##$aSold for\n$5.00 each", "230   $aSold for ＄5.00 each"),
        ("230 ##\n  $aA long\n  title\n  $cfilm", "230   $aA long title$cfilm"),
        ("230 ##$aA long\n    title\n$cfilm", "230   $aA long title$cfilm"),
    ],
)
def test_doubtful_lines_are_read_with_a_warning(read, lines, meant):
    first = "=001  A1" if lines.startswith("=") else "001 A1"
    reading = read(f"{first}\n{lines}\n")
    assert (reading.fields, reading.codes) == ([[("001", "A1"), parsed(meant)]], {"mended-field"})


@pytest.mark.parametrize(
    "line", ["5S0 ##$aPets", "55 ##$aPets", "See also 550 ##$aPets", "5S0 __ |a Pets"]
)
def test_a_damaged_field_is_not_joined_to_the_heading(read, line):
    reading = read(f"001 A1\n250 ##$aCats\n{line}\n")
    assert [(one.identifier, one.problem.code.name) for one in reading.rejected] == [
        ("A1", "damaged-record")
    ]


@pytest.mark.parametrize("line", ["001: A1", "001\t\tA1", "001 ## A1", "FMT\tAU\n001\tA1"])
def test_ways_to_write_a_control_field(read, line):
    reading = read(f"{line}\n250 ##$aEau\nSYS\t000000101\n")
    assert (reading.fields, reading.codes) == ([[("001", "A1"), parsed("250   $aEau")]], set())
    assert reading.kept[0].system_number == "000000101"


@pytest.mark.parametrize(
    "lines", ["250 Eau", "250 ##Eau$xPrix", "Vedette : Eau", "200 _1 Rota", "152 ##$bx\nEau"]
)
def test_a_record_that_loses_its_heading_is_skipped_unless_it_is_deleted(read, lines):
    (skipped,) = read(f"001 A1\n{lines}\n").rejected
    assert (skipped.identifier, skipped.problem.code.name) == ("A1", "unreadable-heading")
    assert lines[-3:] in skipped.problem.detail
    assert read(f"LDR 00000dx##j2200000###450#\n001 A1\n{lines}\n").kept


@pytest.mark.parametrize("identifier", ["t_1", "12_a3", "_abc", "1|x", "ab$c"])
def test_an_identifier_may_hold_a_subfield_sign(read, identifier):
    reading = read(f"001 {identifier}\nA title\n250 ##$aEau\n")
    assert reading.fields == [[("001", identifier), parsed("250   $aEau")]]


def test_a_second_001_starts_a_record(read):
    assert len(read("001 A1\n250 ##$aCats\n001 A2\n250 ##$aDogs\n").kept) == 2


def test_the_literal_dollar_of_iso5426_is_not_a_delimiter(read):
    assert read(b"200 #1$aKe\xa4ha\n", "iso5426").fields == [[parsed("200  1$aKe＄ha")]]


def test_marcedit_mnemonics(read):
    reading = read(
        "=001  RU\\NLR\\1\\\n=250  \\\\$aTh{eacute}{circ}atre {lcub}{U+0416}{rcub}{bsol}\n"
    )
    assert reading.fields == [[("001", "RU\\NLR\\1 "), parsed("250   $aThéâtre {Ж}\\")]]
    assert read("=250  \\\\$a{unheard}\n").codes == {"garbled-text"}


@pytest.mark.parametrize("form", FORMS)
def test_dollars_odd_codes_and_the_leader_are_the_same_in_every_form(read, form):
    leader = "00000dx  a2200000   450 "
    records = [record("A1", "200  1$aKe＄ha$срод$Q＄5", "300 0 $aIn US＄$aNext", leader=leader)]
    reading = read(form(records))
    assert reading.fields == fields_of(records)
    assert reading.kept[0].leader[5:10] == ("dx   " if form is dumps.pmb else "dx  a")


def test_an_aleph_deletion(read):
    assert read(dumps.aleph(french()[:1]) + b"000000001 DEL   L $$aY\n").kept[0].leader[5] == "d"


def test_oai_deleted_headers(read):
    header = '<header status="deleted"><identifier>{}</identifier></header>'
    extra = "".join(
        f"<record>{header.format(name)}</record>" for name in ("oai:example.org:A/9", "KOHA:12")
    )
    extra += f"<record>{header.format('x')}<metadata>{dumps.xml_element(french()[1])}"
    reading = read(dumps.oai(french()[:1], extra + "</metadata></record>"))
    statuses = [(one.leader[5], one.fields[0], len(one.tags)) for one in reading.kept]
    assert statuses == [("n", "A1", 4), ("d", "A/9", 1), ("d", "12", 1), ("d", "A2", 4)]


def test_xml_as_people_and_other_programs_write_it(read):
    reading = read(
        """<!DOCTYPE collection SYSTEM "absent.dtd"><collection>
        <!-- <record><controlfield tag="001">Old</controlfield></record> -->
        <record
          ><controlfield tag='1'>A&#x31;</controlfield>
          <datafield ind2="1" tag="240"><subfield code="5">
            g
          </subfield><subfield code="a"><![CDATA[</record> & ]]><i>more</i></subfield>
          <embeddeddata><datafield tag="200" ind1=" " ind2="1">
            <subfield code="a">Rota</subfield></datafield></embeddeddata>
        </datafield></record ></collection><!-- The end -->"""
    )
    assert reading.fields == [[("001", "A1"), parsed("240  1$5g$a</record> & more$1200 1$aRota")]]
    assert not reading.codes


@pytest.mark.parametrize(("opening", "closing"), [("<![CDATA[", "]]>"), ("<!--", "-->")])
def test_markup_that_a_value_leaves_open_costs_only_its_record(read, opening, closing):
    texts = ["Un", f"Deux {opening} ", "Trois", f"Quatre{opening}{closing}", "Cinq"]
    record = '<record><datafield tag="250"><subfield code="a">{}</subfield></datafield></record>'
    reading = read(f"<collection>{''.join(map(record.format, texts))}</collection>")
    assert reading.fields == [
        [parsed(f"250   $a{text}")] for text in ("Un", "Trois", "Quatre", "Cinq")
    ]
    assert list(reading.codes) == ["damaged-record"]


def test_pmb_inside_a_reply_and_with_a_date_in_009(read):
    notice = """<unimarc><notice><rs>c</rs><dt>x</dt><bl>*</bl><el>3</el><f c='001'>7</f>
      <f c="009"><s c="a">2001-01-01</s></f><f ind=" 1" c="200"><s c="a">Rota</s></f>
    </notice></unimarc>"""
    header = "<header><identifier>oai:pmb:7</identifier></header>"
    (one,) = read(dumps.oai([], f"<record>{header}<metadata>{notice}</metadata></record>")).kept
    assert (one.leader[5:8], one.leader[17], one.harvest_identifier) == ("cx ", "3", "oai:pmb:7")
    assert one.fields == ["7", "2001-01-01", " 1\x1faRota"]


def test_catmandu_from_aleph_with_its_keys_in_any_order(read):
    fields = '[["FMT"," "," ","_","AU"],["250"," "," ","_","","a","Eau"]]'
    reading = read(
        "// Exported today\n"
        f'{{"record":{fields},"_id":"000000101"}}\n{{"_id":"000000102","record":{fields}}}\n'
        '{"record":[["001",null,null,"_","A3"],["250"," "," ","a"]]}\n'
    )
    assert reading.fields == [[parsed("250   $aEau")]] * 2
    assert [one.system_number for one in reading.kept] == ["000000101", "000000102"]
    assert [one.identifier for one in reading.rejected] == ["A3"]


def test_sru_strings_keep_the_non_sorting_marks(read):
    packed = escape(dumps.xml_element(record("W", "230   $a[Le ]roman")))
    reading = read(dumps.sru([packed.replace("[", "&#x98;").replace("]", "&#156;")]))
    assert (reading.fields[0][2], reading.codes) == (parsed("230   $a\x98Le \x9croman"), set())


def test_a_subfield_without_a_code_keeps_its_text(read):
    reading = read(xml(french()).replace(b'code="x"', b'code=""'))
    assert reading.fields[0][2] == parsed("250   $aThéâtre$?Critique")
    assert reading.codes == {"mended-field"}


def test_json_after_a_comment_and_before_a_record_with_a_broken_start(read):
    lines = dumps.json_lines(french()).splitlines(keepends=True)
    lines[1] = lines[1].replace(b"leader", b"lead\xff")
    reading = read(b"// Exported today\n" + b"".join(lines))
    assert reading.fields == fields_of(french()[::2])
    assert reading.codes == {"skipped-text", "undecodable-text"}


def test_json_values_cannot_forge_subfields_or_break_unicode(read):
    reading = read(r'{"fields":[{"001":7},{"250":{"subfields":[{"a":"x\u001f3y","a":"\ud800"}]}}]}')
    assert reading.fields == [[("001", "7"), parsed("250   $ax3y$a\ufffd")]]
    assert reading.codes == {"control-character", "garbled-text"}


@pytest.mark.parametrize("form", CLOSED_FORMS)
def test_truncation_at_any_byte_inside_a_record_is_an_error(read, form):
    data = form(french())
    ends = range(len(form(french()[:2])) + 1, len(data.rstrip()))
    for end in [*ends[:40], *ends[40:-60:7], *ends[-60:]]:
        reading = read(data[:end])
        assert any(problem.code.severity == "error" for problem in reading.problems), end
        assert reading.fields == fields_of(french())[: len(reading.fields)]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("size", [1, 7, 100, 333])
def test_the_size_of_chunks_changes_nothing(read, monkeypatch, form, size):
    data = form(french() * 3).replace(b"</record>\n", b"</record><!-- </record> -->\n")
    whole = read(data).items
    monkeypatch.setattr(chunks, "CHUNK_BYTES", size)
    for variant in (
        data.replace(b"\n", b"\n\n"),
        data,
        data.replace(b"\n", b"\r\n"),
        data.replace(b"\n\n", b"\n"),
    ):
        cut = read(variant)
        assert cut.items == whole
        assert len(cut.chunks) > 2


@pytest.mark.parametrize("form", FORMS)
def test_mended_rejects_can_be_read(read, form):
    records = [record(f"A{number}", "250   $aÉté à côté") for number in range(3)]
    data = form(records) if form is not dumps.json_array else form(records, ensure_ascii=False)
    rejected = read(data.replace("ô".encode(), b"\xff\xff")).rejected
    assert [one.identifier for one in rejected] == ["A0", "A1", "A2"]
    mended = read(b"".join(one.raw for one in rejected).replace(b"\xff\xff", "ô".encode()))
    assert (mended.fields, mended.codes) == (fields_of(records), set())


@pytest.mark.parametrize("output", ["line", "marcxml", "marcxchange", "json", "marc"])
def test_what_yaz_writes(read, yaz, tmp_path, output):
    records = [*french(), record("A4", '230   $a\x98Le \x9cprix en US＄ "net"$x 2 ')]
    (tmp_path / "in").write_bytes(iso2709(records))
    reading = read(yaz("marcdump", "-o", output, tmp_path / "in"))
    assert (reading.fields, reading.codes) == (fields_of(records), set())
