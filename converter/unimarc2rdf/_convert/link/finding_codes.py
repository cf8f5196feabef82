"""What can be said of a record only by reading the others too."""

from unimarc2rdf._findings.finding import Code

REPEATED_RECORD = Code(
    "repeated-record",
    "warning",
    "Two records are versions of one. The later, by 005, datestamp or leader, is converted.",
    "Remove the older copy, or renumber one if they are different records.",
)
IDENTIFIER_CLASH = Code(
    "identifier-clash",
    "warning",
    "Two different records have the same 001, or none and the same heading. "
    "Both are converted, one under a hashed IRI.",
    "Give each record a number of its own.",
)
SHARED_IDENTITY = Code(
    "shared-identity",
    "warning",
    "Several things are said to be the same outside thing. That would make them one, and so it "
    "is not written.",
    "Check the identifier in each. If they are names of one person, link them with $5 e or f.",
)
TWO_IDENTITIES = Code(
    "two-identities",
    "warning",
    "A link gives its target another address, in Wikidata or a like system, than its record or "
    "another link does. The link's is not written.",
    "Check both addresses, and that the link names the right record.",
)
UNKNOWN_PHRASE = Code(
    "unknown-phrase",
    "info",
    "A link's phrase is not understood, and might deny or reverse what its tag or an assumed "
    "direction would say. R1 is written.",
    "Give the phrase its meaning in phrases.csv.",
)
DOUBTED_LINK = Code(
    "link-in-doubt",
    "info",
    "A phrase or qualifier doubts or denies a link, as “attributed to” does. Only R1 and "
    "skos:related are written.",
    "If the link is in fact sure, take those words out. Otherwise nothing needs mending.",
)
AMBIGUOUS_TARGET = Code(
    "ambiguous-target",
    "warning",
    "Several records answer to a link's text. It points at none of them.",
    "Add a $3 with the full number of the one that is meant.",
)
SHARED_NUMBER = Code(
    "shared-number",
    "warning",
    "Several records carry the number in a $3, and none as its 001. The link goes by its text.",
    "Put the 001 of the record that is meant in the $3.",
)
NUMBER_CONTRADICTED = Code(
    "number-contradicted",
    "warning",
    "A $3 names a record with a quite different heading. It is not followed.",
    "Mend the number or the text. If the numbers are right, set trust_numbers in a profile.",
)
NUMBER_NOT_FOUND = Code(
    "number-not-found",
    "warning",
    "No record of the input has the number in a $3, but one has the heading. The link points "
    "outside the input, at what may be a second copy of it.",
    "If that record is meant, put its 001 in the $3, or this number in its 035.",
)
DOUBTFUL_HEADING = Code(
    "target-heading-in-doubt",
    "warning",
    "The record that a $3 names shares only some words with the field. The $3 is followed.",
    "Check the number, or bring the field's text up to date.",
)
OTHER_HEADING = Code(
    "target-has-other-heading",
    "info",
    "A field's text differs a little from the heading of the record that its $3 names: in dates, "
    "qualifiers, spelling or language, or as a variant.",
    "Bring the field's text up to date.",
)
INEXACT_HEADING = Code(
    "target-by-inexact-heading",
    "info",
    "A link without a number found its record by a variant, or apart from punctuation.",
    "Add a $3, or copy the heading exactly.",
)
ONLY_OTHER_KIND = Code(
    "heading-of-other-kind",
    "warning",
    "Only a record of another kind has a link's heading. The link points at a node of its own.",
    "If that record is meant, retag the field or add a $3.",
)
REPLACED_TARGET = Code(
    "target-replaced",
    "info",
    "A link names a deleted record, and goes to the record that replaces it.",
    "Point the field at that record.",
)
UNKNOWN_RELATOR = Code(
    "unknown-relator",
    "info",
    "No $4 of a field is a known relator code, so the agent is not taken for a creator.",
    "Mend the code, or give it a row in relator-codes.csv.",
)
NO_HIERARCHY = Code(
    "not-a-hierarchy",
    "info",
    "A $5 g or h joins two things of which neither can be the other's narrower term, such as a "
    "person and a body. skos:related is written.",
    "Use a code for the relationship that is meant.",
)
OTHER_KIND = Code(
    "target-of-other-kind",
    "warning",
    "The record that a $3 names is of another kind than the tag says. Its own class is used.",
    "Check the number, or retag the field.",
)
CLASS_CONFLICT = Code(
    "target-class-conflict",
    "warning",
    "Fields give a target outside the input classes that exclude each other. It gets neither.",
    "Check the $3 and the tag of each field that links to it.",
)
DELETED_TARGET = Code(
    "target-deleted",
    "warning",
    "A link points at a deleted record.",
    "Point it at the record that replaces that one, or remove it.",
)
SELF_LINK = Code(
    "self-link",
    "warning",
    "A field points at its own record. It is not written.",
    "Point the field at the record that is meant, or remove it.",
)
NO_PROPERTY = Code(
    "no-property",
    "warning",
    "The tables give a link no property in the chosen layers. It is not written.",
    "Give its tag or code a property in relationships.csv.",
)
DOMAIN_RANGE = Code(
    "domain-range",
    "warning",
    "The LRM property for a code or tag cannot join these two classes. R1 is written instead.",
    "Check the code and both tags, or link the works rather than their expressions.",
)
PHRASE_CONTRADICTS = Code(
    "phrase-contradicts-code",
    "warning",
    "The phrase in $p or $0 says otherwise than the $5. A code whose meaning is specified wins; "
    "against an inferred one, R1 is written.",
    "Mend whichever of the two is wrong.",
)
DIRECTION_ASSUMED = Code(
    "direction-assumed",
    "warning",
    "Nothing in the records says whether a $5xxe points at the whole or at a part.",
    "Add a $p or the reciprocal link, or set xxe_points_at in a profile.",
)
HIERARCHY_CLASH = Code(
    "related-and-hierarchical",
    "warning",
    "Two records are linked both as related and as broader and narrower. The hierarchy stays.",
    "Code both fields with g and h, or neither.",
)
CONTRADICTION = Code(
    "contradictory-links",
    "warning",
    "The links between two records run both ways where only one can be true. A link that its "
    "phrase bears out stays; the others get the weaker property.",
    "Give one of the fields the reciprocal code.",
)
