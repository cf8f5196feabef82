"""Which copy of a record counts. Makes `superseded`, and the view `kept` of the others."""

from unimarc2rdf._link import codes
from unimarc2rdf._link.database import Database
from unimarc2rdf._read.record import Problem
from unimarc2rdf._tables.cases import Verdict

# A deletion without a date comes from a harvest, and is taken to be the last word.
_SUPERSEDED = """
SELECT record, version, first(record) OVER copies AS kept,
    first(version) OVER copies AS kept_version, first(deleted) OVER copies AS kept_deleted,
    checksum = first(checksum) OVER copies AS identical
FROM records
SEMI JOIN (SELECT concept FROM records WHERE concept <> '' GROUP BY ALL HAVING count(*) > 1)
    USING (concept)
WINDOW copies AS (
    PARTITION BY concept
    ORDER BY deleted AND version = '' DESC, version DESC, deleted DESC, checksum DESC, record
)
QUALIFY record <> kept
"""


def choose_copies(database: Database) -> None:
    database.table("superseded", _SUPERSEDED)
    database.view("kept", "FROM records ANTI JOIN superseded USING (record) WHERE concept <> ''")
    database.check("SELECT *, NULL::INT AS field FROM superseded", _left_out)


def _left_out(version: str, kept_version: str, kept_deleted: bool, identical: bool) -> Verdict:
    if version == kept_version and identical:
        reason = "an identical one is converted"
    elif kept_deleted:
        reason = "the record is deleted elsewhere in the input"
    elif version == kept_version:
        reason = "another differs, and 005 does not tell which is later"
    else:
        reason = f"another has the later 005 {kept_version}"
    return Verdict((Problem(codes.REPEATED_RECORD, f"This copy is left out: {reason}."),))
