"""What every stage of one conversion must agree on."""

from dataclasses import dataclass, field

from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._mapping.profiles import Profile
from unimarc2rdf._mapping.tables import Tables

SWITCHES = ("inverses", "nomens", "rda", "statements", "describe")
"""The options that go from the API into `Settings` as they are."""


@dataclass(frozen=True, eq=False)
class Settings:
    tables: Tables = field(repr=False)
    profile: Profile = field(repr=False)
    base: str
    encoding: str | None
    language: str
    """The BCP 47 tag for text whose record gives no language, or nothing."""
    skos: bool
    lrm: bool
    inverses: bool = True
    nomens: bool = False
    rda: bool = False
    statements: bool = True
    describe: bool = False

    def without_filing_signs(self, text: str, practice: str) -> str:
        """By the chosen profile, and by that of the agency whose rules the record follows."""
        for profile in (self.profile, self.tables.profiles.get(practice, self.profile)):
            for sign, replacement in profile.filing_signs:
                text = sign.sub(replacement, text)
        return text

    def gives_link(self, rule: FieldRule) -> bool:
        """Whether any row gives the field a property in the chosen layers."""
        rows = (row for row in self.tables.relationships if rule.closeness(row.tags))
        return any((self.skos and row.skos) or (self.lrm and row.lrm) for row in rows)
