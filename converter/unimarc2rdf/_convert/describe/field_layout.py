"""What a sequence of subfield codes means in a field.

A dump has few different sequences, so the tables are consulted, and the field's structure is
checked, once for each. A subfield's position counts from 1; 0 is the indicators, or the value of
a control field.
"""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from unimarc2rdf._convert.describe import finding_codes as codes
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
# Subfields that are used under the name of their role: the first of each, or every one.
_FIRST_OF = (
    *("relationship", "script", "language", "text language", "precision", "phrase"),
    *("number source", "merged by"),
)
SUCCESSION_ROLES = ("successor", "successor number", "predecessor")
_EVERY_ONE = ("real world", "relator", "number", "cancelled number", *SUCCESSION_ROLES)
_OF_CODED_DATA = ("phrase", "number source")
# Roles that do not by themselves put a subfield to use.
_IDLE_ROLES = (*LEFT_OUT_ROLES, "identifier", "element identifier", "same as")
USES = (
    *(
        "text",
        "other text",
        "note",
        "attribute",
        "dates",
        "annotation",
        "system",
        "value",
        "control value",
    ),
    *("link number", "local link number", "heading link number", "heading link text", "author"),
    *("same as", "coded", "coded together", *_FIRST_OF, *_EVERY_ONE),
)


class Use(NamedTuple):
    """One thing that is done with one subfield."""

    use: str
    """One of `USES`."""
    position: int
    punctuation: str = ""
    predicate: str = ""
    tagged: bool = False
    """Whether its text is in the language of cataloguing."""
    rank: int = 0
    """Tells apart a field's uses of one name: its notes, the links in its heading, the subfields
    that may hold its link's number (the lowest is tried first), its rows of coded-data.csv."""
    origin: str = ""


class Layout(NamedTuple):
    role: str
    kind: str
    lrm_class: str
    class_origin: str
    """The subfield that changes the class, if one does."""
    indicator_1: str
    indicator_2: str
    predicate: str
    origin: str
    uses: tuple[Use, ...]
    left_out: tuple[str, ...]
    problems: Problems


def layout_of(rule: FieldRule, indicators: str, keyed: str, settings: Settings) -> Layout:
    field = Subfields(rule, keyed, settings)
    first, second = tuple(indicators.translate(_BLANKS).ljust(2)[:2])
    uses = (*field.uses(is_direct=second != "1"), *field.coded(first, second))
    used = {use.position for use in uses if use.use != "other text"}
    used |= {at for at, each in field.rules.items() if each.role not in _IDLE_ROLES}
    # With an identifier, a form in another language is another record.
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
        problems=(*_look_alikes(keyed), *(_faults(field, used) if rule.checked else ())),
    )


class Subfields:
    """The subfields of one layout, with the row of subfields.csv for each that has one."""

    def __init__(self, rule: FieldRule, keyed: str, settings: Settings) -> None:
        self._settings = settings
        self.rule, self.codes = rule, keyed.translate(LOOK_ALIKES)
        self.rules = _subfield_rules(rule, self.codes, settings)
        if rule.role == "coded data":  # What its block says of other fields does not hold here.
            self.rules = {
                at: each
                for at, each in self.rules.items()
                if each.role in LEFT_OUT_ROLES or (each.defined() and each.role in _OF_CODED_DATA)
            }
        if rule.role == "note" and not settings.skos:  # It is read only for what it replaces.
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

    def uses(self, *, is_direct: bool) -> Iterator[Use]:
        """`is_direct`: whether the indicator allows that a name is entered without a surname."""
        rule = self.rule
        if not self.codes:
            yield Use("control value", 0, predicate=rule.property, origin=rule.origin)
        for at in self.positions(*_VALUE_ROLES):
            yield Use("value", at, predicate=rule.property, origin=rule.origin)
        yield from self._notes() if rule.role == "note" else self._label(is_direct)
        for at, code in enumerate(self.codes, 1):
            if code.islower() and at not in self.rules and rule.kind:
                yield Use("other text", at)
        for role in _FIRST_OF:
            yield from (Use(role, at) for at in self.positions(role)[:1])
        systems = [at for at in self.positions("source") if at != self.phrase_source]
        yield from (Use("system", at) for at in systems[:1])
        for at in self.positions(*_EVERY_ONE):
            # Among several authors in a heading, it is not known whose a role is.
            if (
                self.rules[at].role != "relator"
                or rule.role != "heading"
                or len(self.positions("name")) == 1
            ):
                yield Use(self.rules[at].role, at, origin=self.rules[at].origin)
        # In a subject string, it identifies only the first element.
        if rule.role in ("related", "subject") and self.lrm_class != RES:
            yield from (
                Use("same as", at, origin=self.rules[at].origin) for at in self.positions("same as")
            )
        yield from self.link_numbers
        yield from self._annotations()
        yield from self._attributes()
        yield from self._heading_links()

    def coded(self, indicator_1: str, indicator_2: str) -> Iterator[Use]:
        """The rows of coded-data.csv whose conditions on the field hold."""
        for index, row in self._settings.tables.coded_rows(self.rule):
            indicators = ((indicator_1, row.indicator_1), (indicator_2, row.indicator_2))
            if (
                all(value in allowed for value, allowed in indicators if allowed)
                and all(code in self.codes for code in row.codes + row.with_subfields)
                and not any(code in self.codes for code in row.without_subfields)
            ):
                if len(row.codes) > 1:
                    positions = [self.codes.index(code) + 1 for code in row.codes]
                    yield from (Use("coded together", at, rank=index) for at in positions)
                else:
                    positions = [at for at, code in enumerate(self.codes, 1) if code == row.codes]
                    yield from (Use("coded", at, rank=index) for at in positions)

    def _label(self, is_direct: bool) -> Iterator[Use]:
        """A name without a surname has its dates last: "Anselme (saint ; 1033-1109)"."""
        positions = self.positions(*TEXT_ROLES)
        if is_direct and self.positions("dates") and not self.positions("forename"):
            name = list(takewhile(lambda at: self.rules[at].role in NAME_PART_ROLES, positions))
            positions[: len(name)] = sorted(name, key=lambda at: self.rules[at].role == "dates")
        return (Use("text", at, self.rules[at].punctuation) for at in positions)

    def _notes(self) -> Iterator[Use]:
        """A repeated subfield begins another note, unless the text goes on after a reference."""
        rank, previous = 0, ""
        for at in self.positions(*TEXT_ROLES):
            rule = self.rules[at]
            rank += rule.role == "note" and previous != "reference"
            previous = rule.role
            yield Use("note", at, rule.punctuation, rank=rank)

    def _link_numbers(self, link_subfields: tuple[str, ...]) -> list[Use]:
        """Where the linked record's number may be, the best first."""
        if self.rule.role not in ("related", "subject", "parallel"):
            return []
        # In a subject string of several elements, an identifier may name only one of them.
        elements = self.positions("element identifier")
        whole = len(elements) == 1 and not self.positions("subdivision")
        own = self.positions("identifier") or (elements if whole else [])
        found = []
        for rank, code in enumerate(link_subfields):
            rule = self.rule.subfields.get(code)
            if (not rule or rule.role in LEFT_OUT_ROLES) and code in self.codes:
                found.append(Use("local link number", self.codes.index(code) + 1, rank=rank))
            elif own and self.codes[own[0] - 1] == code:
                found.append(Use("link number", own[0], rank=rank))
        return found

    def _annotations(self) -> Iterator[Use]:
        for at in self.positions(*ANNOTATION_ROLES):
            rule = self.rules[at]
            predicate = "dcterms:source" if at == self.phrase_source else rule.property
            is_phrase = rule.role in ("precision", "phrase")
            yield Use("annotation", at, predicate=predicate, tagged=is_phrase, origin=rule.origin)

    def _attributes(self) -> Iterator[Use]:
        # A subject string is not the work, and takes none of its attributes.
        if not self.rule.kind or self.lrm_class != self.rule.kind.lrm_class:
            return
        for at, code in enumerate(self.codes, 1):
            row = self.rule.attributes.get(code)
            if row and self.rules.get(at) is self.rule.subfields.get(code):
                use = "dates" if row.date_role else "attribute"
                yield Use(use, at, predicate=row.property, tagged=row.tagged, origin=row.origin)

    def _heading_links(self) -> Iterator[Use]:
        """The work or the authors that a heading names, each with its identifiers and its text."""
        if not self.rule.links_to or not self._settings.gives_link(self.rule):
            return
        if names_agents(self.rule, self._settings):
            yield from self._authors()
            return
        for number in self.positions("identifier")[:1]:
            yield Use("heading link number", number)
            for at in self.positions(*NAME_PART_ROLES, "name", "title"):
                yield Use("heading link text", at, self.rules[at].punctuation)

    def _authors(self) -> Iterator[Use]:
        """The `rank` of each is the place of its name among the names, from 1."""
        numbers, names = self.positions("identifier"), self.positions("name")
        ranks = [bisect(names, number) + 1 for number in numbers]
        if len(numbers) == len(names) < max(ranks, default=0):  # Each number follows its name.
            ranks = [*range(1, len(names) + 1)]
        for number, rank in zip(numbers, ranks, strict=True):
            yield Use("heading link number", number, rank=rank)
        parts = self._before_title()
        unnumbered = {bisect(names, at) for at in parts if self.lrm_class != RES} - {0, *ranks}
        for at in sorted({*names, *parts}):
            rank = bisect(names, at)
            if rank in ranks or (rank in unnumbered and at in parts):
                use = "heading link text" if rank in ranks else "author"
                yield Use(use, at, self.rules[at].punctuation, rank=rank)
        same = self.positions("same as")
        for at in same if names else ():
            rank = bisect(names, at) + (same[0] < names[0])  # Each stands before or after its name.
            if rank in (*ranks, *unnumbered):
                yield Use("same as", at, rank=rank, origin=self.rules[at].origin)

    def _before_title(self) -> list[int]:
        title = min(self.positions("title"), default=0)
        return [at for at in self.positions(*NAME_PART_ROLES, "name") if at < title]


def names_agents(rule: FieldRule, settings: Settings) -> bool:
    """Whether a heading's links are to the authors that it names, and not to its work."""
    return bool(rule.links_to and settings.tables.lrm.is_a(rule.links_to.lrm_class, AGENT))


def _subfield_rules(rule: FieldRule, keyed: str, settings: Settings) -> dict[int, SubfieldRule]:
    """By position. Before a title, `$b` and the like are parts of the name."""
    rules = {at: rule.subfields[code] for at, code in enumerate(keyed, 1) if code in rule.subfields}
    title = next((at for at, each in rules.items() if each.role == "title"), None)
    name = settings.tables.headings.get(rule.kind.name_kind) if rule.kind else None
    if name and title:
        for at, code in enumerate(keyed[: title - 1], 1):
            part = name.subfields.get(code)
            if (
                part
                and part.role in NAME_PART_ROLES
                and (at not in rules or rules[at].role != "name")
            ):
                rules[at] = part
    return dict(sorted(rules.items()))


def _look_alikes(keyed: str) -> Iterator[Problem]:
    for wrong in dict.fromkeys(keyed):
        if (right := wrong.translate(LOOK_ALIKES)) != wrong:
            detail = f"The code in ${wrong} is U+{ord(wrong):04X}, and is read as ${right}."
            yield Problem(codes.LOOK_ALIKE_CODE, detail)


def _faults(field: Subfields, used: set[int]) -> Iterator[Problem]:
    """Against the format's definition of the field."""
    tag, rules = field.rule.tag, field.rule.subfields
    for code, each in rules.items():
        if each.mandatory and code not in field.codes:
            yield Problem(codes.MISSING_SUBFIELD, f"{tag} has no ${code}.")
    if field.positions("precision") and not field.positions("relationship"):
        yield Problem(codes.PHRASE_WITHOUT_CODE, "There is a $p but no $5.")
    if field.positions("precision") and not field.positions("source"):
        yield Problem(codes.PHRASE_WITHOUT_SOURCE, "There is a $p but no $2.")
    # The source of the phrase and the subject system are two uses of one code.
    counts = Counter(code for at, code in enumerate(field.codes, 1) if at != field.phrase_source)
    link_numbers = {use.position for use in field.link_numbers}
    for code in dict.fromkeys(field.codes):
        rule, position = rules.get(code), field.codes.index(code) + 1
        if rule and rule.defined():
            if counts[code] > 1 and not rule.repeatable:
                kept = "all are" if rule.role in TEXT_ROLES + ANNOTATION_ROLES else "the first is"
                detail = f"${code} is not repeatable in {tag}; {kept} used."
                yield Problem(codes.REPEATED_SUBFIELD, detail)
        elif position not in link_numbers:
            fate = "used all the same" if position in used else "left out"
            detail = f"${code} is not defined in {tag}; it is {fate}."
            yield Problem(codes.UNDEFINED_SUBFIELD, detail)
