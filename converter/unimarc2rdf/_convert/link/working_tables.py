"""Every table and view of the link stage: its columns, and what a row of it is.

They stand in the order in which they are made. `*links` means all the columns of `links`. A table
whose columns have types exists from the start, so a step with nothing to do can leave it empty.
The stage starts from `records`, `names`, `links` and `identities`: see `tables/columns.py`.
"""

from typing import NamedTuple


class WorkingTable(NamedTuple):
    row: str
    columns: str
    starts_empty: bool = False


WORKING_TABLES = {
    # database.py
    "findings": WorkingTable(
        "Something to report about a field.",
        "record BIGINT, field INT, severity TEXT, code TEXT, message TEXT, quotation TEXT",
        starts_empty=True,
    ),
    # copies.py
    "reminted": WorkingTable(
        "A record whose IRIs are not those that its own 001 gives.",
        "record BIGINT, concept TEXT, entity TEXT, identifier TEXT",
        starts_empty=True,
    ),
    "identified": WorkingTable(
        "A record that was not skipped, with its final IRIs.", "*records, is_reminted"
    ),
    "repeated_concepts": WorkingTable("An IRI that several records have.", "concept"),
    "clashing_records": WorkingTable(
        "A record beside the first with its IRI, and its own IRIs if it is no version of that.",
        "record, concept, identifier, agency, own, first, own_concept, own_entity",
    ),
    "superseded": WorkingTable(
        "A copy of a record that is left out, and how the copy that counts differs.",
        "record, stamp, latest, kept_stamp, kept_date, kept_deleted, kept_corrects, identical",
    ),
    "kept": WorkingTable("A record that is converted.", "*identified"),
    "kept_links": WorkingTable("A link of such a record.", "*links"),
    # successors.py
    "successors": WorkingTable(
        "A deleted record, and a record that replaces it.",
        "record BIGINT, successor BIGINT",
        starts_empty=True,
    ),
    "redirects": WorkingTable(
        "A deleted record that leads to exactly one live record, in any number of steps.",
        "record BIGINT, successor BIGINT",
        starts_empty=True,
    ),
    # targets.py
    "fitting_kinds": WorkingTable(
        "A kind of link that asks only for a class, and a kind of heading of that class.",
        "wanted, found",
    ),
    "targets": WorkingTable(
        "A link, the node that it points at, and how that was found, from `evidence.py`.",
        "link BIGINT, target BIGINT, evidence TEXT",
        starts_empty=True,
    ),
    # by_identifier.py
    "cited_numbers": WorkingTable(
        "One spelling of the identifier in a link. The likelier reading `is_preferred`.",
        "*links, namespace, name, is_preferred",
    ),
    "record_numbers": WorkingTable(
        "An identifier that a record carries. Its own has the lowest `number_rank`.",
        "record, number_rank, namespace, name",
    ),
    "shared_numbers": WorkingTable(
        "An identifier that several records carry.",
        "number_rank, namespace, name, first, last, carriers, headings_decide",
    ),
    "candidates": WorkingTable(
        "A link, and a record that carries the identifier which it cites. That record `is_local` "
        "if it is no agency's own.",
        "link, target, number_rank, is_preferred, carriers, other_carrier, likeness, kind_fits, "
        "is_of_other_system, names_no_system, is_self, is_local",
    ),
    "compared_headings": WorkingTable(
        "The text of a link beside a heading or variant (`form`) of its candidate.",
        "target, label, language, lrm_class, form, form_language, role, form_likeness, "
        "is_comparable",
    ),
    "judged_candidates": WorkingTable(
        "A candidate, and whether its heading allows the link to follow the number.",
        "link, target, number_rank, is_preferred, is_local, likeness, kind_fits, carriers, "
        "other_carrier, is_accepted",
    ),
    "best_candidates": WorkingTable(
        "A link and the best of its candidates, whether or not that is accepted.",
        "link, target, number_rank, likeness, kind_fits, carriers, other_carrier, is_accepted",
    ),
    "inexact_candidates": WorkingTable(
        "A best candidate that is refused, or whose heading or kind differs from the link's.",
        "link BIGINT, target BIGINT, likeness INT, kind_fits BOOL, carriers BIGINT, "
        "other_carrier BIGINT, is_accepted BOOL",
        starts_empty=True,
    ),
    "unresolved": WorkingTable("A link that no exact identifier led to a record.", "*links"),
    "refused_numbers": WorkingTable(
        "A link whose identifier is contradicted, so that it goes by its text.",
        "link BIGINT",
        starts_empty=True,
    ),
    # outside_numbers.py
    "outside_numbers": WorkingTable(
        "A link whose identifier no record carries, with the IRIs that the identifier gives.",
        "link BIGINT, record BIGINT, field INT, tag TEXT, kind TEXT, lrm_class TEXT, label TEXT, "
        "language TEXT, is_foreign BOOL, identifier TEXT, concept TEXT, entity TEXT, match TEXT",
        starts_empty=True,
    ),
    "usual_labels": WorkingTable(
        "Such an identifier to which links give several texts, and the commonest of them.",
        "identifier, concept, label, language, kind, match",
    ),
    "unusual_labels": WorkingTable(
        "A link that gives it another text, and whether that is too different to be believed.",
        "link, record, field, lrm_class, label, language, usual, usual_language, is_refused, "
        "problems",
    ),
    # by_text.py
    "text_links": WorkingTable(
        "A link with no identifier to rely on, and the keys of its heading.",
        "link, record, field, is_author, kind, system, text, hashed_text, goes_by_uri, address, "
        "hashed_address, thing, key, loose",
    ),
    "heading_candidates": WorkingTable(
        "Such a link, and the records whose headings fit it best: how well (`by_text._EVIDENCE`), "
        "the least and the greatest of their keys, and how many they are.",
        "link, rank, first, last, records",
    ),
    # outside_nodes.py
    "local_nodes": WorkingTable(
        "A local number outside the input, and its IRIs.", "identifier, concept, entity, match"
    ),
    "outside_headings": WorkingTable(
        "A link whose heading no record has, and the `key` that is hashed into its IRI.",
        "link, kind, hashed_text, address, hashed_address, thing, key",
    ),
    "heading_nodes": WorkingTable(
        "Such a link, and the IRIs that its heading and its `$R` give.",
        "link, kind, key, distinction, thing, plain_concept, concept, entity, other_concept, "
        "other_entity",
    ),
    "outside_links": WorkingTable(
        "A link to something outside the input, by number or by heading, and its IRIs.",
        "link, tag, kind, lrm_class, label, language, match, concept, entity, evidence, is_author",
    ),
    "outside_classes": WorkingTable(
        "An entity outside the input, and whether links give it several classes.",
        "entity, lrm_class, is_disputed",
    ),
    "common_classes": WorkingTable(
        "An entity that is given several classes, and the class that they share.",
        "entity VARCHAR, classes VARCHAR[], common_class VARCHAR",
        starts_empty=True,
    ),
    "outside": WorkingTable(
        "A node that links point at and no record describes.",
        "node BIGINT, concept TEXT, entity TEXT, label TEXT, language TEXT, kind TEXT, "
        "match TEXT, lrm_class TEXT, entity_node BIGINT",
        starts_empty=True,
    ),
    # linker.py
    "nodes": WorkingTable(
        "A concept of the graph and its entity. The node of a record has the record's key.",
        "node, in_input, concept, entity, identifier, kind, lrm_class, scheme, deleted, label, "
        "heading_field, identifier_field, language, match, class_origin, entity_node",
    ),
    # outcomes.py
    "links_with_ends": WorkingTable(
        "A link, with the kinds and classes of the nodes at its two ends.",
        "link, source, field, target, evidence, tag, indicator_2, control, phrase, relators, "
        "practice, source_kind, target_kind, field_class, source_class, target_class, in_input, "
        "target_deleted, same_scheme, has_phrase, is_doubted, is_doubted_author, entity_node",
    ),
    "codings": WorkingTable(
        "One way in which links are coded: a `relations.Coding` and its number.",
        "coding, tag, indicator_2, control, phrase, relators, practice, field_class, "
        "source_class, target_class, source_kind, target_kind, has_phrase, is_doubted, "
        "is_doubted_author",
    ),
    "coded_links": WorkingTable(
        "A link with the number of its coding. `one` is the end with the lesser key. Nodes "
        "outside the input that share an entity are one `other_entity`.",
        "link, source, field, target, evidence, in_input, target_deleted, same_scheme, coding, "
        "one, other, other_entity",
    ),
    "relations": WorkingTable(
        "The properties of a coding if no other link joins its nodes, for each `direction`.",
        "coding, direction, skos, skos_inverse, lrm, lrm_inverse, is_asymmetric, by_phrase, "
        "is_undecided, vote",
    ),
    # direction.py
    "directions": WorkingTable(
        "A link whose `$5` leaves open which end is the whole, and the `ground` for deciding it.",
        "link BIGINT, as_whole BOOL, as_part BOOL, source_label TEXT, target_label TEXT, "
        "direction TEXT, ground TEXT",
        starts_empty=True,
    ),
    # outcomes.py
    "oriented_links": WorkingTable(
        "A link with its properties as read from `one` to `other`, to compare those of a pair. "
        "`opposite` is the property that would contradict it.",
        "*coded_links, direction, ground, by_phrase, skos, lrm, opposite",
    ),
    "situations": WorkingTable(
        "A link, and what the other links between its two nodes say against it.",
        "link, source, field, target, evidence, same_scheme, coding, direction, ground, in_input, "
        "target_deleted, is_circular, in_hierarchy, both_broader, is_opposed",
    ),
    "outcomes": WorkingTable(
        "What is written for all the links in one situation: an `outcomes.Outcome`.",
        "outcome, coding, direction, ground, in_input, target_deleted, is_circular, in_hierarchy, "
        "both_broader, is_opposed, skos, lrm, properties, notation, is_one_person, is_of_class, "
        "is_weakened, has_unknown_phrase, unknown_codes, problems",
    ),
    "linked": WorkingTable(
        "A finished link: its two nodes, and the number of its outcome.",
        "link, source, field, target, evidence, same_scheme, outcome",
    ),
    # identities.py
    "identity_claims": WorkingTable(
        "A field's word that a node is, or exactly matches, what has another IRI.",
        "node, entity, weight, predicate, iri, system, record, field, origin",
    ),
    "contradicted_claims": WorkingTable(
        "A link's claim to the IRI of a `rival` record, or against the target's `other_iri`.",
        "node, iri, record, field, rival, other_iri",
    ),
    "shared_claims": WorkingTable(
        "Such a claim to an IRI that another entity claims too.", "*identity_claims"
    ),
    "strongest_claimants": WorkingTable(
        "A node whose claim to a shared IRI has the most weight, and how many have as much.",
        "iri, node, how_many",
    ),
    "names_of_one_person": WorkingTable(
        "A shared IRI, and whether links make all of those nodes names of one person.",
        "iri, how_many, pairs, is_one",
    ),
    "withheld_claims": WorkingTable("A claim that is not written.", "*identity_claims"),
    "equivalents": WorkingTable(
        "A statement that a node is the same as an IRI, replaces it or is replaced by it.",
        "node BIGINT, predicate TEXT, iri TEXT, is_former BOOL, record BIGINT, field INT, "
        "origin TEXT",
        starts_empty=True,
    ),
    # linker.py
    "ends": WorkingTable(
        "One end of a link. `record` and `field` say which field gave the link.",
        "node, other, outgoing, link, record, field, outcome",
    ),
    # mendable.py
    "citable": WorkingTable(
        "A live record, and the `number` by which a link should cite it.",
        "record, heading, heading_field, kind, system, agency, number",
    ),
    "known_forms": WorkingTable(
        "A text that links use, and a record that has it as a heading or in another form.",
        "target, label, is_heading",
    ),
    "sure_links": WorkingTable(
        "A link between two such records that rests on no guess. It `is_plain` if only its `$5` "
        "says what it means.",
        "link, source, field, target, outcome, number_is, is_outdated, is_known_form, is_plain",
    ),
    # survey.py
    "unknowns": WorkingTable(
        "Something in a link that no row understands, as an `outcomes.UnknownCode`.",
        "link, record, field, sheet, text, tags, place",
    ),
    "neighbours": WorkingTable(
        "A record and a node that it is linked with, for the drawings of the report.",
        "topic, node, other, predicate",
    ),
}
