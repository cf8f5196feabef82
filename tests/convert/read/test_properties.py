import bz2
import gzip
import io
import lzma
import random
from contextlib import suppress

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convert.read import dumps
from convert.read.damage import check_contract, damaged
from convert.read.dumps import FORMS, fields_of, french, russian
from unimarc2rdf._convert.read.forms.marcxml_record import Builder, read_any, read_regular
from unimarc2rdf._convert.read.forms.pymarc_records import from_pymarc
from unimarc2rdf._convert.read.record import Unreadable
from unimarc2rdf._system.errors import InputError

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


@pytest.mark.parametrize("form", FORMS)
def test_damage_to_one_record_leaves_the_others_alone(read, form):
    records = [*french(), *russian()]
    data, chance = form(records), random.Random(2)
    start, end = record_span(form, records, 1)
    others = fields_of([records[0], *records[2:]])
    for _ in range(300):
        broken = damaged(data, chance, start, end)
        reading = read(broken)
        assert [reading.fields[0], *reading.fields[-2:]] == others, broken
        assert len(reading.items) >= 4, broken


def record_span(form, records, number):
    """The bytes of one record, less those that only separate it from the next in a text form."""
    data = form(records)
    if form in (dumps.xml, dumps.oai, dumps.pmb):
        write = dumps.pmb_element if form is dumps.pmb else dumps.xml_element
        element = write(records[number]).encode()
        return data.index(element), data.index(element) + len(element)
    start, end = len(form(records[:number])), len(form(records[: number + 1]))
    if form is dumps.json_array:
        return start, end - 2
    return start, end - (2 if form in dumps.TEXT_FORMS else 0)


@pytest.mark.parametrize("form", FORMS)
def test_any_bytes_give_sound_records_or_a_refusal(read, form):
    chance, records_read = random.Random(3), 0
    sound = form([*french("0103"), *russian("0189")])
    for _ in range(250):
        data = sound
        for _ in range(chance.choice([1, 3, 20])):
            data = damaged(data, chance)
        if packer := chance.choice([None] * 12 + [gzip, bz2, lzma]):
            data = damaged(packer.compress(data), chance)
        with suppress(InputError):
            reading = read(data, chance.choice([None, None, None, "iso5426", "utf-8", "latin-1"]))
            check_contract(reading)
            records_read += len(reading.kept)
    assert records_read > 100
