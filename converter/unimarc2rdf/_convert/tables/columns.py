"""The columns of the tables between the stages, and the types by which functions name them.

`Table` is any table. `Annotated[Table, "record", "label"]` is one with at least these columns,
which a schema or the NamedTuple of a rule may also give. A function that adds columns keeps the
others, and its result type names only those that matter.

Text that is absent is empty, not null. `record` is a key over the whole input. `field` is a key
within the record's batch, ascending in the order of cataloguing, and null for the leader.
"""

from typing import Annotated, TypeAlias

import polars as pl

Table: TypeAlias = pl.DataFrame

KEYS_A_BATCH = 1 << 32
"""Each batch has its own range of so many keys for its records, links and nodes."""

KEY, NUMBER, TEXT, FLAG = pl.Int64(), pl.Int32(), pl.String(), pl.Boolean()
WORD = pl.Categorical()
"""Text with few different values."""

# A field as catalogued.
FIELDS = pl.Schema(
    {
        "record": KEY,
        "field": NUMBER,
        "tag": TEXT,
        "content": TEXT,  # Indicators and subfields, as in ISO 2709.
    }
)

# A record, even one that is skipped or that a later copy replaces.
RECORDS = pl.Schema(
    {
        "record": KEY,
        "leader": TEXT,
        "corrected": FLAG,  # By leader/05, as is `deleted`.
        "identifier": TEXT,  # The 001.
        "identifier_field": NUMBER,
        "url": TEXT,  # The 003.
        "system_number": TEXT,
        "harvest_identifier": TEXT,
        "agency": TEXT,  # The profile of the agency whose own record it is.
        "practice": TEXT,  # The agency whose codes it uses.
        "created": TEXT,
        "version": TEXT,  # The 005.
        "datestamp": TEXT,  # From OAI-PMH.
        # These decide between copies of one date, so that their order does not.
        "checksum": KEY,
        "tag_checksum": KEY,
        "deleted": FLAG,
        "heading": TEXT,
        "heading_field": NUMBER,
        "kind": TEXT,  # A row of classes.csv.
        "lrm_class": TEXT,
        "class_origin": TEXT,  # What changed the class, if it is not that of the kind.
        "scheme": TEXT,  # The 152 $b.
        "system": TEXT,  # The subject system that it names, if it names one.
        "record_language": TEXT,
        "concept": TEXT,  # Empty if the record is skipped.
        "entity": TEXT,
    }
)

# One way to ask for a record, beside its 001 and its concept.
LOOKUPS = pl.Schema(
    {
        "record": KEY,
        "role": TEXT,  # One of `Role`.
        "namespace": TEXT,  # Of a number, its agency if it has one. Of a heading, its kind.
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
        "is_author": FLAG,  # Whether it is an author in a heading, without a number.
        # What decides its properties.
        "tag": TEXT,
        "indicator_2": TEXT,
        "control": TEXT,  # The $5.
        "phrase": TEXT,  # The key of $p or $0, if phrases.csv knows it.
        "phrase_text": TEXT,  # The phrase as keyed, unless it says no more than "see also".
        "is_doubted": FLAG,  # Whether the phrase doubts or denies the link.
        "is_doubted_author": FLAG,  # Whether a qualifier of the target's name does.
        "relators": pl.List(TEXT),  # The $4; null if there is none.
        "practice": TEXT,  # The agency whose codes the record uses.
        # What it says of its target.
        "kind": TEXT,
        "lrm_class": TEXT,
        "label": TEXT,
        "hashed_label": TEXT,  # What an IRI is made of, if not of the label.
        "language": TEXT,
        "other_text": TEXT,  # Subfields that the tables leave out of the label.
        "system": TEXT,  # The vocabulary that $2 names.
        "unknown_system": TEXT,  # That $2, if no table has it and it is not the record's own.
        "unknown_host": TEXT,  # That of a $R which no row of addresses.csv fits.
        "address": TEXT,  # The first $R, in its one spelling.
        "hashed_address": TEXT,  # The same, as IRIs are made of it.
        "thing": TEXT,  # The first $R that is no page and no concept.
        # A second identifier, such as the $3 beside Koha's $9, and what it is as an agency's.
        "second_identifier": TEXT,
        "second_agency": TEXT,
        "second_number": TEXT,
        # Its identifier, and then the columns of `identifiers.Reference`.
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

# A claim that a record, or with `link` that link's target, is something that has another IRI.
# It is written only if the other records' claims allow it.
IDENTITIES = pl.Schema(
    {
        "record": KEY,
        "field": NUMBER,
        "link": KEY,
        "predicate": TEXT,
        "iri": TEXT,
        "is_page": FLAG,  # A web page identifies nothing, so any number of things may share it.
        "system": TEXT,  # Its row of addresses.csv, if that gives the spelling.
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
        "node": KEY,  # The record, or the node outside the input, that it is written with.
        "about": WORD,  # One of `About`.
        "subject": TEXT,  # Empty until the link stage has settled the node's IRIs.
        "predicate": WORD,  # As the mapping tables name it.
        "object": TEXT,
        "is_literal": FLAG,
        "language": WORD,
        "datatype": WORD,
        "record": KEY,
        "field": NUMBER,
        "origin": WORD,  # The row of a mapping table.
    }
)
TO_TERMS = ("rdf:type", "rdf:predicate", "dcterms:type")
"""The objects of these are terms of a vocabulary."""

FINDINGS = pl.Schema(
    {
        "record": KEY,
        "field": NUMBER,
        "severity": TEXT,
        "code": TEXT,
        "message": TEXT,
        "quotation": TEXT,  # A field that a reader mended or left out, as it came.
    }
)

# A field, or one of its subfields, that nothing maps.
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

# What the link stage leaves for finishing. `link/linker.py` has the queries.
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
"""`properties` is a list of `link.outcomes.Property`."""
SchemeRows = Annotated[Table, "scheme", "language", "is_under_base"]
EquivalentRows = Annotated[
    Table, "node", "predicate", "iri", "is_former", "record", "field", "origin"
]


class Role:
    """What a name is to its record."""

    OWN = "own identifier"
    ADDRESS = "address"
    """What else names this very record: the URI in its 003, or its OAI-PMH identifier."""
    SYSTEM_NUMBER = "system number"
    OTHER = "other identifier"
    FORMER = "former identifier"
    """That of a record that was merged into this one."""
    NEAR = "near identifier"
    """One that finds the record only if the heading agrees."""
    HEADING = "heading"
    VARIANT = "variant"
    FORMER_HEADING = "former heading"
    SUCCESSOR = "heading of a successor"
    SUCCESSOR_NUMBER = "identifier of a successor"


class About:
    """Which of a record's nodes a statement is about."""

    CONCEPT = "concept"
    ENTITY = "entity"
    RECORD = "record"
    """The record as a document. That is the concept, unless the concept is also the entity."""
    FORMER = "former"
    """The concept of a record that was merged into this one."""
    NOMEN = "nomen"
    LINK = "link"
    SCHEME = "scheme"
    TERM = "term"


def shaped(table: Table, columns: pl.Schema) -> Table:
    """Exactly these columns. One that the table lacks is an error."""
    if table.schema == columns:
        return table
    return table.select(pl.col(name).cast(kind) for name, kind in columns.items())


def stacked(tables: list[Table], columns: pl.Schema) -> Table:
    parts = [shaped(each, columns) for each in tables if len(each)]
    return pl.concat(parts, rechunk=True) if parts else columns.to_frame()
