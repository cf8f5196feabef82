"""Build a Record from the tags and fields that a reader found, with the same checks for all."""

import re
from bisect import bisect
from operator import itemgetter

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.charsets import character_references as references
from unimarc2rdf._convert.read.charsets import garbling
from unimarc2rdf._convert.read.foreign_formats import foreign_format
from unimarc2rdf._convert.read.record import (
    DELIMITER,
    NON_SORTING_MARKS,
    Record,
    Unreadable,
    line_notation,
)
from unimarc2rdf._convert.read.system_fields import SUBFIELDS_SIGN, without_system_fields
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

BLANK_LEADER = " " * 24

_NOT_TEXT = "\x00-\x08\x0b\x0c\x0e-\x1d\x7f\ufeff\ufffe\uffff"
_CONTROL = re.compile(f"[{_NOT_TEXT}\x1e]")
_CONTROL_IN_VALUE = re.compile("[\x1e\x1f]")
_CONTROL_AS_CODE = re.compile(f"\x1f[{_NOT_TEXT}]")
_ESCAPED_MARK = re.compile("\x1b([HI])")
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
_SUSPECT = garbling.any_of({_NOT_TEXT: "", "&": references.AFTER_AMPERSAND}, *garbling.SIGNS)
# A subfield that is empty, or that has no code.
_ODD_SUBFIELD = re.compile("\x1f(?![^\x1e\x1f?][^\x1e\x1f])")
# How a well-formed data field starts: two ordinary indicators and a subfield delimiter.
_USUAL_STARTS = frozenset(f"{a}{b}\x1f" for a in " 0123456789|" for b in " 0123456789|")
_DATA_TAGS = frozenset(f"{number:03}" for number in range(10, 1000))
_CONTROL_TAGS = frozenset(f"{number:03}" for number in range(1, 10))
_START = itemgetter(slice(3))
_TAG = re.compile("[0-9A-Za-z]{3}")
_BLANKS = str.maketrans("#_\\^\xa0\t", " " * 6)
_SQUEEZED_LEADER = re.compile(r"[0-9 ]*([acdnop])([a-z])([a-z]?) *([a-z]?) *(?:22|$)")


def assemble(
    leader: str,
    tags: list[str],
    fields: list[str],
    problems: tuple[Problem, ...] = (),
    joined: str | None = None,
    system_number: str = "",
) -> Record:
    """Check and repair a record's leader and fields, and return the Record or raise Unreadable.

    `joined` is the fields joined by U+001E. A reader that already has it passes it to save time.
    """
    if not tags:
        raise Unreadable(codes.DAMAGED_RECORD, "The record has no fields.")
    if joined is None:
        joined = "\x1e".join(fields)
    if len(joined) > limits.RECORD_PARTS:
        check_parts(len(tags) + joined.count(DELIMITER))
        if problems and problems[-1].code is codes.OVERSIZED_RECORD:
            raise Unreadable(codes.OVERSIZED_RECORD, problems[-1].detail)
    if len(leader) != 24 or not leader.isprintable():
        leader, problems = _mended_leader(leader, problems)
    if not _usual(tags, fields) or _ODD_SUBFIELD.search(joined) or _SUSPECT.search(joined):
        record = without_system_fields(Record(leader, tags, fields, (), system_number))
        leader, system_number = record.leader, record.system_number
        tags, fields, found = _tidied(record.tags, record.fields)
        problems += found
    if other := foreign_format(leader, tags, fields):
        raise foreign_record(other)
    for problem in problems:
        if problem.code.severity == "error":
            raise Unreadable(problem.code, problem.detail)
    record = Record(leader, tags, fields, problems, system_number)
    if problems:
        check_heading(record, [each for each in problems if each.code is codes.UNREADABLE_FIELD])
    named = "001" in tags or (system_number and leader[5] == "d")
    if not named and not _has_heading(tags):
        raise Unreadable(codes.EMPTY_RECORD, "The record has no 001 and no 2XX heading.")
    return record


def check_heading(record: Record, unread: list[Problem]) -> None:
    """Raise Unreadable if a record has no 2XX and some of its text could not be read as a field.

    That text was probably the heading, as in `250 Eau`. A deleted record needs no heading.
    """
    if unread and record.leader[5] != "d" and not _has_heading(record.tags):
        cause = next((each for each in unread if each.field.startswith("2")), unread[0])
        place = f' It reads "{cause.field[:80]}".' if cause.field else ""
        raise Unreadable(codes.UNREADABLE_HEADING, f"No heading can be read. {cause.detail}{place}")


def foreign_record(kind: str) -> Unreadable:
    detail = f"The record seems to be {kind}, not UNIMARC Authorities."
    return Unreadable(codes.FOREIGN_RECORD, detail)


def check_parts(count: int) -> None:
    if count > limits.RECORD_PARTS:
        detail = f"The record has over {limits.RECORD_PARTS:,} fields, subfields or escapes."
        raise Unreadable(codes.OVERSIZED_RECORD, detail)


def plain(value: str) -> str:
    """Replace ISO 2709's separators and lone surrogates by characters that `assemble` reports."""
    if value.isprintable():
        return value
    return _HALF_CHARACTER.sub("\ufffd", _CONTROL_IN_VALUE.sub("\x1c", value))


def subfield(code: str, value: str) -> str:
    """Build a subfield from a separate code and value, as in XML. An invalid code becomes "?"."""
    if len(code) != 1:
        code = code.strip().removeprefix("$")
    if len(code) != 1 or not code.isprintable():
        code = "?"
    return f"{DELIMITER}{code}{plain(value)}"


def indicator_pair(first: str, second: str) -> str:
    return plain((first.strip() or " ")[0] + (second.strip() or " ")[0])


def _has_heading(tags: list[str]) -> bool:
    return any(tag[0] == "2" for tag in tags)


def _usual(tags: list[str], fields: list[str]) -> bool:
    """True if control fields precede data fields, and no tag or indicator needs repair."""
    controls = bisect(tags, "009")
    return (
        _DATA_TAGS.issuperset(tags[controls:])
        and _USUAL_STARTS.issuperset(map(_START, fields[controls:]))
        and _CONTROL_TAGS.issuperset(tags[:controls])
        and not SUBFIELDS_SIGN.search("".join(fields[:controls]))
    )


def _mended_leader(leader: str, problems: tuple[Problem, ...]) -> tuple[str, tuple[Problem, ...]]:
    if not leader.strip():
        return BLANK_LEADER, problems
    text = "".join(c if c.isprintable() else " " for c in leader.strip("\r\n\t")[:100])
    if len(text) == 24:
        return text, problems
    if text[10:12] == "22" and 22 <= len(text.rstrip()) <= 24:  # Only trailing blanks differ.
        return text.rstrip().ljust(24), problems
    mended = BLANK_LEADER
    if match := _SQUEEZED_LEADER.match(text.strip()):
        status, kind, level, entity = match.groups()
        mended = f"     {status}{kind}{level:1} {entity:1}22        450 "
    elif text[10:12] == "22":
        mended = text[:24].ljust(24)
    detail = f'The leader "{text[:40]}" has {len(leader)} characters, not 24.'
    return mended, (*problems, Problem(codes.DAMAGED_LEADER, detail))


def _tidied(tags: list[str], fields: list[str]) -> tuple[list[str], list[str], tuple[Problem, ...]]:
    """Repair each field, leave out the unreadable ones, and return what was wrong with them."""
    kept_tags, kept_fields = [], []
    problems: list[Problem] = []
    repaired = False
    for tag, original in zip(tags, fields, strict=True):
        found: list[Problem] = []
        field = _mended_text(original, found)
        if tag.isdigit():  # A spreadsheet or a database has dropped the leading zeros.
            tag = tag.zfill(3)
        if (tidy := _tidied_field(tag, field, found)) is not None:
            kept_tags.append(tag)
            kept_fields.append(tidy)
        for problem in found:
            if problem.code is codes.ENCODED_TWICE:
                if repaired:
                    continue
                repaired = True
            # Every unreadable field is reported. Other faults are capped for each record.
            if problem.code is codes.UNREADABLE_FIELD or len(problems) < limits.RECORD_PROBLEMS:
                problems.append(problem._replace(field=line_notation(tag[:20], original[:1000])))
    return kept_tags, kept_fields, tuple(problems)


def _mended_text(field: str, problems: list[Problem]) -> str:
    """Return a field with references decoded, double UTF-8 undone and control codes removed."""
    field = garbling.check(references.decoded(field, problems), problems)
    field = _ESCAPED_MARK.sub(lambda match: NON_SORTING_MARKS[match[1]], field)
    if control := _CONTROL.search(field):
        field = _CONTROL_AS_CODE.sub("\x1f?", field)
        field = _CONTROL.sub(lambda match: " " * (match[0] in "\x0b\x0c"), field)
        name = "an ISO 2709 separator" if control[0] == "\x1c" else f"U+{ord(control[0]):04X}"
        problems.append(Problem(codes.CONTROL_CHARACTER, f"The field contains {name}."))
    return field


def _tidied_field(tag: str, field: str, problems: list[Problem]) -> str | None:
    if not _TAG.fullmatch(tag):
        problems.append(Problem(codes.UNREADABLE_FIELD, f'"{tag[:20]}" is not a valid tag.'))
        return None
    start, *subfields = field.split(DELIMITER)
    if not subfields and (tag < "010" or not tag.isdigit()):
        return field
    if tag < "010":
        if len(subfields) == 1 and not start.translate(_BLANKS).strip():
            problems.append(Problem(codes.MENDED_FIELD, "The control field has a subfield code."))
            return subfields[0][1:]
        problems.append(Problem(codes.UNREADABLE_FIELD, "The control field has subfields."))
        return None
    start = start.translate(_BLANKS)
    if start[2:].strip():
        problems.append(Problem(codes.UNREADABLE_FIELD, "The field has text outside any subfield."))
        return None
    filled = [part for part in subfields if len(part) > 1]
    if not filled:
        problems.append(Problem(codes.EMPTY_SUBFIELD, "The field has no subfield with a value."))
        return None
    if len(filled) < len(subfields):
        empty = next(part for part in subfields if len(part) < 2)
        problems.append(Problem(codes.EMPTY_SUBFIELD, f"Subfield ${empty} is empty."))
    if len(start) != 2:
        problems.append(Problem(codes.MENDED_FIELD, "The field does not have two indicators."))
    if any(part[0] == "?" for part in filled):
        problems.append(Problem(codes.MENDED_FIELD, "A subfield's code is missing or invalid."))
    return DELIMITER.join([start[:2].ljust(2), *filled])
