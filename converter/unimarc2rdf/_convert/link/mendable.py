"""Find the link fields that can be corrected with confidence, for `convert --corrections`."""

from collections.abc import Iterator
from typing import NamedTuple

from unimarc2rdf._convert.link import evidence
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.tables.columns import Role

_BY_NUMBER = (evidence.BY_IDENTIFIER, evidence.BY_OTHER_IDENTIFIER)
_BY_HEADING = (evidence.BY_HEADING, evidence.BY_LOOSE_HEADING)
_SUPERSEDED = (evidence.BY_FORMER_IDENTIFIER, evidence.BY_PREDECESSOR)

# citable: a live record, and the `number` by which a link should cite it. That is its 001, unless
# most links to its agency's records give only the bare number: 11937299 for FRBNF119372994.
_CITABLE = f"""
WITH numbers AS (
    SELECT record, namespace AS agency, min(lookup) AS number FROM lookups
    WHERE role = '{Role.OWN}' AND namespace <> '' GROUP BY ALL
), habits AS (
    SELECT numbers.agency, avg((identifier = numbers.number)::INT) > 0.5 AS cites_number
    FROM linked JOIN numbers ON target = numbers.record JOIN links USING (link)
    WHERE evidence = '{evidence.BY_IDENTIFIER}' GROUP BY ALL
)
SELECT record, heading, heading_field, kind, system, agency,
    if(cites_number, coalesce(number, identifier), identifier) AS number
FROM kept LEFT JOIN numbers USING (record, agency) LEFT JOIN habits USING (agency)
WHERE NOT deleted AND NOT is_reminted AND identifier <> '' AND heading <> ''
"""

# known_forms: a text that some link uses, and a record that is known by that text. The heading of a
# deleted record counts as a variant of the record that replaces it.
_FORMS = f"""
SELECT coalesce(successor, record) AS target, label,
    if(bool_or(role = '{Role.HEADING}' AND successor IS NULL), 'heading', 'variant') AS form
FROM lookups LEFT JOIN redirects USING (record)
WHERE role IN ('{Role.HEADING}', '{Role.VARIANT}', '{Role.FORMER_HEADING}')
    AND label IN (SELECT label FROM links) GROUP BY ALL
"""

# judged_links (a subquery): a link between two citable records, and the facts on its reliability.
# `number_is` is 'valid', 'missing' or 'superseded', or 'guessed' if the target is only likely.
# `text_is` is the target's 'heading', a 'variant' of it, or 'unknown' to it.
# The link `is_plain` if nothing but its `$5` says what it means.
_JUDGED_LINKS = f"""
SELECT link, source, links.field, target, outcome, label,
    CASE WHEN evidence IN {_SUPERSEDED} THEN 'superseded'
        WHEN links.identifier = '' AND (evidence IN {_BY_HEADING}
            OR (evidence = '{evidence.BY_URI}' AND label = target_node.heading)) THEN 'missing'
        WHEN evidence IN {_BY_NUMBER} THEN 'valid' ELSE 'guessed' END AS number_is,
    coalesce(form, 'unknown') AS text_is,
    CASE text_is WHEN 'heading' THEN false
        WHEN 'variant' THEN label IN (SELECT label FROM known_forms WHERE form = 'heading')
        ELSE label IN (SELECT label FROM known_forms) END AS text_fits_another_record,
    links.kind = target_node.kind OR found IS NOT NULL AS kind_fits,
    own.agency = target_node.agency AS is_same_agency,
    links.system IN ('', own.system, target_node.system)
        AND target_node.system IN ('', own.system, links.system) AS is_same_vocabulary,
    (source, links.field) IN (
        SELECT (record, field) FROM findings WHERE severity = 'warning' AND field IS NOT NULL
    ) AS has_warning,
    phrase_text = '' AND relators IS NULL AND links.system IN ('', own.system)
        AND links.kind = target_node.kind
        AND (own.kind = target_node.kind OR (own.system = target_node.system AND own.system <> ''))
        AS is_plain
FROM linked JOIN links USING (link) LEFT JOIN known_forms USING (target, label)
JOIN citable AS own ON source = own.record
JOIN citable AS target_node ON target = target_node.record
LEFT JOIN fitting_kinds ON links.kind = wanted AND target_node.kind = found
WHERE source <> target AND links.field <> own.heading_field
"""

# sure_links: a link whose target is certain. A number is reliable only within one agency and one
# vocabulary. A link whose text fits another record is left out, as its number may be the error.
_SURE_LINKS = f"""
SELECT link, source, field, target, outcome, number_is, is_plain,
    label <> '' AND text_is <> 'heading' AS is_outdated,
    label = '' OR text_is <> 'unknown' OR number_is <> 'valid' AS is_known_form
FROM ({_JUDGED_LINKS})
WHERE number_is <> 'guessed' AND kind_fits AND is_same_agency AND NOT text_fits_another_record
    AND (is_same_vocabulary OR number_is = 'valid')
    AND (NOT has_warning OR number_is = 'superseded')
"""

# work: a link field that may need correcting, or with `is_reciprocal` a link whose target has no
# link back. `_WITH_FIELDS` adds the fields as they were entered, to make a `Mendable`.
_WORK = """
WITH lone AS (
    SELECT min(link) AS link FROM linked
    GROUP BY least(source, target), greatest(source, target) HAVING count(*) = 1
), faulty AS (
    FROM sure_links WHERE number_is <> 'valid' OR is_outdated
)
SELECT links.record, link, false AS is_reciprocal, target AS cited,
    coalesce(number_is, 'valid') AS number_is, coalesce(is_outdated, false) AS is_outdated,
    coalesce(is_known_form, false) AS is_known_form
FROM kept_links AS links LEFT JOIN faulty USING (link)
WHERE faulty.link IS NOT NULL OR address <> ''
UNION ALL
SELECT target, link, true, source, 'missing', false, is_known_form
FROM sure_links SEMI JOIN lone USING (link) JOIN outcomes USING (outcome)
WHERE is_plain AND coalesce(len(problems), 0) = 0 AND link NOT IN (
    SELECT sure_links.link FROM sure_links JOIN citable ON source = citable.record
    JOIN links AS back ON target = back.record AND heading = back.label)
"""
_WITH_FIELDS = """
SELECT work.record, own.identifier, own.heading, is_reciprocal, number_is, is_outdated,
    is_known_form, entered.tag, entered.content, control, links.practice, links.lrm_class,
    links.label, coalesce(target_node.number, ''), coalesce(target_node.heading, ''),
    coalesce(cited.tag, ''), coalesce(cited.content, '')
FROM ({work}) AS work JOIN links USING (link) JOIN records AS own ON work.record = own.record
JOIN ({fields}) AS entered
    ON (links.record, links.field) = (entered.record, entered.field)
LEFT JOIN citable AS target_node ON work.cited = target_node.record
LEFT JOIN (FROM ({fields}) WHERE tag LIKE '2%') AS cited
    ON (target_node.record, target_node.heading_field) = (cited.record, cited.field)
ORDER BY work.record, is_reciprocal, link
"""


class Mendable(NamedTuple):
    """A link field that may need correcting, with the heading of the record that it should cite."""

    record: int
    identifier: str
    heading: str
    is_reciprocal: bool
    """True if the field is in another record, and this record lacks the link back to that one."""
    number_is: str
    """The state of the link's identifier: `valid`, `missing` or `superseded`."""
    is_outdated: bool
    is_known_form: bool
    """True if the target can be trusted without comparing the link's text with its heading."""
    tag: str
    content: str
    control: str
    practice: str
    lrm_class: str
    label: str
    # These describe the record that the field should cite. Empty if only a `$R` may be wrong.
    cited_number: str
    cited_heading: str
    cited_tag: str
    cited_content: str


def mendable_fields(database: Database) -> Iterator[Mendable]:
    database.table("citable", _CITABLE)
    database.table("known_forms", _FORMS)
    database.table("sure_links", _SURE_LINKS)
    query = _WITH_FIELDS.format(work=_WORK, fields=database.described("fields"))
    return map(Mendable._make, database.stream(query))
