"""Character references that an earlier conversion left in the text, such as `&#x152;`."""

import re
from html import unescape
from html.entities import html5, name2codepoint

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.record import DELIMITER, NON_SORTING_MARKS
from unimarc2rdf._convert.read.xml_tags import unescaped, with_whole_characters
from unimarc2rdf._findings.finding import Problem

AFTER_AMPERSAND = "(?:#[0-9]{1,7}|#[Xx][0-9A-Fa-f]{1,6}|[A-Za-z][A-Za-z0-9]{1,7});"

# HTML 4's names, and HTML 5's for letters. Its others include words that honest text may have.
_NAMES = {f"{name};" for name in (*name2codepoint, "apos")} | {
    name for name, text in html5.items() if len(name) > 3 and text.isalpha() and text < "\u0500"
}
_URL_OR_REFERENCE = re.compile(rf"(://\S+)|&(?:amp;)*({AFTER_AMPERSAND})")
_AMPERSAND = re.compile("&(?:amp;)+")
_OPENING_MARK = re.compile("\x98|&(?:amp;)*#(?:0*152|[Xx]0*98);")
_SEPARATORS = str.maketrans("\x1e\x1f", "\x1c\x1c")


def decoded(field: str, problems: list[Problem]) -> str:
    """Control fields and $3 stay as they are, since they identify records."""
    if "&" not in field:
        return field
    start, *subfields = field.split(DELIMITER)
    mended = [part if part[:1] == "3" else part[:1] + _decoded(part[1:]) for part in subfields]
    if mended != subfields:
        detail = 'Character references such as "&amp;" stood in the text, and were decoded.'
        problems.append(Problem(codes.CHARACTER_REFERENCE, detail))
    return DELIMITER.join([start, *mended])


def _decoded(value: str) -> str:
    has_marks = bool(_OPENING_MARK.search(value))

    def replacement(match: re.Match[str]) -> str:
        url, name = match.groups()
        if url or (name[0] != "#" and name not in _NAMES):
            return _AMPERSAND.sub("&", match[0])
        character = unescaped(f"&{name}".replace("#X", "#x")).translate(_SEPARATORS)
        # Web pages number the characters of Windows-1252 so: &#156; is œ unless it ends a mark.
        is_mark = has_marks and character in NON_SORTING_MARKS.values()
        return unescape(f"&{name}") if "\x80" <= character <= "\x9f" and not is_mark else character

    return _URL_OR_REFERENCE.sub(replacement, with_whole_characters(value))
