"""What can be said of a conversion as a whole."""

from unimarc2rdf._findings.finding import Code

EXAMPLE_BASE = Code(
    "example-base",
    "warning",
    "No base was given, so the graph has IRIs in a domain that nobody can publish.",
    "Give --base, such as https://data.example.org/authorities/ with your own domain.",
)
BASE_COMPLETED = Code(
    "base-completed",
    "info",
    "The base ended in a letter or digit, so a slash was added before the identifiers.",
    "End it with / or # to say which you mean.",
)
NO_RECORD_OBJECT = Code(
    "no-record-object",
    "error",
    "pymarc gave None in place of a record that it could not read.",
    "Pass the file's path instead; more can be recovered from its bytes.",
)
TABLE_IN_DOUBT = Code(
    "table-in-doubt",
    "warning",
    "One of your mapping tables may not hold what you typed into it.",
    "Mend the table, and run `mappings check`.",
)
