"""Decide each record's character set: the user's choice, UTF-8, the declared set, or a guess."""

import codecs
import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from unimarc2rdf._errors import OptionError
from unimarc2rdf._read import codes, iso2022, spelling
from unimarc2rdf._read.record import Problem

# A Python codec, or the ISO 2022 sets G1 to G3.
Charset = str | tuple[str, ...]
Decoded = tuple[str, tuple[Problem, ...]]

_ISO_5426 = (iso2022.LATIN,)
ENCODINGS: dict[str, Charset] = {
    "utf-8": "utf-8",
    "utf-16": "utf-8",  # Recognised for a whole file, and turned into UTF-8 before it is cut.
    "iso5426": _ISO_5426,
    "iso5427": (iso2022.BASIC_CYRILLIC, iso2022.EXTENDED_CYRILLIC),
    "iso5428": (iso2022.GREEK,),
    "latin-1": "cp1252",
    **{f"windows-{number}": f"cp{number}" for number in (1250, 1251, 1252, 1253, 1254, 1257)},
    **{f"iso-8859-{number}": f"iso8859-{number}" for number in (2, 5, 7, 15)},
    **{name: name for name in ("koi8-r", "koi8-u", "cp850", "cp866", "mac-roman")},
}
_NAMES = {charset: name for name, charset in ENCODINGS.items()} | {"utf-8": "utf-8"}
_GUESSES: tuple[Charset, ...] = ("cp1252", _ISO_5426, "cp1251", "koi8-r", "cp866")
# The codes of 100 $a. The code pages are RUSMARC's.
_CODE_PAGES = {b"50": "utf-8", b"79": "cp866", b"89": "cp1251", b"99": "koi8-r"}
_SETS = {
    b"02": iso2022.BASIC_CYRILLIC,
    b"03": iso2022.LATIN,
    b"04": iso2022.EXTENDED_CYRILLIC,
    b"05": iso2022.GREEK,
}
# Wherever they stand, the codes follow the language and the transliteration code.
_AFTER_LANGUAGE = re.compile(
    rb"[0-9 #]{6}[^\x1f$<\"]{0,20}?[a-z|]{3}[^0-9]?((?:0[1-9]|11|50|[789]9)[0-9 #|^\\-]{0,6})"
)
_IN_PLACE = re.compile(rb"\x1fa(?:.{13}|.{26})((?:0[1-9]|50|[789]9).{0,6})")
_FIELD_100 = re.compile(rb"""(?:^|[\s="'])100(?![0-9])(?s:.{0,300})""")
_NON_SORTING = re.compile(rb"[\x88\x98]([ -~\xa0-\xff]{0,40}?)[\x89\x9c]")
_UTF8_CHARACTER = re.compile("[\x80-\ud7ff\ue000-\U0010ffff]")
# ISO 5426 text made only of these needs no closer look.
_UNUSUAL_LATIN = re.compile("[\u0300-\u036fÆĐĲŁØŒÞæđðĳþẗǹǵḧẍẅẘẙ\ufffd]")
_ISO_5426_ACCENT = re.compile(rb"[\xc1-\xc3\xc8\xcf\xd0][A-Za-z]|\x88")


def check_encoding(name: str) -> str:
    """The usual name of the character set that the user means."""
    squeezed = re.sub("[-_ ]", "", name.lower())
    for known in ENCODINGS:
        if squeezed == known.replace("-", ""):
            return known
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(squeezed.replace("win", "cp") if squeezed[3:].isdigit() else name)
        aliases = {"iso8859-1": "latin-1", "utf-8-sig": "utf-8"}
        if found := aliases.get(codec.name) or _NAMES.get(codec.name):
            return found
        if codec.name.startswith("utf-16"):
            return "utf-16"
    raise OptionError(f'unknown encoding "{name}": choose one of {", ".join(ENCODINGS)}')


def decode(
    data: bytes, encoding: str | None, field_100: bytes | None = None, codec: str = ""
) -> Decoded:
    """A record's text, and any doubt about it. `assemble` rejects the record if that is an error.

    `field_100` is looked for in the data if it is None. `codec` is what the file declares.
    """
    if encoding:
        return _as_chosen(data, encoding)
    shifts = (0x1B in data or 0x0E in data) and data.isascii() and iso2022.SWITCH.search(data)
    try:
        if not shifts:
            return data.decode(), ()
    except UnicodeDecodeError:
        pass
    if field_100 is None:
        field_100 = b"".join(_FIELD_100.findall(data)[:3])
    declared = codec or _declared(field_100)
    if data.isascii() and not isinstance(declared, tuple):
        declared = _ISO_5426  # Escape sequences name their sets themselves.
    try:
        text = _decode(data, declared) if declared else None
    except UnicodeError:
        text = None
    if text is not None and declared == _ISO_5426 and _plainly_latin(data, text):
        return text, ()
    return _judged(data, declared, text)


def _declared(field_100: bytes) -> Charset:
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


def _decode(data: bytes, charset: Charset) -> str:
    if isinstance(charset, tuple):
        return iso2022.decode(data, charset)
    if charset != "cp1252":
        return data.decode(charset)
    # Latin-1 is read as its superset, but for pairs of non-sorting marks.
    pieces = [piece.decode(charset) for piece in _NON_SORTING.split(data)]
    pieces[1::2] = [f"\x98{piece}\x9c" for piece in pieces[1::2]]
    return "".join(pieces)


def _plainly_latin(data: bytes, text: str) -> bool:
    if not _ISO_5426_ACCENT.search(data):
        return False
    for unusual in _UNUSUAL_LATIN.finditer(text):
        # A capital ligature or crossed letter is fine at the start of a word.
        start = unusual.start()
        after_letter = text[start - 1 : start].isalpha() and text[start - 2 : start - 1] != "\x1f"
        if unusual[0] not in "ÆĐŁØŒÞ" or after_letter or not text[start + 1 : start + 2].isascii():
            return False
    return True


class _Reading(NamedTuple):
    odd: int
    rank: int
    charset: Charset
    text: str
    words: list[str]

    def example(self) -> str:
        return (
            f'"{max(self.words, key=lambda word: (spelling.is_odd(word), len(word)), default="")}"'
        )


def _reading(data: bytes, charset: Charset, text: str) -> _Reading:
    words = spelling.words(text)
    if charset == _ISO_5426:
        rank = -2 if _ISO_5426_ACCENT.search(data) else 0
    elif charset == "cp1252":
        rank = -1
    else:
        rank = len(text) - spelling.common_letters(words)
    return _Reading(sum(map(spelling.is_odd, words)), rank, charset, text, words)


def _readings(data: bytes) -> list[_Reading]:
    """The likeliest first."""
    readings = []
    for charset in _GUESSES:
        with suppress(UnicodeError):
            readings.append(_reading(data, charset, _decode(data, charset)))
    return sorted(readings, key=lambda reading: reading[:2])


def _judged(data: bytes, declared: Charset, text: str | None) -> Decoded:
    """Believe the declaration unless it gives nonsense and another set does much better."""
    own = None if text is None else _reading(data, declared, text)
    if own and not own.odd and not _nearly_utf8(data, 3):
        return own.text, _latin_1_doubt(data, own)
    if _nearly_utf8(data, 1):
        return _undecodable(data, "utf-8")
    rivals = [reading for reading in _readings(data) if reading.charset != declared]
    best = rivals[0]  # KOI8-R and CP866 define every byte, so there is always one.
    if own and best.odd * 3 >= own.odd:
        if own.odd < best.odd and own.odd * 2 <= len(own.words):
            return own.text, ()
        detail = f"Read in the declared {_name(declared)}, the record has {own.example()}."
        return own.text, (Problem(codes.GARBLED_TEXT, detail),)
    cause = "The record is not UTF-8"
    if not declared:
        cause += " and declares no other character set"
    elif declared != "utf-8":
        cause += f", nor the {_name(declared)} that is declared"
    if best.odd * 4 > len(best.words) or data.isascii():
        return _given_up(data, f"{cause}, and no usual set makes sense of it.")
    detail = f"{cause}. It was read as {_name(best.charset)}, which gives {best.example()}."
    return best.text, (Problem(codes.GUESSED_CHARSET, detail),)


def _latin_1_doubt(data: bytes, own: _Reading) -> tuple[Problem, ...]:
    """Without an accent, a few ISO 5426 letters may just as well be Latin-1's é, ñ, ó or ü."""
    doubtful = own.charset == _ISO_5426 and re.search(rb"[\xe9\xf1\xf3\xfc]", data)
    if doubtful and not re.search(rb"[\x88\xc0-\xdf]", data):
        for other in _readings(data):
            if other.charset == "cp1252" and not other.odd:
                detail = f"The declared iso5426 gives {own.example()}, latin-1 {other.example()}."
                return (Problem(codes.GARBLED_TEXT, detail),)
    return ()


def _nearly_utf8(data: bytes, least: int) -> bool:
    """Whether good UTF-8 characters match the bad bytes in number, as no other set's would."""
    text = data[:100_000].decode(errors="surrogateescape")
    good = len(_UTF8_CHARACTER.findall(text))
    bad = len(text) - len(text.encode("ascii", "ignore")) - good
    return good >= max(least, bad)


def _as_chosen(data: bytes, encoding: str) -> Decoded:
    charset = ENCODINGS[encoding]
    try:
        text = _decode(data, charset)
    except UnicodeError:
        return _undecodable(data, charset)
    if charset == "utf-8" or data.isascii():
        return text, ()
    if charset == _ISO_5426 and _plainly_latin(data, text):
        return text, ()
    reading = _reading(data, charset, text)
    with suppress(UnicodeDecodeError):
        data.decode()
        detail = f"The record is valid UTF-8. Read as {encoding}, it has {reading.example()}."
        return text, (Problem(codes.GARBLED_TEXT, detail),)
    if reading.odd and (reading.odd * 2 > len(reading.words) or not _readings(data)[0].odd):
        detail = f"Read as {encoding}, the record has {reading.example()}."
        return text, (Problem(codes.GARBLED_TEXT, detail),)
    return text, ()


def _undecodable(data: bytes, charset: Charset) -> Decoded:
    detail = f"The record is not valid {_name(charset)}."
    try:
        _decode(data, charset)
    except UnicodeDecodeError as error:
        before = re.sub(rb"[^ -~]", b".", error.object[max(0, error.start - 20) : error.start])
        byte = error.object[error.start]
        detail = f'Byte 0x{byte:02X} after "{before.decode()}" is not valid {_name(charset)}.'
    return _given_up(data, detail)


def _given_up(data: bytes, detail: str) -> Decoded:
    """The ASCII alone still shows the record's structure, and so its format."""
    return data.decode("ascii", "replace"), (Problem(codes.UNDECODABLE_TEXT, detail),)


def _name(charset: Charset) -> str:
    return _NAMES.get(charset) or (charset if isinstance(charset, str) else "ISO 2022 sets")
