"""What an engine or an algorithm found, before it is put in a cataloguer's words."""

from typing import NamedTuple

from unimarc2rdf._findings.finding import Severity


class Result(NamedTuple):
    """A SHACL result as either engine gives it. What it lacks is the empty string."""

    shape: str
    component: str
    focus: str
    path: str
    """Only if it is one property."""
    value: str
    message: str
    """The engine's wording, used only for constraints written in SPARQL."""


class Rule(NamedTuple):
    """What all the results of one constraint have in common."""

    severity: Severity
    code: str
    message: str
    shape: str
    component: str
    field: str
    """The property to look at, if there is one."""


class Fault(NamedTuple):
    rule: Rule
    focus: str
    path: str = ""
    value: str = ""
    members: tuple[str, ...] = ()
    """The nodes of a cycle."""
