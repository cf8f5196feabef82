"""What the summary and the report ask of the linked tables."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._mapping.kinds import Kind
from unimarc2rdf._report.facts import (
    MOST_NEIGHBOURS,
    TERM_MAP,
    WORK_MAP,
    Heading,
    LinkKind,
    Neighbourhood,
)

MOST_OF_A_TOPIC = 4

_LINKS = """
SELECT tag, control, skos, lrm, evidence, sum(links)
FROM (SELECT outcome, evidence, count(*) AS links FROM linked GROUP BY ALL)
JOIN outcomes USING (outcome) JOIN codings USING (coding) GROUP BY ALL ORDER BY ALL
"""

# unknowns: something in a link that no row understands, as an `outcomes.UnknownCode`.
_UNKNOWNS = """
WITH written AS (FROM linked JOIN outcomes USING (outcome) WHERE skos <> '' OR lrm <> '')
SELECT link, source AS record, field, unnest(unknown_codes, recursive := true) FROM written
UNION ALL
SELECT link, record, field, sheet, text, '', '' FROM (
    SELECT link, record, links.field, if(has_unknown_phrase, phrase_text, '') AS phrases,
        unknown_system AS "subject-systems", unknown_host AS addresses
    FROM links JOIN written USING (link)
    WHERE phrase_text <> '' OR unknown_system <> '' OR unknown_host <> ''
) UNPIVOT (text FOR sheet IN (phrases, "subject-systems", addresses)) WHERE text <> ''
"""

# A role or a plainer property, counted once for its link.
_FURTHER = """
SELECT predicate, count(*) FROM linked JOIN (
    SELECT DISTINCT outcome, predicate
    FROM (SELECT outcome, unnest(properties, recursive := true) FROM outcomes)
    WHERE NOT is_inverse AND about = 'entity' AND predicate NOT LIKE 'lrmer:%'
) USING (outcome) GROUP BY ALL ORDER BY ALL
"""

# For each record, the one property by which each other node is its neighbour.
_NEIGHBOURS = f"""
WITH properties AS (
    SELECT outcome, source_class, target_class, unnest(properties, recursive := true)
    FROM outcomes JOIN codings USING (coding)
)
SELECT if(about = 'concept', '{TERM_MAP}', '{WORK_MAP}') AS topic, node, other,
    arg_min(predicate, (predicate = 'lrmer:R1', predicate)) AS predicate
FROM ends JOIN properties USING (outcome, outgoing)
SEMI JOIN (FROM nodes WHERE in_input) USING (node)
WHERE predicate IN ('skos:broader', 'skos:narrower')
    OR (predicate LIKE 'lrmer:%' AND if(outgoing, source_class, target_class) = 'E2')
GROUP BY ALL
"""
_BEST_CONNECTED = f"""
SELECT topic, node, degree
FROM (SELECT topic, node, count(*) AS degree FROM neighbours GROUP BY ALL) JOIN nodes USING (node)
QUALIFY row_number() OVER (PARTITION BY topic ORDER BY degree DESC, concept) <= {MOST_OF_A_TOPIC}
ORDER BY topic, degree DESC, concept
"""
_NEIGHBOURS_OF_ONE = """
SELECT predicate, other FROM neighbours JOIN nodes ON other = nodes.node
WHERE topic = ? AND neighbours.node = ? ORDER BY concept
"""


class Survey(NamedTuple):
    kinds: Counter[str]
    """The converted records."""
    superseded: int
    links: Counter[LinkKind]
    resolutions: Counter[str]
    """Of the links that were written."""
    not_understood: int
    """Those of them with a phrase, code, vocabulary or host that no table has."""


class Details(NamedTuple):
    """What only the report asks for."""

    further: dict[str, int]
    neighbourhoods: list[Neighbourhood]


def view_unknowns(database: Database) -> None:
    """Make the view `unknowns`, of what the links say that the tables do not know."""
    database.view("unknowns", _UNKNOWNS)


def survey_of(database: Database, kinds: dict[str, Kind]) -> Survey:
    described = database.number("SELECT count(*) FROM records WHERE concept <> ''")
    records = database.rows("SELECT deleted, kind, count(*) FROM kept GROUP BY ALL ORDER BY ALL")
    view_unknowns(database)
    unknown = database.number("SELECT count(DISTINCT link) FROM unknowns")
    superseded = described - sum(count for *_, count in records)
    survey = Survey(Counter(), superseded, Counter(), Counter(), unknown)
    for deleted, kind, count in records:
        survey.kinds["deleted" if deleted else kinds[kind].name if kind else "no heading"] += count
    for tag, control, skos, lrm, evidence, count in database.rows(_LINKS):
        survey.links[LinkKind(tag, control, skos, lrm)] += count
        if skos or lrm:
            survey.resolutions[evidence] += count
    return survey


def details_of(database: Database) -> Details:
    return Details(dict(database.rows(_FURTHER)), _neighbourhoods_of(database))


def headings_of(database: Database, nodes: Iterable[int]) -> dict[int, Heading]:
    query = f"SELECT node, {', '.join(Heading._fields)} FROM nodes WHERE node IN (SELECT unnest(?))"
    return {node: Heading(*row) for node, *row in database.rows(query, [*nodes, -1])}


def _neighbourhoods_of(database: Database) -> list[Neighbourhood]:
    """The best-connected works and hierarchies, for the report to draw."""
    database.table("neighbours", _NEIGHBOURS)
    found = []
    for topic, node, degree in database.rows(_BEST_CONNECTED):
        some = _varied(database.rows(_NEIGHBOURS_OF_ONE, topic, node))
        headings = headings_of(database, [node, *(other for _, other in some)])
        neighbours = [(predicate, headings[other]) for predicate, other in some]
        found.append(Neighbourhood(topic, headings[node], degree, neighbours))
    return found


def _varied(neighbours: list[tuple[str, int]]) -> list[tuple[str, int]]:
    """Take from each property in turn, so that a common one does not crowd out the rest."""
    by_property = defaultdict(list)
    for predicate, other in neighbours:
        by_property[predicate].append((predicate, other))
    in_turn = filter(None, chain.from_iterable(zip_longest(*by_property.values())))
    return list(islice(in_turn, MOST_NEIGHBOURS))
