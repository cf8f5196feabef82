"""UNIMARC language and script codes as BCP 47 tags."""

import re
import unicodedata
from functools import lru_cache

import langcodes

from unimarc2rdf._mapping.scripts import Script

# The language of cataloguing, then the transliteration and a character set, wherever they stand.
_SHIFTED = re.compile(r"([a-z]{3})[a-z |#]?(?:50|0[1-9]|[789]9)")
_LATIN = "Latn"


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
    return language_tag(coded[1:4]) or (shifted and language_tag(shifted[1])) or ""


def with_script(language: str, script: Script | None) -> str:
    """The tag, with a script subtag where the script is not the language's usual one."""
    if not language or not script or "-" in language:
        return language
    usual = langcodes.Language.get(language).maximize().script
    return language if usual in script.covers else f"{language}-{script.subtag}"


def checked_script(tag: str, label: str) -> str:
    """The tag without `Latn` if the label has no Latin letter: `$7` is often a keyed default."""
    if tag.endswith(_LATIN) and not any("LATIN" in unicodedata.name(c, "") for c in label):
        return tag.removesuffix(f"-{_LATIN}")
    return tag
