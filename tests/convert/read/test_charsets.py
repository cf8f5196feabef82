import unicodedata

import pytest

from convert.read.dumps import fields_of, french, iso2709, iso5426, record, russian, xml
from unimarc2rdf._convert.read.charsets import iso2022
from unimarc2rdf._convert.read.charsets.choice import check_encoding, decode
from unimarc2rdf._system.errors import OptionError


def ours(data, *sets):
    try:
        return iso2022.decode(data, sets)
    except UnicodeDecodeError:
        return None


def theirs(yaz, charset, data):
    return unicodedata.normalize(
        "NFC", yaz("iconv", "-f", charset, "-t", "utf-8", data=data).decode()
    )


def test_every_byte_of_iso5426_agrees_with_yaz(yaz):
    samples = [bytes([byte]) + b"o" for byte in range(0x80, 0x100) if byte not in (0x98, 0x9C)]
    # yaz-iconv misplaces an accent that falls at the end of its buffer, so give it short runs.
    runs = (b" ".join(samples[start : start + 10]) for start in range(0, len(samples), 10))
    expected = [text for run in runs for text in theirs(yaz, "iso5426", run).split(" ")]
    # yaz drops an undefined byte, where we refuse it.
    assert [ours(sample, iso2022.LATIN) or "o" for sample in samples] == expected


def test_stacked_accents_agree_with_yaz(yaz):
    data = b"Vi\xd6\xc3et \xc8\xc5u \x88Le \x89c\xfaur \xc2\xf1"
    assert ours(data, iso2022.LATIN) == theirs(yaz, "iso5426", data) == "Việt ǖ \x98Le \x9ccœur ǽ"


@pytest.mark.parametrize(
    ("charset", "table", "first"),
    [
        ("ISO_5427", iso2022.BASIC_CYRILLIC, 0x21),
        ("ISO_5427-EXT", iso2022.EXTENDED_CYRILLIC, 0x21),
        ("ISO_5428", iso2022.GREEK, 0x28),  # The accents are private-use characters there.
    ],
    ids=["basic Cyrillic", "ISO 5427", "ISO 5428"],
)
def test_every_byte_of_the_cyrillic_and_greek_sets_agrees_with_yaz(yaz, charset, table, first):
    if not theirs(yaz, charset, b"A"):
        pytest.skip(f"this system's iconv has no {charset}")
    for byte in range(first, 0x7F):
        text = unicodedata.normalize("NFC", ours(bytes([byte + 0x80]), table) or "")
        assert text == theirs(yaz, charset, bytes([byte])), hex(byte)


def test_a_ligature_mark_spans_two_letters():
    assert ours(b"\xddt\xdes", iso2022.LATIN) == "t\u0360s"


@pytest.mark.parametrize(
    ("data", "declared", "text"),
    [
        (b"\x1fa\x1b(NmOSKWA\x1b(B (city)", b"50", "\x1faМосква (city)"),
        (b"\x1fa\x0emOSKWA\x1fxrEKA\x1e  \x1faCity\x0ea\x0f", b"0102", None),
        (b"\x1fa\x0emOSKWA\x0f", b"0102", "\x1faМосква"),
        (b"\x1fa\xe5\xcc\xcb\xc1 \x1bND\xd6", b"010204", "\x1faЕлка ёж"),
    ],
)
def test_shifts_and_escape_sequences(data, declared, text):
    text = text or "\x1faМосква\x1fxРека\x1e  \x1faCityА"
    assert decode(data, None, b"  \x1fa20200101arusy" + declared)[0] == text


@pytest.mark.parametrize(
    "coded",
    [
        "20200101arusy0189    ca0",
        "20200101arusy0189 ca0",
        "20200101              rusy0189     ",
        "19980716d1997    u  y0rusy0189    ca",
        "19199511d1993----km-y1rusb0189----ca",
        "             0189",
    ],
)
def test_the_declaration_is_found_wherever_it_stands(read, coded):
    leader, fields = russian()[0]
    fields[1] = ("100", f"  \x1fa{coded}")
    reading = read(iso2709([(leader, fields)], lambda text: text.encode("cp1251")))
    assert (reading.fields, reading.codes) == ([fields], set())


def test_each_record_has_its_own_character_set(read):
    cyrillic = iso2709(russian("0189"), lambda text: text.encode("cp1251"))
    reading = read(iso2709(french("0103"), iso5426) + cyrillic + iso2709(french()))
    assert reading.fields == fields_of(french("0103") + russian("0189") + french())


def test_the_option_overrides_what_is_declared(read):
    records = [record("P1", "215   $aŁódź$xMiędzyrzecze", charset="0103")]
    data = iso2709(records, lambda text: text.encode("cp1250"))
    assert read(data).codes
    reading = read(data, "windows-1250")
    assert (reading.fields, reading.codes) == (fields_of(records), set())


@pytest.mark.parametrize("encoding", ["utf-8", "iso5426", "latin-1", "koi8-r", "cp866"])
def test_a_wrong_option_is_never_silent(read, encoding):
    assert read(iso2709(russian(), lambda text: text.encode("cp1251")), encoding).codes


def test_utf8_read_as_something_else_is_reported(read):
    assert "garbled-text" in read(xml(russian()), "windows-1251").codes


@pytest.mark.parametrize("name", ["Müller", "López", "Núñez", "Søren", "école", "Táchira", "Köln"])
def test_one_latin_1_word_declared_as_iso5426_is_never_silent(read, name):
    records = [record("A1", f"200  1$a{name}", charset="0103")]
    assert read(iso2709(records, lambda text: text.encode("latin-1"))).codes


def test_non_sorting_marks_survive_latin_1(read):
    records = [record("A1", "230   $a\x98Le \x9cthéâtre")]
    assert read(iso2709(records, lambda text: text.encode("latin-1"))).fields == fields_of(records)


@pytest.mark.parametrize(
    "text",
    [
        "CAFÉ\xa0: thé",
        "«\xa0café\xa0»",
        "SÃO PAULO",
        "Âge",
        "Île-de-France",
        "СССР",
        "Åberg",
        "北京",
    ],
)
def test_valid_text_is_not_taken_for_garbled(read, text):
    records = [record("A1", f"250   $a{text}")]
    reading = read(iso2709(records))
    assert (reading.fields, reading.codes) == (fields_of(records), set())


@pytest.mark.parametrize(
    ("name", "usual"),
    [
        ("UTF8", "utf-8"),
        ("ISO 5426", "iso5426"),
        ("iso-5428", "iso5428"),
        ("cp1251", "windows-1251"),
        ("win-1251", "windows-1251"),
        ("ISO-8859-1", "latin-1"),
        ("latin2", "iso-8859-2"),
        ("utf-16le", "utf-16"),
        ("KOI8_R", "koi8-r"),
    ],
)
def test_encoding_names(name, usual):
    assert check_encoding(name) == usual


@pytest.mark.parametrize("name", ["", "marc-8", "rot13", "a\0b"])
def test_an_unknown_encoding_lists_the_choices(name):
    with pytest.raises(OptionError, match=r"choose one of utf-8, .*iso5426"):
        check_encoding(name)
