"""The links whose number is not in the input. Makes `numbered` of those that can be relied on."""

from typing import NamedTuple

from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.likeness import Likeness, is_comparable, likeness
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.rules import Problems, Verdict
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import AGENT, PERSON, PLACE, RES
from unimarc2rdf._mapping.tables import Tables

# A plain local number has no concept until it is known to be outside.
_NUMBERED = """
SELECT link, record, field, tag, kind, lrm_class, label, language, is_foreign,
    if(concept = '', identifier, '') AS identifier, concept, entity, match
FROM unfound ANTI JOIN targets USING (link) ANTI JOIN refused USING (link) WHERE is_usable
"""

# A node's label is the commonest that a whole access point gives, and not one inside a heading.
ELECTED_LABELS = """
WITH votes AS (
    SELECT {node}, label, language, list_contains($1, tag) AS in_heading, count(*) AS votes,
        min(kind) AS kind, max(match) AS match
    FROM {links} GROUP BY ALL
)
SELECT {node}, label, language, kind, max(match) OVER node AS match FROM votes
WINDOW node AS (PARTITION BY {node})
QUALIFY 1 = row_number() OVER (node ORDER BY label = '', in_heading, votes DESC, label, language)
"""

_DISAGREEING = """
FROM numbered SEMI JOIN (
    SELECT identifier, concept FROM numbered WHERE label <> ''
    GROUP BY ALL HAVING min(label) <> max(label)
) USING (identifier, concept)
"""
_DISSENTING = """
SELECT link, record, field, lrm_class, numbered.label, numbered.language,
    elected.label AS usual, elected.language AS usual_language
FROM numbered JOIN elected USING (identifier, concept) WHERE numbered.label NOT IN ('', usual)
"""

# A record with the same heading is probably meant, unless that is a name or title of one word.
_TWINS = f"""
SELECT record, field, twin FROM numbered JOIN (
    SELECT heading AS label, kind, min(identifier) AS twin,
        min(record) AS first, max(record) AS last
    FROM kept WHERE NOT deleted AND (lrm_class IN ('{RES}', '{PLACE}') OR contains(heading, ' '))
        AND heading IN (SELECT label FROM numbered)
    GROUP BY ALL
) USING (label, kind)
WHERE NOT is_foreign AND (first, last) <> (record, record)
"""


class Dissent(NamedTuple):
    is_refused: bool = False
    problems: Problems = ()


def check_outside_numbers(database: Database, settings: Settings) -> None:
    def dissent(
        lrm_class: str, label: str, language: str, usual: str, usual_language: str
    ) -> Dissent:
        alike = likeness(label, usual, of_persons=lrm_class == PERSON)
        of_agents = settings.tables.lrm.is_a(lrm_class, AGENT)
        comparable = is_comparable(label, language, usual, usual_language, of_agents=of_agents)
        if alike > Likeness.NONE or not comparable:
            return Dissent()
        detail = f"Other fields give the number to “{usual}”"
        if settings.profile.trust_numbers:
            return Dissent(False, (Problem(codes.DOUBTFUL_HEADING, f"{detail}."),))
        problem = Problem(codes.NUMBER_CONTRADICTED, f"{detail}, so the link goes by its text.")
        return Dissent(True, (problem,))

    database.table("numbered", _NUMBERED)
    if not database.has_rows("FROM numbered"):
        return
    if database.has_rows(_DISAGREEING):
        elected = ELECTED_LABELS.format(node="identifier, concept", links=f"({_DISAGREEING})")
        database.table("elected", elected, heading_tags(settings.tables))
        database.decide("dissenting", _DISSENTING, dissent)
        database.report("FROM dissenting")
        database.run("INSERT INTO refused SELECT link FROM dissenting WHERE is_refused")
        database.run("DELETE FROM numbered WHERE link IN (FROM refused)")
    database.check(_TWINS, _twin)


def _twin(twin: str) -> Verdict:
    detail = f"No record has this number, but {twin or 'one without 001'} has this heading."
    return Verdict((Problem(codes.NUMBER_NOT_FOUND, detail),))


def heading_tags(tables: Tables) -> list[str]:
    return [tag for tag, rule in tables.fields.items() if rule.role == "heading"]
