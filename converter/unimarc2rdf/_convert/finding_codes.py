"""The codes of the findings about a conversion's options and inputs."""

from unimarc2rdf._findings.finding import Code

EXAMPLE_BASE = Code(
    "example-base",
    "warning",
    "No base was given, so the IRIs are under example.org, where nobody can publish them.",
    "Give --base, such as https://data.example.org/authorities/ with your own domain.",
)
BASE_COMPLETED = Code(
    "base-completed",
    "info",
    "The base ended in a letter or digit, so a slash was added before the identifiers.",
    "End --base with / or #, as in https://data.example.org/authorities/.",
)
BASE_WITH_DOTS = Code(
    "base-with-dots",
    "warning",
    "The base has a path segment . or .., which stores remove from some syntaxes and not others.",
    "Write the path without them: https://example.org/b/ for https://example.org/a/../b/.",
)
NO_RECORD_OBJECT = Code(
    "no-record-object",
    "error",
    "pymarc gave None in place of a record that it could not read. The record is skipped.",
    "Pass the file's path instead, because the tool's reader can recover more damaged records.",
)
TABLE_IN_DOUBT = Code(
    "table-in-doubt",
    "warning",
    "One of your mapping tables may not hold what you meant it to. It is used as it is.",
    "Correct the table, then check its folder with `unimarc2rdf mappings check DIR`.",
)
