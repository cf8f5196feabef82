"""Run the steps of the link stage, which does all that depends on more than one record."""

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.link import finding_codes as codes
from unimarc2rdf._convert.link.copies import choose_copies
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.identities import find_equivalents
from unimarc2rdf._convert.link.outcomes import choose_properties
from unimarc2rdf._convert.link.successors import find_successors
from unimarc2rdf._convert.link.targets import find_targets
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.columns import KEYS_A_BATCH
from unimarc2rdf._convert.tables.rules import Verdict
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.fields import LOCAL_HEADING
from unimarc2rdf._system.database import quoted
from unimarc2rdf._system.plain_text import counted

# local_headings: a record's heading whose tag has no row in fields.csv, and that tag.
_LOCAL_HEADINGS = """
SELECT kept.record, field, tag FROM kept JOIN ({fields}) AS fields
ON kept.record = fields.record AND heading_field = field WHERE kind = {kind} AND tag NOT IN {known}
"""
# findings: one for each local tag, at the first record that has it.
_LOCAL_TAGS = """
SELECT min(record) AS record, arg_min(field, record) AS field, tag, count(*) AS records
FROM local_headings GROUP BY tag
"""

# nodes: a concept of the graph with its entity, for a record or for a target outside the input. A
# record's `node` is the same number as its `record`.
_NODES = """
SELECT record AS node, true AS in_input, concept, entity, identifier, kind, lrm_class,
    scheme, deleted, heading AS label, heading_field, identifier_field, '' AS language, '' AS match,
    class_origin, record AS entity_node
FROM kept
UNION ALL
SELECT node, false, concept, entity, '', kind, lrm_class,
    '', false, label, NULL, NULL, language, match,
    '', entity_node
FROM outside
"""

# ends: a link as seen from one of its two nodes. `record` and `field` say where it was entered.
_ENDS = """
SELECT source AS node, target AS other, true AS outgoing, link, source AS record, field, outcome
FROM linked
UNION ALL
SELECT target, source, false, link, source, field, outcome FROM linked WHERE source <> target
"""

# top_concepts: a live record with no broader concept in its scheme, if it has a narrower concept or
# is of a kind, such as a topic or a genre, that can be a top concept without one.
_TOP_CONCEPTS = """
WITH hierarchy AS (
    SELECT if(skos = 'broader', source, target) AS narrower,
        if(skos = 'broader', target, source) AS broader, same_scheme
    FROM linked JOIN outcomes USING (outcome) WHERE skos IN ('broader', 'narrower')
)
SELECT record AS node FROM kept
WHERE NOT deleted AND (list_contains(?, kind) OR record IN (SELECT broader FROM hierarchy))
    AND record NOT IN (SELECT narrower FROM hierarchy WHERE same_scheme)
"""

# schemes: a concept scheme, with the commonest language of cataloguing among its records.
_SCHEMES = """
SELECT scheme, first(record_language ORDER BY record_language = '', records DESC, record_language)
    AS language, bool_and(is_under_base) AS is_under_base
FROM (
    SELECT scheme, record_language, count(*) AS records,
        bool_and(starts_with(concept, ?)) AS is_under_base
    FROM kept GROUP BY ALL
) GROUP BY scheme ORDER BY scheme
"""

_NODES_WITH_TOPS = f"""
SELECT nodes.*, top_concepts.node IS NOT NULL AS is_top
FROM nodes LEFT JOIN ({_TOP_CONCEPTS}) AS top_concepts USING (node) ORDER BY node
"""
_ENDS_WITH_IRIS = """
SELECT ends.*, concept AS other_concept, entity AS other_entity
FROM ends JOIN nodes ON other = nodes.node ORDER BY ends.node
"""


def link(database: Database, batches: int, settings: Settings) -> int:
    """Run the link stage. Return the number of batches, including those of outside nodes."""
    minter = Minter(settings)
    choose_copies(database, minter)
    _report_local_tags(database, settings)
    find_successors(database)
    find_targets(database, batches, settings, minter)
    database.view("nodes", _NODES)
    choose_properties(database, settings)
    find_equivalents(database)
    database.view("ends", _ENDS)
    _export(database, settings)
    last = database.number("SELECT coalesce(max(node), 0) FROM outside")
    return max(batches, last // KEYS_A_BATCH + 1)


def _report_local_tags(database: Database, settings: Settings) -> None:
    def local_tag(tag: str, records: int) -> Verdict:
        detail = f"The unknown tag {tag} is the heading of {counted(records, 'record')}."
        return (Problem(codes.LOCAL_TAG, detail),)

    rule = settings.tables.fields.get(LOCAL_HEADING)
    kind = quoted(rule.kind.code) if rule and rule.kind else "NULL"
    if database.has_rows(f"FROM kept WHERE kind = {kind}"):
        fields, known = database.described("fields"), list(settings.tables.fields)
        query = _LOCAL_HEADINGS.format(fields=fields, kind=kind, known=known)
        database.table("local_headings", query)
        database.check(_LOCAL_TAGS, local_tag)


def _export(database: Database, settings: Settings) -> None:
    """Save the tables that the finish stage reads. `tables/columns.py` lists their columns."""
    top_kinds = [kind.code for kind in settings.tables.kinds.values() if kind.top_concept]
    database.export("nodes", _NODES_WITH_TOPS, top_kinds)
    database.export("ends", _ENDS_WITH_IRIS)
    database.export("outcomes", "SELECT outcome, skos, lrm, properties, notation FROM outcomes")
    database.export("schemes", _SCHEMES, settings.base)
    database.export("equivalents", "FROM equivalents ORDER BY node")
    database.export("parallel_labels", "FROM parallel_labels ORDER BY ALL")
    database.export("findings", "SELECT record AS node, * FROM findings ORDER BY node")
