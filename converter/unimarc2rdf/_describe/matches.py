"""An identifier in another system as a property and an IRI."""

from unimarc2rdf._describe import codes
from unimarc2rdf._iris import is_iri
from unimarc2rdf._mapping.check_characters import CHECKS
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._mapping.matches import Match
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._read.record import Problem


def match_row(rule: FieldRule, value: str, tables: Tables) -> Match | None:
    rows = (row for row in tables.matches if row.pattern.fullmatch(value))
    return next((row for row in rows if rule.closeness(row.tags)), None)


def match_statement(rule: FieldRule, value: str, tables: Tables) -> tuple[str, str] | Problem:
    row = match_row(rule, value, tables)
    found = row and row.pattern.fullmatch(value)
    if not row or not found or not is_iri(iri := found.expand(row.iri)):
        return Problem(codes.BAD_URI, f"{value!r} is no identifier that matches.csv knows.")
    if row.check:
        number = "".join(found.groups(""))
        if not number[:-1].isdecimal() or CHECKS[row.check](number[:-1]) != number[-1]:
            detail = f"{value} is not a valid {row.name}, and is left out."
            return Problem(codes.WRONG_CHECK_CHARACTER, detail)
    return row.property, f"<{iri}>"
