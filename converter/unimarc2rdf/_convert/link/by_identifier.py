"""Find the target of each link by its identifier, which is usually in `$3`.

A record is a link's candidate if it carries the identifier that the link cites, in the same
`namespace`: the agency for an agency's number, and otherwise empty. A candidate is accepted if its
headings agree well enough with the link's text.

This step adds to `targets` and `refused_numbers`, and makes the table `unresolved`.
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

# `number_rank`, strongest first: a record's 001, another of its identifiers, the identifier of a
# record merged into it, and a near identifier, which counts only if the heading agrees.
_OWN, _OTHER, _FORMER, _NEAR = range(4)
_MOST_CANDIDATES = 20  # An identifier that more records share identifies none of them.

# cited_numbers: one form of the identifier that a link cites: as entered, as its `alias`, or as an
# agency's number. The more likely reading `is_preferred`.
_CITED_NUMBERS = """
SELECT *, '' AS namespace, identifier AS lookup, NOT number_first AS is_preferred
FROM {links} WHERE identifier <> ''
UNION ALL BY NAME
SELECT *, '' AS namespace, alias AS lookup, NOT number_first AS is_preferred
FROM {links} WHERE alias <> ''
UNION ALL BY NAME
SELECT *, agency AS namespace, number AS lookup, number_first AS is_preferred
FROM {links} WHERE number <> ''
"""
# record_numbers: an identifier that a record carries, with its `number_rank`.
_RECORD_NUMBERS = f"""
SELECT record, {_OWN} AS number_rank, '' AS namespace, identifier AS lookup
FROM kept WHERE identifier <> ''
UNION ALL BY NAME
SELECT record, {_OWN} AS number_rank, '' AS namespace, concept AS lookup
FROM kept WHERE concept IN (SELECT alias FROM links)
UNION ALL BY NAME
SELECT record, {_OTHER} AS number_rank, '' AS namespace, iri AS lookup
FROM identities SEMI JOIN kept USING (record) WHERE link IS NULL AND system <> ''
UNION ALL BY NAME
SELECT record, namespace, lookup, CASE
    WHEN role = '{Role.OWN}' THEN {_OWN}
    WHEN role IN ('{Role.ADDRESS}', '{Role.SYSTEM_NUMBER}', '{Role.OTHER}') THEN {_OTHER}
    WHEN role = '{Role.FORMER}' THEN {_FORMER}
    WHEN role = '{Role.NEAR}' THEN {_NEAR} END AS number_rank
FROM lookups SEMI JOIN kept USING (record) WHERE number_rank IS NOT NULL
"""

# cited_numbers and record_numbers again, for a second round on the links without a target. It
# ignores case and leading zeros (`old7` finds `OLD0007`), and tries the `$3` beside Koha's `$9`.
_WITHOUT_ZEROS = r"regexp_replace(upper(lookup), '(^|[^0-9])0+([0-9])', '\1\2', 'g')"
_NEAR_CITED_NUMBERS = f"""
SELECT * REPLACE ({_WITHOUT_ZEROS} AS lookup) FROM (
    {_CITED_NUMBERS.format(links="unresolved")}
    UNION ALL BY NAME
    SELECT *, '' AS namespace, second_identifier AS lookup, false AS is_preferred
    FROM unresolved WHERE second_identifier <> ''
    UNION ALL BY NAME
    SELECT *, second_agency AS namespace, second_number AS lookup, false AS is_preferred
    FROM unresolved WHERE second_number <> ''
)
WHERE is_usable AND label <> ''
    AND link NOT IN (SELECT link FROM inexact_candidates WHERE carriers > 1)
"""
_NEAR_RECORD_NUMBERS = f"""
SELECT record, {_NEAR} AS number_rank, namespace, {_WITHOUT_ZEROS} AS lookup
FROM ({_RECORD_NUMBERS})
"""

# shared_numbers: an identifier that several records carry, and how many do (`carriers`). If a few
# records share a 001 or a near identifier, their headings decide. Any other shared identifier finds
# no target, and its `first` record stays a candidate only so that a finding can name it.
_SHARED_NUMBERS = f"""
SELECT number_rank, namespace, lookup, min(record) AS first, max(record) AS last,
    count(*) AS carriers,
    number_rank IN ({_OWN}, {_NEAR}) AND carriers <= {_MOST_CANDIDATES} AS headings_decide
FROM record_numbers GROUP BY number_rank, namespace, lookup HAVING first <> last
"""

# candidates: a link, and a record that carries the identifier it cites. The record `is_local`
# unless it is an agency's or has a changed IRI. Most links repeat the heading exactly; for the
# others, `likeness` is null until `_compare_headings` fills it in. For a merged record's identifier
# it is unknown, because the input does not have that record's heading.
_CANDIDATES = f"""
SELECT link, kept.record AS target, number_rank, is_preferred,
    if(NOT headings_decide, carriers, 1) AS carriers, last AS other_carrier,
    CASE WHEN label = heading THEN {Likeness.SAME:d}
        WHEN label = '' OR heading = '' OR number_rank = {_FORMER}
            THEN {Likeness.UNKNOWN:d} END AS likeness,
    kept.kind IN ('', cited.kind) OR fitting_kinds.found IS NOT NULL
        OR (cited.lrm_class = kept.lrm_class AND kept.lrm_class <> '{RES}') AS kind_fits,
    is_foreign AND cited.system <> kept.system AND cited.concept <> kept.concept
        AS is_of_other_system,
    kept.system = '' AS names_no_system, kept.record = cited.record AS is_self,
    kept.agency = '' AND NOT is_reminted AS is_local
FROM cited_numbers AS cited JOIN record_numbers USING (namespace, lookup)
LEFT JOIN shared_numbers USING (number_rank, namespace, lookup)
JOIN kept ON record_numbers.record = kept.record
LEFT JOIN fitting_kinds ON cited.kind = wanted AND kept.kind = found
WHERE first IS NULL OR headings_decide OR kept.record = first
"""

# compared_headings: the text of a link, one heading or variant (`form`) of its candidate, and how
# alike they are. `_SET_LIKENESS` copies the best result into `candidates`.
_HEADINGS_TO_COMPARE = """
SELECT DISTINCT target, links.label, links.language, links.lrm_class,
    lookups.label AS form, lookups.language AS form_language, lookups.role
FROM candidates JOIN links USING (link) JOIN lookups ON target = lookups.record
WHERE likeness IS NULL AND lookups.role IN ({roles})
"""
_SET_LIKENESS = f"""
UPDATE candidates SET likeness = found FROM (
    SELECT link, target, greatest(max(form_likeness),
        if(bool_or(is_comparable), {Likeness.NONE:d}, {Likeness.UNKNOWN:d})) AS found
    FROM candidates JOIN links USING (link)
    JOIN compared_headings USING (target, label, language, lrm_class)
    WHERE likeness IS NULL GROUP BY link, target
) AS best
WHERE candidates.link = best.link AND candidates.target = best.target AND found >= ?
"""

# judged_candidates: a candidate, and whether its heading lets the link follow the identifier. It is
# `contradicted` if its heading is in doubt and the link's text is exactly another record's heading,
# or adds a subdivision: the number of "Walls" does not identify "Walls -- History". A near
# identifier or another vocabulary's number that is not accepted gives no finding.
_JUDGED = f"""
WITH doubtful AS (
    SELECT link, target, label, kind FROM candidates JOIN links USING (link)
    WHERE likeness < {Likeness.NEARLY:d} AND label <> ''
), contradicted AS (
    SELECT link, target FROM doubtful
    SEMI JOIN kept ON label = heading AND doubtful.kind = kept.kind AND NOT deleted
    UNION
    SELECT link, target FROM doubtful JOIN kept ON target = record
    WHERE starts_with(label, heading || '{PUNCTUATION["dashes"]}')
)
SELECT link, target, number_rank, is_preferred, is_local, likeness, kind_fits,
    carriers, other_carrier,
    carriers = 1 AND CASE
        WHEN is_of_other_system THEN NOT is_self
            AND likeness >= if(names_no_system, {Likeness.NEARLY:d}, {Likeness.SAME:d})
        WHEN number_rank = {_NEAR} THEN likeness >= {Likeness.NEARLY:d} AND kind_fits
        WHEN number_rank = {_FORMER} OR ? THEN true
        ELSE likeness > {Likeness.NONE:d} AND contradicted.link IS NULL END AS is_accepted
FROM candidates LEFT JOIN contradicted USING (link, target)
WHERE is_accepted OR (number_rank <> {_NEAR} AND NOT is_of_other_system)
"""

# best_candidates: a link and its best candidate, accepted or not. In a tie, none is accepted.
_BEST = """
WITH contested AS (SELECT link FROM judged_candidates GROUP BY link HAVING count(*) > 1),
best AS (
    FROM judged_candidates SEMI JOIN contested USING (link)
    QUALIFY 1 = rank() OVER (PARTITION BY link ORDER BY is_accepted DESC, likeness DESC,
        kind_fits DESC, number_rank, is_preferred DESC, is_local DESC)
)
SELECT * EXCLUDE (is_preferred, is_local) FROM judged_candidates ANTI JOIN contested USING (link)
UNION ALL BY NAME
SELECT link, min(target) AS target, number_rank, likeness, kind_fits,
    greatest(max(carriers), count(DISTINCT target)) AS carriers,
    greatest(max(other_carrier), max(target)) AS other_carrier,
    is_accepted AND min(target) = max(target) AS is_accepted
FROM best GROUP BY link, number_rank, likeness, kind_fits, best.is_accepted
"""
# targets: a link whose best candidate is accepted, and the kind of identifier that found it.
_ACCEPTED = f"""
SELECT link, target, CASE number_rank
    WHEN {_OWN} THEN '{evidence.BY_IDENTIFIER}'
    WHEN {_OTHER} THEN '{evidence.BY_OTHER_IDENTIFIER}'
    WHEN {_FORMER} THEN '{evidence.BY_FORMER_IDENTIFIER}'
    ELSE '{evidence.BY_NEAR_IDENTIFIER}' END
FROM best_candidates WHERE is_accepted
"""
# inexact_candidates: a best candidate that is refused, or differs in heading or kind.
_INEXACT = f"""
SELECT * EXCLUDE (number_rank) FROM best_candidates
WHERE NOT (is_accepted AND kind_fits AND likeness = {Likeness.SAME:d})
"""
_REFUSED = "SELECT link FROM inexact_candidates ANTI JOIN targets USING (link)"

# findings: a link whose best candidate was refused, or has a different heading or kind.
_TO_REPORT = """
SELECT links.record, field, label, links.kind, is_accepted, likeness, kind_fits, carriers,
    own.identifier, own.heading, own.kind AS own_kind,
    coalesce(other.identifier, '') AS other_carrier
FROM inexact_candidates JOIN links USING (link) JOIN records AS own ON target = own.record
LEFT JOIN records AS other ON other_carrier = other.record
WHERE is_accepted OR link IN (FROM refused_numbers)
"""


class Compared(NamedTuple):
    form_likeness: int
    is_comparable: bool


def link_by_identifier(database: Database, settings: Settings) -> bool:
    """Link by identifier. Return True if some link may still need a target from a later step."""
    rules, inexact = _Rules(settings), 0
    if database.has_rows("FROM links WHERE identifier <> ''"):
        cited = _CITED_NUMBERS.format(links="kept_links")
        inexact += _round(database, cited, _RECORD_NUMBERS, rules)
    unresolved = database.table("unresolved", "FROM kept_links ANTI JOIN targets USING (link)")
    if unresolved and database.has_rows("FROM unresolved WHERE is_usable"):
        inexact += _round(database, _NEAR_CITED_NUMBERS, _NEAR_RECORD_NUMBERS, rules)
    if inexact:
        database.insert("refused_numbers", _REFUSED)
        database.check(_TO_REPORT, rules.remarks)
    return unresolved > 0


def _round(database: Database, cited: str, carried: str, rules: "_Rules") -> int:
    """Add the accepted candidates to `targets`. Return how many were refused or inexact."""
    if not database.table("record_numbers", carried):
        return 0
    database.view("cited_numbers", cited)
    database.table("shared_numbers", _SHARED_NUMBERS)
    candidates = database.table("candidates", _CANDIDATES)
    database.drop("record_numbers")
    if not candidates:
        return 0
    _compare_headings(database, rules)
    database.table("judged_candidates", _JUDGED, rules.trust_numbers)
    database.table("best_candidates", _BEST)
    database.insert("targets", _ACCEPTED)
    inexact = database.insert("inexact_candidates", _INEXACT)
    database.drop("candidates", "judged_candidates", "best_candidates")
    return inexact


def _compare_headings(database: Database, rules: "_Rules") -> None:
    """Fill in each candidate's `likeness`. Variants are tried only if no heading is near enough."""
    for roles, least in (
        ([Role.HEADING], Likeness.NEARLY),
        ([Role.HEADING, Role.VARIANT, Role.FORMER_HEADING], Likeness.NONE),
    ):
        if not database.has_rows("FROM candidates WHERE likeness IS NULL"):
            break
        pairs = _HEADINGS_TO_COMPARE.format(roles=", ".join(map(repr, roles)))
        database.decide("compared_headings", pairs, rules.compare)
        database.run(_SET_LIKENESS, int(least))


class _Rules:
    def __init__(self, settings: Settings) -> None:
        self._tables, self.trust_numbers = settings.tables, settings.profile.trust_numbers

    def compare(
        self, label: str, language: str, lrm_class: str, form: str, form_language: str, role: str
    ) -> Compared:
        """Compare a link's text with a heading or variant. A variant scores at most `NEARLY`."""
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
        carriers: int,
        identifier: str,
        heading: str,
        own_kind: str,
        other_carrier: str,
    ) -> Verdict:
        name = identifier or "the record"
        if carriers > 1:
            detail = f"{carriers} records carry the number, among them {name} and {other_carrier}."
            return (Problem(codes.SHARED_NUMBER, detail),)
        if not is_accepted:
            detail = f"The number belongs to {name}, “{heading}”, so only the field's text is used."
            return (Problem(codes.NUMBER_CONTRADICTED, detail),)
        if not kind_fits:
            found, wanted = (self._tables.kinds[each].name for each in (own_kind, kind))
            detail = f"The target {name} ({heading}) is of the kind {found}, not {wanted}."
            return (Problem(codes.OTHER_KIND, detail),)
        if not label or not heading:
            return ()
        code = codes.OTHER_HEADING if likeness > Likeness.SOME_WORDS else codes.DOUBTFUL_HEADING
        detail = f"The field's text differs from the heading of {name}, “{heading}”."
        return (Problem(code, detail),)
