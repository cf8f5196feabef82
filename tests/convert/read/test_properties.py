import io
import random
from contextlib import suppress

import pymarc
from hypothesis import given, settings
from hypothesis import strategies as st

from convert.read import dumps
from convert.read.damage import damaged
from convert.read.dumps import fields_of, french
from unimarc2rdf._convert.read.forms.marcxml_record import Builder, read_any, read_regular
from unimarc2rdf._convert.read.forms.pymarc_records import from_pymarc
from unimarc2rdf._convert.read.record import Unreadable

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)

values = st.lists(
    st.sampled_from(
        [*"aZ9 é́Жש北😀$<>&\"'\\{}[]#\t\n\x98\x9c", "</record>", '{"leader":', "&T;", '">']
    ),
    min_size=1,
    max_size=8,
).map(lambda pieces: "".join(pieces) + ".")
subfields = st.lists(st.builds(pymarc.Subfield, st.sampled_from("abxR035"), values), min_size=1)
marks = st.sampled_from(" 01|")
data_fields = st.builds(
    pymarc.Field,
    st.sampled_from(["200", "250", "300", "450", "531", "550", "999"]),
    st.builds(pymarc.Indicators, marks, marks),
    subfields,
)


@st.composite
def pymarc_records(draw):
    record = pymarc.Record(leader=dumps.LEADER, force_utf8=True)
    record.add_field(pymarc.Field("001", data=draw(values)))
    record.add_field(*draw(st.lists(data_fields, min_size=1, max_size=4)))
    return record


def expected(record):
    def text(field):
        parts = "".join(f"\x1f{code}{value}" for code, value in field.subfields)
        return field.data if field.control_field else "".join(field.indicators) + parts

    return [(field.tag, text(field)) for field in record.fields]


def written(writer_class, stream, records):
    writer = writer_class(stream)
    for record in records:
        writer.write(record)
    writer.close(close_fh=False)
    return stream.getvalue()


@seeded
@given(st.lists(pymarc_records(), min_size=1, max_size=3))
def test_what_pymarc_writes_reads_back_equal(read, records):
    wanted = [expected(record) for record in records]
    for writer, stream in (
        (pymarc.MARCWriter, io.BytesIO()),
        (pymarc.XMLWriter, io.BytesIO()),
        (pymarc.JSONWriter, io.StringIO()),
    ):
        reading = read(written(writer, stream, records))
        assert (reading.fields, reading.codes) == (wanted, set())
    assert [list(zip(*from_pymarc(one)[1:3], strict=True)) for one in records] == wanted


def test_what_pymarc_writes_as_text_and_beyond_99999_bytes(read):
    records = list(pymarc.MARCReader(dumps.iso2709(french()), force_utf8=True))
    assert read(written(pymarc.TextWriter, io.StringIO(), records)).fields == fields_of(french())
    for count, size in ((3, 12_000), (150, 900), (20_000, 60)):
        note = pymarc.Field("300", pymarc.Indicators("0", " "), [pymarc.Subfield("a", "é" * size)])
        records[1].fields[4:] = [note] * count
        reading = read(written(pymarc.MARCWriter, io.BytesIO(), records))
        assert reading.fields == [expected(record) for record in records]
        assert (reading.kept[1].leader[5:7], reading.codes) == ("nx", {"wrong-lengths"})


def test_the_quick_xml_reader_agrees_with_the_parser():
    chance, compared = random.Random(1), 0
    elements = [[dumps.xml_element(one, prefix) for prefix in ("", "m:")] for one in french()]
    for _ in range(4000):
        element = chance.choice(chance.choice(elements)).strip()
        text = damaged(element.encode(), chance).decode(errors="replace")
        if quick := read_regular(text):
            with suppress(Unreadable):
                full = read_any(text, Builder())
                if not full[3]:
                    compared += 1
                    assert quick[:3] == full[:3]
    assert compared > 300
