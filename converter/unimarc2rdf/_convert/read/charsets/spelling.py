"""Judge whether text was decoded in the right character set, by how plausible its words are."""

import re
import unicodedata
from functools import lru_cache

# Captures a word: a run of ASCII letters and non-ASCII characters. A subfield code is matched
# separately, so that it is not taken for the first letter of its value.
_WORD = re.compile(r"[\x1f$|_][a-zA-Z0-9]|([^\x00-@\[-`{-\x7f]+)")
_SAMPLE = 20_000
_IMPOSSIBLE = re.compile(
    "[\x80-\x97\x99-\x9b\x9d-\x9f\u2500-\u25ff\ufffd¤¦¨¬¯¸÷ƒˆ˜‰]|^\xad"
    # Accents on letters that never take them: Latin-1 capitals read as ISO 5426.
    "|[\u0300-\u0303\u0308-\u030c\u031b\u031cẗǹǵḧẍẅẘẙ]"
    # Thorn, eth and the ij ligature where no language has them: ü, ó and ö read as ISO 5426.
    "|þ(?![aeiouyáéíóúýæörvj])|(?<![aeiouyáéíóúýæörgfAEIOUYÁÉÍÓÚÝÆÖ])ð|ĳ"
    # Sequences of letters that Cyrillic spelling does not allow.
    "|^[ьыЬ].|[бвгджзклмнпрстфхцчшщ]й|[аеиоуыэюя][ьы]|[бвгджзклмнпрстфхцчшщ]{6}"
    "|[БВГДЖЗКЛМНПРСТФХЦЧШЩ]Й|[АЕИОУЫЭЮЯ][ЬЫ]|[ґђѓєѕљњћќўџѣѳѵѫҐЂЃЄЅЉЊЋЌЎЏ]{3}"
)
# Matches the shape of an implausible word. In a shape, a is an ASCII letter, l another Latin one,
# c a Cyrillic or Greek letter and s a symbol, and capitals stand for capitals: "Été" is "Lal".
_ODD_SHAPE = re.compile(
    "[aAlL][cC]|[cC][aAlL]|[alc][LC]|[lc]A|[lL]{4}|^[lL]{2,}$|[aAlLcC]s+[aAlLcC]"
    "|s{3}|[LC]{2}[lc]{2}|AL[al]|s[cC]|[cC]s"
)
_SEPARATORS = re.compile("\x1b[HI]|[\x98\x9c\xa0«»‘’“”„‚–—…·№]")
_COMMON_LETTERS = re.compile("[оеаинтсрвл]")


def words(text: str) -> list[str]:
    """Return the words with non-ASCII characters, since only they depend on the character set."""
    if len(text) > _SAMPLE and (first := re.search("[^\x00-\x7f]", text)):
        text = text[max(0, first.start() - 60) :][:_SAMPLE]
    found = _WORD.findall(_SEPARATORS.sub(" ", text))
    return [word[:60] for word in found if not word.isascii()]


@lru_cache(maxsize=1 << 15)
def is_odd(word: str) -> bool:
    return bool(_IMPOSSIBLE.search(word) or _ODD_SHAPE.search("".join(map(_kind, word))))


def common_letters(found: list[str]) -> int:
    """Count the occurrences of the eleven commonest Russian letters in the words."""
    return len(_COMMON_LETTERS.findall("".join(found)))


@lru_cache(maxsize=4096)
def _kind(character: str) -> str:
    category = unicodedata.category(character)
    if category in ("Mn", "Lm") or character == "\xad":
        return ""
    if category not in ("Ll", "Lu"):
        return "s"
    kind = "a" if character.isascii() else "c" if "\u0370" <= character < "\u0530" else "l"
    return kind.upper() if category == "Lu" else kind
