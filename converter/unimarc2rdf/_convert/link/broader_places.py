"""Find the places that may only overlap their broader places, as a mountain range does."""

import re
from typing import Annotated

from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.relations import WHOLE
from unimarc2rdf._mapping.wording import phrase_key

# overlapping_places: a place with several broader places, and its links to them.
_SEVERAL = f"""
WITH within AS (
    SELECT link, if(relations.skos_of_place = 'broader', source, target) AS place,
        if(relations.skos_of_place = 'broader', target, source) AS broader
    FROM coded_links JOIN relations USING (coding)
    WHERE skos_of_place <> '' AND direction = '{WHOLE}' AND source <> target
)
SELECT own.label, list(link) AS links, list(other.label) AS broader_labels
FROM within JOIN nodes AS own ON place = own.node JOIN nodes AS other ON broader = other.node
GROUP BY place, own.label HAVING min(broader) <> max(broader)
"""


def find_overlaps(database: Database) -> None:
    if database.has_rows("FROM relations WHERE skos_of_place <> ''"):
        database.decide("overlapping_places", _SEVERAL, _overlapping)


def _overlapping(
    label: str, links: list[int], broader_labels: list[str]
) -> Annotated[tuple[int, ...], "overlapping"]:
    """Return the links to the places that the qualifier does not name as containing this one.

    "Lyon (Rhône, France)" is within both, but "Léman (France ; Suisse)" is within neither.
    """
    names = [phrase_key(each.partition("(")[0]) for each in broader_labels]
    groups = re.split("[;()]", label.partition("(")[2])
    named = [set(map(phrase_key, group.split(","))).intersection(names) for group in groups]
    containing = max(named, key=len) if sum(map(bool, named)) == 1 else set()
    # Two places cannot both be outermost, as in "(France, Espagne)", nor share a name.
    places = [
        each for each in set(broader_labels) if phrase_key(each.partition("(")[0]) in containing
    ]
    if sum("(" not in each for each in places) > 1 or len(places) > len(containing):
        containing = set()
    return tuple(link for link, name in zip(links, names, strict=True) if name not in containing)
