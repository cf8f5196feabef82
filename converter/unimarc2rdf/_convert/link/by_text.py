"""Find the target of each link that has no usable identifier, by its heading or by its `$R`.

This step adds to `targets`. It also makes `text_links`, which `outside_nodes.py` reads.
"""

from typing import Annotated

from unimarc2rdf._convert.describe.text import HeadingKeys, heading_keys
from unimarc2rdf._convert.link import evidence
from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.tables.columns import REPLACES, Role, Table
from unimarc2rdf._convert.tables.rules import Verdict
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.tables import Tables

_EXACT, _LOOSE, _VARIANT, _OTHER_KIND = range(1, 5)
_EVIDENCE = {
    _EXACT: evidence.BY_HEADING,
    _LOOSE: evidence.BY_LOOSE_HEADING,
    _VARIANT: evidence.BY_VARIANT,
}

# text_links: a link with no usable identifier, and the keys by which its heading is compared. Its
# `$R` identifies the target only if it has no `$3`, or only a placeholder. A `thing` that a record
# gives as its own identity cannot also be the entity of an outside node.
_TEXT_LINKS = """
SELECT link, record, field, is_author, kind, system,
    if(label = '', hashed_address, label) || other_text AS text,
    if(hashed_label = '', text, hashed_label || other_text) AS hashed_text,
    identifier = '' OR identifier LIKE '<%' AS goes_by_uri,
    if(goes_by_uri, links.address, '') AS address, hashed_address,
    if(goes_by_uri AND links.thing NOT IN (SELECT iri FROM identities WHERE link IS NULL),
        links.thing, '') AS thing
FROM unresolved AS links ANTI JOIN targets USING (link)
WHERE NOT is_usable OR link IN (FROM refused_numbers)
"""

# heading_candidates: a text link and the records whose headings match it best: the `rank` of the
# match, the first and last of the records, and their count. A deleted record's heading counts as a
# variant of its successor. If `$2` names a subject system, other systems' records do not match.
_BEST = f"""
WITH asked AS (
    FROM lookups WHERE lookup IN (SELECT loose FROM text_links)
        AND role IN ('{Role.HEADING}', '{Role.VARIANT}', '{Role.FORMER_HEADING}')
), forms AS (
    SELECT lookup, key, role = '{Role.HEADING}' AND successor IS NULL AS is_heading, kind, system,
        min(kept.record) AS first, max(kept.record) AS last, count(DISTINCT kept.record) AS records
    FROM asked LEFT JOIN redirects USING (record)
    JOIN kept ON coalesce(successor, asked.record) = kept.record AND NOT deleted
    GROUP BY ALL
), ranked AS (
    SELECT link, first, last, records, CASE
        WHEN text_links.kind <> forms.kind AND found IS NULL
            THEN if(is_heading, {_OTHER_KIND}, NULL)
        WHEN NOT is_heading THEN {_VARIANT}
        WHEN text_links.key = forms.key THEN {_EXACT} ELSE {_LOOSE} END AS rank
    FROM text_links JOIN forms ON loose = lookup
    LEFT JOIN fitting_kinds ON text_links.kind = wanted AND forms.kind = found
    WHERE (text_links.system = '' OR forms.system IN ('', text_links.system))
        AND (rank <= {_LOOSE} OR (rank <= if(is_author, {_VARIANT}, {_OTHER_KIND})
            AND (first, last) <> (text_links.record, text_links.record)))
)
SELECT link, rank, min(first) AS first, max(last) AS last,
    if(min(first) = max(last), 1, sum(records))::INT AS records
FROM ranked GROUP BY link, rank QUALIFY rank = min(rank) OVER (PARTITION BY link)
"""
# targets: a text link whose best match is exactly one record of the right kind.
_BY_HEADING = f"""
SELECT link, first, list_extract(?, rank) FROM heading_candidates
WHERE records = 1 AND rank < {_OTHER_KIND}
"""

# targets: a text link, and the one record that its `$R` identifies. A record whose own IRI or
# number is the `$R` is preferred to a record that only claims to be the same thing.
_BY_URI = f"""
WITH cited AS (
    SELECT link, record, namespace, lookup, iri FROM identities
    SEMI JOIN (FROM text_links WHERE goes_by_uri) USING (link) ANTI JOIN targets USING (link)
    WHERE NOT is_page
), carried AS (
    SELECT record, '' AS namespace, concept AS lookup, true AS is_own FROM kept
    UNION ALL
    SELECT record, '', iri, false FROM identities WHERE link IS NULL AND predicate <> '{REPLACES}'
    UNION ALL
    SELECT record, namespace, lookup, role = '{Role.OWN}' FROM lookups
    WHERE namespace <> '' AND role IN ('{Role.OWN}', '{Role.ADDRESS}', '{Role.OTHER}')
), found AS (
    SELECT link, carried.record AS target, is_own, cited.record
    FROM (
        SELECT link, record, namespace, lookup FROM cited
        UNION SELECT link, record, '', iri FROM cited
    ) AS cited
    JOIN carried USING (namespace, lookup) SEMI JOIN kept ON carried.record = kept.record
    QUALIFY is_own = max(is_own) OVER (PARTITION BY link)
)
SELECT link, min(target), '{evidence.BY_URI}' FROM found
GROUP BY link, record, is_own HAVING min(target) = max(target) AND (is_own OR min(target) <> record)
"""

# findings: a text link whose heading matched inexactly, ambiguously, or only in another kind.
_REMARKABLE = f"""
SELECT text_links.record, field, text_links.kind, rank, records, one.identifier AS one,
    other.identifier AS other, one.heading, one.kind AS own_kind
FROM heading_candidates JOIN text_links USING (link) LEFT JOIN targets USING (link)
JOIN records AS one ON first = one.record JOIN records AS other ON last = other.record
WHERE targets.link IS NULL OR evidence IN ('{evidence.BY_LOOSE_HEADING}', '{evidence.BY_VARIANT}')
"""


def link_by_text(database: Database, tables: Tables) -> None:
    def remarks(
        kind: str, rank: int, records: int, one: str, other: str, heading: str, own_kind: str
    ) -> Verdict:
        one, other = one or "a record without 001", other or "a record without 001"
        if rank == _OTHER_KIND:
            found, wanted = tables.kinds[own_kind].name, tables.kinds[kind].name
            others = f", as is {other}" if records > 1 else ""
            detail = f"No {wanted} has this heading. It is that of the {found} {one}{others}."
            return (Problem(codes.ONLY_OTHER_KIND, detail),)
        if records > 1:
            among = ":" if records == 2 else ", among them"
            names = " and ".join(sorted((one, other)))
            detail = f"{records} records match the text{among} {names}."
            return (Problem(codes.AMBIGUOUS_TARGET, detail),)
        detail = f"The target {one}, “{heading}”, was found {_EVIDENCE[rank]}."
        return (Problem(codes.INEXACT_HEADING, detail),)

    if not database.extend("text_links", _TEXT_LINKS, _with_keys):
        return
    found = database.table("heading_candidates", _BEST)
    if found:
        database.insert("targets", _BY_HEADING, list(_EVIDENCE.values()))
    if database.has_rows("FROM identities WHERE link IS NOT NULL"):
        database.insert("targets", _BY_URI)
    if found:
        database.check(_REMARKABLE, remarks)
    database.drop("heading_candidates")


def _with_keys(links: Annotated[Table, "text"]) -> HeadingKeys:
    return links.hstack(heading_keys(links["text"]))
