"""Query the linked tables for the figures in the summary and in the HTML report."""

from collections import Counter
from collections.abc import Iterable

from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._mapping.kinds import Kind
from unimarc2rdf._mapping.own_rows import OWN
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._report.drawings import varied
from unimarc2rdf._report.facts import TERM_MAP, WORK_MAP, Heading, LinkKind, Neighbourhood, Survey

MOST_OF_A_TOPIC = 4

# Counts the links by tag, `$5`, properties, and the way in which the target was found.
_LINKS = """
SELECT tag, control, skos, lrm, evidence, sum(links)
FROM (SELECT outcome, evidence, count(*) AS links FROM linked GROUP BY ALL)
JOIN outcomes USING (outcome) JOIN codings USING (coding) GROUP BY ALL ORDER BY ALL
"""

# unknowns: a code, phrase, vocabulary or host in a link that no mapping table knows.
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

# Selects each known phrase that links have, and whether its meaning fits any of those links.
_PHRASES = """
SELECT phrase, NOT bool_and(has_unknown_phrase) FROM outcomes JOIN codings USING (coding)
WHERE phrase <> '' GROUP BY ALL
"""

# Counts the links that have each role or further property, such as `schema:spouse`.
_FURTHER = """
SELECT predicate, count(*) FROM linked JOIN (
    SELECT DISTINCT outcome, predicate
    FROM (SELECT outcome, unnest(properties, recursive := true) FROM outcomes)
    WHERE NOT is_inverse AND about = 'entity' AND predicate NOT LIKE 'lrmer:%'
) USING (outcome) GROUP BY ALL ORDER BY ALL
"""

# neighbours: a record, a node linked to it, and the one property that the report draws for them.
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
# Selects the records with the most neighbours, for each of the report's two maps (`topic`).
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


def view_unknowns(database: Database) -> None:
    """Create the view `unknowns`, of the values in links that the mapping tables do not know."""
    database.view("unknowns", _UNKNOWNS)


def survey_of(database: Database, kinds: dict[str, Kind], *, for_report: bool) -> Survey:
    described = database.number("SELECT count(*) FROM records WHERE concept <> ''")
    records = database.rows("SELECT deleted, kind, count(*) FROM kept GROUP BY ALL ORDER BY ALL")
    view_unknowns(database)
    unknown = database.number("SELECT count(DISTINCT link) FROM unknowns")
    superseded = described - sum(count for *_, count in records)
    further = dict(database.rows(_FURTHER)) if for_report else {}
    neighbourhoods = _neighbourhoods_of(database) if for_report else []
    survey = Survey(Counter(), superseded, Counter(), Counter(), unknown, further, neighbourhoods)
    for deleted, kind, count in records:
        survey.kinds["deleted" if deleted else kinds[kind].name if kind else "no heading"] += count
    for tag, control, skos, lrm, evidence, count in database.rows(_LINKS):
        survey.links[LinkKind(tag, control, skos, lrm)] += count
        if skos or lrm:
            survey.resolutions[evidence] += count
    return survey


def misfit_phrases(database: Database, tables: Tables) -> set[str]:
    """Return the own rows of phrases.csv that links have, but whose meaning fits none of them."""
    own = [row for row in tables.phrases if row.origin.startswith(OWN) and row.lrm]
    phrases = database.rows(_PHRASES) if own else []
    verdicts = {row.origin: {fits for key, fits in phrases if row.wording.fits(key)} for row in own}
    return {origin for origin, fits in verdicts.items() if fits == {False}}


def headings_of(database: Database, nodes: Iterable[int]) -> dict[int, Heading]:
    query = f"SELECT node, {', '.join(Heading._fields)} FROM nodes WHERE node IN (SELECT unnest(?))"
    return {node: Heading(*row) for node, *row in database.rows(query, [*nodes, -1])}


def _neighbourhoods_of(database: Database) -> list[Neighbourhood]:
    """Return the works and terms with the most links, and their neighbours, for the report."""
    database.table("neighbours", _NEIGHBOURS)
    found = []
    for topic, node, degree in database.rows(_BEST_CONNECTED):
        some: list[tuple[str, int]] = varied(database.rows(_NEIGHBOURS_OF_ONE, topic, node))
        headings = headings_of(database, [node, *(other for _, other in some)])
        neighbours = [(predicate, headings[other]) for predicate, other in some]
        found.append(Neighbourhood(topic, headings[node], degree, neighbours))
    return found
