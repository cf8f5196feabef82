"""The results in the order of their findings, each with the headings of the nodes that it names."""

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

_MOST_MEMBERS = 200  # About what fits in a spreadsheet's cell. The SHACL report has them all.
_MOST_QUOTED = 4
_OF_FAULT = 8  # The columns that all the rows of one fault share.
_DISJOINT = iri("sh:DisjointConstraintComponent")


class Fault(NamedTuple):
    number: int
    rule: Rule
    path: str
    """The result's own, if it is not that of the rule."""
    messages: list[str] | None
    """Likewise. The finding has the first."""
    field: str
    file: str
    times: int
    """SHACL can ask for one result several times."""
    focus: Heading | None
    value: Heading | None
    user: Heading | None
    """A node that links to a focus node without a record."""
    members: list[Heading]
    quoted: list[Heading] | None
    """The first values of the field, if the fault lies in them together and not in one of them."""
    total: int
    """Of the members, or of the field's values."""


class Faults:
    def __init__(self, graph: DataGraph, results: Results) -> None:
        self._graph, self._tables, self._rules = graph, graph.tables, results.rules
        self._faults = self._mentions = self._sources = ""
        if self._tables.run("SELECT count(*) FROM results"):
            self._faults = self._ordered()
            self._mentions, self._sources = self._named(), self._located()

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
        """Each fault's number, rule and times, and nothing else."""
        if self._faults:
            query = f"SELECT number, rule, times FROM {self._faults} ORDER BY number"
            yield from (
                (n, self._rules[rule], times) for n, rule, times in self._tables.rows(query)
            )

    def members(self) -> Iterator[tuple[int, str]]:
        """All the members of all the groups, each with the number of its fault."""
        if self._faults:
            yield from self._tables.rows(f"""SELECT number, term FROM {self._members()}
                JOIN terms USING (node) ORDER BY number, place""")

    def _ordered(self) -> Relation:
        """A row for each distinct result, numbered with the gravest first, then by code and node.

        It has the columns of `results`, `number`, `times` and `field` as in a `Fault`, and
        `quotes`, which says whether the finding lists the values of the field.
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
        """The `node` and `term` of each node in that column of `results`."""
        return f"(SELECT node, term FROM terms WHERE node IN (SELECT {column} FROM results))"

    def _chosen(self) -> Relation:
        """By `rule`, `focus` and `value`, the property of an alternative path that was `chosen`."""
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
        """Each member `node` of a group, with its `place` there and the fault's `number`."""
        return f"""(SELECT number, place, node FROM members JOIN {self._faults} fault
            ON fault.rule = members.rule AND fault.focus = members.focus
            AND fault.value IS NOT DISTINCT FROM members.value)"""

    def _quoted(self) -> Relation:
        """Each value `node` of a field that is to be quoted, with the fault's `number`."""
        return f"""(SELECT number, o AS node FROM (
                SELECT number, focus AS s, p FROM {self._faults} JOIN properties ON term = field
                WHERE quotes
            ) JOIN triples USING (s, p))"""

    def _named(self) -> Relation:
        """By `number`, each `node` that a fault names, with `role`, `place` and `total`.

        It fills `headings` too.
        """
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

    def _located(self) -> Relation:
        """By `number`, the `source` file that has a fault's value, else its field or its node."""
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
