"""The links that find their record by `$3`: by the strongest evidence that nothing contradicts.

A link makes a *request* for each spelling of its identifier, and a record gives an *answer* for
each identifier that it carries. Where the two have the same `name` in the same `register` (an
agency's numbers, or empty for any other identifier), the record is a *candidate*. Its `standing`
says what the name is to it, and its `likeness` how well its headings agree with the field.

Adds to `targets`, and to `refused` the links whose number is not to be relied on. Makes `unfound`,
the rows of `links` that the first round leaves, so that later steps need not read them all.
"""

from typing import NamedTuple

from unimarc2rdf._convert.link import evidence
from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.likeness import Likeness, is_comparable, likeness
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import Role
from unimarc2rdf._convert.tables.rules import Verdict
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.fields import PUNCTUATION
from unimarc2rdf._mapping.lrm import AGENT, PERSON, RES

# The standings, from the strongest.
_OWN, _OTHER, _FORMER, _NEAR = range(4)
_MOST_CANDIDATES = 20  # For one name. If more records share it, it says nothing.

_REQUESTS = """
SELECT *, '' AS register, identifier AS name, NOT number_first AS is_preferred
FROM {links} WHERE identifier <> ''
UNION ALL BY NAME
SELECT *, '' AS register, alias AS name, NOT number_first AS is_preferred
FROM {links} WHERE alias <> ''
UNION ALL BY NAME
SELECT *, agency AS register, number AS name, number_first AS is_preferred
FROM {links} WHERE number <> ''
"""
_ANSWERS = f"""
SELECT record, {_OWN} AS standing, '' AS register, identifier AS name
FROM kept WHERE identifier <> ''
UNION ALL BY NAME
SELECT record, {_OWN} AS standing, '' AS register, concept AS name
FROM kept WHERE concept IN (SELECT alias FROM links)
UNION ALL BY NAME
SELECT record, register, name, CASE
    WHEN role = '{Role.OWN}' THEN {_OWN}
    WHEN role IN ('{Role.ADDRESS}', '{Role.SYSTEM_NUMBER}', '{Role.OTHER}') THEN {_OTHER}
    WHEN role = '{Role.FORMER}' THEN {_FORMER}
    WHEN role = '{Role.NEAR}' THEN {_NEAR} END AS standing
FROM names SEMI JOIN kept USING (record) WHERE standing IS NOT NULL
"""

# The second round: the same apart from case and leading zeros, for the links that are left.
# Koha's `$3` is tried here too, where its `$9` has found nothing.
_WITHOUT_ZEROS = r"regexp_replace(upper(name), '(^|[^0-9])0+([0-9])', '\1\2', 'g')"
_NEAR_REQUESTS = f"""
SELECT * REPLACE ({_WITHOUT_ZEROS} AS name) FROM (
    {_REQUESTS.format(links="unfound")}
    UNION ALL BY NAME
    SELECT *, '' AS register, second_identifier AS name, false AS is_preferred
    FROM unfound WHERE second_identifier <> ''
    UNION ALL BY NAME
    SELECT *, second_agency AS register, second_number AS name, false AS is_preferred
    FROM unfound WHERE second_number <> ''
)
WHERE is_usable AND label <> '' AND link NOT IN (SELECT link FROM noteworthy WHERE sharers > 1)
"""
_NEAR_ANSWERS = f"""
SELECT record, {_NEAR} AS standing, register, {_WITHOUT_ZEROS} AS name FROM ({_ANSWERS})
"""

# Among a few records with one 001 or one near name, the headings decide. Any other name that
# several records share finds none: one of them stays only to be reported, with the `sharers`.
_SHARED_NAMES = f"""
SELECT standing, register, name, min(record) AS first, max(record) AS sharer, count(*) AS sharers,
    standing IN ({_OWN}, {_NEAR}) AND sharers <= {_MOST_CANDIDATES} AS headings_decide
FROM answers GROUP BY standing, register, name HAVING first <> sharer
"""

# Most links repeat the heading exactly. For the others `likeness` is null until it is worked out.
# What heading a record had before it was merged into another is not known.
_CANDIDATES = f"""
SELECT link, kept.record AS target, standing, is_preferred,
    if(NOT headings_decide, sharers, 1) AS sharers, sharer,
    CASE WHEN label = heading THEN {Likeness.SAME:d}
        WHEN label = '' OR heading = '' OR standing = {_FORMER}
            THEN {Likeness.UNKNOWN:d} END AS likeness,
    kept.kind IN ('', links.kind) OR fitting_kinds.found IS NOT NULL
        OR (links.lrm_class = kept.lrm_class AND kept.lrm_class <> '{RES}') AS kind_fits,
    is_foreign AND links.system <> kept.system AND links.concept <> kept.concept
        AS is_of_other_system,
    kept.system = '' AS names_no_system, kept.record = links.record AS is_self,
    kept.agency = '' AND NOT is_moved AS is_local
FROM requests AS links JOIN answers USING (register, name)
LEFT JOIN shared_names USING (standing, register, name)
JOIN kept ON answers.record = kept.record
LEFT JOIN fitting_kinds ON links.kind = wanted AND kept.kind = found
WHERE first IS NULL OR headings_decide OR kept.record = first
"""

_FORMS = """
SELECT DISTINCT target, links.label, links.language, links.lrm_class,
    names.label AS form, names.language AS form_language, names.role
FROM candidates JOIN links USING (link) JOIN names ON target = names.record
WHERE likeness IS NULL AND names.role IN ({roles})
"""
_SET_LIKENESS = f"""
UPDATE candidates SET likeness = found FROM (
    SELECT link, target, greatest(max(form_likeness),
        if(bool_or(is_comparable), {Likeness.NONE:d}, {Likeness.UNKNOWN:d})) AS found
    FROM candidates JOIN links USING (link) JOIN forms USING (target, label, language, lrm_class)
    WHERE likeness IS NULL GROUP BY link, target
) AS best
WHERE candidates.link = best.link AND candidates.target = best.target AND found >= ?
"""

# `rivalled`: the candidate's heading is in doubt, and the field's is exactly another record's, or
# is the candidate's with a subdivision: the number then names only the first element.
# A near name or another vocabulary's number that fails is passed over without a word.
_JUDGED = f"""
WITH doubtful AS (
    SELECT link, target, label, kind FROM candidates JOIN links USING (link)
    WHERE likeness < {Likeness.NEARLY:d} AND label <> ''
), rivalled AS (
    SELECT link, target FROM doubtful
    SEMI JOIN kept ON label = heading AND doubtful.kind = kept.kind AND NOT deleted
    UNION
    SELECT link, target FROM doubtful JOIN kept ON target = record
    WHERE starts_with(label, heading || '{PUNCTUATION["dashes"]}')
)
SELECT link, target, standing, is_preferred, is_local, likeness, kind_fits, sharers, sharer,
    sharers = 1 AND CASE
        WHEN is_of_other_system THEN NOT is_self
            AND likeness >= if(names_no_system, {Likeness.NEARLY:d}, {Likeness.SAME:d})
        WHEN standing = {_NEAR} THEN likeness >= {Likeness.NEARLY:d} AND kind_fits
        WHEN standing = {_FORMER} OR ? THEN true
        ELSE likeness > {Likeness.NONE:d} AND rivalled.link IS NULL END AS is_accepted
FROM candidates LEFT JOIN rivalled USING (link, target)
WHERE is_accepted OR (standing <> {_NEAR} AND NOT is_of_other_system)
"""

# Each link's best candidate. If two are equally good, neither is accepted.
_CHOSEN = """
WITH contested AS (SELECT link FROM judged GROUP BY link HAVING count(*) > 1),
best AS (
    FROM judged SEMI JOIN contested USING (link)
    QUALIFY 1 = rank() OVER (PARTITION BY link ORDER BY is_accepted DESC, likeness DESC,
        kind_fits DESC, standing, is_preferred DESC, is_local DESC)
)
SELECT * EXCLUDE (is_preferred, is_local) FROM judged ANTI JOIN contested USING (link)
UNION ALL BY NAME
SELECT link, min(target) AS target, standing, likeness, kind_fits,
    greatest(max(sharers), count(DISTINCT target)) AS sharers,
    greatest(max(sharer), max(target)) AS sharer,
    is_accepted AND min(target) = max(target) AS is_accepted
FROM best GROUP BY link, standing, likeness, kind_fits, best.is_accepted
"""
_ACCEPTED = f"""
SELECT link, target, CASE standing
    WHEN {_OWN} THEN '{evidence.BY_IDENTIFIER}'
    WHEN {_OTHER} THEN '{evidence.BY_OTHER_IDENTIFIER}'
    WHEN {_FORMER} THEN '{evidence.BY_FORMER_IDENTIFIER}'
    ELSE '{evidence.BY_NEAR_IDENTIFIER}' END
FROM chosen WHERE is_accepted
"""
_NOTEWORTHY = f"FROM chosen WHERE NOT (is_accepted AND kind_fits AND likeness = {Likeness.SAME:d})"

_TO_REPORT = """
SELECT links.record, field, label, links.kind, is_accepted, likeness, kind_fits, sharers,
    own.identifier, own.heading, own.kind AS own_kind, coalesce(other.identifier, '') AS sharer
FROM noteworthy JOIN links USING (link) JOIN records AS own ON target = own.record
LEFT JOIN records AS other ON sharer = other.record
WHERE is_accepted OR link IN (FROM refused)
"""


class Compared(NamedTuple):
    form_likeness: int
    is_comparable: bool


def link_by_identifier(database: Database, settings: Settings) -> None:
    rules = _Rules(settings)
    _round(database, _REQUESTS.format(links="live_links"), _ANSWERS, rules)
    database.table("noteworthy", _NOTEWORTHY)
    database.table("unfound", "FROM live_links ANTI JOIN targets USING (link)")
    if database.has_rows("FROM unfound WHERE is_usable"):
        _round(database, _NEAR_REQUESTS, _NEAR_ANSWERS, rules)
        database.run(f"INSERT INTO noteworthy {_NOTEWORTHY}")
    if database.has_rows("FROM noteworthy"):
        database.run(
            "INSERT INTO refused SELECT link FROM noteworthy ANTI JOIN targets USING (link)"
        )
        database.check(_TO_REPORT, rules.remarks)
    database.drop("answers", "candidates", "judged", "chosen", "noteworthy")


def _round(database: Database, requests: str, answers: str, rules: "_Rules") -> None:
    """Make `chosen`, and add those that are accepted to `targets`."""
    database.view("requests", requests)
    database.table("answers", answers)
    database.table("shared_names", _SHARED_NAMES)
    database.table("candidates", _CANDIDATES)
    # Variants are looked at only where no heading is near enough.
    for roles, least in (
        ([Role.HEADING], Likeness.NEARLY),
        ([Role.HEADING, Role.VARIANT, Role.FORMER_HEADING], Likeness.NONE),
    ):
        if not database.has_rows("FROM candidates WHERE likeness IS NULL"):
            break
        database.decide("forms", _FORMS.format(roles=", ".join(map(repr, roles))), rules.compare)
        database.run(_SET_LIKENESS, int(least))
    database.table("judged", _JUDGED, rules.trust_numbers)
    database.table("chosen", _CHOSEN)
    database.run(f"INSERT INTO targets {_ACCEPTED}")


class _Rules:
    def __init__(self, settings: Settings) -> None:
        self._tables, self.trust_numbers = settings.tables, settings.profile.trust_numbers

    def compare(
        self, label: str, language: str, lrm_class: str, form: str, form_language: str, role: str
    ) -> Compared:
        """A field's text beside one of the record's headings or variants."""
        found = likeness(label, form, of_persons=lrm_class == PERSON)
        of_agents = self._tables.lrm.is_a(lrm_class, AGENT)
        comparable = is_comparable(label, language, form, form_language, of_agents=of_agents)
        best = Likeness.SAME if role == Role.HEADING else Likeness.NEARLY
        return Compared(int(min(found, best)), comparable)

    def remarks(
        self,
        label: str,
        kind: str,
        is_accepted: bool,
        likeness: int,
        kind_fits: bool,
        sharers: int,
        identifier: str,
        heading: str,
        own_kind: str,
        sharer: str,
    ) -> Verdict:
        name = identifier or "the record"
        if sharers > 1:
            detail = f"{sharers} records carry the number, among them {name} and {sharer}."
            return Verdict((Problem(codes.SHARED_NUMBER, detail),))
        if not is_accepted:
            detail = f"The number is that of {name}, “{heading}”, so the link goes by its text."
            return Verdict((Problem(codes.NUMBER_CONTRADICTED, detail),))
        if not kind_fits:
            found, wanted = (self._tables.kinds[each].name for each in (own_kind, kind))
            detail = f"{name} ({heading}) is of the kind {found}, not {wanted}."
            return Verdict((Problem(codes.OTHER_KIND, detail),))
        if not label or not heading:
            return Verdict()
        code = codes.OTHER_HEADING if likeness > Likeness.SOME_WORDS else codes.DOUBTFUL_HEADING
        return Verdict((Problem(code, f"The heading of {name} is “{heading}”."),))
