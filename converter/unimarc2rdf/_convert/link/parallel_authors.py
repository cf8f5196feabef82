"""Give one node to an author whom a record's parallel headings name in several scripts.

With `240 $aЧехов$tЧайка` and `240 $aTchekhov$tLa mouette`, there is one creator with two labels.
"""

from unimarc2rdf._convert.link.database import Database

# parallel_authors: an author in a heading, if the record's other headings have an author in the
# same position and each is in a language or script of its own.
_PARALLEL = """
SELECT link, record, author, is_author FROM links SEMI JOIN kept USING (record) SEMI JOIN (
    SELECT record, author FROM links WHERE author > 0
    GROUP BY ALL HAVING count(*) > 1 AND count(*) = count(DISTINCT (language, script))
) USING (record, author)
"""
# targets: an author who found no record, and the one record that the parallel names found.
_IN_INPUT = """
SELECT link, target, evidence FROM parallel_authors ANTI JOIN targets USING (link) JOIN (
    SELECT record, author, min(target) AS target, min(evidence) AS evidence
    FROM parallel_authors JOIN targets USING (link) GROUP BY ALL HAVING min(target) = max(target)
) USING (record, author) WHERE is_author
"""
# Points the names at one outside node: that which other links cite, or else the lowest IRI.
SHARE_OUTSIDE_NODES = """
UPDATE outside_links SET concept = chosen.concept, entity = chosen.entity FROM (
    SELECT link, first(concept) OVER names AS concept, first(entity) OVER names AS entity FROM (
        SELECT link, record, author, concept, entity,
            concept IN (SELECT concept FROM outside_links WHERE NOT is_author) AS is_cited
        FROM outside_links JOIN parallel_authors USING (link)
    ) WINDOW names AS (PARTITION BY record, author ORDER BY is_cited DESC, concept)
) AS chosen
WHERE is_author AND outside_links.link = chosen.link
"""
# parallel_labels: the names that did not become the usual label of their outside node.
LABELS = """
SELECT node, names.label, names.language, names.language <> outside.language
    AND names.label = min(names.label) OVER (PARTITION BY node, names.language)
FROM outside_links AS names SEMI JOIN parallel_authors USING (link)
JOIN outside USING (concept, entity)
WHERE names.label <> '' AND (names.label, names.language) <> (outside.label, outside.language)
"""


def link_to_records(database: Database) -> bool:
    """Link each parallel name to the record that another found. True if there are such names."""
    if found := database.table("parallel_authors", _PARALLEL):
        database.insert("targets", _IN_INPUT)
    return bool(found)
