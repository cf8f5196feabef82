"""Provide English labels for properties, classes, languages and countries.

They come from term-labels.csv, and from lrm.csv, relator-codes.csv, phrases.csv and dates.csv.
"""

import re
from typing import TYPE_CHECKING

from unimarc2rdf._mapping.lrm import Lrm, Term
from unimarc2rdf._mapping.relationships import SKOS_INVERSES
from unimarc2rdf._rdf.namespaces import abbreviate

if TYPE_CHECKING:
    from unimarc2rdf._mapping.tables import Tables

LANGUAGES = "http://id.loc.gov/vocabulary/iso639-2/"
COUNTRIES = "http://publications.europa.eu/resource/authority/country/"


class TermLabels:
    def __init__(self, tables: "Tables") -> None:
        lrm, rows = tables.lrm, tables.sheets["term-labels"].rows(("term", "label"))
        relators = tables.relators.items()
        roles = {f"marcrel:{code}": each.label for code, each in relators if each.label}
        self._words = {
            **{each.year: f"year of the {each.name}" for each in tables.date_roles.values()},
            **{f"lrmer:{name}": _in_a_sentence(term, lrm) for name, term in lrm.terms.items()},
            **{name: f"has as {label}" for name, label in roles.items()},
            **{f"^{name}": f"is the {label} of" for name, label in roles.items()},
            **{each.rda.property: each.text.lower() for each in reversed(tables.phrases)},
            **{abbreviate(row.required("term")): row["label"] for row in rows},
            **{f"^{abbreviate(row['term'])}": row["inverse_label"] for row in rows},
            "": "",
        }
        pairs = [
            *((f"lrmer:{n}", f"lrmer:{t.inverse}") for n, t in lrm.terms.items() if t.inverse),
            *((f"skos:{name}", f"skos:{inverse}") for name, inverse in SKOS_INVERSES.items()),
            *(each.further[:2] for each in tables.relationships),
            *(pair[:2] for each in tables.phrases for pair in (each.further, each.rda)),
            *((abbreviate(row["term"]), row["inverse"]) for row in rows),
        ]
        self._inverses = {a: b for pair in pairs if all(pair) for a, b in (pair, pair[::-1])}

    def in_words(self, name: str) -> str:
        """Return a term's words, as "is a transformation of" for `lrmer:R22`, or else the term."""
        if name.startswith((LANGUAGES, COUNTRIES)):
            return _name_of_code(name) or name
        return self._words.get(name) or name

    def label(self, term: str) -> str:
        """Return words for any term. An unknown `…/birthName` is labelled "birth name"."""
        name = abbreviate(term.strip("<>"))
        if (words := self.in_words(name)) != name:
            return words
        if name.startswith("^"):
            return f"{self.label(name[1:])} (the other way)"
        ending = re.split("[/#:]", name.rstrip("/#"))[-1]
        return re.sub("(?<=[a-z])[A-Z](?=[a-z])", lambda letter: f" {letter[0].lower()}", ending)

    def inverse(self, name: str) -> str:
        """Return a property's inverse. If it has none, that is `^` and its name, as in SPARQL."""
        return self._inverses.get(name, f"^{name}")


def _in_a_sentence(term: Term, lrm: Lrm) -> str:
    """Return an LRM label without its domain: "was created by work" becomes "was created by"."""
    if term.type != "relationship":
        return term.label
    return f"{term.label} ".replace(f" {lrm.terms[term.domain].label.lower()} ", " ").strip()


def _name_of_code(iri: str) -> str:
    import pycountry  # Slow to import, and most jobs do not need it.

    code = iri.rpartition("/")[2]
    if iri.startswith(COUNTRIES):
        found = pycountry.countries.get(alpha_3=code)
        found = found or pycountry.historic_countries.get(alpha_3=code)
    else:
        found = pycountry.languages.get(bibliographic=code) or pycountry.languages.get(alpha_3=code)
        found = found or pycountry.language_families.get(alpha_3=code)
    return str(getattr(found, "common_name", found.name)) if found else ""
