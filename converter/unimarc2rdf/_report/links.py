"""Count the links for the report by field, by `$5` code and by property."""

import heapq
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._mapping.lrm import RES
from unimarc2rdf._mapping.relationships import Relationship, coded_positions
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._report.charts import Chart, chart_of, tag_chart
from unimarc2rdf._report.facts import LinkKind
from unimarc2rdf._report.text import clipped

MOST_CODINGS = 200
_MOST_POSITIONS = 5


class Coding(NamedTuple):
    """One row of the report's table of links: a tag and `$5`, and the properties that they gave."""

    tag: str
    control: str
    meaning: str
    skos: str
    lrm: str
    lrm_words: str
    number: int


class Links(NamedTuple):
    by_field: Chart
    by_lrm: Chart
    by_skos: Chart
    codings: list[Coding]
    """The rows of the table of links, sorted by tag and then with the commonest first."""
    cut: int
    unwritten: int
    """The number of link fields that gave only a finding, and no property."""


def links_of(links: Mapping[LinkKind, int], tables: Tables) -> Links:
    by_field, by_lrm, by_skos = Counter[str](), Counter[str](), Counter[str]()
    for (tag, _, skos, lrm), number in links.items():
        if skos or lrm:
            by_field[tag] += number
        if lrm:
            by_lrm[lrm] += number
        if skos:
            by_skos[skos] += number
    commonest = heapq.nsmallest(MOST_CODINGS, links, lambda key: (-links[key], key))
    codings = [_coding(*key, links[key], tables) for key in commonest]
    return Links(
        by_field=tag_chart(by_field, tables),
        by_lrm=chart_of(by_lrm, lambda name: (name, _with_domain(name, tables))),
        by_skos=chart_of(by_skos, lambda name: ("", tables.labels.in_words(f"skos:{name}"))),
        codings=sorted(codings, key=lambda coding: coding.tag),
        cut=len(links) - len(codings),
        unwritten=sum(links.values()) - by_field.total(),
    )


def _with_domain(name: str, tables: Tables) -> str:
    """Return an LRM label after its domain ("expression was created by"), as labels can repeat."""
    domain = tables.lrm.terms[tables.lrm.terms[name].domain]
    words = tables.labels.in_words(f"lrmer:{name}")
    return words if domain.name == RES else f"{domain.label.lower()} {words}"


def _coding(tag: str, control: str, skos: str, lrm: str, number: int, tables: Tables) -> Coding:
    field = tables.fields[tag]
    meanings = [
        _meaning(_rows(field, position, code, tables), field, lrm, tables)
        or f"{code} in position {position} is not in the tables"
        for position, code in coded_positions(control)[:_MOST_POSITIONS]
    ]
    meaning = "; ".join(meanings) or _meaning(tables.rows_for(field), field, lrm, tables)
    words = lrm and tables.labels.in_words(f"lrmer:{lrm}")
    return Coding(tag, clipped(control, 16), clipped(meaning, 200), skos, lrm, words, number)


def _rows(field: FieldRule, position: int, code: str, tables: Tables) -> list[Relationship]:
    """Return the rows of relationships.csv for a `$5` code: general ones, then each agency's."""
    agencies = dict.fromkeys(["", *(row.agency for row in tables.relationships)])
    return [row for agency in agencies for row in tables.rows_for(field, position, code, agency)]


def _meaning(rows: list[Relationship], field: FieldRule, written: str, tables: Tables) -> str:
    """Return the meaning from the row that gave the link's property, or the most general row."""
    target = field.kind.lrm_class if field.kind else ""

    def distance(row: Relationship) -> tuple[bool, bool, bool]:
        term = tables.lrm.terms.get(row.lrm)
        misfit = bool(term and term.range and not tables.lrm.compatible(target, term.range))
        return not written or row.lrm != written, bool(row.heading or row.indicator_2), misfit

    return min(rows, key=distance).meaning if rows else ""
