"""Parse one record element of MARCXML or of PMB's XML into its leader, tags and fields."""

import re
from functools import lru_cache
from itertools import islice
from typing import NamedTuple
from xml.parsers import expat

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.assemble import check_parts, indicator_pair, subfield
from unimarc2rdf._convert.read.record import DELIMITER, NON_SORTING_MARKS, Unreadable
from unimarc2rdf._convert.read.system_fields import is_record_number
from unimarc2rdf._convert.read.xml_tags import with_whole_characters
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits

_SPACE = "[ \t\r\n]*+"
_START = re.compile(r"<((?:[\w.-]+:)?)record(?: +[\w:.-]+=\"[^\"<>&]*\")* *>", re.ASCII)
_ENTITIES = (("&lt;", "<"), ("&gt;", ">"), ("&quot;", '"'), ("&apos;", "'"))
_FORBIDDEN = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
    "|&#(?:0*(?:[0-8]|1[124-9]|2[0-9]|3[01]|6553[45])|x0*(?i:[0-8bcef]|1[0-9a-f]|fff[ef]));"
)
_ESCAPED_MARK = re.compile("(?:\x1b|&#0*27;|&#x0*1[Bb];)([HI])")
_BARE_AMPERSAND = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|(&)(?!#?[\w.-]+;)", re.DOTALL)
_PMB_LEADER_POSITIONS = {"rs": 5, "dt": 6, "bl": 7, "hl": 8, "el": 17, "ru": 18}


class Content(NamedTuple):
    leader: str
    tags: list[str]
    fields: list[str]
    problems: tuple[Problem, ...] = ()
    joined: str | None = None
    """The fields joined by U+001E, if the parser has already built that string."""


def read_element(text: str, name: bytes) -> Content:
    """Parse a record element, by the fast path if it is regular, or raise Unreadable."""
    if len(text) > limits.RECORD_PARTS:
        check_parts(text.count("<") // 2 + text.count("&"))
        check_parts(sum(1 for _ in islice(_FORBIDDEN.finditer(text), limits.RECORD_PARTS + 1)))
    return read_regular(text) or read_any(text, PmbBuilder() if name == b"notice" else Builder())


@lru_cache(maxsize=16)
def _patterns(prefix: str, tag_first: bool) -> tuple[re.Pattern[str], ...]:
    """Return the regexes for the leader, for a field, and for the tags between two subfields."""
    name = re.escape(prefix)
    tag, indicators = ' tag="([0-9]{3})"', ' ind1="([ 0-9|#])" ind2="([ 0-9|#])"'
    opening, closing = f'<{name}subfield code="', f"</{name}subfield>{_SPACE}"
    code_and_value = '[0-9A-Za-z]">[^<]*+'
    subfields = f"{code_and_value}(?>(?:{closing}{opening}{code_and_value})*)"
    return (
        re.compile(f"{_SPACE}(?:<{name}leader>([^<&\r]*)</{name}leader>{_SPACE})?"),
        re.compile(
            f"<{name}(?:datafield{tag + indicators if tag_first else indicators + tag}>{_SPACE}"
            f"{opening}({subfields}){closing}</{name}datafield>"
            f'|controlfield tag="([0-9]{{3}})">([^<]*+)</{name}controlfield>){_SPACE}'
        ),
        re.compile(closing + opening),
    )


def read_regular(text: str) -> Content | None:
    """Parse a record in the usual MARCXML layout with regexes, or return None for any other.

    `read_any` handles the others, and gives the same result where both apply. This fast path is
    kept because a whole conversion of MARCXML takes about 1.6 times as long with the XML parser
    alone.
    """
    start = _START.match(text)
    if not start or "\x1e" in text or DELIMITER in text:
        return None
    prefix, tag_first = start[1], "datafield tag" in text
    leader_pattern, field_pattern, between_subfields = _patterns(prefix, tag_first)
    leader = leader_pattern.match(text, start.end())
    assert leader
    # The split gives six groups for each field, and the text between fields, which must be empty.
    pieces = field_pattern.split(text[leader.end() :])
    if pieces.pop() != f"</{prefix}record>" or any(pieces[::7]):
        return None
    data_tags, first, second = (1, 2, 3) if tag_first else (3, 1, 2)
    tags = [data or control for data, control in zip(pieces[data_tags::7], pieces[5::7])]  # noqa: B905
    joined = "\x1e".join(
        [
            f"{one}{two}{DELIMITER}{subfields}" if one else value
            for one, two, subfields, value in zip(  # noqa: B905
                pieces[first::7], pieces[second::7], pieces[4::7], pieces[6::7]
            )
        ]
    )
    joined = between_subfields.sub(DELIMITER, joined)
    bare = joined.replace('">', "")
    if len(joined) - len(bare) != 2 * joined.count(DELIMITER) or "\r" in bare or "\n" in bare:
        return None
    if "&" in bare:
        for entity, character in _ENTITIES:
            bare = bare.replace(entity, character)
        if bare.count("&") != bare.count("&amp;"):
            return None
        bare = bare.replace("&amp;", "&")
    return Content(leader[1] or "", tags, bare.split("\x1e") if tags else [], (), bare)


def read_any(text: str, builder: "Builder") -> Content:
    """Parse any record element with expat. Namespace prefixes are ignored, even if undeclared."""
    text, problems = _mended(text)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.text.append
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        place = text.encode()[max(0, parser.ErrorByteIndex - 20) :][:60].decode(errors="ignore")
        near, reason = " ".join(place.split()), expat.ErrorString(error.code)
        detail = f'The XML is malformed near "{near}": {reason}.'
        raise Unreadable(codes.DAMAGED_RECORD, detail) from None
    return Content(builder.leader, builder.tags, builder.fields, (*problems, *builder.problems))


def _mended(text: str) -> tuple[str, list[Problem]]:
    """Remove control characters and escape bare ampersands, which would stop the XML parser."""
    problems = []
    text = _ESCAPED_MARK.sub(lambda match: NON_SORTING_MARKS[match[1]], with_whole_characters(text))
    if forbidden := _FORBIDDEN.search(text):
        text = _FORBIDDEN.sub(lambda match: " " * (match[0] in "\x0b\x0c"), text)
        found = forbidden[0] if len(forbidden[0]) > 1 else f"U+{ord(forbidden[0]):04X}"
        detail = f"The record contains {found[:20]}, which XML does not allow."
        problems.append(Problem(codes.CONTROL_CHARACTER, detail))
    if "&" in text and any(_BARE_AMPERSAND.findall(text)):
        text = _BARE_AMPERSAND.sub(lambda match: "&amp;" if match[1] else match[0], text)
        problems.append(Problem(codes.MENDED_FIELD, 'The record has "&" where XML needs "&amp;".'))
    return text, problems


class Builder:
    """Collects the fields of a MARCXML record from the parser's events."""

    def __init__(self) -> None:
        self.leader = ""
        self.tags: list[str] = []
        self.fields: list[str] = []
        self.problems: list[Problem] = []
        self.text: list[str] = []
        self._open: list[tuple[str, dict[str, str]]] = []
        self._parts: list[str] = []
        self._in_field = 0
        self._in_value = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) >= limits.NESTING:
            detail = f"The record's elements are nested over {limits.NESTING} deep."
            raise Unreadable(codes.OVERSIZED_RECORD, detail)
        name = name.rpartition(":")[2]
        self._open.append((name, attributes))
        if self._in_value:  # Markup inside a value: only its text counts.
            self._in_value += 1
            return
        self._loose_text()
        if name in ("leader", "controlfield", "subfield"):
            self._in_value = 1
        elif name == "datafield":
            indicators = indicator_pair(attributes.get("ind1", ""), attributes.get("ind2", ""))
            if self._in_field:  # MarcXchange's way to write an embedded field.
                indicators = subfield("1", attributes.get("tag", "") + indicators)
            self._parts.append(indicators)
            self._in_field += 1

    def end(self, name: str) -> None:
        name, attributes = self._open.pop()
        tag = attributes.get("tag", "").strip()
        if self._in_value:
            self._in_value -= 1
            if not self._in_value:
                self._value(name, tag, attributes.get("code", ""), "".join(self.text))
                self.text.clear()
            return
        self._loose_text()
        if name == "datafield":
            self._in_field -= 1
            if not self._in_field:
                self.tags.append(tag)
                self.fields.append("".join(self._parts))
                self._parts.clear()

    def _value(self, name: str, tag: str, code: str, value: str) -> None:
        if value.startswith("\n") and value.rstrip(" \t").endswith("\n"):  # Pretty-printed.
            value = value.strip(" \t\n")
        if self._in_field:
            self._parts.append(subfield("1", tag + value) if tag else subfield(code, value))
        elif name == "leader" or tag == "LDR" or (tag == "000" and not is_record_number(value)):
            if self.leader:
                raise Unreadable(codes.DAMAGED_RECORD, "The record has two leaders.")
            # INTERMARC follows the leader with a child element for each of its positions.
            self.leader = self.text[0] if self.text and len(self.text[0]) == 24 else value
        elif name == "controlfield":
            self.tags.append(tag)
            self.fields.append(value)
        else:
            self.text[:] = [value]
            self._loose_text()

    def _loose_text(self) -> None:
        if text := "".join(self.text).strip():
            if self._in_field:
                self._parts[0] = f"{self._parts[0][:2]}{text[:1000]}"
            else:
                detail = f'The text "{text[:60]}" is outside any field.'
                self.problems.append(Problem(codes.UNREADABLE_FIELD, detail))
        self.text.clear()


class PmbBuilder(Builder):
    """Collects a PMB record by translating each of its elements to the MARCXML equivalent.

    PMB writes `<notice><rs>n</rs><f c="250" ind="  "><s c="a">Eau</s></f></notice>`.
    """

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name, label = name.rpartition(":")[2], attributes.get("c", "")
        if name == "f":
            marks = attributes.get("ind", "").replace("*", " ")
            super().start("datafield", {"tag": label, "ind1": marks[:1], "ind2": marks[1:2]})
        elif name == "s":
            super().start("subfield", {"code": label})
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        name, text = name.rpartition(":")[2], "".join(self.text).strip()
        if position := _PMB_LEADER_POSITIONS.get(name):
            leader, code = self.leader.ljust(24), text[:1].replace("*", "")
            self.leader = f"{leader[:position]}{code:1}{leader[position + 1 :]}"
            self.text.clear()
        super().end(name)
        # Only its lack of subfields shows that a field is a control field.
        if name == "f" and self.fields and self.tags[-1] < "010" and self.fields[-1][2:] == text:
            self.fields[-1] = text
