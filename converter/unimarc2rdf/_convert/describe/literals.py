"""Turn coded coordinates and parts of personal names into literals."""

import re
from decimal import Decimal
from typing import NamedTuple

from unimarc2rdf._convert.describe.punctuation import bare
from unimarc2rdf._mapping.code_lists import CodeList

_COORDINATE = re.compile(r"([ensw])(\d{3})([0-5]\d)([0-5]\d)")


class Literal(NamedTuple):
    text: str
    """The literal's text. It is empty if the record's value only means "unknown"."""
    datatype: str = ""


def read_name(text: str, longest_abbreviation: int = 2) -> str:
    """Return a name, cut at a comma or bracket. Only an abbreviation keeps its final full stop."""
    name = re.split(r"[,،(<]", bare(text.lstrip(",، ")))[0].strip(" ;:")
    return re.sub(rf"(?<=\w{{{longest_abbreviation + 1}}})\.$", "", name)


def read_given_name(text: str, name_words: CodeList) -> str:
    """Return a forename without titles and final particles: "Sir Alfred de" gives "Alfred".

    A doubtful one gives nothing: the end of "Luc de Clapiers" or "Thi Le" may be a surname or not.
    """

    def kind(word: str) -> str:
        # A particle may be joined to the next word, as in "d'Arc". "D." is an initial.
        listed = name_words.meaning(re.split("['’-]", word)[0] if word[0].islower() else word)
        is_initial = word[0].isupper() and len(word.rstrip(".")) == 1
        return listed.value if listed and not is_initial else ""

    words = [word for word in read_name(text, 5).split() if kind(word) != "title"]
    while words[1:] and kind(words[-1]) == "particle":
        if re.fullmatch("[A-Z][a-z]", words.pop()) and kind(words[-1]) != "particle":
            return ""
    kinds = {kind(word) for word in words if word[0].islower() or kind(word) != "particle"}
    if "takes a particle" in kinds:  # As "Maria" does in "Maria del Pilar".
        kinds -= {"takes a particle", "particle"}
    return " ".join(words) if kinds <= {""} and not re.search(r"\d", "".join(words)) else ""


def read_place(datatype: str, values: list[str]) -> Literal:
    """Turn west, east, north and south limits into a point's latitude or longitude, or a box."""
    west, east = (_degrees(value, "ew", 180) for value in values[:2])
    north, south = (_degrees(value, "ns", 90) for value in values[2:])
    if north < south:
        raise ValueError("has a northern limit that is south of its southern limit")
    if not any((west, east, north, south)):
        return Literal("")  # All zeros is a placeholder for unknown coordinates.
    is_point = west == east and north == south
    if datatype == "box":
        limits = f"northlimit={north}; eastlimit={east}; southlimit={south}; westlimit={west}"
        return Literal("" if is_point else limits, "dcterms:Box")
    return Literal(
        str(north if datatype == "latitude" else west) if is_point else "", "xsd:decimal"
    )


def _degrees(value: str, hemispheres: str, most: int) -> Decimal:
    """Convert a coordinate such as `w0000822` to degrees. Five decimals keep each second apart."""
    found = _COORDINATE.fullmatch(value.strip().lower())
    if not found or found[1] not in hemispheres:
        raise ValueError(f"is not of the form {hemispheres[0]}DDDMMSS")
    degrees = int(found[2]) + Decimal(found[3]) / 60 + Decimal(found[4]) / 3600
    if degrees > most:
        raise ValueError(f"goes beyond {most} degrees")
    return Decimal(f"{round(-degrees if found[1] in 'sw' else degrees, 5).normalize() + 0:f}")
