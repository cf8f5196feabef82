"""Detect text that an earlier program decoded wrongly (mojibake), and repair double UTF-8."""

import re
from contextlib import suppress

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.record import DELIMITER
from unimarc2rdf._findings.finding import Problem


def _continuations(codec: str) -> str:
    """Return a regex character class for UTF-8's continuation bytes, misread in a code page."""
    return f"[\x80-\x9f{bytes(range(0x80, 0xC0)).decode(codec, 'ignore')}]"


def _byte_values(codec: str) -> dict[int, int]:
    characters = ((bytes([byte]).decode(codec, "ignore"), byte) for byte in range(0x80, 0x100))
    return {ord(character): byte for character, byte in characters if character}


_WESTERN, _CYRILLIC = _continuations("cp1252"), _continuations("cp1251")
_NEVER_TEXT = "\x80-\x87\x8a-\x97\x99-\x9b\x9d-\x9f"  # C1 controls, except non-sorting marks.
# Each sign of garbling maps its possible first characters to a regex for what follows them.
_WESTERN_TWICE = {
    "ÂÃÄÅÌÎÏÐÑ×ØÙ": _WESTERN,
    _NEVER_TEXT: "",
    "ÒÔÕÖÚÛÞ": f"{_WESTERN}[Ð-Þ]{_WESTERN}",
    "Æ": "[¡°]",
    "É": "™",
    "È": "[\x98-\x9b˜™š›]",
    "Ê": "[¹-¿]",
    "á": f"[¸-¿]{_WESTERN}",
    "â": f"[\x80€]{_WESTERN}",
    "àáãäåæçëìí": f"{_WESTERN}{{2}}(?:[à-í]|(?<=[à-í].{{2}}[à-í].{{2}}))",
}
_CYRILLIC_TWICE = {"РС": f"(?:{_CYRILLIC}[РС]){{2}}{_CYRILLIC}"}
_BEYOND_REPAIR = {
    "\ufffd": "",  # Stands for a character that an earlier conversion could not decode.
    _NEVER_TEXT: "",
    "Ã": "[\x80-\x9b\x9d-\x9f¡-ª¬-º¼-¿]",  # UTF-8 read as Latin-1, in part.
    "â": "€",
    "ÐÑ": "[\x80-¿][ÐÑ]",
    "ÁÂÃÈÐ": "(?<=[A-Za-z].)(?<!\x1f..)[aceiou]",  # ISO 5426 read as Latin-1.
    "À-ß": "[à-ÿ]{4}",  # Windows-1251 read as Latin-1.
    "©": "[♭♯®℗]",  # UTF-8 read as MARC-8.
}
SIGNS = (_WESTERN_TWICE, _CYRILLIC_TWICE, _BEYOND_REPAIR)


def any_of(*signs: dict[str, str]) -> re.Pattern[str]:
    """Compile signs of garbling into one regex. It starts with a character class, for speed."""
    pairs = [pair for sign in signs for pair in sign.items()]
    rests = "|".join(f"(?<=[{first}]){rest}" for first, rest in pairs)
    return re.compile(f"[{''.join(first for first, _ in pairs)}](?:{rests})")


_GARBLED = any_of(_BEYOND_REPAIR)
_TWICE = {
    any_of(_WESTERN_TWICE): _byte_values("cp1252"),
    any_of(_CYRILLIC_TWICE): _byte_values("cp1251"),
}


def check(field: str, problems: list[Problem]) -> str:
    """Return the field with double UTF-8 encoding undone. Other garbling is only reported."""
    if field.isascii():
        return field
    mended = DELIMITER.join(map(_decoded_again, field.split(DELIMITER)))
    if mended != field:
        detail = "The record has UTF-8 that was encoded twice."
        problems.append(Problem(codes.ENCODED_TWICE, detail))
    if sign := _GARBLED.search(mended):
        around = mended[max(0, sign.start() - 15) : sign.end() + 15].replace(DELIMITER, "$")
        problems.append(Problem(codes.GARBLED_TEXT, f'The text "{around}" looks garbled.'))
    return mended


def _decoded_again(text: str) -> str:
    """Undo double UTF-8 encoding ("Ã©" to "é"), but only if the whole value then decodes."""
    for sign, byte_values in _TWICE.items():
        if sign.search(text):
            with suppress(UnicodeError):
                return _decoded_again(text.translate(byte_values).encode("latin-1").decode())
    return text
