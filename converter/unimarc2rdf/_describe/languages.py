"""UNIMARC language and script codes as BCP 47 tags."""

import re
import unicodedata
from functools import lru_cache

import langcodes

from unimarc2rdf._mapping.scripts import Script

# The language of cataloguing, then the transliteration and a character set, wherever they stand.
_SHIFTED = re.compile(r"([a-z]{3})[a-z |#]?(?:50|0[1-9]|[789]9)")
_LATIN = "-Latn"


@lru_cache(maxsize=4096)
def language_tag(code: str) -> str | None:
    """The tag for an ISO 639 code: nothing if no language is given, None if it is unknown."""
    code = code.strip(" #|_-").lower()
    if code in ("", "und", "xxx"):
        return ""
    if not (code.isascii() and code.isalpha() and langcodes.tag_is_valid(code)):
        return None
    return str(langcodes.Language.get(code).language or "")


@lru_cache(maxsize=4096)
def cataloguing_language(coded: str) -> str:
    """The language in 100 `$a`, given what follows the date.

    Collapsed blanks and the bibliographic layout move it from its place.
    """
    shifted = _SHIFTED.search(coded)
    return (shifted and language_tag(shifted[1])) or language_tag(coded[1:4]) or ""


def with_script(language: str, script: Script | None) -> str:
    """The tag, with a script subtag where the script is not the language's usual one."""
    if not language or not script or "-" in language:
        return language
    usual = langcodes.Language.get(language).maximize().script
    return language if usual in script.covers else f"{language}-{script.subtag}"


def checked_scripts(tags: list[str], labels: list[str]) -> list[str]:
    """Each tag without `Latn` if its label has no Latin letter: `$7` is often a keyed default."""
    return [
        tag.removesuffix(_LATIN) if _LATIN in tag and not _has_latin(label) else tag
        for tag, label in zip(tags, labels, strict=True)
    ]


def _has_latin(label: str) -> bool:
    return any("LATIN" in unicodedata.name(character, "") for character in label)
