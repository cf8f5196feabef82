"""Read addresses.csv, which says what a URI in a record names and how the URI is normalized."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote

from unimarc2rdf._mapping.check_characters import CHECKS, ark, has_valid_check
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.sheet import Row
from unimarc2rdf._rdf.iris import is_iri

THING, CONCEPT, PAGE, SITE, UNKNOWN = NAMED = ("thing", "concept", "page", "site", "unknown")

_SCHEME_AND_HOST = re.compile(r"^(?:https?://)?(?:www\.)?(?:m\.)?([^/]*)", re.IGNORECASE)
# The percent-escapes to decode: all but those of `#`, `%` and `?`, which would change the meaning.
_ESCAPES = re.compile("(?:%(?!2[35]|3F)[0-9A-F]{2})+", re.IGNORECASE)
# What may follow an identifier and only selects a view of it: a known ending such as `.html`, a
# path without digits such as `/about`, and a query or fragment. `QL737.P9` has no such ending.
_VIEW = (
    r"(?:\.(?:html?|php|xml|rdf|ttl|nt|n3|json|jsonld|skos|madsrdf|madsxml|marcxml|bibframe|raw"
    r"|public|unimarc|intermarc))*(?:/[^\d?#]*(?:\.n3)?)?\.?(?:[?#&].*)?"
)
_UNSAFE = re.compile(r'[\x00-\x20"<>\\^`{|}\[\]\x7f-\xa0]')


class Address(NamedTuple):
    iri: str = ""
    """The address as an IRI, normalized where a row says how. Empty if the text is not a URI."""
    names: str = ""
    """What the address names: `thing`, `concept`, `page`, `site` or `unknown`."""
    system: str = ""
    """The system, such as VIAF, whose row normalized the address. A thing has one IRI in each."""
    is_mistyped: bool = False
    """True if the identifier in the address has a wrong check character."""
    is_misplaced: bool = False
    """True if the address's system cannot identify this LRM class, as with an ISNI for a work."""


class _Rule(NamedTuple):
    name: str
    pattern: re.Pattern[str]
    iri: str
    names: str
    check: str
    case: str
    classes: tuple[str, ...]
    wrong_classes: tuple[str, ...]


class Addresses:
    def __init__(self, sheet: Sheet, lrm: Lrm) -> None:
        self._lrm = lrm
        self._rules = [_rule(row, lrm) for row in sheet.rows(("name", "pattern", "names"))]

    def read(self, text: str, lrm_class: str) -> Address:
        """Interpret a URI by the first matching row. It should name a thing of `lrm_class`."""
        text = text.strip().strip("\u200e\u200f\u202c")
        text = text[1:-1] if text.startswith("<") and text.endswith(">") else text
        bare = _SCHEME_AND_HOST.sub(lambda found: found[1].lower(), text)
        bare = _ESCAPES.sub(lambda found: unquote(found[0]), bare)
        for rule in self._rules:
            found = rule.pattern.fullmatch(bare)
            if found and self._lrm.is_any(lrm_class, rule.classes):
                as_entered = Address(text, rule.names)
                address = self._normalized(rule, found, lrm_class) if rule.iri else as_entered
                return address if is_iri(address.iri) else Address()
        return Address(text, UNKNOWN) if is_iri(text) else Address()

    def _normalized(self, rule: _Rule, found: re.Match[str], lrm_class: str) -> Address:
        groups = [_UNSAFE.sub(_escape, group) for group in found.groups("")]
        groups = list(map({"upper": str.upper, "lower": str.lower}.get(rule.case, str), groups))
        iri = rule.iri.replace("{ark_check}", ark("".join(groups)))
        return Address(
            iri=re.sub(r"\\([1-9])", lambda number: groups[int(number[1]) - 1], iri),
            names=rule.names,
            system=rule.name,
            is_mistyped=bool(rule.check) and not has_valid_check(rule.check, "".join(groups)),
            is_misplaced=any(self._lrm.is_a(lrm_class, name) for name in rule.wrong_classes),
        )


class UriProperty(NamedTuple):
    property: str = ""
    origin: str = ""


def read_uri_properties(sheet: Sheet) -> dict[str, UriProperty]:
    """Read real-world-uris.csv, which gives a `$R` its property by what the address names."""
    return {
        row.choice("names", NAMED): UriProperty(row.term("property"), row.origin)
        for row in sheet.rows(("names", "property"))
    }


def host_of(iri: str) -> str:
    """Return a URI's host in lower case without `www.`, or an empty string for a URN."""
    found = _SCHEME_AND_HOST.match(iri) if iri.lower().startswith("http") else None
    return re.split("[?#]", found[1])[0].lower() if found else ""


def _escape(character: re.Match[str]) -> str:
    """Percent-encode a character that an IRI forbids. A space becomes `_`, as in wiki titles."""
    return "_" if character[0] == " " else quote(character[0])


def _rule(row: Row, lrm: Lrm) -> _Rule:
    # A row without a pattern matches the host in its `name` column.
    row.cells["pattern"] = row["pattern"] or rf"{re.escape(row['name'])}(?![\w.-])"
    rest = _VIEW if row["iri"] else "(?:[/?#.&].*)?"
    pattern = row.pattern("pattern", "(?:{})" + rest, re.IGNORECASE)
    return _Rule(
        name=row.required("name"),
        pattern=pattern,
        iri=row["iri"] and row.template("iri", pattern),
        names=row.choice("names", (THING, CONCEPT, PAGE, SITE)),
        check=row.choice("check", ["", *CHECKS]),
        case=row.choice("case", ("", "upper", "lower")),
        classes=lrm.read_classes(row, "only_for_class"),
        wrong_classes=lrm.read_classes(row, "not_for_class"),
    )
