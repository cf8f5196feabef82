"""Damage data at random, and check the invariants of whatever is then read from it."""

import os
import re

from unimarc2rdf._convert.read.record import Record, Rejected

# For a long run: MUTATION_ROUNDS=100 MUTATION_SEED=7.
ROUNDS, SEED = (int(os.environ.get(f"MUTATION_{name}", 1)) for name in ("ROUNDS", "SEED"))
PIECES = [
    *(bytes([byte]) for byte in b'\x00\x0e\x1b\x1d\x1e\x1f\x88\xc2\xff\n\r $#<>&"\\{}[],=09a'),
    *(b"\n\n", b"$$", b"\\ud800", b"&#0;", b"&#x1e;", b"\x1b(N", b"\xef\xbb\xbf", b"001", b"LDR "),
    *(
        b"<record>",
        b"</record>",
        b"<subfield>",
        b"</datafield>",
        b'{"leader":',
        b"{U+D800}",
        b"null",
    ),
]
_DATA_FIELD = re.compile("[^\x1f]{2}(?:\x1f[^\x1f]{2,})+")
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1e\ud800-\udfff\ufffe\uffff]")


def damaged(data, chance, start=0, end=None):
    """Return the data with a few bytes of data[start:end] replaced, deleted or inserted."""
    end = len(data) if end is None else end
    place = chance.randrange(start, max(end, start + 1))
    lost = min(chance.choice([0, 1, 1, 2, 12, 40]), end - place)
    other = chance.randrange(start, max(end, start + 1))
    new = chance.choice([b"", chance.choice(PIECES), chance.randbytes(1), data[other:end][:9]])
    return data[:place] + new + data[place + lost :]


def check_contract(reading):
    for item in reading.items:
        if isinstance(item, Rejected):
            assert item.raw.endswith((b"\x1d", b"\n"))
            item.identifier.encode()
        elif isinstance(item, Record):
            assert len(item.leader) == 24
            assert item.leader.isprintable()
            for tag, field in zip(item.tags, item.fields, strict=True):
                assert re.fullmatch("[0-9A-Za-z]{3}", tag)
                assert not _NOT_TEXT.search(field)
                if tag < "010":
                    assert "\x1f" not in field
                elif tag.isdigit() or "\x1f" in field:
                    assert _DATA_FIELD.fullmatch(field)
    for problem in reading.problems:
        (problem.detail + problem.field).encode()
        assert len(problem.detail) < 500
