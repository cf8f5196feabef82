"""The options and mapping tables that all the stages of one conversion share."""

from dataclasses import dataclass, field

from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._mapping.profiles import Profile
from unimarc2rdf._mapping.tables import Tables

SWITCHES = ("inverses", "nomens", "rda", "statements", "describe")
"""The names of the boolean options that are copied unchanged from the API into `Settings`."""


@dataclass(frozen=True, eq=False)
class Settings:
    tables: Tables = field(repr=False)
    profile: Profile = field(repr=False)
    base: str
    encoding: str | None
    language: str
    """The BCP 47 tag for text whose record gives no language. Empty if none was chosen."""
    skos: bool
    lrm: bool
    inverses: bool = True
    nomens: bool = False
    rda: bool = False
    statements: bool = True
    describe: bool = False

    def without_filing_signs(self, text: str, practice: str) -> str:
        """Remove the filing marks known to the chosen profile or to that of the record's agency."""
        for profile in (self.profile, self.tables.profiles.get(practice, self.profile)):
            for sign, replacement in profile.filing_signs:
                text = sign.sub(replacement, text)
        return text

    def gives_link(self, rule: FieldRule) -> bool:
        """True if relationships.csv gives the field a property in a layer that is written."""
        rows = (row for row in self.tables.relationships if rule.closeness(row.tags))
        return any((self.skos and row.skos) or (self.lrm and row.lrm) for row in rows)
