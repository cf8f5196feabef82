"""Work out how each subfield is used from a field's layout: its tag, indicators and codes.

A dump has few distinct layouts, so each is looked up in the tables and checked only once. Subfield
positions count from 1. Position 0 is the indicators, or the value of a control field.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.authors import author_uses
from unimarc2rdf._convert.describe.uses import SubfieldUse, Use
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.fields import (
    ANNOTATION_ROLES,
    LEFT_OUT_ROLES,
    NAME_PART_ROLES,
    TEXT_ROLES,
    FieldRule,
    SubfieldRule,
)
from unimarc2rdf._mapping.lrm import AGENT, RES

LOOK_ALIKES = str.maketrans("асеорхуіјѕкԁһԛԝαορνυικχ", "aceopxyijskdhqwaopvuikx")
EMBEDDING = "1"

_BLANKS = str.maketrans("#|_", "   ")
_VALUE_ROLES = ("match", "number", "general data", "scheme", "agency")
# Uses that follow directly from a role. For _FIRST_OF, only a field's first such subfield counts.
_FIRST_OF = (
    *(Use.RELATIONSHIP, Use.SCRIPT, Use.LANGUAGE, Use.TEXT_LANGUAGE, Use.PRECISION, Use.PHRASE),
    *(Use.NUMBER_SOURCE, Use.MERGED_BY, Use.AGENCY_NUMBER),
)
SUCCESSION_ROLES = (Use.SUCCESSOR, Use.SUCCESSOR_NUMBER, Use.PREDECESSOR)
_EVERY_ONE = (Use.REAL_WORLD, Use.RELATOR, Use.NUMBER, Use.CANCELLED_NUMBER, *SUCCESSION_ROLES)
_OF_CODED_DATA = (Use.PHRASE, Use.NUMBER_SOURCE)
# A subfield with one of these roles is counted as unmapped unless it is given a use.
_IDLE_ROLES = (*LEFT_OUT_ROLES, "identifier", "element identifier", "same as")


class Layout(NamedTuple):
    role: str
    kind: str
    lrm_class: str
    class_origin: str
    """The subfield, such as a subdivision, that gives the field another class than its tag."""
    indicator_1: str
    indicator_2: str
    predicate: str
    origin: str
    uses: tuple[SubfieldUse, ...]
    left_out: tuple[str, ...]
    problems: Problems


def layout_of(rule: FieldRule, indicators: str, entered: str, settings: Settings) -> Layout:
    field = Subfields(rule, entered, settings)
    first, second = tuple(indicators.translate(_BLANKS).ljust(2)[:2])
    uses = (*field.uses(is_direct=second != "1"), *field.coded(first, second))
    used = {use.position for use in uses if use.use != Use.OTHER_TEXT}
    used |= {at for at, each in field.rules.items() if each.role not in _IDLE_ROLES}
    # A 7XX that has an identifier is a link to another record, and not a label of this one.
    is_link = rule.role == "parallel" and field.link_numbers and settings.gives_link(rule)
    return Layout(
        role="parallel record" if is_link else rule.role,
        kind=rule.kind.code if rule.kind else "",
        lrm_class=field.lrm_class,
        class_origin=field.class_origin,
        indicator_1=first,
        indicator_2=second,
        predicate=rule.property,
        origin=rule.origin,
        uses=uses,
        left_out=tuple(code for at, code in enumerate(field.codes, 1) if at not in used),
        problems=(*_look_alikes(entered), *(_faults(field, used) if rule.checked else ())),
    )


class Subfields:
    """The subfields of one field layout, each with its row of subfields.csv if it has one."""

    def __init__(self, rule: FieldRule, entered: str, settings: Settings) -> None:
        self._settings = settings
        self.rule, self.codes = rule, entered.translate(LOOK_ALIKES)
        self.rules = _subfield_rules(rule, self.codes, settings)
        if rule.role == "coded data":  # Rows for a whole block, such as 6XX, do not apply here.
            self.rules = {
                at: each
                for at, each in self.rules.items()
                if each.role in LEFT_OUT_ROLES or (each.defined() and each.role in _OF_CODED_DATA)
            }
        if rule.role == "note" and not settings.skos:  # Read only the replacements (835, 836).
            self.rules = {
                at: each for at, each in self.rules.items() if each.role in SUCCESSION_ROLES
            }
        self.link_numbers = self._link_numbers(settings.profile.link_subfields)
        after_phrase = {at + 1 for at in self.positions("precision")}
        self.phrase_source = min(after_phrase.intersection(self.positions("source")), default=None)

    def positions(self, *roles: str) -> list[int]:
        return [at for at, each in self.rules.items() if each.role in roles]

    @property
    def lrm_class(self) -> str:
        kind = self.rule.kind
        if not kind or self.positions("subdivision"):
            return RES
        return kind.class_below_work if self.positions("below work") else kind.lrm_class

    @property
    def class_origin(self) -> str:
        if not self.rule.kind or self.lrm_class == self.rule.kind.lrm_class:
            return ""
        at = (self.positions("subdivision") or self.positions("below work"))[0]
        return f"${self.codes[at - 1]} ({self.rules[at].name}), {self.rules[at].origin}"

    def uses(self, *, is_direct: bool) -> Iterator[SubfieldUse]:
        """Yield every subfield's uses. `is_direct` is False for a name entered under surname."""
        rule = self.rule
        if not self.codes:
            yield SubfieldUse(Use.CONTROL_VALUE, 0, predicate=rule.property, origin=rule.origin)
        for at in self.positions(*_VALUE_ROLES):
            yield SubfieldUse(Use.VALUE, at, predicate=rule.property, origin=rule.origin)
        yield from self._notes() if rule.role == "note" else self._label(is_direct)
        for at, code in enumerate(self.codes, 1):
            if code.islower() and at not in self.rules and rule.kind:
                yield SubfieldUse(Use.OTHER_TEXT, at)
        yield from self._by_role()
        yield from self.link_numbers
        yield from self._annotations()
        yield from self._attributes()
        yield from self._heading_links()

    def _by_role(self) -> Iterator[SubfieldUse]:
        for use in _FIRST_OF:
            yield from (SubfieldUse(use, at) for at in self.positions(use)[:1])
        systems = [at for at in self.positions("source") if at != self.phrase_source]
        yield from (SubfieldUse(Use.SYSTEM, at) for at in systems[:1])
        every_one = list(_EVERY_ONE)
        if self.rule.role == "heading" and len(self.positions("name")) != 1:
            every_one.remove(Use.RELATOR)  # It is not known which author the $4 belongs to.
        # In a subject string, $o identifies only the first element.
        if self.rule.role in ("related", "subject") and self.lrm_class != RES:
            every_one.append(Use.SAME_AS)
        for use in every_one:
            for at in self.positions(use):
                yield SubfieldUse(use, at, origin=self.rules[at].origin)

    def coded(self, indicator_1: str, indicator_2: str) -> Iterator[SubfieldUse]:
        """Yield a use for each subfield that a row of coded-data.csv reads in this layout."""
        for index, row in self._settings.tables.coded_rows(self.rule):
            indicators = ((indicator_1, row.indicator_1), (indicator_2, row.indicator_2))
            if (
                all(value in allowed for value, allowed in indicators if allowed)
                and all(code in self.codes for code in row.codes + row.with_subfields)
                and not any(code in self.codes for code in row.without_subfields)
            ):
                if len(row.codes) > 1:
                    for at in (self.codes.index(code) + 1 for code in row.codes):
                        yield SubfieldUse(Use.CODED_TOGETHER, at, coded_row=index)
                else:
                    positions = [at for at, code in enumerate(self.codes, 1) if code == row.codes]
                    is_local = any(code in self.codes for code in row.place_in)
                    for at in positions:
                        yield SubfieldUse(Use.CODED, at, coded_row=index, is_local=is_local)

    def _label(self, is_direct: bool) -> Iterator[SubfieldUse]:
        """Yield the subfields that make up the label, in the order in which it shows them.

        A name not entered under a surname has its dates last: "Anselme (saint ; 1033-1109)".
        """
        positions = self.positions(*TEXT_ROLES)
        if is_direct and self.positions("dates") and not self.positions("forename"):
            name = list(takewhile(lambda at: self.rules[at].role in NAME_PART_ROLES, positions))
            positions[: len(name)] = sorted(name, key=lambda at: self.rules[at].role == "dates")
        return (SubfieldUse(Use.TEXT, at, self.rules[at].punctuation) for at in positions)

    def _notes(self) -> Iterator[SubfieldUse]:
        """Group subfields into notes. Each `$a` starts one, unless it follows a cited heading."""
        note, previous = 0, ""
        for at in self.positions(*TEXT_ROLES):
            rule = self.rules[at]
            note += rule.role == "note" and previous != "reference"
            previous = rule.role
            yield SubfieldUse(Use.NOTE, at, rule.punctuation, note_number=note)

    def _link_numbers(self, link_subfields: tuple[str, ...]) -> list[SubfieldUse]:
        """Return the subfields that may hold the target's identifier, the preferred one first."""
        if self.rule.role not in ("related", "subject", "parallel"):
            return []
        # In a subject string of several elements, an identifier may refer to only one of them.
        elements = self.positions("element identifier")
        whole = len(elements) == 1 and not self.positions("subdivision")
        own = self.positions("identifier") or (elements if whole else [])
        found = []
        for preference, code in enumerate(link_subfields):
            rule = self.rule.subfields.get(code)
            if (not rule or rule.role in LEFT_OUT_ROLES) and code in self.codes:
                at = self.codes.index(code) + 1
                found.append(SubfieldUse(Use.LOCAL_LINK_NUMBER, at, preference=preference))
            elif own and self.codes[own[0] - 1] == code:
                found.append(SubfieldUse(Use.LINK_NUMBER, own[0], preference=preference))
        return found

    def _annotations(self) -> Iterator[SubfieldUse]:
        for at in self.positions(*ANNOTATION_ROLES):
            rule = self.rules[at]
            predicate = "dcterms:source" if at == self.phrase_source else rule.property
            is_phrase = rule.role in ("precision", "phrase")
            yield SubfieldUse(
                Use.ANNOTATION, at, predicate=predicate, tagged=is_phrase, origin=rule.origin
            )

    def _attributes(self) -> Iterator[SubfieldUse]:
        # A work with a subdivision is a subject string, and has none of the work's attributes.
        if not self.rule.kind or self.lrm_class != self.rule.kind.lrm_class:
            return
        for at, code in enumerate(self.codes, 1):
            row = self.rule.attributes.get(code)
            if row and self.rules.get(at) is self.rule.subfields.get(code):
                use = Use.DATES if row.date_role else Use.ATTRIBUTE
                yield SubfieldUse(
                    use, at, predicate=row.property, tagged=row.tagged, origin=row.origin
                )

    def _heading_links(self) -> Iterator[SubfieldUse]:
        """Yield the subfields that name or identify the work or the authors within a heading."""
        if not self.rule.links_to or not self._settings.gives_link(self.rule):
            return
        if names_agents(self.rule, self._settings):
            yield from author_uses(self.rules, is_subject=self.lrm_class == RES)
            return
        for number in self.positions("identifier")[:1]:
            yield SubfieldUse(Use.HEADING_LINK_NUMBER, number)
            for at in self.positions(*NAME_PART_ROLES, "name", "title"):
                yield SubfieldUse(Use.HEADING_LINK_TEXT, at, self.rules[at].punctuation)


def names_agents(rule: FieldRule, settings: Settings) -> bool:
    """True if headings with this tag link to the authors that they name, and not to a work."""
    return bool(rule.links_to and settings.tables.lrm.is_a(rule.links_to.lrm_class, AGENT))


def _subfield_rules(rule: FieldRule, entered: str, settings: Settings) -> dict[int, SubfieldRule]:
    """Map positions to rows of subfields.csv. Before the title, `$b` etc. are parts of a name."""
    rules = {
        at: rule.subfields[code] for at, code in enumerate(entered, 1) if code in rule.subfields
    }
    title = next((at for at, each in rules.items() if each.role == "title"), None)
    name = settings.tables.headings.get(rule.kind.name_kind) if rule.kind else None
    if name and title:
        for at, code in enumerate(entered[: title - 1], 1):
            part = name.subfields.get(code)
            is_name = at in rules and rules[at].role == "name"
            if part and part.role in NAME_PART_ROLES and not is_name:
                rules[at] = part
    return dict(sorted(rules.items()))


def _look_alikes(entered: str) -> Iterator[Problem]:
    for wrong in dict.fromkeys(entered):
        if (right := wrong.translate(LOOK_ALIKES)) != wrong:
            code_point = f"U+{ord(wrong):04X}"
            detail = f"The code of ${wrong} is not Latin ({code_point}); it is read as ${right}."
            yield Problem(codes.LOOK_ALIKE_CODE, detail)


def _faults(field: Subfields, used: set[int]) -> Iterator[Problem]:
    """Yield a problem for each subfield that is missing, wrongly repeated or undefined."""
    tag, rules = field.rule.tag, field.rule.subfields
    for code, each in rules.items():
        if each.mandatory and code not in field.codes:
            yield Problem(codes.MISSING_SUBFIELD, f"{tag} lacks the mandatory ${code}.")
    if field.positions("precision") and not field.positions("relationship"):
        yield Problem(codes.PHRASE_WITHOUT_CODE, "The phrase in $p has no code in $5.")
    if field.positions("precision") and not field.positions("source"):
        yield Problem(codes.PHRASE_WITHOUT_SOURCE, "The phrase in $p has no source in $2.")
    # $2 may occur twice: once as the source of the phrase, and once as the subject system.
    counts = Counter(code for at, code in enumerate(field.codes, 1) if at != field.phrase_source)
    link_numbers = {use.position for use in field.link_numbers}
    for code in dict.fromkeys(field.codes):
        rule, position = rules.get(code), field.codes.index(code) + 1
        if rule and rule.defined():
            if counts[code] > 1 and not rule.repeatable:
                is_all = rule.role in TEXT_ROLES + ANNOTATION_ROLES + _EVERY_ONE
                kept = "all are" if is_all else "the first is"
                detail = f"${code} is not repeatable in {tag}; {kept} used."
                yield Problem(codes.REPEATED_SUBFIELD, detail)
        elif position not in link_numbers:
            fate = "used anyway" if position in used else "left out"
            detail = f"${code} is not defined in {tag}; it is {fate}."
            yield Problem(codes.UNDEFINED_SUBFIELD, detail)
