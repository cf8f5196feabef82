"""Test the decoding of character references that an earlier conversion left in the text."""

import pytest

from convert.read.dumps import iso2709, parsed, record


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("&#338;uvres &#X153; &eacute;t&eacute;", "Œuvres œ été"),
        ("&Ccaron;apek &lstrok;", "Čapek ł"),
        ("AT&amp;T; R&amp;amp;D", "AT&T; R&D"),
        ("&amp;amp;eacute; &amp;#233;", "é é"),
        ("&lt;&lt;Le&gt;&gt; roman", "<<Le>> roman"),
        ("c&#156;ur d&#146;or", "cœur d’or"),
        ("&#x98;Le &#x9C;roman", "\x98Le \x9croman"),
        ("&#27;HIl &#27;Ideserto", "\x98Il \x9cdeserto"),
        ("https://x.org/?a=1&amp;copy;b=2", "https://x.org/?a=1&copy;b=2"),
    ],
)
def test_references_are_decoded_and_reported(read, written, meant):
    reading = read(iso2709([record("A", f"250   $a{written}")]))
    assert reading.fields[0][2] == parsed(f"250   $a{meant}")
    assert reading.codes == {"character-reference"}


@pytest.mark.parametrize(
    "text",
    [
        "AT&T; R&D; Q&A",
        "Black&white; in&it;",
        "&copy 1990",
        "https://x.org/?a=1&sect;2&#10;",
        "&#;",
    ],
)
def test_ordinary_text_and_identifiers_stay(read, text):
    records = [record("A&amp;1", f"250   $a{text}", "550   $3B&amp;2$aEau")]
    reading = read(iso2709(records))
    assert (reading.fields, reading.codes) == ([records[0][1]], set())


def test_a_reference_cannot_forge_a_subfield_or_break_unicode(read):
    reading = read(iso2709([record("A", "250   $aa&#31;3b&#x1e;c&#xD800;&#9999999;")]))
    assert reading.fields[0][2] == parsed("250   $aa3bc\ufffd\ufffd")
    assert reading.codes == {"character-reference", "control-character", "garbled-text"}
