"""Read line notation: the UNIMARC manual's `200 #1$aRota$bNino`, and similar styles."""

import re
from collections.abc import Iterator
from itertools import pairwise

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import assemble, check_heading, plain
from unimarc2rdf._convert.read.forms.line_notation_fields import (
    BLANK_MARKS,
    DATA_FIELD,
    FIELD_HEAD,
    SUBFIELD_LINE,
    read_field,
)
from unimarc2rdf._convert.read.forms.text_records import SIGN, Paragraphs, read_groups
from unimarc2rdf._convert.read.record import Chunk, Record, Rejected, Unreadable
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

FIELD_LINE = re.compile(
    rb"[\r\n][ \t]{0,40}(?:[0-9]{3}[^\r\n$,;]{0,8}(?:\$|\xe2\x80\xa1)\$?[^\s.,]|001:?[ \t]+\S"
    rb"|[0-9]{3}(?=[0-9:]{0,2}[\s#])[\s0-9#_|\\.*:-]{0,24}%b[a-z0-9])" % SIGN
)

_NUMBER = r"[ \t]{0,40}000[ \t:][ \t#_]*(?:\$|‡|[|_][a-z][^a-z]|[0-9]{1,12}[ \t]*(?![^\r\n]))"
_NAMED_LEADER = rf"(?!{_NUMBER})[ \t]{{0,40}}(?:LDR|LEADER|Leader|LAB|LBL|000)[ \t:]"
_BARE_LEADER = (
    r"(?![0-9]{3} |\s+_)"  # A padded 005 or subfield can have 22 and 45 in the leader's places.
    r"[0-9 #]{5}[a-z #][ -~]{4}22[0-9 #]{5}[ -~]{3}45[ -~]{0,2}[ \t]*(?![^\r\n])"
)
_PARAGRAPHS = Paragraphs(
    re.compile(f"(?:{_NAMED_LEADER}|{_BARE_LEADER})".encode()),
    re.compile(_NUMBER.encode()),
    re.compile(rb"[ \t]{0,40}001[ \t:]"),
)
_LEADER = re.compile(f"{_NAMED_LEADER}(.*)|({_BARE_LEADER})")
_CONTROL_FIELD = re.compile(
    r"\s{0,40}(00[0-9]|(?:FMT|SYS)(?=\s+\w+\s*$))(?:(?::\s*|\s+)(?:(?:##|__)\s+)?(.*)|$)"
)
_WITHOUT_SUBFIELDS = re.compile(r"([0-9]{3})(?:\s(.*)|$)")
_NEARLY_A_FIELD = re.compile(
    r"^\s{0,40}(?=\S{0,3}[0-9#])\S{1,5}\s?[\s0-9#_|]{0,4}(?:\$\w|\s[|_][a-z0-9])"
    r"|[0-9]{3}\s\S?[\s0-9#_|]{1,3}\S?(?:\$\w|\s[|_][a-z0-9])|#\$\w"
)


last_boundary = _PARAGRAPHS.last_boundary


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    return read_groups(chunk, _PARAGRAPHS.split(chunk), _read)


def _read(lines: list[str], doubts: tuple[Problem, ...]) -> Record | None:
    leader, tags, fields, problems = "", [], [], list(doubts)
    wrapped: list[Problem] = []
    for written in _by_field(lines, problems, wrapped):
        line = written[0]
        data = DATA_FIELD.match(line) or (FIELD_HEAD.match(line) if written[1:] else None)
        if match := _LEADER.match(line):
            leader = _leader(match[1] or match[2] or "")
            continue
        if data:
            tag, field = data["tag"], read_field(written, problems)
        elif match := _CONTROL_FIELD.match(line):
            tag, field = match[1], (match[2] or "").rstrip()
        else:
            tag, field = line.lstrip()[:3], line.lstrip()[4:]
        if tag != "FMT":
            tags.append(tag)
            fields.append(field.replace("{dollar}", "$"))
    if not leader and (not tags or (len(tags) == 1 and tags[0] != "001" and tags[0] < "010")):
        return None
    record = assemble(leader, tags, fields, (*problems, *wrapped))
    check_heading(record, wrapped)
    return record


def _by_field(lines: list[str], problems: list[Problem], wrapped: list[Problem]) -> list[list[str]]:
    """Group the lines by field, join wrapped lines to the line before, and drop title lines."""
    fields: list[list[list[str]]] = []
    for line, following in pairwise([*map(plain, lines), ""]):
        if (
            DATA_FIELD.match(line)
            or _CONTROL_FIELD.match(line)
            or _LEADER.match(line)
            or (FIELD_HEAD.match(line) and SUBFIELD_LINE.match(following))
            or (fields and _WITHOUT_SUBFIELDS.match(line))
        ):
            fields.append([[line]])
        elif fields and _goes_on(fields[-1][0][0], line):
            fields[-1].append([line])
        elif not line.startswith(("# ", "//")) and (
            _NEARLY_A_FIELD.search(line) or (not fields and re.search(r"\$[a-z]", line))
        ):
            raise Unreadable(codes.DAMAGED_RECORD, f'The line "{line[:60]}" is not a field.')
        elif not fields or line.startswith(("#", "//")) or not line.strip("-=_* \t"):
            problems.append(Problem(codes.SKIPPED_TEXT, f'The line "{line[:60]}" was ignored.'))
        elif len(fields[-1]) == 1 and not DATA_FIELD.match(fields[-1][0][0]):
            detail = f'The line "{line[:60]}" is not a field.'
            problems.append(Problem(codes.UNREADABLE_FIELD, detail))
        else:
            fields[-1][-1].append(line.strip())
            detail = f'The line "{line.strip()[:60]}" was joined to the field before it.'
            wrapped.append(Problem(codes.MENDED_FIELD, detail, fields[-1][0][0][:1000]))
        del problems[limits.RECORD_PROBLEMS :], wrapped[limits.RECORD_PROBLEMS :]
    return [[" ".join(pieces) for pieces in field] for field in fields]


def _goes_on(first_line: str, line: str) -> bool:
    """True if the line continues the field with a subfield that has the field's delimiter."""
    start = SUBFIELD_LINE.match(line)
    if start and (field := DATA_FIELD.match(first_line)):
        return field["sign"] == start["sign"]
    return bool(start and FIELD_HEAD.match(first_line))


def _leader(text: str) -> str:
    if match := re.match(r"\s*([0-9#]{5}.*)", text):
        text = match[1]
    elif len(text) > 24:
        text = text[-24:]
    return text.translate(BLANK_MARKS)
