"""Provide English labels for properties, classes, languages and countries.

They come from term-labels.csv, and from the labels in lrm.csv, relator-codes.csv and dates.csv.
"""

from unimarc2rdf._mapping.dates import DateRole
from unimarc2rdf._mapping.lrm import Lrm, Term
from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.relators import Relator
from unimarc2rdf._rdf.namespaces import abbreviate

LANGUAGES = "http://id.loc.gov/vocabulary/iso639-2/"
COUNTRIES = "http://publications.europa.eu/resource/authority/country/"


class TermLabels:
    def __init__(
        self, sheet: Sheet, lrm: Lrm, relators: dict[str, Relator], dates: dict[str, DateRole]
    ) -> None:
        roles = {f"marcrel:{code}": each.label for code, each in relators.items() if each.label}
        self._official = {
            **{role.year: f"year of the {name}" for name, role in dates.items() if role.year},
            **{f"lrmer:{name}": term.label for name, term in lrm.terms.items()},
            **roles,
        }
        self._words = self._official | {
            **{f"lrmer:{name}": _in_a_sentence(term, lrm) for name, term in lrm.terms.items()},
            **{name: f"has as {label}" for name, label in roles.items()},
            **{row.required("term"): row["label"] for row in sheet.rows(("term", "label"))},
        }

    def official(self, term: str) -> str:
        """Return the label that a term's vocabulary gives its IRI, or else an empty string."""
        if term.startswith((LANGUAGES, COUNTRIES)):
            return _name_of_code(term)
        return self._official.get(abbreviate(term), "")

    def in_words(self, name: str) -> str:
        """Return a term's words, as "is a transformation of" for `lrmer:R22`, or else the term."""
        family = name.partition(":")[0] + ":*"
        return self._words.get(name) or self._words.get(family) or self.official(name) or name


def _in_a_sentence(term: Term, lrm: Lrm) -> str:
    """Return an LRM label without its domain: "was created by work" becomes "was created by"."""
    if term.type != "relationship":
        return term.label
    return f"{term.label} ".replace(f" {lrm.terms[term.domain].label.lower()} ", " ").strip()


def _name_of_code(iri: str) -> str:
    import pycountry  # Slow to import, and only --describe needs it.

    code = iri.rpartition("/")[2]
    if iri.startswith(COUNTRIES):
        found = pycountry.countries.get(alpha_3=code)
        found = found or pycountry.historic_countries.get(alpha_3=code)
    else:
        found = pycountry.languages.get(bibliographic=code) or pycountry.languages.get(alpha_3=code)
        found = found or pycountry.language_families.get(alpha_3=code)
    return str(getattr(found, "common_name", found.name)) if found else ""
