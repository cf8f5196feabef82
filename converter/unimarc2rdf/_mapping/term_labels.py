"""English labels for the terms that say nothing by their IRIs, such as `lrmer:R22`."""

from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._rdf.namespaces import abbreviate

LANGUAGES = "http://id.loc.gov/vocabulary/iso639-2/"
COUNTRIES = "http://publications.europa.eu/resource/authority/country/"


def term_label(term: str) -> str:
    """For an IRI or a prefixed name, by the shipped tables. It is empty if they have none."""
    if term.startswith((LANGUAGES, COUNTRIES)):
        return _name_of_code(term)
    tables, name = load_tables(), abbreviate(term)
    prefix, _, local = name.partition(":")
    if prefix == "lrmer" and local in tables.lrm.terms:
        return tables.lrm.terms[local].label
    if prefix == "marcrel" and local in tables.relators:
        return tables.relators[local].label
    years = (role.name for role in tables.date_roles.values() if role.year == name)
    return next((f"year of the {role}" for role in years), "")


def _name_of_code(iri: str) -> str:
    import pycountry  # Slow to import, and only a description needs it.

    code = iri.rpartition("/")[2]
    if iri.startswith(COUNTRIES):
        found = pycountry.countries.get(alpha_3=code)
        found = found or pycountry.historic_countries.get(alpha_3=code)
    else:
        found = pycountry.languages.get(bibliographic=code) or pycountry.languages.get(alpha_3=code)
        found = found or pycountry.language_families.get(alpha_3=code)
    return str(getattr(found, "common_name", found.name)) if found else ""
