"""Coded coordinates and names as literals that say no more than the record does."""

import re
from decimal import Decimal
from typing import NamedTuple

from unimarc2rdf._convert.describe.punctuation import bare

_COORDINATE = re.compile(r"([ensw])(\d{3})([0-5]\d)([0-5]\d)")


class Literal(NamedTuple):
    text: str
    """Empty if the value only says that it is not known."""
    datatype: str = ""


def read_name(text: str) -> str:
    """One part of a name, without what follows a comma or a bracket, nor a final full stop."""
    name = re.split(r"[,،(<]", bare(text.lstrip(",، ")))[0].strip(" ;:")
    return re.sub(r"(?<=\w{3})\.$", "", name)


def read_place(datatype: str, values: list[str]) -> Literal:
    """From west, east, north and south: a point's latitude or longitude, or an area's box."""
    west, east = (_degrees(value, "ew", 180) for value in values[:2])
    north, south = (_degrees(value, "ns", 90) for value in values[2:])
    if north < south:
        raise ValueError("has its north to the south of its south")
    if not any((west, east, north, south)):
        return Literal("")  # A placeholder.
    is_point = west == east and north == south
    if datatype == "box":
        limits = f"northlimit={north}; eastlimit={east}; southlimit={south}; westlimit={west}"
        return Literal("" if is_point else limits, "dcterms:Box")
    return Literal(
        str(north if datatype == "latitude" else west) if is_point else "", "xsd:decimal"
    )


def _degrees(value: str, hemispheres: str, most: int) -> Decimal:
    """Five decimals tell every second of arc from the next."""
    found = _COORDINATE.fullmatch(value.strip().lower())
    if not found or found[1] not in hemispheres:
        raise ValueError(f"is not of the form {hemispheres[0]}DDDMMSS")
    degrees = int(found[2]) + Decimal(found[3]) / 60 + Decimal(found[4]) / 3600
    if degrees > most:
        raise ValueError(f"goes beyond {most} degrees")
    return Decimal(f"{round(-degrees if found[1] in 'sw' else degrees, 5).normalize() + 0:f}")
