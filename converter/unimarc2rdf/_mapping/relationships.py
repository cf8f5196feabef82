"""Read relationships.csv and phrases.csv, which give links their properties."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from unimarc2rdf._mapping.lrm import RES, Lrm
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.sheet import Row
from unimarc2rdf._mapping.tags import Tags, read_tags
from unimarc2rdf._mapping.wording import Wording, phrase_key, read_wording

SKOS_INVERSES = {
    "related": "related",
    "broader": "narrower",
    "narrower": "broader",
    "closeMatch": "closeMatch",
    "exactMatch": "exactMatch",
    "relatedMatch": "relatedMatch",
    "broadMatch": "narrowMatch",
    "narrowMatch": "broadMatch",
}
DOUBT, SAYS_NO_MORE, WHOLE_OR_PART = "doubt", "says no more", "whole or part"
_EFFECTS = ("", "suppress", WHOLE_OR_PART, SAYS_NO_MORE, "one person")
_STATUSES = ("", "specified", "inferred")
_FILLERS = "x|# _-"
_POSITIONS = 5


class Further(NamedTuple):
    """A more precise property, such as `schema:spouse`, that is written beside the LRM one."""

    property: str = ""
    inverse: str = ""
    """The property to write in the other direction, from the target to the heading."""
    origin: str = ""

    def __bool__(self) -> bool:
        return bool(self.property or self.inverse)

    def opposes(self, other: "Further") -> bool:
        return self.property != self.inverse and self[:2] == (other.inverse, other.property)


class Relationship(NamedTuple):
    tags: Tags
    position: int | None
    """The position of the code in `$5`, or None in a row that depends only on the tag."""
    code: str
    meaning: str
    heading: str
    target: str
    indicator_2: str
    skos: str
    lrm: str
    effect: str
    status: str
    source: str
    agency: str
    """The profile, such as `sbn`, to whose agency's records the row is limited, if any."""
    further: Further
    reciprocal: str
    """The `$5` code of the matching link back from the target's record, if it is certain."""
    if_several: str
    """The property that replaces the LRM one if a place has several broader places."""
    origin: str


class Phrase(NamedTuple):
    text: str
    wording: Wording
    heading: str
    target: str
    lrm: str
    rda: Further
    further: Further
    effect: str
    status: str
    source: str
    origin: str


def coded_positions(control: str) -> list[tuple[int, str]]:
    """Return the positions and codes of a `$5`, without fillers: `xxa` gives `[(2, "a")]`."""
    return [(place, code) for place, code in enumerate(control) if code not in _FILLERS]


def read_relationships(sheet: Sheet, lrm: Lrm, agencies: Collection[str]) -> list[Relationship]:
    columns = Relationship._fields[: Relationship._fields.index("agency")]
    relationships: dict[object, Relationship] = {}
    for row in sheet.rows(columns):
        rule = _relationship(row, lrm, agencies)
        # One code may have several rows if their LRM properties differ in domain or range.
        term = lrm.terms.get(rule.lrm)
        key = (*rule[:3], *rule[4:7], rule.agency, term and (term.domain, term.range))
        if key in relationships:
            raise row.error("code", f"{relationships[key].origin} already covers these links")
        relationships[key] = rule
    return list(relationships.values())


def _relationship(row: Row, lrm: Lrm, agencies: Collection[str]) -> Relationship:
    position = row.choice("position", ["", *map(str, range(_POSITIONS))])
    if row["code"] and not position:
        raise row.error("position", "a code needs its position in $5")
    code = position and row.character("code").lower()
    if code and code in _FILLERS:
        raise row.error("code", f"{code!r} only fills a position, and cannot have a meaning")
    row.cells["skos"] = row["skos"].removeprefix("skos:")
    heading, target, name = _ends(row, lrm)
    effect = row.choice("effect", _EFFECTS)
    if effect == WHOLE_OR_PART and not (name and lrm.terms[name].inverse):
        raise row.error("lrm", "give the property for a target that is the whole, such as R18i")
    return Relationship(
        tags=read_tags(row),
        position=int(position) if position else None,
        code=code,
        meaning=row["meaning"],
        heading=heading,
        target=target,
        indicator_2=row.indicators("indicator_2"),
        skos=row.choice("skos", ["", *SKOS_INVERSES]),
        lrm=name,
        effect=effect,
        status=row.choice("status", _STATUSES),
        source=row["source"],
        agency=row.choice("only_for_agency", ["", *agencies]),
        further=_further(row, heading, target, lrm),
        reciprocal=row["reciprocal"] and row.character("reciprocal"),
        if_several=row.term("if_several"),
        origin=row.origin,
    )


def _ends(row: Row, lrm: Lrm) -> tuple[str, str, str]:
    """Read a row's heading class, target class and LRM property, and check that they agree."""
    heading, target = lrm.read_class(row, "heading"), lrm.read_class(row, "target")
    name = lrm.read_property(row, "lrm")
    term = lrm.terms.get(name)
    if term and not (lrm.compatible(heading, term.domain) and lrm.compatible(target, term.range)):
        ends = f"{row['heading'] or 'any heading'} to {row['target'] or 'any target'}"
        raise row.error("lrm", f"{lrm.phrase(name)} cannot link {ends}")
    return heading, target, name


def _further(row: Row, heading: str, target: str, lrm: Lrm) -> Further:
    for column, ends in (("property", (heading, target)), ("inverse_property", (target, heading))):
        if row.term(column).startswith("lrmer:"):
            name = lrm.read_property(row, column)
            if not lrm.fits(name, *(each or RES for each in ends)):
                raise row.error(column, f"{lrm.phrase(name)} does not fit the row's two classes")
    return Further(row.term("property"), row.term("inverse_property"), row.origin)


def read_phrases(sheet: Sheet, lrm: Lrm) -> list[Phrase]:
    columns = ("phrase", "heading", "target", "lrm", "rda", "rda_inverse", "status", "source")
    rows, overruling = sheet.rows(columns), sheet.overruling_rows()
    plain = {row.origin: _phrase(row, lrm, overruling) for row in rows if not row["means"]}
    phrases = []
    for row in rows:
        phrases += _like(row, plain.values()) if row["means"] else [plain[row.origin]]
    return phrases


def _like(row: Row, phrases: Collection[Phrase]) -> list[Phrase]:
    """Resolve a row's `means` column: copy the rows of the phrase that it names as a synonym."""
    key = phrase_key(row["means"])
    named = [each for each in phrases if each.wording.fits(key)]
    if not named:
        near = get_close_matches(row["means"], [each.text for each in phrases], 1)
        such = repr(near[0]) if near else "'Is adaptation of', 'Has part' or 'See also'"
        raise row.error(
            "means",
            f"no row has the phrase {row['means']!r}; give one exactly as it is in "
            f"phrases.csv, such as {such}",
        )
    wording = read_wording(row, "phrase", ())
    return [each._replace(text=row["phrase"], wording=wording, origin=row.origin) for each in named]


def _phrase(row: Row, lrm: Lrm, overruling: list[Row]) -> Phrase:
    effect = row.choice("effect", ("", DOUBT, SAYS_NO_MORE))
    if not effect:
        row.required("lrm")
    heading, target, name = _ends(row, lrm)
    return Phrase(
        text=row["phrase"],
        wording=read_wording(row, "phrase", overruling),
        heading=heading,
        target=target,
        lrm=name,
        rda=Further(row.term("rda"), row.term("rda_inverse"), row.origin),
        further=_further(row, heading, target, lrm),
        effect=effect,
        status=row.choice("status", _STATUSES),
        source=row["source"],
        origin=row.origin,
    )
