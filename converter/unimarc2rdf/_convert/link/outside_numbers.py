"""Check the links whose identifier no record of the input carries. Fills `outside_numbers`."""

from typing import NamedTuple

from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.likeness import Likeness, is_comparable, likeness
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.rules import Problems, Verdict
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import AGENT, PERSON, PLACE, RES
from unimarc2rdf._mapping.tables import Tables

# outside_numbers: a link whose identifier found no record. A plain local number has no `concept`
# yet, so it keeps its `identifier`, from which `outside_nodes.py` mints one.
_OUTSIDE_NUMBERS = """
SELECT link, record, field, tag, kind, lrm_class, label, language, is_foreign,
    if(concept = '', identifier, '') AS identifier, concept, entity, match
FROM unresolved ANTI JOIN targets USING (link) ANTI JOIN refused_numbers USING (link)
WHERE is_usable
"""

# usual_labels: an outside node, and the label that most links give it. A name inside a heading,
# such as the author in a 241, is used only if no other field gives a label.
USUAL_LABELS = """
WITH votes AS (
    SELECT {node}, label, language, list_contains($1, tag) AS in_heading, count(*) AS votes,
        min(kind) AS kind, max(match) AS match
    FROM {links} GROUP BY ALL
)
SELECT {node}, label, language, kind, max(match) OVER node AS match FROM votes
WINDOW node AS (PARTITION BY {node})
QUALIFY 1 = row_number() OVER (node ORDER BY label = '', in_heading, votes DESC, label, language)
"""

# Selects the links to each outside identifier that is cited with more than one text.
_DISAGREEING = """
FROM outside_numbers SEMI JOIN (
    SELECT identifier, concept FROM outside_numbers WHERE label <> ''
    GROUP BY ALL HAVING min(label) <> max(label)
) USING (identifier, concept)
"""
# unusual_labels: a link whose text is not its outside target's usual label, and whether it differs
# so much that its identifier `is_refused`.
_UNUSUAL_LABELS = """
SELECT link, record, field, lrm_class, outside_numbers.label, outside_numbers.language,
    usual_labels.label AS usual, usual_labels.language AS usual_language
FROM outside_numbers JOIN usual_labels USING (identifier, concept)
WHERE outside_numbers.label NOT IN ('', usual)
"""

# findings: a link whose number found no record, though a record (`namesake`) has its heading and is
# probably meant. A name or title of one word is too weak a sign, and is not reported.
_SAME_HEADINGS = f"""
SELECT record, field, namesake FROM outside_numbers JOIN (
    SELECT heading AS label, kind, min(identifier) AS namesake,
        min(record) AS first, max(record) AS last
    FROM kept WHERE NOT deleted AND (lrm_class IN ('{RES}', '{PLACE}') OR contains(heading, ' '))
        AND heading IN (SELECT label FROM outside_numbers)
    GROUP BY ALL
) USING (label, kind)
WHERE NOT is_foreign AND (first, last) <> (record, record)
"""


class UnusualLabel(NamedTuple):
    is_refused: bool = False
    problems: Problems = ()


def check_outside_numbers(database: Database, settings: Settings) -> None:
    def unusual_label(
        lrm_class: str, label: str, language: str, usual: str, usual_language: str
    ) -> UnusualLabel:
        alike = likeness(label, usual, of_persons=lrm_class == PERSON)
        of_agents = settings.tables.lrm.is_a(lrm_class, AGENT)
        comparable = is_comparable(label, language, usual, usual_language, of_agents=of_agents)
        if alike > Likeness.NONE or not comparable:
            return UnusualLabel()
        detail = f"Other fields use the same number for “{usual}”"
        if settings.profile.trust_numbers:
            return UnusualLabel(False, (Problem(codes.DOUBTFUL_HEADING, f"{detail}."),))
        problem = Problem(codes.NUMBER_CONTRADICTED, f"{detail}, so only the text is used.")
        return UnusualLabel(True, (problem,))

    if not database.insert("outside_numbers", _OUTSIDE_NUMBERS):
        return
    if database.has_rows(_DISAGREEING):
        usual = USUAL_LABELS.format(node="identifier, concept", links=f"({_DISAGREEING})")
        database.table("usual_labels", usual, heading_tags(settings.tables))
        database.decide("unusual_labels", _UNUSUAL_LABELS, unusual_label)
        database.report("FROM unusual_labels")
        database.insert("refused_numbers", "SELECT link FROM unusual_labels WHERE is_refused")
        database.run("DELETE FROM outside_numbers WHERE link IN (FROM refused_numbers)")
    database.check(_SAME_HEADINGS, _not_found)


def _not_found(namesake: str) -> Verdict:
    detail = f"No record has this number, but {namesake or 'a record without 001'} has the heading."
    return (Problem(codes.NUMBER_NOT_FOUND, detail),)


def heading_tags(tables: Tables) -> list[str]:
    return [tag for tag, rule in tables.fields.items() if rule.role == "heading"]
