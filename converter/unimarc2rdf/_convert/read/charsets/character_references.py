"""Decode the character references, such as `&#x152;`, that an earlier conversion left in text.

A reference needs its semicolon and a known name, so `AT&T;` stays. In a URL only `&amp;` changes.
"""

import re
from html import unescape
from html.entities import html5, name2codepoint

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.record import DELIMITER, NON_SORTING_MARKS
from unimarc2rdf._convert.read.xml_tags import unescaped, with_whole_characters
from unimarc2rdf._findings.finding import Problem

AFTER_AMPERSAND = "(?:#[0-9]{1,7}|#[Xx][0-9A-Fa-f]{1,6}|[A-Za-z][A-Za-z0-9]{1,7});"

# HTML 4's entity names, and HTML 5's for letters. Other HTML 5 names can occur in ordinary text.
_NAMES = {f"{name};" for name in (*name2codepoint, "apos")} | {
    name for name, text in html5.items() if len(name) > 3 and text.isalpha() and text < "\u0500"
}
_URL_OR_REFERENCE = re.compile(rf"(://\S+)|&(?:amp;)*({AFTER_AMPERSAND})")
_AMPERSAND = re.compile("&(?:amp;)+")
_OPENING_MARK = re.compile("\x98|&(?:amp;)*#(?:0*152|[Xx]0*98);")
_SEPARATORS = str.maketrans("\x1e\x1f", "\x1c\x1c")


def decoded(field: str, problems: list[Problem]) -> str:
    """Decode the references in a field. Control fields and $3 identify records, so they stay."""
    if "&" not in field:
        return field
    start, *subfields = field.split(DELIMITER)
    mended = [part if part[:1] == "3" else part[:1] + _decoded(part[1:]) for part in subfields]
    if mended != subfields:
        detail = 'The field has character references such as "&amp;", which were decoded.'
        problems.append(Problem(codes.CHARACTER_REFERENCE, detail))
    return DELIMITER.join([start, *mended])


def _decoded(value: str) -> str:
    has_marks = bool(_OPENING_MARK.search(value))

    def replacement(match: re.Match[str]) -> str:
        url, name = match.groups()
        if url or (name[0] != "#" and name not in _NAMES):
            return _AMPERSAND.sub("&", match[0])
        character = unescaped(f"&{name}".replace("#X", "#x")).translate(_SEPARATORS)
        # As in HTML, 128 to 159 are Windows-1252: &#156; is œ, except as a non-sorting mark.
        is_mark = has_marks and character in NON_SORTING_MARKS.values()
        return unescape(f"&{name}") if "\x80" <= character <= "\x9f" and not is_mark else character

    return _URL_OR_REFERENCE.sub(replacement, with_whole_characters(value))
