"""Collect the raw results of the SHACL engines and the graph checks, before they are worded."""

from collections.abc import Callable
from typing import NamedTuple

from unimarc2rdf._findings.finding import Severity
from unimarc2rdf._validate.graph.tables import Relation, WorkingTables
from unimarc2rdf._validate.shacl.paths import Path


class Rule(NamedTuple):
    """The severity, code, message and source that all the results of one constraint share."""

    severity: Severity
    code: str
    message: str
    field: str
    """The IRI of the property that a finding names, or "" if there is none."""
    shape: str
    component: str
    constraint: str = ""
    """The value of sh:sparql that the results come from, or "" for any other constraint."""
    path: Path | None = None


class Results:
    """The validation results, kept in two database tables, as there can be one for each triple.

    A row of `results` has a `path` and `messages` only where they differ from those of its rule. If
    a result is about a group of nodes, such as a cycle, the table `members` lists them.
    """

    def __init__(
        self, tables: WorkingTables, allowed: frozenset[str], is_active: Callable[[str], bool]
    ) -> None:
        self._tables, self._allowed, self._is_active = tables, allowed, is_active
        self._numbers: dict[Rule, int] = {}
        tables.run("""
            CREATE TABLE results (
                rule INTEGER, focus INTEGER, value INTEGER, path VARCHAR, messages VARCHAR[]
            );
            CREATE TABLE members (
                rule INTEGER, focus INTEGER, value INTEGER, place INTEGER, node INTEGER
            )""")

    @property
    def rules(self) -> list[Rule]:
        """The rules of the results. A rule's index is its number in the results table."""
        return list(self._numbers)

    def add(self, rule: Rule, rows: Relation) -> None:
        """Add a rule's results: rows with `focus`, and any of `value`, `path` and `messages`."""
        self._insert("results", rule, rows)

    def add_groups(self, rule: Rule, members: Relation) -> None:
        """Add one result for each group of member rows (`focus`, `value`, `place`, `node`)."""
        self._insert("members", rule, members)
        self.add(rule, members and f"(SELECT DISTINCT focus, value FROM {members})")

    def withdraw(self, code: str, nodes: Relation) -> None:
        """Remove the results of a code whose focus or value is one of these nodes."""
        rules = [number for rule, number in self._numbers.items() if rule.code == code]
        if rules and nodes:
            is_about = f"focus IN {nodes} OR value IN {nodes}"
            self._tables.run(f"DELETE FROM results WHERE rule IN {rules} AND ({is_about})")

    def _insert(self, table: str, rule: Rule, rows: Relation) -> None:
        if not rows or not self._is_active(rule.shape):
            return
        if rule.code in self._allowed and rule.severity == "violation":
            rule = rule._replace(severity="warning")
        number = self._numbers.setdefault(rule, len(self._numbers))
        self._tables.run(f"INSERT INTO {table} BY NAME SELECT {number} AS rule, * FROM {rows}")
