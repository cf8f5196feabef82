"""Propose corrected fields to cataloguers, for `convert --corrections` and for the report."""

from collections.abc import Callable, Iterator

from unimarc2rdf._convert.describe.field_layout import EMBEDDING
from unimarc2rdf._convert.link.database import Database
from unimarc2rdf._convert.link.likeness import is_contained, script_of
from unimarc2rdf._convert.link.mendable import Mendable, mendable_fields
from unimarc2rdf._convert.read.record import DELIMITER, line_notation
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._mapping.addresses import CONCEPT, THING
from unimarc2rdf._mapping.fields import TEXT_ROLES
from unimarc2rdf._mapping.lrm import AGENT
from unimarc2rdf._mapping.relationships import coded_positions
from unimarc2rdf._report.facts import Correction

_WITH_FORM_OF_NAME = ("200", "210")  # Their indicators say how the name is entered.


def corrections_of(
    database: Database, settings: Settings, place_of: Callable[[int], tuple[str, int]]
) -> Iterator[Correction]:
    for case in mendable_fields(database):
        proposal = _reciprocal(case, settings) if case.is_reciprocal else _mended(case, settings)
        if proposal and proposal.reasons:
            entered = "" if case.is_reciprocal else _Field(case.tag, case.content, settings)
            texts = str(entered), str(proposal), " ".join(proposal.reasons)
            yield Correction(case.identifier, case.heading, *texts, *place_of(case.record))


class _Field:
    """An editable field. Each subfield is its code followed by its value, as in "aParis"."""

    def __init__(self, tag: str, content: str, settings: Settings) -> None:
        self.tag, self._rule, self._settings = tag, settings.tables.fields[tag], settings
        self.indicators, *self.subfields = content.split(DELIMITER)
        self.reasons: list[str] = []

    def __str__(self) -> str:
        content = DELIMITER.join([self.indicators, *self.subfields])
        return line_notation(self.tag, content.replace("$", "{dollar}"))

    def role(self, subfield: str) -> str:
        rule = self._rule.subfields.get(subfield[:1])
        return rule.role if rule else ""

    def having(self, *roles: str) -> list[str]:
        return [each for each in self.subfields if self.role(each) in roles]

    def texts(self) -> list[str]:
        return [each[0] + each[1:].strip(" ") for each in self.having(*TEXT_ROLES)]

    def takes(self, heading: "_Field") -> bool:
        """True if the heading's subfields mean the same in this field, and neither has a `$1`."""
        texts = heading.having(*TEXT_ROLES)
        codes = [each[0] for each in (*self.subfields, *heading.subfields)]
        return all(self.role(each) in TEXT_ROLES for each in texts) and EMBEDDING not in codes

    def put(self, old: list[str], new: list[str], otherwise: int) -> None:
        """Replace the `old` subfields with `new`. If `old` is empty, insert at `otherwise`."""
        place = self.subfields.index(old[0]) if old else otherwise
        self.subfields = [each for each in self.subfields if each not in old]
        self.subfields[place:place] = new

    def put_number(self, number: str) -> bool:
        """Set the target's number. Return False if the field has several numbers or a `$1`."""
        codes, texts = self._settings.profile.link_subfields, self.having(*TEXT_ROLES)
        old = [each for each in self.subfields if each[0] in codes]
        # If there are several numbers, some may identify only an element of the heading.
        is_plain = len(old) <= 1 and not any(each[0] == EMBEDDING for each in self.subfields)
        if is_plain:
            start = self.subfields.index(texts[0]) if texts else len(self.subfields)
            self.put(old, [(old or codes)[0][0] + number], start)
        return is_plain


def _mended(case: Mendable, settings: Settings) -> _Field:
    field = _Field(case.tag, case.content, settings)
    if case.cited_tag and _is_trusted(case, case.cited_heading, settings):
        _cite(field, _Field(case.cited_tag, case.cited_content, settings), case)
    for entered in field.having("real world"):
        address = settings.tables.addresses.read(entered[1:], case.lrm_class)
        is_sure = address.system and not (address.is_mistyped or address.is_misplaced)
        if is_sure and address.names in (THING, CONCEPT) and address.iri != entered[1:].strip():
            field.put([entered], [entered[0] + address.iri], 0)
            field.reasons.append(f"${entered[0]} is not in the standard form for {address.system}.")
    return field


def _is_trusted(case: Mendable, heading: str, settings: Settings) -> bool:
    """True if the link's text confirms its number: "Organic" does not confirm "Inorganic"."""
    of_agents = settings.tables.lrm.is_a(case.lrm_class, AGENT)
    return case.is_known_form or is_contained(case.label, heading, of_agents=of_agents)


def _cite(field: _Field, heading: _Field, case: Mendable) -> None:
    if case.number_is != "valid" and field.put_number(case.cited_number):
        found = "Its number is superseded by that of" if case.number_is == "superseded" else ""
        field.reasons.append(f"{found or 'It lacks the number of'} “{case.cited_heading}”.")
    # A field that is in another script or language than the heading is not outdated.
    is_like = set(field.having("script", "language")) <= set(heading.subfields) or not (
        heading.having("script", "language") or _is_foreign(field)
    )
    is_like = is_like and script_of(case.label) == script_of(case.cited_heading)
    if case.is_outdated and field.texts() != heading.texts() and is_like and field.takes(heading):
        field.put(field.having(*TEXT_ROLES), heading.texts(), 0)
        if heading.tag in _WITH_FORM_OF_NAME and heading.indicators.strip():
            field.indicators = heading.indicators
        field.reasons.append(f"The heading of {case.cited_number} is “{case.cited_heading}”.")


def _is_foreign(field: _Field) -> bool:
    """True if the field's `$8` says that its text is not in the language of cataloguing."""
    return any(each[4:7].strip() not in ("", each[1:4]) for each in field.having("language"))


def _reciprocal(case: Mendable, settings: Settings) -> _Field | None:
    """Build the link back that the target lacks, if each `$5` code has exactly one reciprocal."""
    tables, tag = settings.tables, case.tag[0] + case.cited_tag[1:]
    if tag not in tables.fields or tables.fields[tag].role != "related":
        return None
    if not _is_trusted(case, case.heading, settings):
        return None
    control = list(case.control.rstrip())
    for position, code in coded_positions(case.control):
        rows = tables.rows_for(tables.fields[case.tag], position, code, case.practice)
        answers = {row.reciprocal for row in rows if row.reciprocal}
        if len(answers) != 1:
            return None
        control[position] = answers.pop()
    entered = _Field(case.tag, case.content, settings)
    heading = _Field(case.cited_tag, case.cited_content, settings)
    field = _Field(tag, heading.indicators, settings)
    field.subfields = [each[0] + "".join(control) for each in entered.having("relationship")[:1]]
    field.subfields += heading.texts()
    field.put_number(case.cited_number)
    field.reasons.append(f"{case.cited_number} links to this record, which has no link back.")
    return field if field.takes(heading) else None
