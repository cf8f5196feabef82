"""Check a graph's dates for impossible lives, and for links that their two ends' dates rule out."""

from typing import NamedTuple

from unimarc2rdf._findings.finding import Code
from unimarc2rdf._system.database import quoted
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.tables import Relation
from unimarc2rdf._validate.graph.terms import iri, iris
from unimarc2rdf._validate.shacl.results import Results

_EVENTS = {
    "born": "schema:birthDate year:birth",
    "died": "schema:deathDate year:death",
    "founded": "schema:foundingDate year:founding",
    "dissolved": "schema:dissolutionDate year:dissolution",
    "dated": "dcterms:date dcterms:created dcterms:issued year:date year:created year:issued",
}
# A year, date or time of any datatype, or a span of two. "1900?" and "19XX" are not sure.
_SURE_DATE = r'^"((-?\d{1,4})(?:-\d\d){0,2}(?:T.+|Z|[-+]\d\d:\d\d)?(?:/(-?\d{4})[\d-]*)?)"(?:\^|$)'


class _Order(NamedTuple):
    """A fault in the dates of `one` node and of the `other` that it links to, or of one node."""

    code: Code
    link: str
    """A property and its inverse. It is empty if both events are those of one node."""
    events: tuple[str, str]
    fault: str
    """A condition in SQL on the `earliest` and `latest` year of the two events."""


_BEFORE = "one.latest < other.earliest"
_NOT_AFTER = "one.latest <= other.earliest"
_APART = f"{_BEFORE} OR one.earliest > other.latest"
_ORDERS = (
    _Order(codes.DATES_REVERSED, "", ("died", "born"), _BEFORE),
    _Order(codes.DATES_REVERSED, "", ("dissolved", "founded"), _BEFORE),
    _Order(codes.LONG_LIFE, "", ("died", "born"), "one.earliest > other.latest + 125"),
    _Order(codes.YOUNGER_PARENT, "schema:parent schema:children", ("born", "born"), _NOT_AFTER),
    _Order(codes.BEFORE_CREATOR, "lrmer:R5 lrmer:R5i", ("dated", "born"), _BEFORE),
    _Order(codes.BEFORE_CREATOR, "lrmer:R6 lrmer:R6i", ("dated", "born"), _BEFORE),
    _Order(codes.BEFORE_SOURCE, "lrmer:R22 lrmer:R22i", ("dated", "dated"), _BEFORE),
    _Order(codes.BEFORE_SOURCE, "lrmer:R24 lrmer:R24i", ("dated", "dated"), _BEFORE),
    _Order(codes.OTHER_BIRTH, "gndo:realIdentity gndo:pseudonym", ("born", "born"), _APART),
)


def orders_in_time(graph: DataGraph, results: Results) -> None:
    dates = _sure_dates(graph)
    for code, link, (event, other_event), fault in _ORDERS if dates else ():
        names = iris(link)
        with_itself = f"(SELECT DISTINCT s, s AS o FROM {dates})"
        pairs = graph.both_ways(names[:1], names[1:]) if link else with_itself
        words = f"{code.meaning[:-1]} ({event} %s, {other_event} %s). {code.remedy}"
        message = f"""printf({quoted(f'"{words}"')}, one.text, other.text)"""
        value = "pair.o" if link else "one.o"
        rows = f"""(SELECT pair.s AS focus, {value} AS value, [{message}] AS messages
            FROM {pairs} pair JOIN {dates} one ON one.s = pair.s AND one.event = '{event}'
            JOIN {dates} other ON other.s = pair.o AND other.event = '{other_event}'
            WHERE {fault})"""
        field = (names or iris(_EVENTS[event]))[0]
        results.add(codes.rule(code, field), pairs and rows)


def _sure_dates(graph: DataGraph) -> Relation:
    """Return the earliest date of each `event` of a node `s`, if all its dates of it are sure."""
    events = {name: event for event, names in _EVENTS.items() for name in iris(names)}
    if not (stated := graph.statements(*events)):
        return ""
    numbers = ", ".join(f"({graph.properties.get(name, 0)}, '{events[name]}')" for name in events)
    # On a concept, dcterms:created is the date of the record, and not of the work.
    created = graph.properties.get(iri("dcterms:created"), 0)
    if concepts := graph.instances([iri("skos:Concept")]):
        stated = f"(FROM {stated} WHERE p != {created} OR s NOT IN (FROM {concepts}))"
    stated, pattern = graph.tables.keep(f"FROM {stated}"), quoted(_SURE_DATE)
    return stated and graph.tables.keep(f"""
        WITH years AS (
            SELECT node AS o, text, first::INT AS earliest,
                coalesce(nullif(last, ''), first)::INT AS latest
            FROM (
                SELECT node, term,
                    unnest(regexp_extract(term, {pattern}, ['text', 'first', 'last']))
                FROM terms WHERE node IN (SELECT o FROM {stated})
            ) WHERE text != '' AND (len(first) > 2 OR ends_with(term, '#integer>'))
        )
        SELECT s, event, o, text, earliest, latest
        FROM {stated} LEFT JOIN years USING (o) JOIN (VALUES {numbers}) events(p, event) USING (p)
        QUALIFY text IS NOT NULL AND 1 = row_number() OVER (
            PARTITION BY s, event ORDER BY earliest NULLS FIRST, -len(text), o)""")
