"""The codes of the findings of the link stage, which compares records with each other."""

from unimarc2rdf._findings.finding import Code

REPEATED_RECORD = Code(
    "repeated-record",
    "warning",
    "A record occurs twice. Only the later copy, by 005, datestamp or leader, is converted.",
    "Leave this copy out of the export. If they are different records, give one another 001.",
)
IDENTIFIER_CLASH = Code(
    "identifier-clash",
    "warning",
    "Two different records have the same 001, or no 001 and the same heading. Both are converted, "
    "one under a hashed IRI.",
    "Give each record a unique 001.",
)
LOCAL_TAG = Code(
    "local-heading-tag",
    "warning",
    "A heading has a tag that fields.csv lacks. Its records are converted in the class Res.",
    "Add the tag to own/fields.csv with the role heading and a kind, such as 30 for a title.",
)
OVERLAPPING_PLACE = Code(
    "several-broader-places",
    "info",
    "A place has several broader places, and may only overlap them. The link is broader and "
    "schema:geoIntersects, but not R34i, “is part of”.",
    "If it lies wholly within that place, name the place in the qualifier, as in Vevey (Vaud).",
)
SHARED_IDENTITY = Code(
    "shared-identity",
    "warning",
    "Several records or targets are given the same outside IRI. That would merge them, so the "
    "match is not written.",
    "Check the identifier in each record. If they are names of one person, link them with $5e or "
    "$5f.",
)
TWO_IDENTITIES = Code(
    "two-identities",
    "warning",
    "A link and another field give one target different addresses in one system, such as "
    "Wikidata. The link's address is not written.",
    "Put the same address in both fields, or point the link at the right record.",
)
UNKNOWN_PHRASE = Code(
    "unknown-phrase",
    "info",
    "A link's phrase is not understood, and might deny or reverse the link. The LRM property is "
    "only R1, “is associated with”.",
    "Add it to own/phrases.csv, with a known phrase such as “created by” in the column means.",
)
DOUBTED_LINK = Code(
    "link-in-doubt",
    "info",
    "A phrase or qualifier doubts or denies a link, as “attributed to” does. Only R1 and "
    "skos:related are written.",
    "If the link is in fact certain, remove those words. Otherwise nothing needs mending.",
)
AMBIGUOUS_TARGET = Code(
    "ambiguous-target",
    "warning",
    "Several records match a link's text, so the link points at an outside node instead.",
    "Add a $3 with the full 001 of the record that is meant.",
)
SHARED_NUMBER = Code(
    "shared-number",
    "warning",
    "Several records carry the number in a $3, none as its 001. Only the link's text is used.",
    "Put the 001 of the record that is meant in the $3.",
)
NUMBER_CONTRADICTED = Code(
    "number-contradicted",
    "warning",
    "The number in a $3 belongs to a quite different heading. Only the link's text is used.",
    "Make the $3 and the text name the same record. If your numbers are always right, set "
    "trust_numbers = true in a profile.",
)
NUMBER_NOT_FOUND = Code(
    "number-not-found",
    "warning",
    "No record has the number in a $3, but one has the link's heading. The link points at an "
    "outside node, which may duplicate that record.",
    "If that record is meant, put its 001 in the $3, or this number in its 035.",
)
DOUBTFUL_HEADING = Code(
    "target-heading-in-doubt",
    "warning",
    "The heading that a $3 identifies agrees poorly with the link's text. The $3 is followed.",
    "If the $3 is right, copy that heading into the field. Otherwise correct the $3.",
)
OTHER_HEADING = Code(
    "target-has-other-heading",
    "info",
    "A link's text differs from its target's heading in dates, qualifiers, spelling or language, "
    "or is a variant. The $3 is followed.",
    "Copy the target's current heading into the field.",
)
INEXACT_HEADING = Code(
    "target-by-inexact-heading",
    "info",
    "A link without a number found its record by a variant, or by ignoring punctuation.",
    "Add a $3 with the target's 001, or copy its heading exactly.",
)
ONLY_OTHER_KIND = Code(
    "heading-of-other-kind",
    "warning",
    "Only a record of another kind has a link's heading. The link points at an outside node.",
    "If that record is meant, use the tag for its kind, such as 515 for a place, or add a $3.",
)
REPLACED_TARGET = Code(
    "target-replaced",
    "info",
    "A link cites a deleted record. It is redirected to the record that replaces it.",
    "Put the successor's 001 and heading in the field.",
)
UNKNOWN_RELATOR = Code(
    "unknown-relator",
    "info",
    "No $4 of a field is a known relator code, so the agent is not treated as a creator.",
    "Use a relator code such as 070 (author), or add a row to own/relator-codes.csv.",
)
NO_HIERARCHY = Code(
    "not-a-hierarchy",
    "info",
    "A $5g or $5h joins things that cannot be broader and narrower terms, such as a person and a "
    "body. skos:related is written.",
    "Use the code for the relationship that is meant, such as $5xxxk for membership.",
)
OTHER_KIND = Code(
    "target-of-other-kind",
    "warning",
    "A $3 identifies a record of another kind than the tag says. That record's class is used.",
    "If that record is not meant, correct the $3. If it is, the field can stay, or take the tag "
    "for that kind, such as 500 or 600 for a person.",
)
CLASS_CONFLICT = Code(
    "target-class-conflict",
    "warning",
    "Links give one outside node incompatible classes. It gets a more general class instead.",
    "Give all the fields with this $3 a tag of the same kind, or correct the wrong $3.",
)
DELETED_TARGET = Code(
    "target-deleted",
    "warning",
    "A link points at a deleted record that has no single successor. The link is still written.",
    "Put the 001 and heading of a current record in the field, or remove the field.",
)
SELF_LINK = Code(
    "self-link",
    "warning",
    "A field points at its own record. The link is not written.",
    "Put the 001 and heading of the intended record in the field, or remove the field.",
)
NO_PROPERTY = Code(
    "no-property",
    "warning",
    "The mapping tables give a link no property in the chosen layers. The link is not written.",
    "Add a row for its tag or code to own/relationships.csv, with a property such as R1.",
)
DOMAIN_RANGE = Code(
    "domain-range",
    "warning",
    "The LRM property for a code or tag cannot join these two classes. R1 is written instead.",
    "Check the $5 and both tags. A code for works must link the works, not their expressions.",
)
PHRASE_CONTRADICTS = Code(
    "phrase-contradicts-code",
    "warning",
    "The phrase in $p or $0 contradicts the $5 code. A code with a specified meaning wins. If its "
    "meaning is only inferred, R1 is written.",
    "Change the phrase or the code so that they agree, as in $5xxa$pIs adaptation of.",
)
DIRECTION_ASSUMED = Code(
    "direction-assumed",
    "warning",
    "Nothing in the records says whether a $5xxe points at the whole or at a part. The usual "
    "meaning is assumed.",
    "After the $5, add $pHas part or $pIs part of ($pA pour partie, $pFait partie de) and $2local. "
    "Or add the link back, or have xxe_points_at set in the conversion's profile.",
)
HIERARCHY_CLASH = Code(
    "related-and-hierarchical",
    "warning",
    "Two records are linked both as related and as broader and narrower. Only the hierarchy is "
    "kept.",
    "Code one field $5g (broader) and the other $5h (narrower), or use neither code.",
)
CONTRADICTION = Code(
    "contradictory-links",
    "warning",
    "Two records each claim the same one-way relationship to the other. A link that its phrase "
    "confirms is kept; the others get R1 or skos:related.",
    "Give one of the fields the reciprocal code, such as $5h in answer to $5g.",
)
