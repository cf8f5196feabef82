"""Decode the bibliographic character sets ISO 5426 (Latin), 5427 (Cyrillic) and 5428 (Greek).

Each has 94 characters, which ISO 2022 shifts and escapes switch in. Accents precede their letter.
"""

import codecs
import re
import unicodedata
from functools import cache, lru_cache

_NONE = "\ufffe"  # How codecs.charmap_decode is told that a byte is undefined.


def _set(**rows: str) -> str:
    """Build the table for bytes 0x20 to 0x7F from rows of 16. A blank is an undefined byte."""
    text = "".join(rows.get(f"x{row}", "").ljust(16) for row in range(2, 8))
    return text.replace(" ", _NONE)


ASCII = "".join(map(chr, range(0x20, 0x80)))
LATIN = _set(
    x2=" ¡„£$¥†§′‘“«♭©℗®",
    x3="ʻʼ‚   ‡·″’”»♯ʹʺ¿",
    x4="\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307"
    "\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c",
    x5="\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d \u0360",
    x6=" ÆĐ   Ĳ ŁØŒ Þ",
    x7=" æđð ıĳ łøœßþ",
)
BASIC_CYRILLIC = _set(
    x2=" !\"#¤%&'()*+,-./",
    x3="0123456789:;<=>?",
    x4="юабцдефгхийклмно",
    x5="пярстужвьызшэщчъ",
    x6="ЮАБЦДЕФГХИЙКЛМНО",
    x7="ПЯРСТУЖВЬЫЗШЭЩЧ",
)
EXTENDED_CYRILLIC = _set(
    x4="ґђѓєёѕіїјљњћќўџ", x5="ѣѳѵѫ       [ ] _", x6="ҐЂЃЄЁЅІЇЈЉЊЋЌЎЏЪ", x7="ѢѲѴѪ"
)
GREEK = _set(
    x2=" \u0300\u0301\u0308\u0342\u0313\u0314\u0345",
    x3="«»”“\u0374\u0375     ·   ;",
    x4=" ΑΒ ΓΔΕϚϜΖΗΘΙΚΛΜ",
    x5="ΝΞΟΠϞΡΣ ΤΥΦΧΨΩϠ",
    x6=" αβϐγδεϛϝζηθικλμ",
    x7="νξοπϟρσςτυφχψωϡ",
)

# The last byte of the escape sequence that designates each set.
_DESIGNATED = {
    b"@": ASCII,
    b"B": ASCII,
    b"N": BASIC_CYRILLIC,
    b"P": LATIN,
    b"Q": EXTENDED_CYRILLIC,
    b"S": GREEK,
}
_SLOTS = {b"(": 0, b")": 1, b"*": 2, b"+": 3, b"-": 1}
_LEFT_SHIFTS = {b"\x0f": 0, b"\x0e": 1, b"\x1bn": 2, b"\x1bo": 3}
_RIGHT_SHIFTS = {b"\x1b~": 1, b"\x1b}": 2, b"\x1b|": 3}
_SINGLE_SHIFTS = {b"\x1bN": 2, b"\x1bO": 3}
_CONTROL = re.compile(rb"(\x1b[()*+-][@-~]|\x1b[no~}|]|\x1b[NO].|[\x0e\x0f\x1e]|\x1f[ -~])")
SWITCH = re.compile(rb"\x1b(?:[()*+-][@-~]|[no~}|NO])|\x0e[ -~\x1f]+\x0f")
_ACCENTED = re.compile("([\u0300-\u036f][\u0300-\u036f]{0,7}[^\x00-\x1f]?)")
_HALF_MARKS = re.compile(rb"(?<=\xdd[A-Za-z])[\xde\xdf](?=[A-Za-z])")


@cache
def _table(left: str, right: str) -> str:
    """Build a decoding table from two sets, plus the non-sorting marks of ISO 6630 and Unicode."""
    marks = {0x88: "\x98", 0x89: "\x9c", 0x98: "\x98", 0x9C: "\x9c"}
    between = "".join(marks.get(byte, _NONE) for byte in range(0x80, 0xA0))
    return "".join(map(chr, range(0x21))) + left[1:] + between + right


def decode(data: bytes, sets: tuple[str, ...]) -> str:
    """Decode data with ASCII as G0 and `sets` as G1 to G3, or raise UnicodeDecodeError."""
    if sets[0] is LATIN and 0xDD in data:
        # ISO 5426 writes a double tilde in two halves. Unicode needs only one combining mark.
        data = _HALF_MARKS.sub(b"", data)
    if 0x1B in data or 0x0E in data:
        text = _with_shifts(data, sets)
    else:
        text = codecs.charmap_decode(data, "strict", _table(ASCII, sets[0]))[0]
    pieces = _ACCENTED.split(text)
    pieces[1::2] = map(_accent_last, pieces[1::2])
    return "".join(pieces)


@lru_cache(maxsize=4096)
def _accent_last(cluster: str) -> str:
    if unicodedata.combining(cluster[-1]):  # The accent has no letter after it.
        return "\ufffd"
    return unicodedata.normalize("NFC", cluster[-1] + cluster[:-1])


def _with_shifts(data: bytes, sets: tuple[str, ...]) -> str:
    declared = [ASCII, *sets, *[_set()] * 3][:4]
    slots, left, right = declared.copy(), 0, 1
    text = []
    for number, piece in enumerate(_CONTROL.split(data)):
        table = None
        if number % 2 == 0:
            table = _table(slots[left], slots[right])
        elif piece in _LEFT_SHIFTS:
            left = _LEFT_SHIFTS[piece]
        elif piece in _RIGHT_SHIFTS:
            right = _RIGHT_SHIFTS[piece]
        elif piece[:2] in _SINGLE_SHIFTS:
            shifted = slots[_SINGLE_SHIFTS[piece[:2]]]
            piece, table = piece[2:], _table(shifted, shifted)
        elif piece[0] == 0x1B:
            slots[_SLOTS[piece[1:2]]] = _DESIGNATED.get(piece[2:], _set())
        else:
            text.append(piece.decode())
            if piece == b"\x1e":  # Every field starts in the declared sets.
                slots, left, right = declared.copy(), 0, 1
        if table:
            text.append(codecs.charmap_decode(piece, "strict", table)[0])
    return "".join(text)
