"""Fields in which a library system keeps what UNIMARC has in the leader, or does not have."""

import re

from unimarc2rdf._read.record import DELIMITER, Record

_COMARC_LABEL = re.compile(r"[^\x1f]{0,3}(?:\x1f[abcg] ?[a-z0-9]? ?|\x1fx[^\x1f]*)+")
_COMARC_CODE = re.compile(r"\x1f([abcg]) ?([a-z0-9])")
_COMARC_POSITIONS = {"a": 5, "b": 6, "c": 9, "g": 17}
_NUMBER = re.compile(r"(?:^|\x1fx)\s*([0-9]+)\s*(?:\x1f|$)")
_COMARC_SUCCESSORS = re.compile(r"\x1fx([^\x1f]*)")
_YES = re.compile(r"(?:^|\x1fa)\s*[Yy]\s*(?:\x1f|$)")


def without_system_fields(record: Record) -> Record:
    """The record with what such fields say moved to its leader and its system number."""
    tags, fields = [], []
    leader, number, deleted = list(record.leader), record.system_number, False
    for tag, field in zip(record.tags, record.fields, strict=True):
        if tag == "DEL" and _YES.search(field):  # Aleph and Alma.
            deleted = True
        elif tag in ("000", "SYS") and (match := _NUMBER.search(field)):
            number = match[1]
        elif tag == "001" and _is_comarc_label(field):
            for code, value in _COMARC_CODE.findall(field):
                leader[_COMARC_POSITIONS[code]] = value
            deleted |= leader[5] == "r"  # Split into other records, and no longer valid.
            for successor in re.findall("[0-9]+", " ".join(_COMARC_SUCCESSORS.findall(field))):
                tags.append("835")
                fields.append(f"  {DELIMITER}9{successor}")
        else:
            tags.append(tag)
            fields.append(field)
    if deleted:
        leader[5] = "d"
    return record._replace(leader="".join(leader), tags=tags, fields=fields, system_number=number)


def is_record_number(field_000: str) -> bool:
    """Whether a 000 is COMARC's system field. Other systems give that tag to the leader."""
    return DELIMITER in field_000 or bool(re.fullmatch(r"\s*[0-9]{1,12}\s*", field_000))


def _is_comarc_label(field: str) -> bool:
    """COMARC's 001 has the leader's codes as subfields, and identifies nothing."""
    one_digit = re.fullmatch(r"[^\x1f]*\x1f.[0-9]", field)
    return bool(_COMARC_LABEL.fullmatch(field) and _COMARC_CODE.search(field) and not one_digit)
