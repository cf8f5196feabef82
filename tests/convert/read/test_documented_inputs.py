"""Test that each row of the tables in docs/input.md has its documented result and findings."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import re
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from convert.read import dumps
from convert.read.dumps import (
    FORMS,
    TEXT_FORMS,
    french,
    iso2709,
    manual,
    record,
    russian,
    xml,
    xml_element,
)
from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.charsets.repertoires import ENCODINGS
from unimarc2rdf._system.errors import InputError

PAGE = (Path(__file__).parents[3] / "docs" / "input.md").read_text(encoding="utf-8")
ROWS = {
    row[1]: (row[2], set(re.findall("`(.+?)`", row[3])))
    for row in re.finditer(
        r"^\| (.+) \| (read|skipped|incomplete|refused) \|(.*)\|$", PAGE, re.MULTILINE
    )
}
THREE = french()
FIRST, SECOND, THIRD = THREE
OTHERS = [FIRST, THIRD]
UNICODE_FORMS = FORMS[1:]


def same(*files, records=THREE):
    """Pair each of the files with the records that reading it must give."""
    return [(data, records) for data in files]


def zipped(method=zipfile.ZIP_DEFLATED, **members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(**members):
    return gzip.compress(dumps.tar(**members))


def recoded(records, codec):
    forms = [form(records).decode().encode(codec) for form in (xml, dumps.json_lines, *TEXT_FORMS)]
    return same(iso2709(records, lambda text: text.encode(codec)), *forms, records=records)


def in_iso5426(records):
    forms = [dumps.iso5426(form(records).decode()) for form in (xml, *TEXT_FORMS)]
    return same(iso2709(records, dumps.iso5426), *forms, records=records)


def in_iso5427():
    records = [record("U1", "215   $aКиїв", charset="010204")]
    word = b"\xeb\xc9\x1b}\xc7\x1b~\xd7"
    data = iso2709(records, lambda text: text.encode().replace("Київ".encode(), word))
    return same(data, records=records)


def in_iso5428():
    records = [record("G1", "215   $aΑθήνα", charset="0105")]
    word = b"\xc1\xeb\xa2\xea\xf0\xe1"
    data = iso2709(records, lambda text: text.encode().replace("Αθήνα".encode(), word))
    return same(data, records=records)


def twice(records, codec):
    def garbled(text):
        return "".join(bytes([byte]).decode(codec, "ignore") or chr(byte) for byte in text.encode())

    stored = [(leader, [(t, garbled(f)) for t, f in fields]) for leader, fields in records]
    return same(*(form(stored) for form in FORMS), records=records)


def reordered():
    """Return a case in ISO 2709 whose fields are stored in the reverse of directory order."""
    data = b""
    for leader, fields in THREE:
        head, _, body = iso2709([(leader, fields[::-1])]).partition(b"\x1e")
        data += head[:24] + b"".join(re.findall(b".{12}", head[24:])[::-1]) + b"\x1e" + body
    return same(data)


def oversized():
    notes = [f"300 0 $a{number} {'é' * 3000}" for number in range(20)]
    records = [FIRST, record("BIG", "250   $aLong", *notes, f"330 0 $a{'x' * 12000}"), THIRD]
    styles = (
        lambda pair: b"%04d%05d" % pair,
        lambda pair: b"%04d%05d" % (pair[0] % 10_000, pair[1] % 100_000),
        lambda pair: b"%04d%05d" % (min(pair[0], 9_999), min(pair[1], 99_999)),
    )
    return same(*(iso2709(records, numbers=style) for style in styles), records=records)


def with_second(*lines):
    return [FIRST, (SECOND[0], [*SECOND[1], *record("", *lines)[1][2:]]), THIRD]


def foreign():
    marc21 = ("00000nz  a2200000n  4500", [("001", "sh1"), ("150", "  \x1faTheater")])
    book = ("00000nam0 2200000   450 ", [("001", "b1"), ("200", "1 \x1faDracula")])
    files = (form([FIRST, other, THIRD]) for form in FORMS for other in (marc21, book))
    return same(*files, records=OTHERS)


def cut_in_third(data):
    return data[: data.index(b"Lef")]


def broken_off():
    """Yield files with one whole compressed stream, then a truncated one, as from pbzip2."""
    for form in FORMS:
        for packer in (gzip, bz2, lzma):
            start = packer.compress(cut_in_third(form(THREE)))
            yield start + packer.compress(b"the rest of the file")[:14], THREE[:2]


def wrong_checksum():
    data = bytearray(gzip.compress(iso2709(THREE)))
    data[-6] ^= 1
    return bytes(data)


def packed(times):
    return gzip.compress(packed(times - 1)) if times else iso2709(THREE)


def wrapped(data):
    return b"".join(data[start : start + 80] + b"\r\n" for start in range(0, len(data), 80))


def broken_tars():
    """Yield tar archives whose second header is missing, truncated, altered or zeroed."""
    data = dumps.tar(first=manual(THREE[:1]), second=manual(THREE[1:]))
    start = data.index(b"second")
    yield from (data[:start], data[: start + 200], data.replace(b"second", b"sec0nd"))
    yield data[:start] + bytes(512) + data[start + 512 :]


def among_pages(*others):
    """Put each page before, between and after two good pages, in one file and in a zip."""
    for other in others:
        for place in range(3):
            pages = [dumps.oai(THREE[:1]), dumps.oai(THREE[1:])]
            pages.insert(place, other)
            yield b"".join(pages), THREE
            yield zipped(**{f"{number}.xml": page for number, page in enumerate(pages)}), THREE


DIAGNOSTIC = "<diagnostic><uri>info:srw/diagnostic/1/65</uri><message>Gone</message></diagnostic>"
DIAGNOSTICS = f"<s:diagnostics>{DIAGNOSTIC}</s:diagnostics>"
GARBLED = [record("A1", "250   $aTh\ufffd\ufffdtre"), record("A2", "250   $aThÂeÃatre")]
CASES = {
    "ISO 2709": lambda: same(iso2709(THREE)),
    "MARCXML": lambda: same(xml(THREE), xml(THREE).replace(b'"', b"'")),
    "MarcXchange with a prefix": lambda: same(xml(THREE, "mxc:", "info:lc/xmlns/marcxchange-v2")),
    "XML without a namespace": lambda: same(xml(THREE, namespace="")),
    "XML record elements without a root": lambda: same(
        "".join(xml_element(one, "marc:") for one in THREE)
    ),
    "Several XML documents in one file": lambda: same(xml(THREE[:1]) + xml(THREE[1:])),
    "SRU reply": lambda: same(dumps.sru(map(xml_element, THREE))),
    "SRU reply with records packed as strings": lambda: same(
        dumps.sru(escape(xml_element(one)) for one in THREE),
        dumps.sru(f"<![CDATA[{xml_element(one)}]]>" for one in THREE),
    ),
    "OAI-PMH reply": lambda: same(dumps.oai(THREE)),
    "PMB's XML": lambda: same(dumps.pmb(THREE), "".join(map(dumps.pmb_element, THREE))),
    "MARC-in-JSON array": lambda: same(
        dumps.json_array(THREE), dumps.json_array(THREE, sort_keys=True)
    ),
    "MARC-in-JSON, a record a line": lambda: same(
        dumps.json_lines(THREE),
        "".join(json.dumps({"_id": 1, **dumps.json_object(one)}) + "\n" for one in THREE),
    ),
    "Catmandu's JSON": lambda: same(
        dumps.catmandu(THREE),
        json.dumps([json.loads(line) for line in dumps.catmandu(THREE).splitlines()], indent=3),
    ),
    "MarcEdit `.mrk`": lambda: same(dumps.mrk(THREE), dumps.mrk(THREE).replace(b"\n\n", b"\n")),
    "Aleph sequential": lambda: same(
        dumps.aleph(THREE), b"".join(dumps.aleph([one]) for one in THREE)
    ),
    "Line notation as in the manual": lambda: same(
        manual(THREE), manual(THREE).replace(b"\n\n", b"\n")
    ),
    "Line notation as `yaz-marcdump` writes it": lambda: same(dumps.spaced(THREE)),
    "Line notation with `#` and spaces, or with bars": lambda: same(
        re.sub(rb"\$(.)", rb" $\1 ", manual(THREE)), dumps.bars(THREE)
    ),
    "Koha's plain view, or any line notation with a subfield a line": lambda: same(
        dumps.koha(THREE), manual(THREE).replace(b"$", b"\n  $")
    ),
    "Line notation with title lines": lambda: same(
        b"Our authorities\n" + manual(THREE),
        manual(THREE).replace(b"LDR", b"\n100 years: a title\n\nLDR"),
    ),
    "Text with a blank line after every line": lambda: same(
        *(form(THREE).replace(b"\n", b"\n\n") for form in TEXT_FORMS)
    ),
    "Text with CR LF or CR line endings": lambda: same(
        *(
            form(THREE).replace(b"\n", ending)
            for form in UNICODE_FORMS
            for ending in (b"\r\n", b"\r", b"\r\r\n")
        )
    ),
    "Text with no line break at its end": lambda: same(*(f(THREE).rstrip() for f in TEXT_FORMS)),
    "gzip, bzip2 or xz": lambda: same(
        *(packer.compress(form(THREE)) for form in FORMS for packer in (gzip, bz2, lzma))
    ),
    "zip or tar, with compressed files inside": lambda: same(
        *(
            archive(**{"a": gzip.compress(xml(THREE[:1])), "b/.x": b"?", "b/c": iso2709(THREE[1:])})
            for archive in (zipped, tarred)
        ),
        *(zipped(method, dump=xml(THREE)) for method in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)),
        dumps.tar(a=xml(THREE[:1])) + dumps.tar(**{"long" * 40: xml(THREE[1:])}),
        zipped(inner=zipped(dump=iso2709(THREE))),
    ),
    "Archive that also holds a README": lambda: same(zipped(README="Hello", dump=xml(THREE))),
    "An OAI-PMH `noRecordsMatch`, or an SRU reply with no hits": lambda: among_pages(
        b'<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>',
        dumps.sru([], "<s:numberOfRecords>0</s:numberOfRecords><s:diagnostics/>"),
        dumps.sru([], DIAGNOSTICS.replace("/65", "/61")),
    ),
    "A list that lacks a page": lambda: same(
        dumps.oai(THREE, "<resumptionToken>more</resumptionToken>"),
        dumps.sru(map(xml_element, THREE), "<s:nextRecordPosition>4</s:nextRecordPosition>"),
    ),
    "An OAI-PMH error, an SRU diagnostic or an error page among the pages": lambda: among_pages(
        b'<OAI-PMH><error code="badResumptionToken">Expired</error></OAI-PMH>',
        dumps.sru([], DIAGNOSTICS),
        b"<!DOCTYPE html>\n<html><title>Please log in</title><p>Name: <input></html>",
        b"<HTML><H1>Proxy",
        b"503 Service Unavailable\n",
    ),
    "A page that is cut off between records": lambda: among_pages(
        b"<OAI-PMH><ListRecords>", dumps.sru([])[:-9]
    ),
    "UTF-8 that declares ISO 5426": lambda: recoded(french("0103"), "utf-8"),
    "UTF-8 with a byte-order mark": lambda: same(*(codecs.BOM_UTF8 + f(THREE) for f in FORMS)),
    "UTF-16, with or without a byte-order mark": lambda: same(
        *(
            (mark + form(THREE).decode()).encode(codec)
            for form in UNICODE_FORMS
            for codec in ("utf-16-le", "utf-16-be")
            for mark in ("", "\ufeff")
        )
    ),
    "ISO 5426, declared as `0103`": lambda: in_iso5426(french("0103")),
    "ISO 5427 with basic Cyrillic, declared as `0102` and `04`": in_iso5427,
    "ISO 5428, declared as `0105`": in_iso5428,
    "Windows-1251, KOI8-R or CP866, declared as `89`, `99` or `79`": lambda: [
        *recoded(russian("0189"), "cp1251"),
        *recoded(russian("0199"), "koi8-r"),
        *recoded(russian("79"), "cp866"),
    ],
    "Latin-1, declared by the XML": lambda: same(xml(THREE, encoding="ISO-8859-1")),
    "Latin-1 that declares ISO 5426": lambda: recoded(french("0103"), "latin-1"),
    "A legacy set that is not declared": lambda: [
        *recoded(THREE, "cp1252"),
        *in_iso5426(THREE),
        *(case for codec in ("cp1251", "koi8-r", "cp866") for case in recoded(russian(""), codec)),
    ],
    "UTF-8 encoded twice": lambda: [
        *twice(THREE, "latin-1"),
        *twice(THREE + russian(), "cp1252"),
        *twice(russian(), "cp1251"),
    ],
    "Text garbled beyond repair by an earlier conversion": lambda: [
        (form([one]), [one]) for form in FORMS for one in GARBLED
    ],
    "Character references left in the text": lambda: same(
        *(form(with_second("450   $a&#x0152;uvres d&apos;art")) for form in FORMS),
        records=with_second("450   $aŒuvres d'art"),
    ),
    "UTF-8 with a broken character": lambda: same(
        *(f(THREE).replace("ôt".encode(), b"\xc3?t") for f in FORMS if f is not dumps.json_array),
        records=OTHERS,
    ),
    "Line breaks, padding or an end-of-file byte around ISO 2709 records": lambda: same(
        *(
            padding + iso2709(THREE).replace(b"\x1d", b"\x1d" + padding) + b"\x1a"
            for padding in (b"\n", b"\r\n", b"\0" * 2048, b" " * 30, b"\x1d")
        )
    ),
    "Fields stored in another order than the directory's": reordered,
    "Lengths that are wrong or blank": lambda: same(
        *(re.sub(rb"[0-9]{5}(?=nx)", wrong, iso2709(THREE)) for wrong in (b"00042", b"     ")),
        iso2709(THREE, measure=lambda part: len(part) - 1),
        iso2709(THREE, numbers=lambda _: b" " * 9),
        iso2709(THREE, numbers=lambda _: b"0" * 9),
    ),
    "Lengths counted in characters": lambda: same(
        iso2709(THREE, measure=lambda part: len(part.decode()))
    ),
    "A record of over 99,999 bytes": oversized,
    "A record terminator missing between records": lambda: same(
        *(iso2709(THREE).replace(b"\x1d", other, 2) for other in (b"", b"\n", b"?"))
    ),
    "ISO 2709 wrapped into lines": lambda: same(wrapped(iso2709(THREE))),
    "No leader in XML, JSON or text": lambda: same(
        re.sub(rb"<leader>.*", b"", xml(THREE)),
        re.sub(rb'"leader".*', b"", dumps.json_array(THREE)),
        *(re.sub(rb".*LDR.*\n", b"", form(THREE)) for form in (manual, dumps.mrk, dumps.aleph)),
    ),
    "A leader with its blanks collapsed": lambda: same(
        xml([(" cx j22 3 45 ", fields) for _, fields in THREE]),
        iso2709(THREE).replace(b"   450 ", b" 450 "),
    ),
    "Empty subfields": lambda: same(
        *(form(with_second("450   $a$xRest$y", "810   $a")) for form in FORMS),
        records=with_second("450   $xRest"),
    ),
    "Missing indicators in ISO 2709": lambda: same(
        iso2709(with_second("450 $aText")), records=with_second("450   $aText")
    ),
    "A bare `&` in XML": lambda: same(xml(THREE).replace(b"&amp;", b"&")),
    "Control characters in XML": lambda: same(
        *(xml(THREE).replace(b"Cin", b"C%bin" % odd) for odd in (b"\x01", b"\x1f", b"&#x1B;"))
    ),
    "A field with text outside any subfield": lambda: same(
        iso2709(with_second("450   Lost$xRest")),
        xml(with_second("450   $xRest")).replace(b'<subfield code="x">R', b'?<subfield code="x">R'),
    ),
    "A record whose heading cannot be read": lambda: same(
        *(
            form([FIRST, record("A2", "250   Cinéma$xCritique"), THIRD])
            for form in (iso2709, manual, dumps.mrk, dumps.aleph)
        ),
        records=OTHERS,
    ),
    "A directory that does not match the fields": lambda: same(
        *(iso2709(THREE).replace(b"\x1e0 ", b"%b0 " % other) for other in (b" ", b"\x1e\x1e")),
        iso2709(THREE).replace(b"du th", b"du\x1dth"),
        records=OTHERS,
    ),
    "Malformed XML or JSON in one record": lambda: same(
        xml(THREE).replace(b"&lt;", b"<"),
        xml(THREE).replace(b"&lt;", b"&secret;"),
        xml(THREE).replace(xml_element(SECOND).encode(), xml_element(SECOND)[8:].encode()),
        xml(THREE).replace(xml_element(SECOND).encode(), xml_element(SECOND)[:-10].encode()),
        dumps.json_array(THREE).replace(b"<", b'"'),
        dumps.json_lines(THREE).replace(b"<", b'"'),
        records=OTHERS,
    ),
    "An SRU diagnostic in place of a record": lambda: same(
        dumps.sru([xml_element(FIRST), DIAGNOSTIC, xml_element(THIRD)]), records=OTHERS
    ),
    "A MARC 21 or bibliographic record among authorities": foreign,
    "A record with neither a 001 nor a 2XX": lambda: same(
        xml([FIRST, (SECOND[0], SECOND[1][1:2]), THIRD]), records=OTHERS
    ),
    "A truncated ISO 2709, XML or JSON file": lambda: same(
        *(cut_in_third(form(THREE)) for form in dumps.CLOSED_FORMS), records=THREE[:2]
    ),
    "A truncated gzip, bzip2 or xz file": broken_off,
    "A truncated or damaged zip or tar, or packed data with a wrong checksum": lambda: [
        *((data, "damaged or truncated") for data in broken_tars()),
        (zipped(dump=xml(THREE))[:-30], "damaged or truncated"),
        (wrong_checksum(), "damaged"),
    ],
    "An empty file, a PDF, a web page, a spreadsheet or RDF": lambda: [
        (b"", "empty"),
        (gzip.compress(b"\n"), "empty"),
        (zipped(), "no files"),
        (b"%PDF-1.7\n200 ##$aText", "PDF"),
        (b"<!DOCTYPE html><html><body>Not found", "web page"),
        (zipped(**{"[Content_Types].xml": "<Types/>"}), "spreadsheet"),
        (b"# Graph\n@prefix a: <http://example.org/> .", "RDF"),
        (b"<http://example.org/a> <http://example.org/b> <http://example.org/c> .", "RDF"),
        (b'<?xml version="1.0"?><rdf:RDF xmlns:rdf="r"></rdf:RDF>', "RDF"),
        (b'{"@context": {}}', "RDF"),
        (b'{"name": "x"}', "not MARC-in-JSON"),
        (b"<collection/>", "without MARC records"),
        (b"<reply><error>No such verb</error></reply>", "No such verb"),
        (b"<OAI-PMH><Identify></Identify></OAI-PMH>", "without MARC records"),
        (b"id,heading\n1,Text\n", "text without MARC fields"),
        (b"id|heading\n201|alpha\n2011|agua\n", "text without MARC fields"),
        (bytes(range(256)) * 9, "binary"),
    ],
    "XML that declares entities": lambda: [
        (b"<!DOCTYPE c [<!ENTITY e %b>]>" % value + xml(THREE)[39:], "never expanded")
        for value in (b'"text"', b'SYSTEM "other.txt"')
    ],
    "Over 32 MiB or 2,000,000 lines without the end of a record": lambda: [
        (gzip.compress(cut_in_third(form(THREE))) + gzip.compress(fill * 2**19) * 10_000, "32 MiB")
        for form, fill in ((iso2709, b"\0\0"), (xml, b"xx"), (manual, b"\nx"), (manual, b"\n\n"))
    ],
    "Over 1,000,000 fields, subfields, escapes or legacy accents in a record": lambda: same(
        *(form(with_second("450   " + "$ax" * 1_000_001)) for form in (iso2709, manual)),
        manual(THREE).replace(b"<", b"\xc2e" * 1_000_001),
        xml(THREE).replace(b"&lt;", b"<i></i>" * 1_000_001),
        dumps.json_lines(THREE).replace(b'"A2"}, {"100', b'"A2"},' + b"{}," * 1_000_001 + b'{"100'),
        records=OTHERS,
    ),
    "Over 64 levels of XML or JSON in a record": lambda: same(
        *(xml(THREE).replace(b"&lt;", b"<i>" * deep + b"</i>" * deep) for deep in (65, 100_000)),
        *(
            dumps.json_lines(THREE).replace(b'"001": "A2"', b'"001": ' + b"[" * deep + b"]" * deep)
            for deep in (65, 100_000)
        ),
        records=OTHERS,
    ),
    "Over 4 layers of compression and archives": lambda: [(packed(5), "more than 4 times")],
}


def test_the_rows_and_the_cases_are_the_same():
    assert list(ROWS) == list(CASES)


@pytest.mark.parametrize("row", ROWS)
def test_row(row, read):
    result, findings = ROWS[row]
    for number, (data, expected) in enumerate(CASES[row]()):
        if result == "refused":
            with pytest.raises(InputError, match=f"dump.*{expected}"):
                read(data)
            continue
        reading = read(data)
        assert reading.fields == dumps.fields_of(expected), number
        assert reading.codes - ({"open-last-line"} - findings) == findings, number
        assert len(reading.rejected) == (result == "skipped"), number
        failed = any(problem.code.severity == "error" for problem in reading.problems)
        assert failed == (result != "read"), number


def test_the_page_shows_every_finding_and_encoding():
    documented = set().union(*(findings for _, findings in ROWS.values()))
    assert documented == {c.name for c in vars(codes).values() if isinstance(c, codes.Code)}
    assert all(f"`{name}`" in PAGE for name in ENCODINGS)
