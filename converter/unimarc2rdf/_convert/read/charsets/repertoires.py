"""The character sets that can be read, and the codes by which 100 $a declares them."""

import re
from functools import lru_cache

from unimarc2rdf._convert.read.charsets import iso2022

# A Python codec, or the ISO 2022 sets G1 to G3.
Charset = str | tuple[str, ...]

ISO_5426 = (iso2022.LATIN,)
ENCODINGS: dict[str, Charset] = {
    "utf-8": "utf-8",
    "utf-16": "utf-8",  # A UTF-16 file is recoded as UTF-8 before it is cut into chunks.
    "iso5426": ISO_5426,
    "iso5427": (iso2022.BASIC_CYRILLIC, iso2022.EXTENDED_CYRILLIC),
    "iso5428": (iso2022.GREEK,),
    "latin-1": "cp1252",
    **{f"windows-{number}": f"cp{number}" for number in (1250, 1251, 1252, 1253, 1254, 1257)},
    **{f"iso-8859-{number}": f"iso8859-{number}" for number in (2, 5, 7, 15)},
    **{name: name for name in ("koi8-r", "koi8-u", "cp850", "cp866", "mac-roman")},
}
NAMES = {charset: name for name, charset in ENCODINGS.items()} | {"utf-8": "utf-8"}
# The character set codes of 100 $a. Codes 79, 89 and 99 come from RUSMARC.
_CODE_PAGES = {b"50": "utf-8", b"79": "cp866", b"89": "cp1251", b"99": "koi8-r"}
_SETS = {
    b"02": iso2022.BASIC_CYRILLIC,
    b"03": iso2022.LATIN,
    b"04": iso2022.EXTENDED_CYRILLIC,
    b"05": iso2022.GREEK,
}
# In a shifted or bibliographic 100 $a, the codes still follow the language and transliteration.
_AFTER_LANGUAGE = re.compile(
    rb"[0-9 #]{6}[^\x1f$<\"]{0,20}?[a-z|]{3}[^0-9]?((?:0[1-9]|11|50|[789]9)[0-9 #|^\\-]{0,6})"
)
_IN_PLACE = re.compile(rb"\x1fa(?:.{13}|.{26})((?:0[1-9]|50|[789]9).{0,6})")
_NON_SORTING = re.compile(rb"[\x88\x98]([ -~\xa0-\xff]{0,40}?)[\x89\x9c]")


def declared_in(field_100: bytes) -> Charset:
    match = _AFTER_LANGUAGE.search(field_100) or _IN_PLACE.search(field_100)
    return _charset_of(match[1]) if match else ""


@lru_cache(maxsize=256)
def _charset_of(declaration: bytes) -> Charset:
    pairs = re.findall(b"..", declaration)
    for pair in pairs:
        if pair in _CODE_PAGES:
            return _CODE_PAGES[pair]
    sets = [_SETS.get(pair, "\ufffe" * 96) for pair in pairs if pair.isdigit() and pair != b"01"]
    return tuple(sets[:3]) or ""


def decode_as(data: bytes, charset: Charset) -> str:
    if isinstance(charset, tuple):
        return iso2022.decode(data, charset)
    if charset != "cp1252":
        return data.decode(charset)
    # Latin-1 is read as its superset Windows-1252, except for pairs of non-sorting marks.
    pieces = [piece.decode(charset) for piece in _NON_SORTING.split(data)]
    pieces[1::2] = [f"\x98{piece}\x9c" for piece in pieces[1::2]]
    return "".join(pieces)


def name_of(charset: Charset) -> str:
    return NAMES.get(charset) or (charset if isinstance(charset, str) else "ISO 2022 sets")
