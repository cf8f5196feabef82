"""What every stage of one conversion must agree on."""

from dataclasses import dataclass

from unimarc2rdf._mapping.profiles import Profile
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._write.terms import Terms


@dataclass(frozen=True, eq=False)
class Settings:
    tables: Tables
    profile: Profile
    base: str
    encoding: str | None
    language: str
    """The BCP 47 tag for text whose record gives no language, or nothing."""
    skos: bool
    lrm: bool
    inverses: bool
    nomens: bool
    rda: bool
    terms: Terms
