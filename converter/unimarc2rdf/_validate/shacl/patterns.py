"""Translate XPath regular expressions, which sh:pattern uses, for Python's `regex` package.

Syntax that XPath lacks but other engines accept, such as look-ahead, is passed through unchanged.
"""

import re
from functools import cache

import regex

_NAME_START = (
    r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F"
    r"\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\U00010000-\U000EFFFF"
)
_NAME = rf"{_NAME_START}\-.0-9\xB7\u0300-\u036F\u203F\u2040"
# `regex` allows nested character classes, so these translations work inside brackets too.
_ESCAPES = {
    r"\s": r"[ \t\n\r]",
    r"\S": r"[^ \t\n\r]",
    r"\w": r"[^\p{P}\p{Z}\p{C}]",
    r"\W": r"[\p{P}\p{Z}\p{C}]",
    r"\i": f"[{_NAME_START}]",
    r"\I": f"[^{_NAME_START}]",
    r"\c": f"[{_NAME}]",
    r"\C": f"[^{_NAME}]",
}
_TOKEN = re.compile(r"\\[pP]\{[^}]*\}|\\.|-\[|\[\^?|.", re.DOTALL)
_FLAGS = "imsxq"


@cache
def compiled(pattern: str, flags: str = "") -> "regex.Pattern[str]":
    """Compile an XPath regular expression. Raise ValueError if it or a flag is not valid."""
    if unknown := set(flags).difference(_FLAGS):
        raise ValueError(f"there is no flag {min(unknown)!r}")
    source = regex.escape(pattern) if "q" in flags else _translated(pattern, flags)
    options = regex.VERSION1 | (regex.IGNORECASE if "i" in flags else 0)
    try:
        return regex.compile(f"(?-f){source}", options)
    except (regex.error, RecursionError) as error:
        raise ValueError(
            f"it is not a regular expression: {str(error).partition(' at position')[0]}"
        ) from error


def is_plain(pattern: str) -> bool:
    """True if a pattern has only simple classes, groups and repeats, which engines read alike."""
    is_simple = re.fullmatch(r"(?:\[(?!\^\])[^][\\]+\]|\{\d(?:,\d?)?\}|[^][\\{}])*", pattern)
    return bool(is_simple) and not re.search(r"\(\?|[*+?}][*+?{]|--", pattern)


def _translated(pattern: str, flags: str) -> str:
    flags += "".join(re.findall(r"^\(\?([a-z]+)\)", pattern))
    outside = {
        ".": "(?s:.)" if "s" in flags else r"[^\n\r]",
        "^": "(?m:^)" if "m" in flags else r"\A",
        "$": "(?m:$)" if "m" in flags else r"\Z",
        **dict.fromkeys(" \t\n\r" if "x" in flags else "", ""),
    }
    parts: list[str] = []
    sets: list[int] = []  # The index in `parts` of each bracket that is still open.
    for token in _TOKEN.findall(pattern):
        if token.startswith(("\\p{Is", "\\P{Is")):
            token = _block(token)
        elif token in _ESCAPES:
            token = _ESCAPES[token]
        elif not sets and token in ("[", "[^", "-["):
            parts.append(token.rstrip("[^"))
            sets.append(len(parts))
            token = token.lstrip("-")
        elif not sets:
            token = outside.get(token, token)
        elif token == "-[":  # A subtraction, as in [a-z-[aeiou]], applies to the whole class.
            parts[sets[-1]] = "[" + parts[sets[-1]]
            parts.append("]--")
            sets.append(len(parts))
            token = "["
        elif token == "]":
            sets.pop()
        elif token[0] in "[&|~":
            token = "\\" + token
        parts.append(token)
    return "".join(parts)


def _block(escape: str) -> str:
    """Translate an escape such as `IsGreek` as a Unicode block (XPath), else as a script (Java)."""
    block = escape.replace("{Is", "{Block=")
    try:
        regex.compile(block)
    except regex.error:
        return escape
    return block
