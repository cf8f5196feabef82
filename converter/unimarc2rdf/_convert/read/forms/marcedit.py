"""Read MarcEdit's mnemonic text (.mrk): `=200  \\1$aRota$bNino`."""

import re
import unicodedata
from collections.abc import Iterator
from html.entities import html5

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import assemble, plain
from unimarc2rdf._convert.read.forms.text_records import Paragraphs, delimited, read_groups
from unimarc2rdf._convert.read.record import Chunk, Record, Rejected, Unreadable
from unimarc2rdf._convert.read.system_fields import is_record_number
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

FIELD_LINE = re.compile(rb"[\r\n][ \t]{0,40}=(?:LDR|[0-9]{3})[ \t]")

_NUMBER = rb"[ \t]{0,40}=000[ \t][ \t\\#]*(?:\$|[0-9]{1,12}[ \t]*(?![^\r\n]))"
_PARAGRAPHS = Paragraphs(
    re.compile(rb"(?!%b)[ \t]{0,40}=(?:LDR|000)" % _NUMBER),
    re.compile(_NUMBER),
    re.compile(rb"[ \t]{0,40}=001[ \t]"),
)
_LINE = re.compile(r"\s{0,40}=([0-9A-Za-z]{3})(?:  |\s|$)(.*)")
_SUBFIELDS = re.compile(r"[\\ #]{0,2}\$[a-z]")
_ACCENTS = {
    "grave": "\u0300",
    "acute": "\u0301",
    "circ": "\u0302",
    "tilde": "\u0303",
    "macr": "\u0304",
    "breve": "\u0306",
    "dot": "\u0307",
    "uml": "\u0308",
    "ring": "\u030a",
    "dblac": "\u030b",
    "caron": "\u030c",
    "dotb": "\u0323",
    "cedil": "\u0327",
    "ogon": "\u0328",
}
_MNEMONIC = re.compile(
    rf"((?:\{{(?:{'|'.join(_ACCENTS)})\}}){{1,4}})([^\W\d_])"
    r"|\{U\+([0-9A-Fa-f]{4,5})\}|\{([A-Za-z]{2,10})\}"
)


last_boundary = _PARAGRAPHS.last_boundary


def parse(chunk: Chunk) -> Iterator[Record | Rejected | Problem]:
    return read_groups(chunk, _PARAGRAPHS.split(chunk), _read)


def _read(lines: list[str], doubts: tuple[Problem, ...]) -> Record | None:
    leader, problems = "", list(doubts)
    tags: list[str] = []
    fields: list[str] = []
    for line in map(plain, lines):
        match = _LINE.match(line)
        if not match:
            if tags or leader or re.search(r"\$[a-z]", line):
                raise Unreadable(codes.DAMAGED_RECORD, f'The line "{line[:60]}" is not a field.')
            problems[len(doubts) :] = [
                Problem(codes.SKIPPED_TEXT, f'The line "{line[:60]}" was ignored.')
            ]
            continue
        tag, field = match.groups()
        has_subfields = tag >= "010" or _SUBFIELDS.match(field)
        if tag == "LDR" or (tag == "000" and not has_subfields and not is_record_number(field)):
            leader = field.replace("\\", " ")
            continue
        if has_subfields:
            field = field[:2].replace("\\", " ") + field[2:]
            indicators, sign, rest = field.partition("$")
            field = indicators + delimited(sign + rest, "$", line, problems)
        else:
            # A backslash stands for a blank, but not in an identifier such as RU\NLR\AUTH\1.
            blanks = r"^\\+|(?<!\\)\\+$" if tag == "001" else r"\\+"
            field = re.sub(blanks, lambda match: " " * len(match[0]), field)
        tags.append(tag)
        fields.append(_decode_mnemonics(field, line, problems) if "{" in field else field)
    return assemble(leader, tags, fields, tuple(problems)) if tags or leader else None


def _decode_mnemonics(field: str, line: str, problems: list[Problem]) -> str:
    def character(match: re.Match[str]) -> str:
        accents, letter, number, name = match.groups()
        if accents:  # As in MARC-8, an accent precedes its letter.
            marks = "".join(_ACCENTS[name] for name in accents[1:-1].split("}{"))
            return unicodedata.normalize("NFC", letter + marks)
        if number:
            return plain(chr(int(number, 16)))
        if name == "esc":
            return "\x1b"
        if name not in _ACCENTS and f"{name};" in html5:
            return html5[f"{name};"]
        detail = f"{match[0]} is not a known MarcEdit mnemonic, and was kept as text."
        if len(problems) < limits.RECORD_PROBLEMS:
            problems.append(Problem(codes.GARBLED_TEXT, detail, line[:1000]))
        return match[0]

    return _MNEMONIC.sub(character, field)
