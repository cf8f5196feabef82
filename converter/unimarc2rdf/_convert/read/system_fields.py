"""Read the local fields in which Aleph, Alma and COMARC keep a record's status and number."""

import re

from unimarc2rdf._convert.read.record import DELIMITER, Record

SUBFIELDS_SIGN = re.compile(r"\x1f|a[cdnr]\W{0,2}b[xyz]")
"""Matches a control field that may have subfields, even if their delimiters were lost."""

# COMARC's 001 after a program has garbled or dropped its delimiters: "anbxcj" for $an$bx$cj.
_FLAT_LABEL = re.compile(
    r"\W{0,4}a[cdnr]\W{0,2}b[xyz]\W{0,2}c[a-z](?:\W{0,2}g3)?(?:\W{0,2}x[0-9, ]+)?\s*"
)
_FLAT_SUBFIELD = re.compile("[abcg].|x[0-9, ]+")
_COMARC_POSITIONS = {"a": 5, "b": 6, "c": 9, "g": 17}
_NUMBER = re.compile(r"(?:^|\x1fx)\s*([0-9]+)\s*(?:\x1f|$)")
_YES = re.compile(r"(?:^|\x1fa)\s*[Yy]\s*(?:\x1f|$)")


def without_system_fields(record: Record) -> Record:
    """Return the record with its DEL, SYS, 000 and COMARC 001 moved to its leader and number.

    COMARC's `001 $ar$bx$cj$x71, 72` marks a record that was split into records 71 and 72. The
    record is treated as deleted, and gets an 835 $9 for each of the two.
    """
    tags, fields = [], []
    leader, number, deleted = list(record.leader), record.system_number, False
    for tag, field in zip(record.tags, record.fields, strict=True):
        if tag == "DEL" and _YES.search(field):  # Aleph and Alma.
            deleted = True
        elif tag in ("000", "SYS") and (match := _NUMBER.search(field)):
            number = match[1]
        elif tag == "001" and (label := _comarc_label(field)):
            for code, position in _COMARC_POSITIONS.items():
                leader[position] = label.get(code) or leader[position]
            deleted |= leader[5] == "r"  # Split into other records, and no longer valid.
            for successor in re.findall("[0-9]+", label.get("x", "")):
                tags.append("835")
                fields.append(f"  {DELIMITER}9{successor}")
        else:
            tags.append(tag)
            fields.append(field)
    if deleted:
        leader[5] = "d"
    return record._replace(leader="".join(leader), tags=tags, fields=fields, system_number=number)


def is_record_number(field_000: str) -> bool:
    """True if a 000 holds COMARC's record number. Other systems put the leader in 000."""
    return DELIMITER in field_000 or bool(re.fullmatch(r"\s*[0-9]{1,12}\s*", field_000))


def _comarc_label(field: str) -> dict[str, str]:
    """Return the subfields of a COMARC 001, which holds leader codes, or {} for any other 001."""
    flat = _FLAT_LABEL.fullmatch(field)
    parts = _FLAT_SUBFIELD.findall(field) if flat else field.split(DELIMITER)[1:]
    label = {part[:1]: part[1:].strip() for part in parts}
    values = [label.get(code, "") for code in _COMARC_POSITIONS]
    coded = all(re.fullmatch("[a-z0-9]?", value) for value in values)
    return label if coded and any(map(str.isalpha, values)) else {}
