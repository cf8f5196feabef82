"""The link stage's tables that are created empty, so that a step with no work can be skipped.

The stage starts from `records`, `lookups`, `links` and `identities`, which `tables/columns.py`
describes. Every other table is described by a comment above the query that makes it.
"""

INITIAL_TABLES = {
    # A finding about a record or one of its fields.
    "findings": (
        "record BIGINT, field INT, severity TEXT, code TEXT, message TEXT, quotation TEXT"
    ),
    # A record whose IRIs are not those that its own 001 gives.
    "reminted": "record BIGINT, concept TEXT, entity TEXT, identifier TEXT",
    # A record's heading whose tag has no row in fields.csv, and that tag.
    "local_headings": "record BIGINT, field INT, tag TEXT",
    # An outside author's name in another language or script than that of the node's usual label.
    "parallel_labels": "node BIGINT, label TEXT, language TEXT, is_preferred BOOL",
    # A deleted record, and a record that replaces it.
    "successors": "record BIGINT, successor BIGINT",
    # A deleted record that leads to exactly one live record, in any number of steps.
    "redirects": "record BIGINT, successor BIGINT",
    # A link, the node that it points at, and how the node was found (see `evidence.py`).
    "targets": "link BIGINT, target BIGINT, evidence TEXT",
    # A best candidate that is refused, or whose heading or kind differs from the link's.
    "inexact_candidates": (
        "link BIGINT, target BIGINT, likeness INT, kind_fits BOOL, carriers BIGINT, other_carrier"
        " BIGINT, is_accepted BOOL"
    ),
    # A link whose identifier is contradicted or shared, so that its target is found by its text.
    "refused_numbers": "link BIGINT",
    # A link whose identifier no record carries, with the IRIs that the identifier gives.
    "outside_numbers": (
        "link BIGINT, record BIGINT, field INT, tag TEXT, kind TEXT, lrm_class TEXT, label TEXT, "
        "language TEXT, is_foreign BOOL, identifier TEXT, concept TEXT, entity TEXT, match TEXT"
    ),
    # An entity that is given several classes, and the more general class that it gets instead.
    "common_classes": "entity VARCHAR, classes VARCHAR[], common_class VARCHAR",
    # A node that links point at and no record describes.
    "outside": (
        "node BIGINT, concept TEXT, entity TEXT, label TEXT, language TEXT, kind TEXT, match "
        "TEXT, lrm_class TEXT, entity_node BIGINT"
    ),
    # A link whose `$5` leaves open which end is the whole, the direction chosen, and why.
    "directions": (
        "link BIGINT, as_whole BOOL, as_part BOOL, source_label TEXT, target_label TEXT, "
        "direction TEXT, ground TEXT"
    ),
    # A place with several broader places, and its links to those that it may only overlap.
    "overlapping_places": "overlapping BIGINT[]",
    # A statement that a node is the same as an IRI, replaces it or is replaced by it.
    "equivalents": (
        "node BIGINT, predicate TEXT, iri TEXT, is_former BOOL, record BIGINT, field INT, origin "
        "TEXT"
    ),
}
