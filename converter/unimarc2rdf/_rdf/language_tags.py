"""Language codes, as users and records give them, as BCP 47 tags."""

from functools import lru_cache

import langcodes


def standard_tag(code: str) -> str:
    """Raises ValueError."""
    if not (code.isascii() and code and langcodes.tag_is_valid(code)):
        raise ValueError(f"{code!r} is not a language code such as fr, fre or pt-BR")
    return langcodes.standardize_tag(code)


@lru_cache(maxsize=4096)
def language_tag(code: str) -> str | None:
    """The tag for an ISO 639 code: nothing if no language is given, None if it is unknown."""
    code = code.strip(" #|_-").lower()
    if code in ("", "und", "xxx"):
        return ""
    if not (code.isascii() and code.isalpha() and langcodes.tag_is_valid(code)):
        return None
    # The library would make Tagalog Filipino.
    return "tl" if code in ("tgl", "tl") else str(langcodes.Language.get(code).language or "")


def usual_script(language: str) -> str:
    return str(langcodes.Language.get(language).maximize().script or "")
