"""Line notation: `200 #1$aRota$bNino` as the manual has it, or `200  1 $a Rota $b Nino`."""

import re
from collections.abc import Iterator

from unimarc2rdf._read import codes
from unimarc2rdf._read.assemble import MOST_PROBLEMS, assemble, plain
from unimarc2rdf._read.record import DELIMITER, Chunk, Problem, Record, Rejected, Unreadable
from unimarc2rdf._read.text_records import Paragraphs, delimited, read_groups

FIELD = re.compile(
    rb"[\r\n][ \t]{0,40}(?:[0-9]{3}[^\r\n$,;]{0,8}(?:\$|\xe2\x80\xa1)\$?[^\s.,]|001[ \t]+\S)"
)

_NAMED_LEADER = r"[ \t]{0,40}(?:LDR|LEADER|Leader|LAB|000)[ \t:]"
_BARE_LEADER = r"[0-9 #]{5}[a-z #][ -~]{4}22[0-9 #]{5}[ -~]{3}45[ -~]{0,2}[ \t]*(?![^\r\n])"
_PARAGRAPHS = Paragraphs(
    re.compile(f"(?:{_NAMED_LEADER}|{_BARE_LEADER})".encode()), re.compile(rb"[ \t]{0,40}001[ \t]")
)
_LEADER = re.compile(f"{_NAMED_LEADER}(.*)|({_BARE_LEADER})")
_CONTROL_FIELD = re.compile(r"\s{0,40}(00[1-9])(?:\s+(.*)|$)")
_DATA_FIELD = re.compile(
    r"\s{0,40}([0-9]{3}|[A-Z][0-9A-Z]{2}(?=\s))([\s0-9a-z#_|\\.*-]{0,12}?)(\$\$?|‡)(\w.*)"
)
_WITHOUT_SUBFIELDS = re.compile(r"([0-9]{3})(?:\s(.*)|$)")
_NEARLY_A_FIELD = re.compile(
    r"^\s{0,40}(?=\S{0,3}[0-9#])\S{1,5}\s?[\s0-9#_|]{0,4}\$\w"
    r"|[0-9]{3}\s\S?[\s0-9#_|]{1,3}\S?\$\w|#\$\w"
)
_SPACED_CODE = re.compile(f" {DELIMITER}. ")
_BLANK_MARKS = str.maketrans("#_\\.*-\xa0", " " * 7)


def last_boundary(data: bytearray, head: bytes) -> int:
    return _PARAGRAPHS.last_boundary(data, head)


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    return read_groups(chunk, _PARAGRAPHS.split(chunk), _read)


def _read(lines: list[str], doubts: tuple[Problem, ...]) -> Record | None:
    leader, tags, fields, problems = "", [], [], list(doubts)
    for line in _unwrapped(lines, problems):
        if (match := _DATA_FIELD.match(line)) and match[1] < "010" and not match[2].strip(" #_\\"):
            tag, field = match[1], _field(line, *match.groups()[1:], problems=problems)
        elif match := _CONTROL_FIELD.match(line):
            tag, field = match[1], (match[2] or "").rstrip()
        elif match := _LEADER.match(line):
            leader = _leader(match[1] or match[2] or "")
            continue
        elif match := _DATA_FIELD.match(line):
            tag, field = match[1], _field(line, *match.groups()[1:], problems=problems)
        else:
            tag, field = line[:3], line[4:]
        tags.append(tag)
        fields.append(field.replace("{dollar}", "$"))
    if not leader and (not tags or (len(tags) == 1 and tags[0] != "001" and tags[0] < "010")):
        return None
    return assemble(leader, tags, fields, tuple(problems))


def _unwrapped(lines: list[str], problems: list[Problem]) -> list[str]:
    """The lines that are fields, each with the lines that continue it. Titles are dropped."""
    kept: list[list[str]] = []
    for line in map(plain, lines):
        if (
            _DATA_FIELD.match(line)
            or _CONTROL_FIELD.match(line)
            or _LEADER.match(line)
            or (kept and _WITHOUT_SUBFIELDS.match(line))
        ):
            kept.append([line])
        elif not line.startswith(("# ", "//")) and (
            _NEARLY_A_FIELD.search(line) or (not kept and re.search(r"\$[a-z]", line))
        ):
            raise Unreadable(codes.DAMAGED_RECORD, f'The line "{line[:60]}" is not a field.')
        elif not kept or line.startswith(("#", "//")) or not line.strip("-=_* \t"):
            problems.append(Problem(codes.SKIPPED_TEXT, f'"{line[:60]}" was passed over.'))
        elif not _DATA_FIELD.match(kept[-1][0]):
            detail = f'The line "{line[:60]}" is not a field.'
            problems.append(Problem(codes.UNREADABLE_FIELD, detail))
        else:
            kept[-1].append(line.strip())
            detail = f'The line "{line.strip()[:60]}" was joined to the field before it.'
            problems.append(Problem(codes.MENDED_FIELD, detail, kept[-1][0][:1000]))
        del problems[MOST_PROBLEMS:]
    return [" ".join(parts) for parts in kept]


def _leader(text: str) -> str:
    if match := re.match(r"\s*([0-9#]{5}.*)", text):
        text = match[1]
    elif len(text) > 24:
        text = text[-24:]
    return text.translate(_BLANK_MARKS)


def _field(line: str, marks: str, sign: str, rest: str, *, problems: list[Problem]) -> str:
    delimiter = re.escape(sign)
    if rest[1:2] == " " and len(marks) == 4 and marks[-1] == " " and "#" not in marks:
        # As yaz-marcdump writes it, only " $a " starts a subfield.
        field = re.sub(rf" {delimiter}([^\W_])(?: |$)", f"{DELIMITER}\\1", f" {sign}{rest}")
        if kept := re.search(rf"{delimiter}[^\W_]\S{{0,20}}", field):
            detail = f'"{kept[0]}" was read as text, since blanks surround the other codes.'
            problems.append(Problem(codes.MENDED_FIELD, detail, line[:1000]))
    else:
        field = delimited(sign + rest, sign, line, problems)
        apart = marks[-1:].isspace() and len(marks) != 3
        if rest[1:2] == " " and (apart or _SPACED_CODE.search(field, 2)):
            field = re.sub(f" ?({DELIMITER}.) ?", r"\1", field)
        elif apart:
            field = field.replace(f" {DELIMITER}", DELIMITER)
    return _indicators(marks) + field


def _indicators(marks: str) -> str:
    """A lone indicator is told by its place after the blank that follows the tag."""
    written = marks.strip()
    if len(written) == 1 and marks.index(written) > 1:
        written = " " + written
    return written.translate(_BLANK_MARKS).ljust(2)
