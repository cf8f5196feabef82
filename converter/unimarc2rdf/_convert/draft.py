"""`mappings draft`: add an own row for each phrase, code, word or tag that no table knows."""

import re
from collections import defaultdict
from pathlib import Path

from unimarc2rdf._convert import options
from unimarc2rdf._convert.describe.finding_codes import UNKNOWN_DATE_WORD
from unimarc2rdf._convert.inputs import Given, Inputs
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.survey import view_unknowns
from unimarc2rdf._convert.pipeline import Pipeline
from unimarc2rdf._convert.read.record import line_notation
from unimarc2rdf._convert.write.triples import TripleWriter
from unimarc2rdf._mapping.own_files import Cells, add_own_rows
from unimarc2rdf._mapping.own_rows import OWN
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._mapping.wording import phrase_key
from unimarc2rdf._rdf.syntaxes import NTRIPLES
from unimarc2rdf._system.files import StrPath, writing
from unimarc2rdf._system.plain_text import printable
from unimarc2rdf._system.progress import Progress, no_progress

# For each mapping table: the columns that the draft fills in, and the columns that it leaves to the
# librarian. The last of the filled columns holds the value that was not understood.
_COLUMNS = {
    "phrases": (("phrase",), ("means", "lrm")),
    "relationships": (("tags", "position", "code"), ("meaning", "skos", "lrm")),
    "relator-codes": (("code",), ("the_agent", "creates", "property")),
    "subject-systems": (("codes",), ("name", "pattern", "iri")),
    "code-lists": (("list", "codes"), ("value",)),
    "addresses": (("name",), ("names",)),
    "fields": (("tag",), ("name", "role", "kind", "property")),
}
_DATES = re.compile(r"\([^()]*\d{4}[^()]*\)|\b\d+\b[\d.?/ -]*")

# Counts the fields that have each unknown value, and selects the first of them as an example.
_COUNTED = """
WITH everything AS (
    SELECT record, field, sheet, tags, place, text FROM unknowns
    UNION ALL
    SELECT record, field, 'fields', '', '', tag FROM ({omissions}) SEMI JOIN kept USING (record)
    WHERE subfield = '' AND tag NOT IN (SELECT unnest({known_tags}))
    UNION ALL
    SELECT record, field, 'fields', '', '', tag FROM local_headings
    UNION ALL
    SELECT record, field, 'code-lists', '', 'date words', quotation
    FROM ({findings}) SEMI JOIN kept USING (record) WHERE code = '{date_word}'
), counted AS (
    SELECT sheet, tags, place, text, count(*) AS fields, min([record, field]) AS first
    FROM everything GROUP BY ALL
)
SELECT sheet, tags, place, text, fields, tag, content
FROM counted JOIN ({fields}) ON first[1] = record AND first[2] = field
ORDER BY fields DESC, first, sheet, tags, place, text
"""


def draft_mappings(
    inputs: Given,
    *,
    into: StrPath,
    profile: StrPath = "auto",
    encoding: str | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> dict[str, int]:
    """Add empty rows to the tables in `into/own`, and return how many each table got.

    The rows and tables that are already in `into` are used, and stay as they are.
    """
    folder, source = Path(into), Inputs(inputs)
    with writing(folder):
        (folder / OWN).mkdir(parents=True, exist_ok=True)
    settings = options.make_settings({"mappings": folder, "profile": profile, "encoding": encoding})
    writer, tables = TripleWriter(NTRIPLES, settings.base), settings.tables
    with Pipeline(settings, writer, options.job_count(jobs), progress) as pipeline:
        pipeline.describe(source)
        with pipeline.link() as database:
            drafts = drafted_rows(database, tables)
    counts = {}
    for name, (keys, meanings) in _COLUMNS.items():
        rows = sorted(drafts[name].values(), key=lambda cells: -int(cells["count"]))
        columns = (*keys, *meanings, "count", "example")
        if added := add_own_rows(folder, tables.sheets[name], columns, rows, "\t"):
            counts[f"{name}.csv"] = added
    return counts


def drafted_rows(database: Database, tables: Tables) -> dict[str, dict[object, Cells]]:
    """Return the draft rows of each table. A phrase gets one row, in its commonest spelling."""
    view_unknowns(database)
    query = _COUNTED.format(
        omissions=database.described("omissions"),
        fields=database.described("fields"),
        findings=database.described("findings"),
        date_word=UNKNOWN_DATE_WORD.name,
        known_tags=list(tables.fields),
    )
    drafts: dict[str, dict[object, Cells]] = defaultdict(dict)
    for name, tags, place, entered, count, tag, content in database.stream(query):
        text = entered
        if name == "phrases":
            text = " ".join(_DATES.sub(" ", entered).split()).strip(" :;,")
        elif name == "subject-systems":
            text = "".join(entered.split())
        elif name == "fields" and not re.fullmatch("[0-9]{3}", entered):
            continue  # fields.csv accepts only tags of three digits.
        cells = dict(zip(reversed(_COLUMNS[name][0]), (text, place, tags), strict=False))
        cells |= {"count": "0", "example": printable(line_notation(tag, content))}
        row = drafts[name].setdefault((phrase_key(text) or text, tags, place), cells)
        row["count"] = str(int(row["count"]) + count)
    return drafts
