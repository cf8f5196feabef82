"""Which record of the input each link points at. Makes `targets`: link, target and evidence.

A link asks by its identifier, then by its heading, then by its real-world URI. A name that several
records answer to finds none of them.
"""

import re
from typing import NamedTuple

from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import heading_key
from unimarc2rdf._link import codes
from unimarc2rdf._link.database import Database
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._read.record import Problem
from unimarc2rdf._tables.cases import Verdict
from unimarc2rdf._tables.columns import Role

BY_IDENTIFIER, BY_HEADING, BY_URI = "by identifier", "by heading", "by real-world URI"

# For each name and role: how many records answer to it, and two of them.
_ANSWERS = f"""
SELECT '' AS register, concept AS name, '{Role.IRI}' AS role, 1 AS answers,
    record AS first, record AS last
FROM kept
UNION ALL
SELECT register, name, role, if(min(record) = max(record), 1, count(*)), min(record), max(record)
FROM names JOIN kept USING (record)
WHERE role <> '{Role.HEADING}' OR NOT deleted
GROUP BY ALL
"""

# Each request is a link, a register and a name. The lower preference wins.
_IDENTIFIERS = """
SELECT link, '' AS register, iri AS name, 1 AS preference FROM live_links WHERE iri <> ''
UNION ALL
SELECT link, agency, number, if(number_first, 0, 2) FROM live_links WHERE number <> ''
"""
_HEADINGS = "SELECT link, kind AS register, key AS name, 0 AS preference FROM by_text"
_URIS = """
SELECT link, '' AS register, thing_concept AS name, 0 AS preference
FROM by_text ANTI JOIN targets USING (link) WHERE thing_concept <> '' AND iri = ''
"""

# A record's own IRI beats the other names of other records.
_BEST_ANSWER = f"""
SELECT DISTINCT ON (link) link, answers, first, last
FROM ({{requests}}) JOIN answers USING (register, name)
ORDER BY answers > 1, preference, role <> '{Role.IRI}'
"""

# A heading is no match if the field says that it is of another subject system than the record.
_OF_OTHER_SYSTEM = """
DELETE FROM best USING by_text, kept
WHERE best.link = by_text.link AND first = kept.record AND answers = 1
    AND system <> '' AND scheme NOT IN ('', system)
"""

_TEXT_LINKS = """
SELECT link, kind, label, other_text, thing, system, iri
FROM live_links ANTI JOIN targets USING (link) WHERE concept = ''
"""

_AMBIGUOUS = """
SELECT links.record, field, answers, one.identifier AS one, other.identifier AS other
FROM (SELECT DISTINCT ON (link) * FROM ambiguous ANTI JOIN targets USING (link) ORDER BY round)
JOIN links USING (link)
JOIN records AS one ON first = one.record JOIN records AS other ON last = other.record
"""

_DIFFERING = f"""
WITH differing AS (
    SELECT links.record, field, target, label, links.kind, kept.kind AS own_kind,
        kept.lrm_class AS own_class, identifier, heading
    FROM targets JOIN links USING (link) JOIN kept ON target = kept.record
    WHERE evidence = '{BY_IDENTIFIER}' AND kept.kind <> ''
        AND (links.kind <> kept.kind OR label NOT IN ('', heading))
)
FROM differing JOIN (
    SELECT record AS target, list(label) AS headings FROM names
    WHERE role = '{Role.HEADING}' AND record IN (SELECT target FROM differing) GROUP BY record
) USING (target)
"""


class TextKey(NamedTuple):
    key: str
    thing_concept: str


def find_targets(database: Database, tables: Tables, minter: Minter) -> None:
    def text_key(label: str, other_text: str, thing: str) -> TextKey:
        return TextKey(heading_key((label or thing) + other_text), minter.concept_of(thing))

    database.view("live_links", "FROM links ANTI JOIN superseded USING (record)")
    database.table("answers", _ANSWERS)
    database.run("CREATE TABLE targets (link BIGINT, target BIGINT, evidence TEXT)")
    database.run(
        "CREATE TABLE ambiguous (link BIGINT, answers INT, first BIGINT, last BIGINT, round INT)"
    )

    database.table("best", _BEST_ANSWER.format(requests=_IDENTIFIERS))
    _accept(database, BY_IDENTIFIER, 1)
    database.decide("by_text", _TEXT_LINKS, text_key)
    database.table("best", _BEST_ANSWER.format(requests=_HEADINGS))
    database.run(_OF_OTHER_SYSTEM)
    _accept(database, BY_HEADING, 2)
    database.table("best", _BEST_ANSWER.format(requests=_URIS))
    _accept(database, BY_URI, 3)
    database.drop("answers", "best")

    database.check(_AMBIGUOUS, _ambiguous)
    database.check(_DIFFERING, _Differences(tables).of_link)


def _accept(database: Database, evidence: str, round: int) -> None:
    database.run("INSERT INTO targets SELECT link, first, ? FROM best WHERE answers = 1", evidence)
    database.run("INSERT INTO ambiguous SELECT *, ? FROM best WHERE answers > 1", round)


def _ambiguous(answers: int, one: str, other: str) -> Verdict:
    some = " and ".join(sorted(identifier or "one without 001" for identifier in (one, other)))
    among = ":" if answers == 2 else ", among them"
    detail = f"{answers} records answer to it{among} {some}."
    return Verdict((Problem(codes.AMBIGUOUS_TARGET, detail),))


class _Differences(NamedTuple):
    tables: Tables

    def of_link(
        self,
        label: str,
        kind: str,
        own_kind: str,
        own_class: str,
        identifier: str,
        heading: str,
        headings: list[str],
    ) -> Verdict:
        """How the record that a `$3` names differs from the field, if in more than punctuation."""
        wanted, found = self.tables.kinds[kind], self.tables.kinds[own_kind]
        # A kind that no heading has, such as "agent", asks only for its class.
        alike = kind == own_kind or (
            self.tables.lrm.is_a(own_class, wanted.lrm_class) and kind not in self.tables.headings
        )
        if not alike:
            detail = f"{identifier} ({heading}) is of the kind {found.name}, not {wanted.name}."
            return Verdict((Problem(codes.OTHER_KIND, detail),))
        if label and words(label) not in map(words, headings):
            detail = f"The heading of {identifier} is “{heading}”."
            return Verdict((Problem(codes.OTHER_HEADING, detail),))
        return Verdict()


def words(label: str) -> list[str]:
    return sorted(re.findall(r"\w+", heading_key(label)))
