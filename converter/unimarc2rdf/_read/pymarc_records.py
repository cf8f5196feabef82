"""Records that a caller has read or built with pymarc."""

from typing import TYPE_CHECKING

from unimarc2rdf._read.assemble import assemble, indicators, plain, subfield
from unimarc2rdf._read.charsets import decode
from unimarc2rdf._read.record import Problem, Record, Rejected, Unreadable, line_notation

if TYPE_CHECKING:
    import pymarc


def from_pymarc(record: "pymarc.Record") -> Record | Rejected:
    """Values may be text, or the bytes that `MARCReader(to_unicode=False)` leaves."""
    leader, tags, fields, undecoded = str(record.leader), [], [], False

    def text(value: object) -> str:
        nonlocal undecoded
        if isinstance(value, bytes):
            undecoded = True
            return value.decode(errors="surrogateescape")
        return "" if value is None else str(value)

    for field in record.fields:
        tags.append(str(field.tag))
        if field.control_field:
            fields.append(plain(text(field.data)))
        else:
            marks = indicators(text(field.indicator1), text(field.indicator2))
            parts = [subfield(text(code), text(value)) for code, value in field.subfields]
            fields.append(marks + "".join(parts))
    try:
        doubts: tuple[Problem, ...] = ()
        if undecoded:
            coded = _encoded(fields[tags.index("100")]) if "100" in tags else b""
            joined, doubts = decode(_encoded("\x1e".join(fields)), None, coded)
            fields = joined.split("\x1e")
        return assemble(leader, tags, fields, doubts)
    except Unreadable as error:
        name = _encoded(fields[tags.index("001")] if "001" in tags else "").decode(errors="replace")
        lines = [
            line_notation(tag, field.replace("$", "{dollar}"))
            for tag, field in zip(["LDR", *tags], [leader, *fields], strict=True)
        ]
        return Rejected(error.problem, name.strip(), _encoded("\n".join(lines) + "\n\n"))


def _encoded(text: str) -> bytes:
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError:
        return text.encode(errors="replace")
