"""Decide which records are versions of the same record, and which version is converted.

The view `kept` has the records that are converted, and `kept_links` has their links.
"""

from typing import NamedTuple

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.text import hashed_key
from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.likeness import Likeness, likeness
from unimarc2rdf._convert.tables.columns import Role
from unimarc2rdf._convert.tables.rules import Verdict
from unimarc2rdf._findings.finding import Problem

# identified: a record that was not skipped, with its IRIs: as described, or from `reminted`.
_AS_DESCRIBED = "SELECT *, false AS is_reminted FROM records WHERE concept <> ''"
_AS_REMINTED = """
SELECT records.* REPLACE (coalesce(reminted.concept, records.concept) AS concept,
    coalesce(reminted.entity, records.entity) AS entity,
    coalesce(reminted.identifier, records.identifier) AS identifier),
    reminted.record IS NOT NULL AS is_reminted
FROM records LEFT JOIN reminted USING (record) WHERE records.concept <> ''
"""

# A deletion without a heading may identify its record only by an ARK, an OAI-PMH identifier or a
# system number. A number in 035 is not enough, as it may be that of a record merged into another.
_BARE_DELETIONS = "FROM records WHERE deleted AND heading = '' AND concept <> ''"
# reminted: a deletion without a heading, and the IRIs of the record that it deletes.
_OF_DELETIONS = f"""
WITH record_lookups AS (
    SELECT record, '' AS namespace, identifier AS lookup FROM records WHERE identifier <> ''
    UNION ALL
    SELECT record, if(role = '{Role.SYSTEM_NUMBER}', role, namespace), lookup FROM lookups
    WHERE role IN ('{Role.OWN}', '{Role.ADDRESS}', '{Role.SYSTEM_NUMBER}')
), asked AS (
    SELECT record, concept AS own_concept, harvest_identifier, namespace, lookup
    FROM ({_BARE_DELETIONS}) JOIN record_lookups USING (record)
), answers AS (
    SELECT namespace, lookup, min(concept) AS concept, arg_min(entity, concept) AS entity,
        min(identifier) AS identifier
    FROM record_lookups SEMI JOIN asked USING (namespace, lookup) JOIN records USING (record)
    WHERE heading <> '' GROUP BY namespace, lookup HAVING min(concept) = max(concept)
), candidates AS (
    SELECT record, concept, entity, identifier,
        CASE WHEN lookup = harvest_identifier THEN 1 WHEN concept = own_concept THEN 2 ELSE 3 END
            AS doubt
    FROM asked JOIN answers USING (namespace, lookup)
    QUALIFY doubt = min(doubt) OVER (PARTITION BY record)
)
SELECT record, min(concept), min(entity), min(identifier) FROM candidates
GROUP BY record HAVING min(concept) = max(concept)
"""

# clashing_records: a record that shares its concept IRI with the `first`, and its new IRIs if it is
# not a version of that record. The first keeps the IRI. Published IRIs therefore depend on this
# ORDER BY, which must never change, even if the order in `_SUPERSEDED` does.
_CLASHING = f"""
WITH copies AS (
    SELECT *, {{
        kind: kind, lrm_class: lrm_class, heading: heading, system_number: system_number,
        harvest_identifier: harvest_identifier, url: url, created: created, scheme: scheme,
        practice: practice, other_number: coalesce(other_number, '')
    }} AS own
    FROM identified SEMI JOIN repeated_concepts USING (concept) LEFT JOIN (
        SELECT record, min(lookup) AS other_number FROM lookups
        WHERE role IN ('{Role.OTHER}', '{Role.NEAR}') GROUP BY record
    ) USING (record)
    WHERE heading <> ''
)
SELECT record, concept, identifier, agency, own, first(own) OVER (
    PARTITION BY concept
    ORDER BY version DESC, deleted DESC, checksum DESC, tag_checksum, system_number, record
) AS first
FROM copies QUALIFY own <> first
"""
# findings: a record that got a new IRI because a different record has its original one.
_SET_APART = """
SELECT record, identifier_field AS field, concept FROM kept WHERE is_reminted AND heading <> ''
"""
# repeated_concepts: an IRI that several records have.
_REPEATED = "SELECT concept FROM identified GROUP BY ALL HAVING count(*) > 1"

# superseded: a version of a record that is left out, and how the converted version differs. The
# latest wins, by the later of its 005 and its OAI-PMH datestamp. A deletion counts as the end of
# its day. An undated deletion beats every version, and an undated correction every new record.
_SUPERSEDED = """
WITH dated AS (
    SELECT *, greatest(regexp_extract(version, '^[0-9]{0,14}'), datestamp) AS stamp
    FROM identified SEMI JOIN repeated_concepts USING (concept)
), ordered AS (
    SELECT *, CASE WHEN deleted THEN rpad(stamp, 14, '9')
        WHEN stamp = '' AND corrected
            THEN max(if(corrected OR deleted, '', stamp)) OVER (PARTITION BY concept)
        ELSE stamp END AS moment
    FROM dated
)
SELECT record, stamp, first(record) OVER copies AS latest, first(stamp) OVER copies AS kept_stamp,
    first(if(stamp = datestamp, 'datestamp', '005')) OVER copies AS kept_date,
    first(deleted) OVER copies AS kept_deleted,
    first(corrected) OVER copies AND NOT corrected AS kept_corrects,
    (checksum, tag_checksum, deleted) = first((checksum, tag_checksum, deleted)) OVER copies
        AS identical
FROM ordered
WINDOW copies AS (
    PARTITION BY concept
    ORDER BY moment DESC, deleted DESC, corrected AND stamp = '' DESC, version DESC,
        datestamp DESC, corrected DESC, checksum DESC, tag_checksum, leader, record
)
QUALIFY record <> latest
"""
Signs = dict[str, str]
"""The values that tell two records apart, such as kind and heading: `own` in `_CLASHING`."""
_NUMBERS = ("system_number", "url", "other_number")


class Apart(NamedTuple):
    """The new IRIs of a record that shares its IRI with a different record. Empty for a version."""

    own_concept: str = ""
    own_entity: str = ""


def choose_copies(database: Database, minter: Minter) -> None:
    database.view("identified", _AS_DESCRIBED)
    if database.has_rows(_BARE_DELETIONS):
        database.insert("reminted", _OF_DELETIONS)
        database.view("identified", _AS_REMINTED)
    if not database.table("repeated_concepts", _REPEATED):
        database.view("kept", "FROM identified")
        database.view("kept_links", "FROM links")
        return
    database.view("identified", _AS_REMINTED)
    while _set_apart(database, minter):
        database.table("repeated_concepts", _REPEATED)
    database.table("superseded", _SUPERSEDED)
    database.view("kept", "FROM identified ANTI JOIN superseded USING (record)")
    database.view("kept_links", "FROM links ANTI JOIN superseded USING (record)")
    database.check("SELECT *, NULL::INT AS field FROM superseded", _left_out)
    database.check(_SET_APART, _clash)


def _set_apart(database: Database, minter: Minter) -> bool:
    """Give new IRIs to records that share an IRI but are not versions. True if there were any."""

    def apart(concept: str, identifier: str, agency: str, own: Signs, first: Signs) -> Apart:
        if agency or _is_version(own, first, has_001=bool(identifier)):
            return Apart()  # An agency never gives one number to two records.
        distinctions = [hashed_key(own["heading"])] if identifier else [own[n] for n in _NUMBERS]
        if own["kind"] != first["kind"]:
            distinctions = [own["kind"]]
        node = minter.other_record(concept, *distinctions)
        return Apart(node.concept, node.entity)

    database.decide("clashing_records", _CLASHING, apart)
    found = "FROM clashing_records WHERE own_concept <> ''"
    database.run(f"DELETE FROM reminted WHERE record IN (SELECT record {found})")
    new_iris = f"SELECT record, own_concept, own_entity, identifier {found}"
    return database.insert("reminted", new_iris) > 0


def _is_version(own: Signs, first: Signs, *, has_001: bool) -> bool:
    """True if two records with one IRI are versions of one record. Missing values are ignored."""
    agreeing = {name: own[name] == first[name] for name in own if own[name] and first[name]}
    if agreeing.get("harvest_identifier"):
        return True
    if not has_001:  # Without a 001 they share an IRI because they have the same heading.
        return all(agreeing.get(name, True) for name in _NUMBERS)
    alike = likeness(own["heading"], first["heading"], of_persons=False)
    if alike >= Likeness.NEARLY or (agreeing.get("url") and ":" in own["url"]):
        return True
    if not agreeing["kind"] and not (agreeing["lrm_class"] and alike > Likeness.NONE):
        return False
    origins = ["url", "created"]
    if not agreeing.get("created"):
        origins += ["scheme", "practice"]
    return all(agreeing.get(name, True) for name in origins)


def _clash(concept: str) -> Verdict:
    detail = f"A different record would have the same IRI, so this one gets <{concept}>."
    return (Problem(codes.IDENTIFIER_CLASH, detail),)


def _left_out(
    stamp: str,
    kept_stamp: str,
    kept_date: str,
    kept_deleted: bool,
    kept_corrects: bool,
    identical: bool,
) -> Verdict:
    if stamp == kept_stamp and identical:
        reason = "an identical copy is converted"
    elif kept_deleted:
        reason = "the record is deleted elsewhere in the input"
    elif kept_stamp > stamp:
        reason = f"another copy has the later {kept_date} {kept_stamp}"
    elif kept_corrects:
        reason = "the leader of another copy marks it as corrected"
    else:
        reason = "another copy differs, and no date tells which is later"
    return (Problem(codes.REPEATED_RECORD, f"This copy of the record is left out: {reason}."),)
