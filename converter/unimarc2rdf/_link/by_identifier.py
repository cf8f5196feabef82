"""The links that find their record by `$3`: by the strongest evidence that nothing contradicts.

Adds to `targets`, and to `refused` the links whose number is not to be relied on.
"""

from typing import NamedTuple

from unimarc2rdf._link import codes, evidence
from unimarc2rdf._link.database import Database
from unimarc2rdf._link.likeness import Likeness, is_comparable, likeness
from unimarc2rdf._mapping.lrm import AGENT, PERSON, RES
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._tables.cases import Verdict
from unimarc2rdf._tables.columns import Role

# What a name is to its record, from the strongest.
_OWN, _OTHER, _FORMER, _NEAR = range(4)
_EVIDENCE = [
    evidence.BY_IDENTIFIER,
    evidence.BY_OTHER_IDENTIFIER,
    evidence.BY_FORMER_IDENTIFIER,
    evidence.BY_NEAR_IDENTIFIER,
]
_STANDINGS = {
    Role.OWN: _OWN,
    Role.ADDRESS: _OTHER,
    Role.OTHER: _OTHER,
    Role.FORMER: _FORMER,
    Role.NEAR: _NEAR,
}

_IDENTIFIERS = f"""
SELECT record, {_OWN} AS standing, '' AS register, identifier AS name FROM kept
WHERE identifier <> ''
UNION ALL
SELECT record, CASE role {" ".join(f"WHEN '{role}' THEN {n}" for role, n in _STANDINGS.items())} END
    AS standing, register, name
FROM names SEMI JOIN kept USING (record) WHERE standing IS NOT NULL
"""

# A name that several records share finds none of them, unless their headings can decide.
_ANSWERS = f"""
SELECT *, 1 AS sharers, record AS sharer FROM identifiers WHERE standing = {_OWN}
UNION ALL
SELECT record, {_OWN}, '', concept, 1, record FROM kept WHERE concept IN (SELECT alias FROM links)
UNION ALL
SELECT min(record), standing, register, name, count(DISTINCT record), max(record)
FROM identifiers WHERE standing IN ({_OTHER}, {_FORMER}) GROUP BY standing, register, name
UNION ALL
SELECT unnest([min(record), max(record)]), standing, register, name, 1, NULL
FROM identifiers WHERE standing = {_NEAR} GROUP BY standing, register, name
"""
_REQUESTS = """
SELECT *, '' AS register, identifier AS name, 1 AS preference FROM live_links WHERE identifier <> ''
UNION ALL
SELECT *, '', alias, 1 FROM live_links WHERE alias <> ''
UNION ALL
SELECT *, agency, number, if(number_first, 0, 2) FROM live_links WHERE number <> ''
"""

# The same apart from case and leading zeros.
_NEAR_MACRO = r"""
CREATE MACRO near(name) AS regexp_replace(upper(name), '(^|[^0-9])0+([0-9])', '\1\2', 'g')
"""
_NEAR_ANSWERS = f"""
SELECT unnest([min(record), max(record)]) AS record, {_NEAR} AS standing, register,
    near(name) AS name, 1 AS sharers, NULL AS sharer
FROM identifiers GROUP BY register, near(name)
"""
_NEAR_REQUESTS = """
SELECT *, '' AS register, near(identifier) AS name, 1 AS preference FROM unfound
UNION ALL
SELECT *, agency, near(number), 1 FROM unfound WHERE number <> ''
"""
_UNFOUND = "FROM live_links ANTI JOIN targets USING (link) WHERE is_usable AND label <> ''"

# Most links repeat the heading exactly, and then `likeness` need not be worked out. The heading of
# a record that was merged into another is not known.
_CANDIDATES = f"""
SELECT link, kept.record AS target, standing, preference, sharers, sharer,
    CASE WHEN label = heading THEN {Likeness.SAME:d}
        WHEN label = '' OR heading = '' OR standing = {_FORMER}
            THEN {Likeness.UNKNOWN:d} END AS likeness,
    kept.kind IN ('', links.kind) OR fitting_kinds.found IS NOT NULL
        OR (links.lrm_class = kept.lrm_class AND kept.lrm_class <> '{RES}') AS kind_fits,
    is_foreign AND links.system <> kept.system AND links.concept <> kept.concept
        AS is_of_other_system,
    kept.system = '' AND kept.record <> links.record AS may_be_of_any_system,
    kept.agency <> '' OR kept.record IN (SELECT record FROM moved) AS has_other_iri
FROM ({{requests}}) AS links JOIN ({{answers}}) AS answers USING (register, name)
JOIN kept ON answers.record = kept.record
LEFT JOIN fitting_kinds ON links.kind = wanted AND kept.kind = found
"""

_FORMS = """
SELECT DISTINCT target, links.label, links.language, links.lrm_class,
    names.label AS form, names.language AS form_language, names.role
FROM candidates JOIN links USING (link) JOIN names ON target = names.record
WHERE likeness IS NULL AND names.role IN ({roles})
"""
_BEST_FORM = f"""
SELECT link, target, greatest(max(form_likeness),
    if(bool_or(is_comparable), 0, {Likeness.UNKNOWN:d})) AS found
FROM candidates JOIN links USING (link) JOIN forms USING (target, label, language, lrm_class)
WHERE likeness IS NULL GROUP BY link, target
"""

# `has_rival`: the heading is in doubt, and is exactly that of another record.
_JUDGED = f"""
WITH rivalled AS (
    SELECT DISTINCT link, target FROM candidates JOIN links USING (link)
    JOIN kept ON label = heading AND links.kind = kept.kind AND NOT deleted
    WHERE likeness < {Likeness.NEARLY:d} AND label <> ''
)
SELECT candidates.*, sharers = 1 AND CASE
    WHEN is_of_other_system THEN may_be_of_any_system AND likeness >= {Likeness.NEARLY:d}
    WHEN standing = {_NEAR} THEN likeness >= {Likeness.NEARLY:d} AND kind_fits
    WHEN standing = {_FORMER} OR {{trust_numbers}} THEN true
    ELSE likeness > {Likeness.NONE:d} AND rivalled.link IS NULL END AS is_accepted
FROM candidates LEFT JOIN rivalled USING (link, target)
"""
_CHOSEN = f"""
SELECT DISTINCT ON (link) * FROM judged
WHERE is_accepted OR (standing <> {_NEAR} AND NOT is_of_other_system)
ORDER BY is_accepted DESC, likeness DESC, kind_fits DESC, standing, preference, has_other_iri
"""

_REMARKABLE = f"""
SELECT links.record, field, label, links.kind, is_accepted, likeness, kind_fits, sharers,
    own.identifier, own.heading, own.kind AS own_kind, coalesce(other.identifier, '') AS sharer
FROM chosen JOIN links USING (link) JOIN records AS own ON target = own.record
LEFT JOIN records AS other ON sharer = other.record
WHERE NOT (is_accepted AND kind_fits AND likeness = {Likeness.SAME:d})
    AND (is_accepted OR link NOT IN (SELECT link FROM targets))
"""


class Compared(NamedTuple):
    form_likeness: int
    is_comparable: bool


def link_by_identifier(database: Database, settings: Settings) -> None:
    rules = _Rules(settings)
    database.view("identifiers", _IDENTIFIERS)
    database.table("chosen", _choose(database, _REQUESTS, _ANSWERS, rules))
    _accept(database, "chosen")
    database.view("unfound", _UNFOUND)
    if database.has_rows("FROM unfound"):
        database.run(_NEAR_MACRO)
        database.table("near", _choose(database, _NEAR_REQUESTS, _NEAR_ANSWERS, rules))
        database.run("INSERT INTO chosen FROM near")
        _accept(database, "near")
    database.run("INSERT INTO refused SELECT link FROM chosen ANTI JOIN targets USING (link)")
    database.check(_REMARKABLE, rules.remarks)
    database.drop("chosen", "candidates")


def _choose(database: Database, requests: str, answers: str, rules: "_Rules") -> str:
    """The query for each link's best candidate, which may still not be accepted."""
    database.table("candidates", _CANDIDATES.format(requests=requests, answers=answers))
    # Variants are looked at only where no heading is near enough.
    for roles, least in (
        ([Role.HEADING], Likeness.NEARLY),
        ([Role.HEADING, Role.VARIANT, Role.FORMER_HEADING], Likeness.NONE),
    ):
        if database.has_rows("FROM candidates WHERE likeness IS NULL"):
            database.decide(
                "forms", _FORMS.format(roles=", ".join(map(repr, roles))), rules.compare
            )
            database.run(
                f"UPDATE candidates SET likeness = found FROM ({_BEST_FORM}) AS best "
                "WHERE candidates.link = best.link AND candidates.target = best.target "
                f"AND found >= {least:d}"
            )
    database.view("judged", _JUDGED.format(trust_numbers=rules.trust_numbers))
    return _CHOSEN


def _accept(database: Database, table: str) -> None:
    accepted = f"SELECT link, target, $1[standing + 1] FROM {table} WHERE is_accepted"
    database.run(f"INSERT INTO targets {accepted}", _EVIDENCE)


class _Rules:
    def __init__(self, settings: Settings) -> None:
        self._tables, self.trust_numbers = settings.tables, settings.profile.trust_numbers

    def compare(
        self, label: str, language: str, lrm_class: str, form: str, form_language: str, role: str
    ) -> Compared:
        """A field's text beside one of the record's headings or variants."""
        found = likeness(label, form, of_persons=lrm_class == PERSON)
        if self._tables.lrm.is_a(lrm_class, AGENT):  # A name is not translated.
            language = ""
        best = Likeness.SAME if role == Role.HEADING else Likeness.NEARLY
        return Compared(int(min(found, best)), is_comparable(label, language, form, form_language))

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
