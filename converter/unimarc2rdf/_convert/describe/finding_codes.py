"""The codes of the findings that can be made from one record, without seeing any other."""

from unimarc2rdf._findings.finding import Code

NO_HEADING = Code(
    "no-heading",
    "warning",
    "The record has no usable heading. It is converted without a label, in the class Res.",
    "Add a heading with text, such as 250 ##$aBridges.",
)
NO_IDENTIFIER = Code(
    "no-identifier",
    "info",
    "The record has no 001, so its IRI is a hash of its heading.",
    "Add a unique record number in 001, so that the IRI stays the same if the heading changes.",
)
NOT_OF_PROFILE = Code(
    "not-of-profile",
    "warning",
    "The 001 is not a number of the profile's agency, so the record's IRI is under your base.",
    "Use the agency's number, such as FRBNF119372994, or --profile auto for mixed files.",
)
WRONG_CHECK_CHARACTER = Code(
    "wrong-check-character",
    "warning",
    "An identifier's check character does not match its digits, so one is probably mistyped.",
    "Copy the whole identifier again from the agency that issued it, including its last character.",
)
NOT_AUTHORITY_ENTRY = Code(
    "reference-record",
    "info",
    "The leader marks a reference or explanatory record. It is converted like any other.",
    "Leave such records out of the export if they should not become concepts.",
)
LOOK_ALIKE_CODE = Code(
    "look-alike-code",
    "warning",
    "A code is a Cyrillic or Greek letter that looks Latin. It is read as the Latin letter.",
    "Retype the subfield code or the $5 with a Latin keyboard layout.",
)
MISSING_SUBFIELD = Code(
    "missing-subfield",
    "warning",
    "A field lacks a mandatory subfield. The rest of the field is converted.",
    "Add the subfield, such as $a with the related heading. If that is in $t, change $t to $a.",
)
REPEATED_SUBFIELD = Code(
    "repeated-subfield",
    "warning",
    "A non-repeatable subfield is repeated. Every text is used, but only the first code or number.",
    "Keep one occurrence of the subfield, or enter a separate field for each.",
)
UNDEFINED_SUBFIELD = Code(
    "undefined-subfield",
    "warning",
    "UNIMARC does not define this subfield for this field. The message says whether it is used.",
    "Use the defined code, such as $a for a title in 531. Add a local one to own/subfields.csv.",
)
UNDEFINED_INDICATOR = Code(
    "undefined-indicator",
    "warning",
    "UNIMARC does not define this indicator value for this field. The field is still converted.",
    "Use a defined value (often a blank), or add your local value to own/indicators.csv.",
)
PHRASE_WITHOUT_CODE = Code(
    "phrase-without-code",
    "warning",
    "A link describes its relationship in words in $p, but has no relationship code in $5.",
    "Add the relationship code that the phrase refines, such as $5xxa for an original work.",
)
PHRASE_WITHOUT_SOURCE = Code(
    "phrase-without-source",
    "warning",
    "A link has a phrase in $p, but no $2 to name the vocabulary that the phrase comes from.",
    "After the $p, add a $2 with the phrase's vocabulary: $2RDA-FR, say, or $2local for your own.",
)
UNKNOWN_CODE = Code(
    "unknown-code",
    "warning",
    "A $5 code is not known for this field. It sets no property, but stays on the statement node.",
    "Use a defined code, such as $5g for a broader term, or add a row to own/relationships.csv.",
)
IMPOSSIBLE_DATE = Code(
    "impossible-date",
    "warning",
    "005 or 100 $a begins with digits that are not a valid date, so no date is written.",
    "Enter the date as YYYYMMDD, such as 20240131.",
)
UNKNOWN_LANGUAGE = Code(
    "unknown-language",
    "warning",
    "A language code is not in ISO 639, and is ignored.",
    "Use three-letter ISO 639-2 codes, as in $8freeng.",
)
BAD_URI = Code(
    "bad-uri",
    "warning",
    "A URI or an identifier in another system is malformed, and is left out.",
    "Enter the full URI, without spaces or bars, such as http://www.wikidata.org/entity/Q42.",
)
MISPLACED_IDENTIFIER = Code(
    "misplaced-identifier",
    "warning",
    "An identifier cannot apply to this class of entity, such as an ISNI for a work. It is left "
    "out.",
    "Move the identifier to the record of the entity that it identifies, such as the author.",
)
PLACEHOLDER = Code(
    "placeholder-identifier",
    "info",
    "A $3 holds a placeholder instead of a number, so the target is looked up by its heading.",
    "Replace the placeholder in $3 with the 001 of the linked record.",
)
EMPTY_LINK = Code(
    "empty-link",
    "warning",
    "A related access point has no text, identifier or URI, so it gives no link.",
    "Give the target's heading in $a or its 001 in $3, or remove the field.",
)
LINK_OF_DELETED = Code(
    "link-of-deleted-record",
    "info",
    "A deleted record still has a link. The link is not written to the graph.",
    "If the link is still valid, move it to the record that replaces the deleted one.",
)
INVALID_VALUE = Code(
    "invalid-value",
    "warning",
    "A coded value, such as a date, a language or a class number, is not valid, and is left out.",
    "Use the subfield's format, such as 19480913 (date), fre (language), FR (country) or 823.8 "
    "(Dewey).",
)
URI_OF_PAGE = Code(
    "uri-of-a-page",
    "info",
    "A $R is the address of a web page about the target, so it is only written as rdfs:seeAlso.",
    "Give the URI of the thing itself, such as http://www.wikidata.org/entity/Q42.",
)
CLASS_CHANGED = Code(
    "class-by-qualifier",
    "info",
    "A qualifier or $5 code overrules the class of the tag: a fictional character is not a Person.",
    "If the class is wrong, change the qualifier, or add a row to own/class-qualifiers.csv.",
)
CONFLICTING_DATES = Code(
    "conflicting-dates",
    "warning",
    "The heading or the coded fields give different dates for one event, so none is written.",
    "Check which is right, and enter it in both places, as in 200 $f1847-1912 and 103 $a 1847.",
)
DATES_NOT_POSSIBLE = Code(
    "impossible-entity-date",
    "warning",
    "The record itself rules a date out, as with a life of 1,085 years or a work as old as its "
    "author. The date is not written.",
    "Correct the year, as in $f1758-1843. A work's 103 or 104 has the dates of the work itself.",
)
UNKNOWN_DATE_WORD = Code(
    "unknown-date-word",
    "info",
    "A word beside a heading's dates is not known, so the heading gives no birth or death.",
    "`mappings draft` adds the word to own/code-lists.csv. Give it a value there: born, died, "
    "about, active, century, or, year, before the era, or of the era.",
)
UNCLEAR_DATES = Code(
    "dates-not-understood",
    "info",
    "A heading's dates are not clearly a start and an end: they may be years of activity or a "
    "reign. A coded date that may only repeat them is not written.",
    "A century, a reign or years of activity can stay. Write a life as in $f1847-1912, and one "
    "before the common era as in $f100-32 B.C. or $f100-32 π.Χ.",
)
