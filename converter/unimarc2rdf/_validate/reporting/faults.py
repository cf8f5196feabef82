"""Merge identical validation results into faults, and find the headings and file of each fault."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from unimarc2rdf._findings.finding import SEVERITIES
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.tables import Relation, union_all
from unimarc2rdf._validate.graph.terms import iri
from unimarc2rdf._validate.reporting.headings import Heading, Headings
from unimarc2rdf._validate.shacl.paths import alternatives
from unimarc2rdf._validate.shacl.results import Results, Rule

_MOST_MEMBERS = 200  # About what fits in a spreadsheet cell. The SHACL report lists every member.
_MOST_QUOTED = 4
_OF_FAULT = 8  # The number of leading columns that all the rows of one fault share.
_DISJOINT = iri("sh:DisjointConstraintComponent")


class Fault(NamedTuple):
    number: int
    rule: Rule
    path: str
    """The property that this fault is about, if its check covers several. Otherwise it is empty."""
    messages: list[str] | None
    """The messages that a SPARQL constraint gave this result. The finding uses the first."""
    field: str
    file: str
    times: int
    """How often the engine found this same fault. The SHACL report must repeat it that often."""
    focus: Heading | None
    value: Heading | None
    user: Heading | None
    """A node that links to the focus node, named as "used by" if the focus node has no 001."""
    members: list[Heading]
    quoted: list[Heading] | None
    """The first few values of the property, if they are wrong together, as two prefLabels are."""
    total: int
    """The full number of group members or property values, of which only some may be listed."""


class Faults:
    def __init__(self, graph: DataGraph, results: Results) -> None:
        self._graph, self._tables, self._rules = graph, graph.tables, results.rules
        self._faults = self._mentions = self._sources = ""
        if self._tables.run("SELECT count(*) FROM results"):
            self._faults = self._ordered()
            self._mentions, self._sources = self._mentioned_nodes(), self._source_files()

    def __len__(self) -> int:
        return self._graph.count(self._faults)

    def __iter__(self) -> Iterator[Fault]:
        if not self._faults:
            return
        rows = self._tables.rows(f"""
            SELECT number, rule, coalesce(path, ''), messages, field,
                coalesce(source, 0), times, quotes,
                role, total, term, label, identifier, classes, is_statement
            FROM {self._faults} LEFT JOIN {self._sources} USING (number)
            LEFT JOIN {self._mentions} USING (number)
            LEFT JOIN headings USING (node) ORDER BY number, place""")
        for fault, mentions in groupby(rows, itemgetter(slice(_OF_FAULT))):
            number, rule, path, messages, field, source, times, quotes = fault
            named: dict[str, list[Heading]] = {}
            most = 0
            for mention in mentions:
                role, total, *heading = mention[_OF_FAULT:]
                named.setdefault(role, []).append(Heading(*heading))
                most = total or most
            yield Fault(
                number=number,
                rule=self._rules[rule],
                path=path,
                messages=messages,
                field=field,
                file=self._graph.sources[source],
                times=times,
                focus=next(iter(named.get("focus", ())), None),
                value=next(iter(named.get("value", ())), None),
                user=next(iter(named.get("user", ())), None),
                members=named.get("member", []),
                quoted=named.get("quoted", []) if quotes else None,
                total=most,
            )

    def repeats(self) -> Iterator[tuple[int, Rule, int]]:
        """Yield each fault's number, its rule and how many identical results it stands for."""
        if self._faults:
            query = f"SELECT number, rule, times FROM {self._faults} ORDER BY number"
            for number, rule, times in self._tables.rows(query):
                yield number, self._rules[rule], times

    def members(self) -> Iterator[tuple[int, str]]:
        """Yield every member of every group, such as a cycle, with the number of its fault."""
        if self._faults:
            yield from self._tables.rows(f"""SELECT number, term FROM {self._members()}
                JOIN terms USING (node) ORDER BY number, place""")

    def _ordered(self) -> Relation:
        """Return a row for each distinct result, numbered by severity, then by code and node.

        A row has the columns of `results`, the `number`, `times` and `field` of a `Fault`, and
        `quotes`, which is true if the finding lists the values of the property.
        """
        kinds = sorted({(SEVERITIES.index(rule.severity), rule.code) for rule in self._rules})
        ranks = {kind: rank for rank, kind in enumerate(kinds)}
        in_order = sorted(enumerate(self._rules), key=lambda each: each[1][:-1])
        rules = self._tables.store(
            "rule INTEGER, rank INTEGER, tie INTEGER, field VARCHAR, of_node BOOLEAN",
            (
                (
                    *(number, ranks[SEVERITIES.index(rule.severity), rule.code], tie, rule.field),
                    rule.path is None and rule.component != _DISJOINT,
                )
                for tie, (number, rule) in enumerate(in_order)
            ),
        )
        return self._tables.keep(f"""
            SELECT row_number() OVER (
                    ORDER BY rank, focuses.term, tie, path, vals.term, messages
                )::INTEGER AS number,
                rule, focus, value, path, messages, times,
                coalesce(path, chosen, field) AS field,
                field != '' AND path IS NULL AND (value IS NULL OR value = focus AND of_node)
                    AND rule NOT IN (SELECT rule FROM members) AS quotes
            FROM (SELECT *, count(*)::INTEGER AS times FROM results GROUP BY ALL)
            JOIN {rules} USING (rule) LEFT JOIN {self._chosen()} USING (rule, focus, value)
            LEFT JOIN {self._terms("focus")} focuses ON focuses.node = focus
            LEFT JOIN {self._terms("value")} vals ON vals.node = value""")

    def _terms(self, column: str) -> Relation:
        """Return the `node` and `term` of each node in the given column of the results table."""
        return f"(SELECT node, term FROM terms WHERE node IN (SELECT {column} FROM results))"

    def _chosen(self) -> Relation:
        """Return, for each result of an alternative path, the property that led to its value."""
        choices = [
            f"""(SELECT rule, focus, value, p FROM results
            JOIN {statements} ON s = focus AND o = value WHERE rule = {number})"""
            for number, rule in enumerate(self._rules)
            if (statements := self._graph.statements(*alternatives(rule.path)))
        ]
        rows = union_all(choices) or "(SELECT rule, focus, value, 0 AS p FROM results LIMIT 0)"
        return f"""(SELECT rule, focus, value, term AS chosen
            FROM (SELECT rule, focus, value, min(p) AS p FROM {rows} GROUP BY ALL)
            JOIN properties USING (p))"""

    def _members(self) -> Relation:
        """Return each member `node` of a group, with its `place` in it and the fault's `number`."""
        return f"""(SELECT number, place, node FROM members JOIN {self._faults} fault
            ON fault.rule = members.rule AND fault.focus = members.focus
            AND fault.value IS NOT DISTINCT FROM members.value)"""

    def _quoted(self) -> Relation:
        """Return each property value (`node`) that a finding lists, with the fault's `number`."""
        return f"""(SELECT number, o AS node FROM (
                SELECT number, focus AS s, p FROM {self._faults} JOIN properties ON term = field
                WHERE quotes
            ) JOIN triples USING (s, p))"""

    def _mentioned_nodes(self) -> Relation:
        """Return each `node` that a fault mentions, with its `role`, and look up its heading."""
        faults = self._faults
        mentions = self._tables.create(
            """number INTEGER, role ENUM ('focus', 'value', 'user', 'member', 'quoted'),
            node INTEGER, place INTEGER, total INTEGER"""
        )
        add = f"INSERT INTO {mentions} SELECT number"
        self._tables.run(f"""
            {add}, 'focus', focus, 0, 0 FROM {faults} WHERE focus IS NOT NULL;
            {add}, 'value', value, 0, 0 FROM {faults} WHERE value IS NOT NULL;
            {add}, 'member', node, place, count(*) OVER (PARTITION BY number)
                FROM {self._members()} QUALIFY place <= {_MOST_MEMBERS};
            {add}, 'quoted', node, row_number() OVER (PARTITION BY number ORDER BY term) AS place,
                count(*) OVER (PARTITION BY number)
                FROM {self._quoted()} JOIN terms USING (node)
                QUALIFY place <= {_MOST_QUOTED}""")
        headings = Headings(self._graph)
        headings.add(mentions)
        if users := headings.users(f"(SELECT focus AS node FROM {faults})"):
            self._tables.run(
                f"{add}, 'user', user, 0, 0 FROM {faults} JOIN {users} ON node = focus"
            )
        return mentions

    def _source_files(self) -> Relation:
        """Return each fault's `source` file: the one with its value, else its property or node."""
        sources = self._tables.create("number INTEGER, source INTEGER")
        if len(self._graph.sources) == 1:
            return sources
        left = f"""(SELECT number, focus, value, p AS field
            FROM (FROM {self._faults} ANTI JOIN {sources} USING (number))
            LEFT JOIN properties ON term = field)"""
        for triples, condition in (
            ("triples", "s = focus AND p = field AND o = value"),
            ("triples", "s = focus AND p = field"),
            ("triples", "s = focus"),
            ("triples", "o = focus"),
            ("(SELECT DISTINCT p, source FROM triples)", "p = field"),
        ):
            self._tables.run(f"""INSERT INTO {sources} SELECT number, min(source)
                FROM {left} JOIN {triples} ON {condition} GROUP BY number""")
        return sources
