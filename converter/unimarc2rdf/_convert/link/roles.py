"""Interpret the relator codes (`$4`) of a link between an agent and a work or expression."""

from typing import NamedTuple

from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import AGENT, ASSOCIATED, EXPRESSION, WORK
from unimarc2rdf._mapping.relators import Relator, relator_key
from unimarc2rdf._mapping.tables import Tables

# The LRM property that leads from a work or an expression to the agent that created it.
CREATED_BY = {WORK: "R5", EXPRESSION: "R6"}


class Roles(NamedTuple):
    lrm: str
    creator: Relator | None
    """The relator code that makes the agent a creator, if the tag, `$5` and phrase did not."""
    relators: list[Relator]
    from_source: bool
    """True if the link's source is the work or expression, and so its target is the agent."""
    problems: list[Problem]


def roles_of(
    relators: tuple[str, ...], source: str, target: str, lrm: str, tables: Tables
) -> Roles:
    """Let the `$4` codes confirm or change `lrm`, the property from the tag, `$5` and phrase."""
    from_source = source in CREATED_BY
    made, agent = (source, target) if from_source else (target, source)
    term = tables.lrm.terms.get(CREATED_BY.get(made, ""))
    if not relators or not term or not tables.lrm.is_a(agent, AGENT):
        return Roles(lrm, None, [], from_source, [])
    keys = map(relator_key, relators)
    known = [tables.relators[key] for key in keys if key in tables.relators]
    problems = []
    if not known:
        detail = f"No row of relator-codes.csv has {' or '.join(relators)}."
        problems.append(Problem(codes.UNKNOWN_RELATOR, detail))
    created = term.name if from_source else term.inverse
    creator = next((each for each in known if made in each.creates), None)
    # A code for a work's creator, such as composer, also confirms the creator of an expression.
    is_credible = creator or (made == EXPRESSION and any(each.creates for each in known))
    if lrm == created and not is_credible:
        return Roles(ASSOCIATED, None, known, from_source, problems)
    if lrm == ASSOCIATED and creator:
        return Roles(created, creator, known, from_source, problems)
    return Roles(lrm, None, known, from_source, problems)
