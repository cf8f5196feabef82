"""Tell UNIMARC Authorities records from other MARC formats, which use the same file forms.

The leader is not enough. MARC 21 holdings have the same record type as UNIMARC authorities, MARC 21
authorities the same as UNIMARC explanatory records, and some systems leave the leader blank.
"""

import re

_AUTHORITY_100 = re.compile(r"\x1fa[0-9]{8}[acx][a-z]{3}")
_CODED_100 = re.compile(r"\x1fa[0-9 #|]{6}")
_BIBLIOGRAPHIC_100 = re.compile(r"\x1fa[0-9 ]{8}[a-u][0-9]{2}")
_WORDS_IN_A = re.compile(r"\x1fa[^\x1f0-9 #|][^\x1f]{2}")
_INTERMARC_CODES = re.compile(r"\x1fw[^\x1f]{10}(?:\x1f|$)")
_MARC21_HEADINGS = ("100", "110", "111", "130", "147", "148", "150", "151", "155", "162", "180")
_BIBLIOGRAPHIC_TYPES = "abcdefgijklmoprt"


def foreign_format(leader: str, tags: list[str], fields: list[str]) -> str:
    """Return the name of the record's format, or "" if it may be UNIMARC Authorities."""
    kind = leader[6]
    if kind == "x" and "008" not in tags and "852" not in tags:
        return ""
    first = dict(zip(reversed(tags), reversed(fields), strict=True))
    coded = first.get("100", "")
    if _AUTHORITY_100.search(coded):
        return ""
    unimarc = bool(_CODED_100.search(coded))
    heading = any("200" <= tag < "260" or tag == "280" for tag in first)
    fixed = len(first.get("008", "")) >= 18  # IdRef has a short 008 of its own.
    bibliographic = kind in _BIBLIOGRAPHIC_TYPES and leader[7] in "abcdims"
    if not unimarc:
        if fixed and (kind.isdigit() or any(map(_INTERMARC_CODES.search, fields))):
            return "INTERMARC"
        if not heading and ("852" in first or (fixed and kind in "uvxy")):
            return "MARC 21 holdings"
        title = first.get("245", "")
        if title and "200" not in first and (fixed or bibliographic or title[:2].isdigit()):
            return "MARC 21 bibliographic"
        if not heading and (
            fixed or any(_WORDS_IN_A.search(first.get(tag, "")) for tag in _MARC21_HEADINGS)
        ):
            return "MARC 21 bibliographic" if bibliographic else "MARC 21 authority"
    if kind in "xyz":
        return ""
    # A bibliographic 200 (a title) has a first indicator. An authority's 200 (a name) has none.
    titled = first.get("200", " ")[:1] in ("0", "1")
    described = "200" in first and ("210" in first or "214" in first or "215" in first)
    if bibliographic or (titled and (described or _BIBLIOGRAPHIC_100.search(coded))):
        return "UNIMARC bibliographic"
    return ""
