"""What can be said of a record by reading it alone."""

from unimarc2rdf._findings.finding import Code

NO_HEADING = Code(
    "no-heading",
    "warning",
    "The record has no usable heading. It is converted without a label, as a Res.",
    "Add the 2XX heading, or add its tag to fields.csv.",
)
NO_IDENTIFIER = Code(
    "no-identifier",
    "info",
    "The record has no 001, so its IRI is a hash of its heading.",
    "Add a 001 to keep the IRI when the heading changes.",
)
NOT_OF_PROFILE = Code(
    "not-of-profile",
    "warning",
    "The 001 is not a number of the profile's agency. The record is minted under the base.",
    "Mend the 001, or use the auto profile for a file of mixed origin.",
)
WRONG_CHECK_CHARACTER = Code(
    "wrong-check-character",
    "warning",
    "An identifier fails its check character, so a digit is probably mistyped.",
    "Copy the number again from its source.",
)
NOT_AUTHORITY_ENTRY = Code(
    "reference-record",
    "info",
    "The leader marks a reference or explanatory record. It is converted like any other.",
    "Leave such records out of the dump if they should not become concepts.",
)
LOOK_ALIKE_CODE = Code(
    "look-alike-code",
    "warning",
    "A code is a Cyrillic or Greek letter that looks like a Latin one, and is read as that.",
    "Retype the code in Latin letters.",
)
MISSING_SUBFIELD = Code(
    "missing-subfield",
    "warning",
    "A mandatory subfield is missing.",
    "Add it.",
)
REPEATED_SUBFIELD = Code(
    "repeated-subfield",
    "warning",
    "A subfield that is not repeatable is repeated.",
    "Keep one, or split the field in two.",
)
UNDEFINED_SUBFIELD = Code(
    "undefined-subfield",
    "warning",
    "The format does not define this subfield for this field.",
    "Recode it, or give it a row in subfields.csv if it is local practice.",
)
UNDEFINED_INDICATOR = Code(
    "undefined-indicator",
    "warning",
    "The format does not define this indicator value for this field.",
    "Mend it, or give it a row in indicators.csv if it is local practice.",
)
PHRASE_WITHOUT_CODE = Code(
    "phrase-without-code",
    "warning",
    "A $p words a relationship that no $5 codes.",
    "Add the $5 that the phrase makes precise.",
)
PHRASE_WITHOUT_SOURCE = Code(
    "phrase-without-source",
    "warning",
    "A $p has no $2 to name the vocabulary that it comes from.",
    "Add a $2 straight after the $p.",
)
UNKNOWN_CODE = Code(
    "unknown-code",
    "warning",
    "A $5 code has no row for this field. It is kept on the statement node, and sets no property.",
    "Mend the $5, or give the code a row in relationships.csv.",
)
IMPOSSIBLE_DATE = Code(
    "impossible-date",
    "warning",
    "The digits that begin 005 or 100 $a are no day of the calendar, and give no date.",
    "Write the date as YYYYMMDD.",
)
UNKNOWN_LANGUAGE = Code(
    "unknown-language",
    "warning",
    "A language code is not in ISO 639, and is passed over.",
    "Mend the code.",
)
BAD_URI = Code(
    "bad-uri",
    "warning",
    "A real-world URI or an identifier in another system is malformed, and is left out.",
    "Write it in full, without spaces or bars, such as http://www.wikidata.org/entity/Q42.",
)
MISPLACED_IDENTIFIER = Code(
    "misplaced-identifier",
    "warning",
    "An identifier is of a system that does not name such things, and is left out.",
    "Move it to the record of what it names, such as the author.",
)
PLACEHOLDER = Code(
    "placeholder-identifier",
    "info",
    "A $3 holds a placeholder, so the link goes by its heading.",
    "Put the linked record's number there.",
)
EMPTY_LINK = Code(
    "empty-link",
    "warning",
    "A related access point has no text, identifier or URI, so it gives no link.",
    "Complete the field or remove it.",
)
LINK_OF_DELETED = Code(
    "link-of-deleted-record",
    "info",
    "A deleted record still has a link. It is not written.",
    "Move the link to the record that replaces this one, if it still holds.",
)
INVALID_VALUE = Code(
    "invalid-value",
    "warning",
    "A coded value, such as a date, a language or a class number, cannot be read, and gives no "
    "triple.",
    "Mend the value.",
)
URI_OF_PAGE = Code(
    "uri-of-a-page",
    "info",
    "A $R is the address of a web page and not of a thing, so it is written as rdfs:seeAlso.",
    "Give the thing's own URI, such as its Wikidata item.",
)
CLASS_CHANGED = Code(
    "class-by-qualifier",
    "info",
    "A qualifier or code gives a name another class than its tag: a character is no Person.",
    "If that is wrong, change the qualifier or its row in class-qualifiers.csv.",
)
CONFLICTING_DATES = Code(
    "conflicting-dates",
    "warning",
    "The heading and the coded dates disagree about one event, so no date is written for it.",
    "Mend the date that is wrong.",
)
UNCLEAR_DATES = Code(
    "dates-not-understood",
    "info",
    "The dates in a heading are not plainly a beginning and an end, such as years of activity. "
    "A coded date that may only repeat them is not written.",
    "If the dates are of birth and death, give them in the heading as two years and a hyphen.",
)
