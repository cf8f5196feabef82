"""What can be said of a record only by reading the others too."""

from unimarc2rdf._findings.finding import Code

REPEATED_RECORD = Code(
    "repeated-record",
    "warning",
    "Two records have the same identifier. The one with the later 005 is converted.",
    "Remove the older copy, or renumber one if they are different records.",
)
SHARED_IDENTITY = Code(
    "shared-identity",
    "warning",
    "Several records say that they are the same outside thing, which makes them one entity.",
    "Check the identifier in each, unless they are names of one person or work.",
)
AMBIGUOUS_TARGET = Code(
    "ambiguous-target",
    "warning",
    "Several records answer to a link. It points at a node of its own, and at none of them.",
    "Add a $3 with the full number of the one that is meant.",
)
OTHER_HEADING = Code(
    "target-has-other-heading",
    "warning",
    "The record that a $3 names has another heading than the field gives. The $3 is followed.",
    "Check the number, or bring the field's text up to date.",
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
    "The phrase in $p or $0 says otherwise than the $5. The code wins.",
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
