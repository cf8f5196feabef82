"""What the engines and the graph checks find, before it is put in a cataloguer's words."""

from collections.abc import Callable
from typing import NamedTuple

from unimarc2rdf._findings.finding import Severity
from unimarc2rdf._validate.graph.tables import Relation, WorkingTables
from unimarc2rdf._validate.shacl.paths import Path


class Rule(NamedTuple):
    """What all the results of one constraint have in common."""

    severity: Severity
    code: str
    message: str
    field: str
    """The property to look at, if there is one."""
    shape: str
    component: str
    constraint: str = ""
    """The node of a constraint that is written in SPARQL."""
    path: Path | None = None


class Results:
    """Two tables, since there can be a result for each triple.

    A row of `results` has a `path` and `messages` only where they are not those of its rule. A
    result about a group of nodes, such as a cycle, has them in `members`.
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
        """By their numbers."""
        return list(self._numbers)

    def add(self, rule: Rule, rows: Relation) -> None:
        """Add rows that have `focus`, and any of `value`, `path` and `messages`."""
        self._insert("results", rule, rows)

    def add_groups(self, rule: Rule, members: Relation) -> None:
        """One result for each `focus` and `value`. The rows have `place` and `node` too."""
        self._insert("members", rule, members)
        self.add(rule, members and f"(SELECT DISTINCT focus, value FROM {members})")

    def _insert(self, table: str, rule: Rule, rows: Relation) -> None:
        if not rows or not self._is_active(rule.shape):
            return
        if rule.code in self._allowed and rule.severity == "violation":
            rule = rule._replace(severity="warning")
        number = self._numbers.setdefault(rule, len(self._numbers))
        self._tables.run(f"INSERT INTO {table} BY NAME SELECT {number} AS rule, * FROM {rows}")
