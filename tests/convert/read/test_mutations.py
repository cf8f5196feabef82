"""Test that randomly damaged input never crashes a reader or silently loses a record."""

import bz2
import gzip
import lzma
import random
from contextlib import suppress

import pytest

import unimarc2rdf
from convert.read import dumps
from convert.read.damage import ROUNDS, SEED, check_contract, damaged
from convert.read.dumps import FORMS, fields_of, french, russian
from unimarc2rdf._system.errors import InputError


@pytest.mark.parametrize("form", FORMS)
def test_damage_to_one_record_leaves_the_others_alone(read, form):
    records = [*french(), *russian()]
    data, chance = form(records), random.Random(SEED)
    start, end = record_span(form, records, 1)
    others = fields_of([records[0], *records[2:]])
    for _ in range(300 * ROUNDS):
        broken = damaged(data, chance, start, end)
        reading = read(broken)
        assert [reading.fields[0], *reading.fields[-2:]] == others, broken
        assert len(reading.items) >= 4, broken


def record_span(form, records, number):
    """Return one record's start and end offsets, without the separator after it."""
    data = form(records)
    if form in (dumps.xml, dumps.oai, dumps.pmb):
        write = dumps.pmb_element if form is dumps.pmb else dumps.xml_element
        element = write(records[number]).encode()
        return data.index(element), data.index(element) + len(element)
    start, end = len(form(records[:number])), len(form(records[: number + 1]))
    if form is dumps.aleph:  # A stray line before a record may be the last of the one before.
        start = data.index(b"\n", start) + 1
    if form is dumps.json_array:
        return start, end - 2
    return start, end - (2 if form in dumps.TEXT_FORMS else 0)


@pytest.mark.parametrize("form", FORMS)
def test_any_bytes_give_valid_records_or_a_refusal(read, form):
    chance, records_read = random.Random(SEED + 1), 0
    untouched = [f"Heading{letter}" for letter in "ABC"]
    plain = [dumps.record(f"P{text[-1]}", f"250 ##$a{text}") for text in untouched]
    intact = form([plain[0], *french("0103"), plain[1], *russian("0189"), plain[2]])
    for _ in range(250 * ROUNDS):
        data = intact
        for _ in range(chance.choice([1, 3, 20])):
            data = damaged(data, chance)
        if packer := chance.choice([None] * 12 + [gzip, bz2, lzma]):
            data = damaged(packer.compress(data), chance)
        with suppress(InputError):
            reading = read(data, chance.choice([None, None, None, "iso5426", "utf-8", "latin-1"]))
            check_contract(reading)
            records_read += len(reading.kept)
            if not reading.codes and not packer:
                held = str(reading.fields)
                assert all(text in held for text in untouched if text.encode() in data), data
    assert records_read > 100


def test_what_is_read_of_mutated_files_converts(read, tmp_path):
    chance, count = random.Random(SEED), 0
    for number in range(300 * ROUNDS):
        data = chance.choice(FORMS)([*french(), *russian()])
        for _ in range(3):
            data = damaged(data, chance)
        with suppress(InputError):
            count += len(read(data).items)
            (tmp_path / str(number)).write_bytes(data)
    outcome = unimarc2rdf.convert(tmp_path, tmp_path.with_suffix(".nt"), nomens=True, validate=True)
    assert count > 1000 and outcome.records + outcome.skipped > 100
    assert "flawed-term" not in {finding.code for finding in outcome.findings}
