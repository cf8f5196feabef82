"""Decide each record's character set: the user's choice, UTF-8, the declared set, or a guess."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.charsets import iso2022, spelling
from unimarc2rdf._convert.read.charsets.repertoires import (
    ENCODINGS,
    ISO_5426,
    NAMES,
    Charset,
    declared_in,
    decode_as,
    name_of,
)
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits
from unimarc2rdf._system.errors import OptionError

Decoded = tuple[str, tuple[Problem, ...]]

_GUESSES: tuple[Charset, ...] = ("cp1252", ISO_5426, "cp1251", "koi8-r", "cp866")
_FIELD_100 = re.compile(rb"""(?:^|[\s="'])100(?![0-9])(?s:.{0,300})""")
_UTF8_CHARACTER = re.compile("[^\x00-\x7f\ud800-\udfff]")
# Characters that are rare in real ISO 5426 text, but common when Latin-1 is misread as ISO 5426.
_UNUSUAL_LATIN = re.compile("[\u0300-\u036fÆĐĲŁØŒÞæđðĳþẗǹǵḧẍẅẘẙ\ufffd]")
# Bytes typical of ISO 5426: an accent before a letter, a non-sorting mark, or French œu and œi.
_SURELY_ISO_5426 = re.compile(rb"[\xc1-\xc3\xc8\xcf\xd0][A-Za-z]|\x88|[\xea\xfa][ui]")


def check_encoding(name: str) -> str:
    """Return the standard name for an `--encoding` value, such as windows-1251 for cp1251."""
    squeezed = re.sub("[-_ ]", "", name.lower())
    for known in ENCODINGS:
        if squeezed == known.replace("-", ""):
            return known
    with suppress(LookupError, ValueError):
        codec = codecs.lookup(re.sub("(?i)^win[-_ ]?(?=[0-9])", "cp", name))
        aliases = {"iso8859-1": "latin-1", "utf-8-sig": "utf-8"}
        if found := aliases.get(codec.name) or NAMES.get(codec.name):
            return found
        if codec.name.startswith("utf-16"):
            return "utf-16"
    raise OptionError(f'unknown encoding "{name}": choose one of {", ".join(ENCODINGS)}')


def decode(
    data: bytes, encoding: str | None, field_100: bytes | None = None, codec: str = ""
) -> Decoded:
    """Return a record's decoded text and any problems. An error makes `assemble` skip the record.

    `field_100` is searched for in the data if it is None. `codec` is from the XML declaration.
    """
    if len(data) > limits.RECORD_PARTS and _too_intricate(data):
        detail = f"The record has over {limits.RECORD_PARTS:,} escapes or bytes that are not UTF-8."
        return data.decode("ascii", "replace"), (Problem(codes.OVERSIZED_RECORD, detail),)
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
    declared = codec or declared_in(field_100)
    if shifts and not isinstance(declared, tuple):
        declared = ISO_5426  # Escape sequences select their own character sets.
    try:
        text = decode_as(data, declared) if declared else None
    except UnicodeError:
        text = None
    if shifts:
        return _undecodable(data, declared) if text is None else (text, ())
    if text is not None and _is_clearly_iso_5426(data, declared, text):
        return text, ()
    return _judged(data, declared, text)


def _too_intricate(data: bytes) -> bool:
    foreign = len(data) - len(data.decode(errors="ignore").encode())
    return foreign + sum(map(data.count, b"\x0e\x0f\x1b")) > limits.RECORD_PARTS


def _is_clearly_iso_5426(data: bytes, charset: Charset, text: str) -> bool:
    """True if the text was decoded as ISO 5426 and looks so right that no other set is tried."""
    if charset != ISO_5426 or not _SURELY_ISO_5426.search(data):
        return False
    for unusual in _UNUSUAL_LATIN.finditer(text):
        # A capital ligature or crossed letter is fine at the start of a word.
        start = unusual.start()
        after_letter = text[start - 1 : start].isalpha() and text[start - 2 : start - 1] != "\x1f"
        if unusual[0] not in "ÆĐŁØŒÞ" or after_letter or not text[start + 1 : start + 2].isascii():
            return False
    return True


class _Reading(NamedTuple):
    odd: int  # How many words are implausibly spelled.
    rank: int  # Breaks ties between readings: the lowest wins.
    charset: Charset
    text: str
    words: list[str]

    def example(self) -> str:
        oddest = max(self.words, key=lambda word: (spelling.is_odd(word), len(word)), default="")
        return f'"{oddest}"'


def _reading(data: bytes, charset: Charset, text: str) -> _Reading:
    words = spelling.words(text)
    if charset == ISO_5426:
        rank = -2 if _SURELY_ISO_5426.search(data) else 0
    elif charset == "cp1252":
        rank = -1
    else:
        rank = len(text) - spelling.common_letters(words)
    return _Reading(sum(map(spelling.is_odd, words)), rank, charset, text, words)


def _readings(data: bytes) -> list[_Reading]:
    """Decode the data in each character set that may be guessed, and sort the likeliest first."""
    readings = []
    for charset in _GUESSES:
        with suppress(UnicodeError):
            readings.append(_reading(data, charset, decode_as(data, charset)))
    return sorted(readings, key=lambda reading: reading[:2])


def _judged(data: bytes, declared: Charset, text: str | None) -> Decoded:
    """Keep the declared character set unless it gives odd words and another gives far fewer."""
    own = None if text is None else _reading(data, declared, text)
    if own and not own.odd and (declared == "cp866" or not _nearly_utf8(data, 3)):
        return own.text, _latin_1_doubt(data, own)
    if _nearly_utf8(data, 1):
        return _undecodable(data, "utf-8")
    rivals = [reading for reading in _readings(data) if reading.charset != declared]
    best = rivals[0]  # KOI8-R and CP866 define every byte, so there is always one.
    if own and best.odd * 3 >= own.odd:
        if own.odd < best.odd and own.odd * 2 <= len(own.words):
            return own.text, ()
        detail = f"Decoded as the declared {name_of(declared)}, a word reads {own.example()}."
        return own.text, (Problem(codes.GARBLED_TEXT, detail),)
    cause = "The record is not UTF-8"
    if not declared:
        cause += " and declares no other character set"
    elif declared != "utf-8":
        cause += f", nor the {name_of(declared)} that is declared"
    if best.odd * 4 > len(best.words):
        return _given_up(data, f"{cause}, and no common character set fits it.")
    detail = f"{cause}. It was read as {name_of(best.charset)}, which gives {best.example()}."
    return best.text, (Problem(codes.GUESSED_CHARSET, detail),)


def _latin_1_doubt(data: bytes, own: _Reading) -> tuple[Problem, ...]:
    """Warn if a record declared as ISO 5426 has no accents, and is also plausible as Latin-1."""
    if own.charset == ISO_5426 and not _SURELY_ISO_5426.search(data):
        for other in _readings(data):
            if other.charset == "cp1252" and not other.odd and other.words != own.words:
                detail = f"Read as iso5426 a word is {own.example()}, as latin-1 {other.example()}."
                return (Problem(codes.GARBLED_TEXT, detail),)
    return ()


def _nearly_utf8(data: bytes, least: int) -> bool:
    """True if the data looks like UTF-8 with some damage, and not like a legacy character set.

    It must have at least `least` valid non-ASCII characters, and no more invalid bytes than those.
    """
    text = data[:100_000].decode(errors="surrogateescape")
    good = len(_UTF8_CHARACTER.findall(text))
    bad = len(text) - len(text.encode("ascii", "ignore")) - good
    return good >= max(least, bad)


def _as_chosen(data: bytes, encoding: str) -> Decoded:
    charset = ENCODINGS[encoding]
    try:
        text = decode_as(data, charset)
    except UnicodeError:
        return _undecodable(data, charset)
    if charset == "utf-8" or data.isascii() or _is_clearly_iso_5426(data, charset, text):
        return text, ()
    reading = _reading(data, charset, text)
    with suppress(UnicodeDecodeError):
        data.decode()
        detail = f"The record is valid UTF-8, but was read as {encoding}: {reading.example()}."
        return text, (Problem(codes.GARBLED_TEXT, detail),)
    if reading.odd and (reading.odd * 2 > len(reading.words) or not _readings(data)[0].odd):
        detail = f"Decoded as {encoding}, the record has the unlikely word {reading.example()}."
        return text, (Problem(codes.GARBLED_TEXT, detail),)
    return text, ()


def _undecodable(data: bytes, charset: Charset) -> Decoded:
    detail = f"The record is not valid {name_of(charset)}."
    try:
        decode_as(data, charset)
    except UnicodeDecodeError as error:
        before = re.sub(rb"[^ -~]", b".", error.object[max(0, error.start - 20) : error.start])
        byte = error.object[error.start]
        detail = f'Byte 0x{byte:02X} after "{before.decode()}" is not valid {name_of(charset)}.'
    return _given_up(data, detail)


def _given_up(data: bytes, detail: str) -> Decoded:
    """Return an error with the record's ASCII, which is enough to tell its MARC format."""
    return data.decode("ascii", "replace"), (Problem(codes.UNDECODABLE_TEXT, detail),)
