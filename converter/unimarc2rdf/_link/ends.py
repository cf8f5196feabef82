"""A link as one of its two ends sees it."""

from typing import NamedTuple

from unimarc2rdf._describe.coding import Coding
from unimarc2rdf._link import codes
from unimarc2rdf._link.relations import Relation
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings

# The grounds for a direction, from the strongest. A phrase or the profile comes before them all.
BY_LINK, BY_HEADING, BY_MAJORITY, BY_MANUAL = "link", "heading", "majority", "manual"
GROUNDS = {
    BY_LINK: "as another link between the two records says",
    BY_HEADING: "as one heading is the leading part of the other",
    BY_MAJORITY: "as most of the input's decided links go",
    BY_MANUAL: "as in the manual",
}
READING_START = b"\x1d"
# By the letter that `resolution` gives.
RESOLUTIONS = {
    "i": "by identifier",
    "h": "by heading",
    "r": "by real-world URI",
    "I": "outside the input, by identifier",
    "H": "outside the input, by heading",
}


class End(NamedTuple):
    coding: Coding
    source_class: str
    target_class: str
    same_scheme: bool
    direction: str
    ground: str
    found: str
    """How the target was resolved. Only the source's end is told."""
    state: str
    """`circular`, `deleted` or nothing."""

    @property
    def outgoing(self) -> bool:
        return bool(self.found)

    def problems(self, relation: Relation, settings: Settings) -> list[Problem]:
        lrm, problems = settings.tables.lrm, []
        if self.state == "deleted":
            problems.append(Problem(codes.DELETED_TARGET, "The target's record is deleted."))
        if self.found.isupper() and not lrm.is_a(self.target_class, self.coding.lrm_class):
            own, common = (lrm.terms[c].label for c in (self.coding.lrm_class, self.target_class))
            detail = f"Another field excludes this one's class, {own}; the class is {common}."
            problems.append(Problem(codes.CLASS_CONFLICT, detail))
        if relation.whole and self.ground in (BY_MAJORITY, BY_MANUAL):
            detail = f"The target is taken for the {self.direction}, {GROUNDS[self.ground]}."
            problems.append(Problem(codes.DIRECTION_ASSUMED, detail))
        return problems


def read_end(reading: bytes, lrm: Lrm) -> End:
    columns = reading.removeprefix(READING_START).decode().split("\x1e")
    coding, source, target, same_scheme, decision, found, state = columns
    direction, ground = decision.split()
    return End(
        coding=Coding.read(coding),
        source_class=lrm.class_of(int(source)),
        target_class=lrm.class_of(int(target)),
        same_scheme=same_scheme == "1",
        direction=direction,
        ground=ground,
        found=found,
        state=state,
    )
