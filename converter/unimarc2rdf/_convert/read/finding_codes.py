"""What the readers can report."""

from unimarc2rdf._findings.finding import Code

DAMAGED_RECORD = Code(
    "damaged-record",
    "error",
    "A record's structure is too damaged to read with certainty. It is skipped.",
    "Export the record again, or mend the copy that --rejects keeps.",
)
EMPTY_RECORD = Code(
    "empty-record",
    "error",
    "The record has neither an identifier nor a heading, so nothing could name it.",
    "Give it a 001 and a 2XX heading.",
)
FOREIGN_RECORD = Code(
    "foreign-record",
    "error",
    "A record is in another format, such as MARC 21 or UNIMARC Bibliographic. It is skipped.",
    "Export only UNIMARC Authorities records.",
)
OVERSIZED_RECORD = Code(
    "oversized-record",
    "error",
    "A record has more parts or more levels of nesting than the limits allow. It is skipped.",
    "Check the export: no catalogue record is like this.",
)
UNDECODABLE_TEXT = Code(
    "undecodable-text",
    "error",
    "A record's bytes make no sense in the chosen character set, or in any. It is skipped.",
    "Name the right character set with --encoding, or mend the record.",
)
TRUNCATED_FILE = Code(
    "truncated-file",
    "error",
    "A file, or a page in it, breaks off before its end, so records may be missing.",
    "Download or export the file again.",
)
FAILED_REPLY = Code(
    "failed-reply",
    "error",
    "A server sent an error, a diagnostic or a web page in place of records.",
    "Fetch the page or the record again.",
)
UNREADABLE_HEADING = Code(
    "unreadable-heading",
    "error",
    "A record has text that cannot be read as a field, and no heading. It is skipped.",
    "Write the heading as a tag, two indicators and subfields, as in 250 ##$aWater.",
)
MISSING_PAGE = Code(
    "missing-page",
    "warning",
    "The input lacks a page of an OAI-PMH or SRU list, so it is only a part of that list.",
    "Fetch the rest, and convert all the pages together.",
)
WRONG_LENGTHS = Code(
    "wrong-lengths",
    "warning",
    "The lengths or terminators of an ISO 2709 record are wrong, but every field was found.",
    "Check the program that wrote the file.",
)
DAMAGED_LEADER = Code(
    "damaged-leader",
    "warning",
    "A leader is not 24 characters long. What can be recognised in it is used.",
    "Export the record with its blanks preserved.",
)
UNREADABLE_FIELD = Code(
    "unreadable-field",
    "warning",
    "A field has no usable tag, or text outside any subfield. The field is left out.",
    "Correct the field.",
)
MENDED_FIELD = Code(
    "mended-field",
    "warning",
    "A field breaks the rules of its form, as with missing indicators or a wrapped line.",
    "Check that it was read as meant.",
)
EMPTY_SUBFIELD = Code(
    "empty-subfield",
    "warning",
    "A subfield has no value. It is left out.",
    "Fill in or delete the subfield.",
)
CONTROL_CHARACTER = Code(
    "control-character",
    "warning",
    "A record holds a control character or another code that is not text. It is left out.",
    "Delete it from the record.",
)
GUESSED_CHARSET = Code(
    "guessed-charset",
    "warning",
    "A record is neither UTF-8 nor in a character set that it declares. The likeliest was used.",
    "Check the text, and name the character set with --encoding.",
)
ENCODED_TWICE = Code(
    "encoded-twice",
    "warning",
    "Text was converted to UTF-8 twice. The second conversion is undone.",
    "Check the character set options of the export.",
)
GARBLED_TEXT = Code(
    "garbled-text",
    "warning",
    "Text looks as if it was read in the wrong character set. It is kept as it is.",
    "Check the text, then mend the record or change --encoding.",
)
CHARACTER_REFERENCE = Code(
    "character-reference",
    "warning",
    "An earlier conversion left references such as &#x152; in the text. They are decoded.",
    "Replace them with the characters in the catalogue.",
)
SKIPPED_MEMBER = Code(
    "skipped-member",
    "warning",
    "A file in an archive holds no records. It is passed over.",
    "Check that it is not meant to hold any.",
)
EMPTY_REPLY = Code(
    "empty-reply",
    "info",
    "An OAI-PMH or SRU reply has no records, and reports no failure.",
    "Check the request if it should have found some.",
)
SKIPPED_TEXT = Code(
    "skipped-text",
    "info",
    "A text file has lines that are not fields, such as titles. They are passed over.",
    "Check that they are not meant to be fields.",
)
OPEN_LAST_LINE = Code(
    "open-last-line",
    "info",
    "A text file ends without a line break, which is the only sign that it may be truncated.",
    "Check that the last record is complete.",
)
