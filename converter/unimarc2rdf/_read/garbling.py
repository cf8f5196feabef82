"""Text that was read in the wrong character set before it reached us."""

import re
from contextlib import suppress

from unimarc2rdf._read import codes
from unimarc2rdf._read.record import DELIMITER, Problem

# A cheap first test: garbled text is full of these characters, and sound text seldom has one.
SUSPECTS = "\x80-\x87\x8a-\x97\x99-\x9b\x9d-\x9f¡-ª¬-º¼-¿Á-ÆÈÊÌÎ-Ñ×ØÙðþÿìòå€‚ƒ†‡ˆ‰‹˜™›ѕЃЂ\ufffd"


def _continuations(codec: str) -> str:
    """What the bytes that continue a UTF-8 character look like in a code page."""
    return f"[\x80-\x9f{bytes(range(0x80, 0xC0)).decode(codec, 'ignore')}]"


def _byte_values(codec: str) -> dict[int, int]:
    characters = ((bytes([byte]).decode(codec, "ignore"), byte) for byte in range(0x80, 0x100))
    return {ord(character): byte for character, byte in characters if character}


_WESTERN, _CYRILLIC = _continuations("cp1252"), _continuations("cp1251")
_TWICE = {
    re.compile(
        f"[ÂÃÄÅÌÎÏÐÑ×ØÙ]{_WESTERN}|È[\x98-\x9b˜™š›]|Ê[¹-¿]|Æ[¡°]|á[¸-¿]{_WESTERN}"
        f"|â[\x80€]{_WESTERN}|(?:[àáã-í]{_WESTERN}{{2}}){{2}}|ð[\x9fŸ\xa0]{_WESTERN}{{2}}"
    ): _byte_values("cp1252"),
    re.compile(f"(?:[РС]{_CYRILLIC}){{3}}"): _byte_values("cp1251"),
}
_BEYOND_REPAIR = re.compile(
    "\ufffd"  # A character that an earlier conversion gave up on.
    "|Ã[\x80-\x9b\x9d-\x9f¡-ª¬-º¼-¿]|â€|[ÐÑ][\x80-¿][ÐÑ]"  # UTF-8 read as Latin-1, in part.
    "|[a-z]{2}[ÁÂÃÈ][aeiou]|[a-z]{2}Ðc"  # ISO 5426 read as Latin-1.
    "|[À-ß][à-ÿ]{4}"  # Windows-1251 read as Latin-1.
    "|©[♭♯®℗]"  # UTF-8 read as MARC-8.
)


def has_signs(text: str) -> bool:
    return bool(_BEYOND_REPAIR.search(text)) or any(sign.search(text) for sign in _TWICE)


def check(field: str, notes: list[Problem]) -> str:
    """The field with any second encoding undone. Other garbling is only noted."""
    if field.isascii() or not has_signs(field):
        return field
    mended = DELIMITER.join(map(_decoded_again, field.split(DELIMITER)))
    if mended != field:
        notes.append(Problem(codes.ENCODED_TWICE, "The record has UTF-8 that was encoded twice."))
    if sign := _BEYOND_REPAIR.search(mended):
        around = mended[max(0, sign.start() - 15) : sign.end() + 15].replace(DELIMITER, "$")
        notes.append(Problem(codes.GARBLED_TEXT, f'"{around}" looks garbled.'))
    return mended


def _decoded_again(text: str) -> str:
    """Only a value that is valid UTF-8 from end to end is changed: chance cannot do that."""
    for sign, byte_values in _TWICE.items():
        if sign.search(text):
            with suppress(UnicodeError):
                return _decoded_again(text.translate(byte_values).encode("latin-1").decode())
    return text
