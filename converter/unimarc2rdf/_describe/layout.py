"""What a sequence of subfield codes means in a field.

A dump has few different sequences, so the tables are consulted, and the field's structure is
checked, once for each. A subfield is known by its index in the field, from 1.
"""

from bisect import bisect
from collections import Counter
from functools import partial

from unimarc2rdf._describe import codes
from unimarc2rdf._mapping.fields import ANNOTATION_ROLES, TEXT_ROLES, FieldRule, SubfieldRule
from unimarc2rdf._mapping.lrm import RES
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings

LOOK_ALIKES = str.maketrans("асеорхуіјѕкԁһԛԝαορνυικχ", "aceopxyijskdhqwaopvuikx")
EMBEDDING = "1"

_CONTROL_ROLES = (*ANNOTATION_ROLES, "relationship", "script", "language")
# Roles that do not by themselves put a subfield to use.
_IDLE_ROLES = ("unmapped", "identifier", "element identifier")


class Layout:
    def __init__(self, rule: FieldRule, keyed: str, settings: Settings) -> None:
        self.rule = rule
        self.problems: list[Problem] = []
        self.keyed = keyed
        self._codes = self._read_codes(keyed)
        rules = _rules(rule, self._codes, settings)
        self.subfields = {n + 1: each for n, each in enumerate(rules) if each}
        self.embeds = EMBEDDING in self._codes and bool(rule.kind)
        self.text = self.indexes(*TEXT_ROLES)
        self.unknown_text = [
            n + 1 for n, code in enumerate(self._codes) if code.islower() and not rules[n]
        ]
        self.identifiers = self._identifiers(settings.profile.link_subfields)
        after_phrase = {index + 1 for index in self.indexes("precision")}
        self.phrase_source = min(after_phrase.intersection(self.indexes("source")), default=0)
        self.real_world = self.indexes("real world")
        self.values = self.indexes("match", "general data", "scheme", "agency")
        self.controls = self.indexes(*_CONTROL_ROLES)
        self.kind = rule.kind.code if rule.kind else ""
        self.lrm_class = self._class()
        self.type_statement = settings.terms.statement("rdf:type", f"lrmer:{self.lrm_class}")
        self.heading_links = self._heading_links()
        self.attributes = [
            (n + 1, rule.attributes[code])
            for n, code in enumerate(self._codes)
            if code in rule.attributes
            and rules[n] is rule.subfields.get(code)
            # A subject string is not the work, and takes none of its attributes.
            and rule.kind
            and self.lrm_class == rule.kind.lrm_class
        ]
        self._used = {
            *self.identifiers,
            *(index for index, _ in (*self.attributes, *self.heading_links)),
            *(index for index, each in self.subfields.items() if each.role not in _IDLE_ROLES),
        }
        self.unmapped = [
            f"{rule.tag} ${code}" for n, code in enumerate(self._codes, 1) if n not in self._used
        ]
        if rule.checked:
            self._check()

    def indexes(self, *roles: str) -> list[int]:
        return [index for index, each in self.subfields.items() if each.role in roles]

    def _read_codes(self, keyed: str) -> str:
        meant = keyed.translate(LOOK_ALIKES)
        for wrong, right in dict(zip(keyed, meant, strict=True)).items():
            if wrong != right:
                detail = f"The code in ${wrong} is U+{ord(wrong):04X}, and is read as ${right}."
                self.problems.append(Problem(codes.LOOK_ALIKE_CODE, detail))
        return meant

    def _identifiers(self, link_subfields: tuple[str, ...]) -> dict[int, bool]:
        """Where the linked record's number may be, the best first, and if the subfield is local."""
        if self.rule.role not in ("related", "subject", "parallel"):
            return {}
        # In a subject string of several elements, an identifier may name only one of them.
        elements = self.indexes("element identifier")
        whole = len(elements) == 1 and not self.indexes("subdivision")
        own = self.indexes("identifier") or elements * whole
        found = {}
        for code in link_subfields:
            rule = self.rule.subfields.get(code)
            if (not rule or rule.role == "unmapped") and code in self._codes:
                found[self._codes.index(code) + 1] = True
            elif own and self._codes[own[0] - 1] == code:
                found[own[0]] = False
        return found

    def _class(self) -> str:
        kind = self.rule.kind
        if not kind or self.indexes("subdivision"):
            return RES
        return kind.class_below_work if self.indexes("below work") else kind.lrm_class

    def _heading_links(self) -> list[tuple[int, list[int]]]:
        """For each identifier in a heading, its index and those of its target's label."""
        identifiers = self.indexes("identifier") if self.rule.links_to else []
        if any(each.role == "below work" for each in self.rule.subfields.values()):
            return [(index, self.indexes("text", "name", "title")) for index in identifiers[:1]]
        names = self.indexes("name")
        following = [names[after : after + 1] for after in map(partial(bisect, names), identifiers)]
        if len(identifiers) == len(names) and not all(following):
            following = [[name] for name in names]
        return list(zip(identifiers, following, strict=True))

    def _check(self) -> None:
        tag, subfields = self.rule.tag, self.rule.subfields
        for code, each in subfields.items():
            if each.mandatory and code not in self._codes:
                self.problems.append(Problem(codes.MISSING_SUBFIELD, f"{tag} has no ${code}."))
        precision, sources = self.indexes("precision"), self.indexes("source")
        if precision and not self.indexes("relationship"):
            self.problems.append(Problem(codes.PHRASE_WITHOUT_CODE, "There is a $p but no $5."))
        if precision and not sources:
            self.problems.append(Problem(codes.PHRASE_WITHOUT_SOURCE, "There is a $p but no $2."))
        counts = Counter(self._codes)
        if self.phrase_source:
            # The source of the phrase and the subject system are two uses of one code.
            counts[self._codes[self.phrase_source - 1]] -= 1
        for code, count in counts.items():
            self._check_subfield(code, count)

    def _check_subfield(self, code: str, count: int) -> None:
        tag, rule = self.rule.tag, self.rule.subfields.get(code)
        index = self._codes.index(code) + 1
        if rule and rule.defined():
            if count > 1 and not rule.repeatable:
                kept = "all are" if rule.role in TEXT_ROLES + ANNOTATION_ROLES else "the first is"
                detail = f"${code} is not repeatable in {tag}; {kept} used."
                self.problems.append(Problem(codes.REPEATED_SUBFIELD, detail))
        elif index not in self.identifiers:
            fate = "used all the same" if index in self._used else "left out"
            detail = f"${code} is not defined in {tag}; it is {fate}."
            self.problems.append(Problem(codes.UNDEFINED_SUBFIELD, detail))


def _rules(rule: FieldRule, keyed: str, settings: Settings) -> list[SubfieldRule | None]:
    """The rule for each subfield. Before a title, `$b` and the like are parts of the name."""
    rules = [rule.subfields.get(code) for code in keyed]
    roles = [each.role if each else "" for each in rules]
    if rule.kind and rule.kind.name_kind and "title" in roles:
        name = settings.tables.headings.get(rule.kind.name_kind)
        for number, code in enumerate(keyed[: roles.index("title")]):
            part = name.subfields.get(code) if name else None
            if part and part.role == "text" and roles[number] != "name":
                rules[number] = part
    return rules
