import pymarc

from convert.read.dumps import fields_of, french, iso2709, iso5426
from unimarc2rdf._convert.read.forms.pymarc_records import from_pymarc


def fields_from(reader):
    return [list(zip(one.tags, one.fields, strict=True)) for one in map(from_pymarc, reader)]


def test_decoded_records():
    reader = pymarc.MARCReader(iso2709(french()), force_utf8=True)
    assert fields_from(reader) == fields_of(french())


def test_undecoded_records_get_our_character_sets():
    reader = pymarc.MARCReader(iso2709(french("0103"), iso5426), to_unicode=False)
    assert fields_from(reader) == fields_of(french("0103"))


def test_text_that_pymarc_took_for_marc8_is_reported():
    first = from_pymarc(next(pymarc.MARCReader(iso2709(french()), hide_utf8_warnings=True)))
    assert {problem.code.name for problem in first.problems} == {"garbled-text"}


def test_a_foreign_record_is_kept_as_line_notation(read):
    record = pymarc.Record(leader="00000nz  a2200000n  4500")
    record.add_field(
        pymarc.Field("001", data="sh1"),
        pymarc.Field("150", subfields=[pymarc.Subfield("a", "Ke$ha")]),
    )
    rejected = from_pymarc(record)
    assert (rejected.identifier, rejected.problem.code.name) == ("sh1", "foreign-record")
    mended = read(rejected.raw.replace(b"150", b"250"))
    assert mended.fields == [[("001", "sh1"), ("250", "  \x1faKe$ha")]]
