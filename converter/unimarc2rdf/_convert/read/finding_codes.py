"""The codes of the findings that are reported while the input is read."""

from unimarc2rdf._findings.finding import Code

DAMAGED_RECORD = Code(
    "damaged-record",
    "error",
    "A record's structure is too damaged to read with certainty. The record is skipped.",
    "Export the record again, or correct the copy that --rejects saves and convert that too.",
)
EMPTY_RECORD = Code(
    "empty-record",
    "error",
    "A record has neither a 001 nor a heading, so it cannot be identified. It is skipped.",
    "Give the record a 001 and a 2XX heading, such as 250 ##$aWater.",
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
    "A record exceeds the limit on fields and subfields, or on nesting. It is skipped.",
    "Export the file again: no real record is so large or so deeply nested.",
)
UNDECODABLE_TEXT = Code(
    "undecodable-text",
    "error",
    "A record's text cannot be decoded in the chosen or detected character set. It is skipped.",
    "Give the right character set, as in --encoding windows-1250, or retype the damaged text.",
)
TRUNCATED_FILE = Code(
    "truncated-file",
    "error",
    "A file, or a harvested page in it, is cut off, so records may be missing.",
    "Download or export the file again.",
)
FAILED_REPLY = Code(
    "failed-reply",
    "error",
    "A saved OAI-PMH or SRU reply holds an error or a web page instead of records.",
    "Fetch that page or record from the server again.",
)
UNREADABLE_HEADING = Code(
    "unreadable-heading",
    "error",
    "A record has no readable heading, and has text that is not a valid field. It is skipped.",
    "Write the heading as a tag, two indicators and subfields, as in 250 ##$aWater.",
)
MISSING_PAGE = Code(
    "missing-page",
    "warning",
    "A page of an OAI-PMH or SRU result list is missing. The other pages are converted.",
    "Fetch the missing pages, and convert all the pages together.",
)
WRONG_LENGTHS = Code(
    "wrong-lengths",
    "warning",
    "The lengths or terminators of an ISO 2709 record are wrong, but every field was read.",
    "Check the program that wrote the file, or export the records as MARCXML.",
)
DAMAGED_LEADER = Code(
    "damaged-leader",
    "warning",
    "A leader is not 24 characters long. The codes that can be recognised in it are used.",
    "Export the record with the blanks in its leader preserved.",
)
UNREADABLE_FIELD = Code(
    "unreadable-field",
    "warning",
    "A field has no valid tag, or has text outside any subfield. The field is left out.",
    "Write a data field as a tag, two indicators and subfields, as in 450 ##$aWater.",
)
MENDED_FIELD = Code(
    "mended-field",
    "warning",
    "A field is malformed or ambiguous, as with missing indicators. The likeliest reading is used.",
    "Check that the field was read as intended. A regular field looks like 200 #1$aRota$bNino.",
)
EMPTY_SUBFIELD = Code(
    "empty-subfield",
    "warning",
    "A subfield has a code but no value. The subfield is left out.",
    "Enter the missing text, such as the name in a heading's $a. Delete a needless subfield.",
)
CONTROL_CHARACTER = Code(
    "control-character",
    "warning",
    "A record contains a control character or another non-printing code, which is left out.",
    "Delete the invisible character from the record, or retype the field.",
)
GUESSED_CHARSET = Code(
    "guessed-charset",
    "warning",
    "A record is neither in UTF-8 nor in a declared character set. The likeliest set is used.",
    "Check the text, and give the file's character set, as in --encoding iso5426.",
)
ENCODED_TWICE = Code(
    "encoded-twice",
    "warning",
    "Text was converted to UTF-8 twice, so that é became Ã©. The second conversion is undone.",
    "Set the export not to convert records that are already in UTF-8.",
)
GARBLED_TEXT = Code(
    "garbled-text",
    "warning",
    "Text looks as if it was decoded in the wrong character set. It is kept as it is.",
    "If the text is wrong, retype it or give the right character set, as in --encoding latin-1.",
)
CHARACTER_REFERENCE = Code(
    "character-reference",
    "warning",
    "An earlier conversion left references such as &#x152; in the text. They are decoded.",
    "In the catalogue, replace each reference with its character, such as Œ for &#x152;.",
)
SKIPPED_MEMBER = Code(
    "skipped-member",
    "warning",
    "A file in an archive, such as a README, holds no records. The file is skipped.",
    "If the file should hold records, export it again.",
)
EMPTY_REPLY = Code(
    "empty-reply",
    "info",
    "A saved OAI-PMH or SRU reply has no records, and reports no error.",
    "If you expected records, check the query, set or dates of the request.",
)
SKIPPED_TEXT = Code(
    "skipped-text",
    "info",
    "A file has text that is not part of any field, such as a title line. The text is ignored.",
    "If the text is meant to be a field, write it as one, such as 250 ##$aWater.",
)
OPEN_LAST_LINE = Code(
    "open-last-line",
    "info",
    "A text file ends without a line break, so it may be truncated. The last line is still read.",
    "Check that the last record is complete, and end the file with a line break.",
)
