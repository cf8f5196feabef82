"""Read the records that a caller of the Python API has loaded or built with pymarc."""

from typing import TYPE_CHECKING

from unimarc2rdf._convert.read.assemble import assemble, indicator_pair, plain, subfield
from unimarc2rdf._convert.read.charsets.choice import decode
from unimarc2rdf._convert.read.record import DELIMITER, Record, Rejected, Unreadable, line_notation

if TYPE_CHECKING:
    import pymarc


def from_pymarc(record: "pymarc.Record") -> Record | Rejected:
    """Convert a pymarc record. Its values may be text, or bytes from `to_unicode=False`."""
    leader, tags, fields = str(record.leader), [], []
    undecoded = any(
        isinstance(value, bytes)
        for field in record.fields
        for value in (field.data, *(value for _, value in field.subfields or ()))
    )
    text = _as_latin_1 if undecoded else _as_text
    for field in record.fields:
        tags.append(plain(str(field.tag)))
        if field.control_field:
            # pymarc leaves the subfields of COMARC's 000 and 001 in their text.
            fields.append(DELIMITER.join(map(plain, text(field.data).split(DELIMITER))))
        else:
            indicators = indicator_pair(_as_text(field.indicator1), _as_text(field.indicator2))
            parts = [subfield(_as_text(code), text(value)) for code, value in field.subfields]
            fields.append(indicators + "".join(parts))
    codec = "latin-1" if undecoded else "utf-8"
    try:
        if not undecoded:
            return assemble(leader, tags, fields)
        coded = fields[tags.index("100")] if "100" in tags else ""
        data = "\x1e".join(fields).encode(codec, "replace")
        joined, doubts = decode(data, None, coded.encode(codec, "replace"))
        return assemble(leader, tags, joined.split("\x1e"), doubts)
    except Unreadable as error:
        name = fields[tags.index("001")] if "001" in tags else ""
        lines = [
            line_notation(tag, field.replace("$", "{dollar}"))
            for tag, field in zip(["LDR", *tags], [leader, *fields], strict=True)
        ]
        raw = "\n".join([*lines, "\n"]).encode(codec, "replace")
        return Rejected(error.problem, name.strip(), raw)


def _as_text(value: object) -> str:
    return "" if value is None else str(value)


def _as_latin_1(value: object) -> str:
    """Return a value with one character for each byte, so the record can be decoded later."""
    data = value if isinstance(value, bytes) else _as_text(value).encode(errors="replace")
    return data.decode("latin-1")
