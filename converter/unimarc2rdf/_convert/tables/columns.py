"""The columns of the tables passed between the stages, and the type aliases for those tables.

`Table` is any table. `Annotated[Table, "record", "label"]` is one with at least these columns. A
schema or a rule's NamedTuple may stand in for the column names. A function that adds columns keeps
the others, and its return type names only the columns that matter.

Absent text is an empty string, not null. `record` is unique over the whole input. `field` is unique
within a batch, ascends in the order of the fields, and is null for the leader.
"""

from typing import Annotated, TypeAlias

import polars as pl

Table: TypeAlias = pl.DataFrame

KEYS_A_BATCH = 1 << 32
"""The size of the range of keys that each batch has for its records, links and nodes."""

KEY, NUMBER, TEXT, FLAG = pl.Int64(), pl.Int32(), pl.String(), pl.Boolean()
WORD = pl.Categorical()
"""The column type for text that has few distinct values, such as predicates."""

# One row for each field, as it was catalogued.
FIELDS = pl.Schema(
    {
        "record": KEY,
        "field": NUMBER,
        "tag": TEXT,
        "content": TEXT,  # Indicators and subfields, as in ISO 2709.
    }
)

# One row for each record, even if it is skipped or a later copy replaces it.
RECORDS = pl.Schema(
    {
        "record": KEY,
        "leader": TEXT,
        "corrected": FLAG,  # True if leader/05 is c. `deleted` is true if it is d.
        "identifier": TEXT,  # The 001.
        "identifier_field": NUMBER,
        "url": TEXT,  # The 003.
        "system_number": TEXT,
        "harvest_identifier": TEXT,
        "agency": TEXT,  # The profile of the agency that issued the record.
        "practice": TEXT,  # The agency whose codes the record uses.
        "created": TEXT,
        "version": TEXT,  # The 005.
        "datestamp": TEXT,  # From OAI-PMH.
        # Checksums break ties between copies of the same date, whatever the order of the input.
        "checksum": KEY,
        "tag_checksum": KEY,
        "deleted": FLAG,
        "heading": TEXT,
        "heading_field": NUMBER,
        "kind": TEXT,  # A row of classes.csv.
        "lrm_class": TEXT,
        "class_origin": TEXT,  # What changed the class, if it is not that of the kind.
        "scheme": TEXT,  # The 152 $b.
        "system": TEXT,  # The subject system that 152 $b names, if any.
        "record_language": TEXT,
        "concept": TEXT,  # Empty if the record is skipped.
        "entity": TEXT,
    }
)

# One row for each identifier or heading that finds a record, besides its 001 and its IRI.
LOOKUPS = pl.Schema(
    {
        "record": KEY,
        "role": TEXT,  # One of `Role`.
        "namespace": TEXT,  # The agency of a number, if any, or the kind of a heading.
        "lookup": TEXT,  # An identifier, or the `loose` key of a heading.
        "key": TEXT,  # The exact `key` of a heading.
        "label": TEXT,
        "language": TEXT,
    }
)

# A related access point, or an author or work in a heading, before its target is known.
LINKS = pl.Schema(
    {
        "link": KEY,
        "record": KEY,
        "field": NUMBER,
        "is_author": FLAG,  # True for an author in a heading who has no identifier.
        "author": KEY,  # Which of a heading's authors this is, counted from 1. Else 0.
        # The columns that decide the link's properties.
        "tag": TEXT,
        "indicator_2": TEXT,
        "control": TEXT,  # The $5.
        "phrase": TEXT,  # The key of $p or $0, if phrases.csv knows it.
        "phrase_text": TEXT,  # The phrase as entered, unless it says no more than "see also".
        "is_doubted": FLAG,  # Whether the phrase doubts or denies the link.
        "is_doubted_author": FLAG,  # Whether a qualifier of the target's name expresses doubt.
        "relators": pl.List(TEXT),  # The $4; null if there is none.
        "practice": TEXT,  # The agency whose codes the record uses.
        # What the field says about its target.
        "kind": TEXT,
        "lrm_class": TEXT,
        "label": TEXT,
        "hashed_label": TEXT,  # The text to hash into an IRI, if that differs from the label.
        "language": TEXT,
        "script": TEXT,
        "other_text": TEXT,  # Subfields that the tables leave out of the label.
        "system": TEXT,  # The vocabulary that $2 names.
        "unknown_system": TEXT,  # The $2, if no table has it and it is not the record's system.
        "unknown_host": TEXT,  # The host of a $R that no row of addresses.csv fits.
        "address": TEXT,  # The first $R, normalized.
        "hashed_address": TEXT,  # The first $R, in the form that is hashed into IRIs.
        "thing": TEXT,  # The first $R that is neither a web page nor a concept.
        # A second identifier, such as the $3 beside Koha's $9, with its agency and number there.
        "second_identifier": TEXT,
        "second_agency": TEXT,
        "second_number": TEXT,
        # The link's identifier, and then the columns of `identifiers.Reference`.
        "identifier": TEXT,
        "is_usable": FLAG,
        "alias": TEXT,
        "agency": TEXT,
        "number": TEXT,
        "number_first": FLAG,
        "is_foreign": FLAG,
        "concept": TEXT,
        "entity": TEXT,
        "match": TEXT,
    }
)

# A claim that a record (or a link's target, if `link` is set) is the same as another IRI.
# It is written only if the other records' claims allow it.
IDENTITIES = pl.Schema(
    {
        "record": KEY,
        "field": NUMBER,
        "link": KEY,
        "predicate": TEXT,
        "iri": TEXT,
        "is_page": FLAG,  # A web page identifies nothing, so any number of things may share it.
        "system": TEXT,  # The name of the row of addresses.csv that normalized the IRI, if any.
        # The identifier by which the IRI would find a record, as in `lookups`.
        "namespace": TEXT,
        "lookup": TEXT,
        "origin": TEXT,
    }
)
SAME_AS, SEE_ALSO = "owl:sameAs", "rdfs:seeAlso"
REPLACES, IS_REPLACED_BY = "dcterms:replaces", "dcterms:isReplacedBy"

# An access point that is to be written as an LRM Nomen.
NOMENS = pl.Schema(
    {
        "record": KEY,
        "field": NUMBER,
        "category": TEXT,
        "label": TEXT,
        "language": TEXT,
        "script": TEXT,
        "sorting_form": TEXT,
        "origin": TEXT,
    }
)

# A triple and where it comes from.
STATEMENTS = pl.Schema(
    {
        "node": KEY,  # The record or outside node under which the statement is written.
        "about": WORD,  # One of `About`.
        "subject": TEXT,  # Empty until the link stage has settled the node's IRIs.
        "predicate": WORD,  # As the mapping tables write it, such as skos:broader.
        "object": TEXT,
        "is_literal": FLAG,
        "language": WORD,
        "datatype": WORD,
        "record": KEY,
        "field": NUMBER,
        "origin": WORD,  # The row of a mapping table that gave the statement.
    }
)
TO_TERMS = ("rdf:type", "rdf:predicate", "dcterms:type")
"""The predicates whose objects are classes or properties of a vocabulary, and not data."""

FINDINGS = pl.Schema(
    {
        "record": KEY,
        "field": NUMBER,
        "severity": TEXT,
        "code": TEXT,
        "message": TEXT,
        "quotation": TEXT,  # The original text of a field that a reader repaired or left out.
    }
)

# A field, or one of its subfields, that no table maps. It is counted as unmapped.
OMISSIONS = pl.Schema({"record": KEY, "field": NUMBER, "tag": TEXT, "subfield": TEXT})

DESCRIBED = {
    "fields": FIELDS,
    "records": RECORDS,
    "lookups": LOOKUPS,
    "links": LINKS,
    "identities": IDENTITIES,
    "nomens": NOMENS,
    "statements": STATEMENTS,
    "findings": FINDINGS,
    "omissions": OMISSIONS,
}

RecordRows = Annotated[Table, RECORDS]
StatementRows = Annotated[Table, STATEMENTS]
FindingRows = Annotated[Table, FINDINGS]

# The tables that the link stage passes to the finish stage. `link/linker.py` has the queries.
NodeRows = Annotated[
    Table,
    *("node", "in_input", "concept", "entity", "identifier", "kind", "lrm_class", "scheme"),
    *("deleted", "label", "heading_field", "identifier_field", "language", "match", "is_top"),
    "class_origin",
]
EndRows = Annotated[
    Table,
    *("node", "other", "outgoing", "link", "record", "field", "outcome"),
    *("other_concept", "other_entity"),
]
OutcomeRows = Annotated[Table, "outcome", "skos", "lrm", "properties", "notation"]
"""The properties chosen for links. `properties` is a list of `link.outcomes.Property`."""
SchemeRows = Annotated[Table, "scheme", "language", "is_under_base"]
EquivalentRows = Annotated[
    Table, "node", "predicate", "iri", "is_former", "record", "field", "origin"
]


class Role:
    """How an identifier or a heading in the table `lookups` relates to its record."""

    OWN = "own identifier"
    ADDRESS = "address"
    """A URI that identifies the record itself: its 003, or its OAI-PMH identifier."""
    SYSTEM_NUMBER = "system number"
    OTHER = "other identifier"
    FORMER = "former identifier"
    """The identifier of a record that was merged into this one."""
    NEAR = "near identifier"
    """An identifier, such as a cancelled one, that finds the record only if the heading agrees."""
    HEADING = "heading"
    VARIANT = "variant"
    FORMER_HEADING = "former heading"
    SUCCESSOR = "heading of a successor"
    SUCCESSOR_NUMBER = "identifier of a successor"


class About:
    """The kinds of node that can be the subject of a statement, such as a record's concept."""

    CONCEPT = "concept"
    ENTITY = "entity"
    RECORD = "record"
    """The record as a document. Its IRI is the concept's, unless that is also the entity's."""
    FORMER = "former"
    """The concept of a former record that was merged into the current record."""
    NOMEN = "nomen"
    LINK = "link"
    SCHEME = "scheme"
    TERM = "term"


def shaped(table: Table, columns: pl.Schema) -> Table:
    """Return the table with exactly the schema's columns and types. A missing one is an error."""
    if table.schema == columns:
        return table
    return table.select(pl.col(name).cast(kind) for name, kind in columns.items())


def stacked(tables: list[Table], columns: pl.Schema) -> Table:
    parts = [shaped(each, columns) for each in tables if len(each)]
    return pl.concat(parts, rechunk=True) if parts else columns.to_frame()
