"""Read lrm.csv: the LRM classes, and the domain, range and inverse of each LRM property."""

from typing import NamedTuple

from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.sheet import Row
from unimarc2rdf._system.errors import MappingError

RES, WORK, EXPRESSION, AGENT, PERSON, PLACE = "E1", "E2", "E3", "E6", "E7", "E10"
ASSOCIATED = "R1"  # "Is associated with" holds between any two things, so it is the fallback.

_COLUMNS = ("term", "type", "label", "parent", "domain", "range", "inverse", "asymmetric")


class Term(NamedTuple):
    name: str
    type: str
    label: str
    parent: str
    domain: str
    range: str
    inverse: str
    asymmetric: bool


class Lrm:
    def __init__(self, sheet: Sheet) -> None:
        self.terms: dict[str, Term] = {}
        rows = sheet.rows(_COLUMNS)
        for row in rows:
            name = row.required("term")
            if name in self.terms or not (name.isascii() and name.isalnum()):
                raise row.error("term", f"{name!r} is repeated or is not a name such as R22")
            kind = row.choice("type", ("class", "attribute", "relationship"))
            self.terms[name] = Term(
                name=name,
                type=kind,
                label=row["label"],
                parent=row["parent"].upper(),
                domain=row["domain"].upper(),
                range=row["range"].upper(),
                inverse=row["inverse"],
                asymmetric=row.flag("asymmetric"),
            )
        self.classes = [name for name, term in self.terms.items() if term.type == "class"]
        self._properties = {name.lower(): name for name in self.terms if name not in self.classes}
        for name in (RES, ASSOCIATED):
            if name not in self.terms:
                raise MappingError(f"{sheet.path}, column term: there is no row for {name}")
        for row in rows:
            self._check(row)

    def _check(self, row: Row) -> None:
        name, term = row["term"], self.terms[row["term"]]
        if term.type == "class":
            row.choice("parent", [""] if name == RES else self.classes)
            ancestor: Term | None = term
            for _ in self.classes:
                ancestor = ancestor and self.terms.get(ancestor.parent)
            if ancestor:
                raise row.error("parent", "the parent classes form a cycle, and never reach Res")
            return
        row.choice("domain", self.classes)
        row.choice("range", self.classes if term.type == "relationship" else [""])
        inverse = self.terms.get(term.inverse)
        leads_back = inverse and (inverse.inverse, inverse.domain) == (name, term.range)
        if term.inverse and not leads_back:
            raise row.error("inverse", f"{term.inverse!r} is not the inverse of {name}")

    def is_a(self, name: str, wanted: str) -> bool:
        """True if an LRM class is `wanted` or a subclass of it. An empty `wanted` accepts any."""
        while wanted and name and name != wanted:
            name = self.terms[name].parent
        return bool(name)

    def family(self, name: str) -> list[str]:
        """Return an LRM class together with all its subclasses."""
        return [each for each in self.classes if self.is_a(each, name)]

    def compatible(self, one: str, other: str) -> bool:
        return not one or self.is_a(one, other) or self.is_a(other, one)

    def fits(self, name: str, source: str, target: str) -> bool:
        """True if the classes of a link's two ends fit the LRM property's domain and range."""
        term = self.terms[name]
        return self.is_a(source, term.domain) and self.is_a(target, term.range)

    def common_class(self, names: list[str]) -> str:
        """Return the most specific LRM class given or, on a conflict, their nearest superclass."""
        for name in names:
            if all(self.is_a(name, other) for other in names):
                return name
        above = (top for top in self.classes if all(self.is_a(name, top) for name in names))
        return self.common_class(list(above))

    def phrase(self, name: str) -> str:
        """Return an LRM term with its label, for a message: `R22 (is a transformation of)`."""
        return f"{name} ({self.terms[name].label})"

    def is_any(self, name: str, wanted: tuple[str, ...]) -> bool:
        """True if an LRM class is one of `wanted` or a subclass of one, or if `wanted` is empty."""
        return not wanted or any(self.is_a(name, each) for each in wanted)

    def read_class(self, row: Row, column: str, text: str | None = None) -> str:
        """Read an LRM class, given as `E2` or as `Work`, from a cell or from `text` if given."""
        text = row[column] if text is None else text
        if not text:
            return ""
        wanted = text.removeprefix("lrmer:").lower()
        for name in self.classes:
            if wanted in (name.lower(), self.terms[name].label.lower()):
                return name
        names = ", ".join(self.terms[name].label for name in self.classes)
        raise row.error(column, f"{text!r} is not one of: nothing, {names}")

    def read_classes(self, row: Row, column: str) -> tuple[str, ...]:
        """Read the LRM classes that a cell lists, separated by semicolons or commas."""
        texts = filter(None, map(str.strip, row[column].replace(",", ";").split(";")))
        return tuple(self.read_class(row, column, text) for text in texts)

    def read_property(self, row: Row, column: str) -> str:
        text = row[column].removeprefix("lrmer:")
        if text and text.lower() not in self._properties:
            raise row.error(column, f"{text!r} is not a property in lrm.csv, such as R22 or R22i")
        return self._properties.get(text.lower(), "")
