"""Convert the language codes of users and records to BCP 47 tags, such as `fre` to `fr`."""

from functools import lru_cache

import langcodes


def standard_tag(code: str) -> str:
    """Return the standard BCP 47 tag for a language code. Raise ValueError if it is invalid."""
    if not (code.isascii() and code and langcodes.tag_is_valid(code)):
        raise ValueError(f"{code!r} is not a language code such as fr, fre or pt-BR")
    return langcodes.standardize_tag(code)


@lru_cache(maxsize=4096)
def language_tag(code: str) -> str | None:
    """Return the tag for an ISO 639 code: "" if it is blank or `und`, None if it is unknown."""
    code = code.strip(" #|_-").lower()
    if code in ("", "und", "xxx"):
        return ""
    if not (code.isascii() and code.isalpha() and langcodes.tag_is_valid(code)):
        return None
    # langcodes would replace Tagalog (tl) with Filipino (fil).
    return "tl" if code in ("tgl", "tl") else str(langcodes.Language.get(code).language or "")


def usual_script(language: str) -> str:
    return str(langcodes.Language.get(language).maximize().script or "")
