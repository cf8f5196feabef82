from functools import cache

import pytest
from lxml import etree

from convert.read import dumps
from convert.read.dumps import Reading


@cache
def by_lxml(path):
    """Return the fields of each record in a file, as the independent parser lxml reads them."""

    def value(text):
        return text.strip() if text.startswith("\n") else text  # Undo pretty-printing.

    def content(field):
        subfields = "".join(
            f"\x1f{part.get('code')}{value(part.text)}" for part in field if part.text
        )
        return field.get("ind1") + field.get("ind2") + subfields if len(field) else field.text

    return [
        [(field.get("tag"), content(field)) for field in leader.itersiblings()]
        for leader in etree.parse(path).iter("{*}leader")
    ]


def test_real_xml_agrees_with_lxml(shared):
    data = shared / "data"
    paths = [*data.glob("bnf-lrm/*.xml"), *data.glob("idref/*.xml"), data / "bnf-sru-response.xml"]
    assert len(paths) == 12
    for path in paths:
        reading = Reading(path)
        assert reading.fields == by_lxml(path)
        assert reading.codes <= {"damaged-leader"}
        assert {one.leader[6] for one in reading.kept} == {"x"}


def test_the_same_real_records_as_text_and_as_xml(shared):
    folder = shared / "data" / "bnf-lrm"
    text = Reading(folder / "expressions.txt").fields
    from_xml = {fields[0]: fields for fields in by_lxml(folder / "UMA_Oeuvres_Expressions.xml")}
    assert len(text) == 53
    assert text == [from_xml[fields[0]] for fields in text]


@pytest.mark.parametrize("form", dumps.FORMS)
def test_real_records_in_every_form(shared, read, form):
    real = by_lxml(shared / "data" / "bnf-lrm" / "UMA_Autres_Entites_Liees.xml")
    assert read(form([(dumps.LEADER, fields) for fields in real])).fields == real


def test_the_manual_and_koha(shared):
    manual = Reading(shared / "examples" / "manual.txt")
    koha = Reading(shared / "data" / "koha-excerpt.mrc")
    assert (len(manual.kept), len(koha.kept), manual.codes | koha.codes) == (24, 7, set())
