"""An access point as an LRM Nomen."""

from unimarc2rdf._describe.controls import Controls
from unimarc2rdf._describe.description import Description
from unimarc2rdf._describe.labels import label_of
from unimarc2rdf._describe.layout import Layout
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import sorting_part
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literal

_CATEGORIES = {
    "heading": "authorized access point",
    "parallel": "authorized access point in another language or script",
    "variant": "variant access point",
}


def add_nomen(
    description: Description,
    index: int,
    layout: Layout,
    parts: list[str],
    controls: Controls,
    label: str,
    language: str,
    settings: Settings,
    minter: Minter,
) -> None:
    terms, category = settings.terms, _CATEGORIES[layout.rule.role]
    string = literal(label, language)
    nomen = minter.nomen(description.entity, category, string)
    if nomen in description.nomens:
        return
    sorting = label_of([sorting_part(part) for part in parts], layout.text)
    # A script that the language tag lost is one that the text belies.
    script = controls.script if language == controls.language else ""
    scheme = description.scheme_code
    objects = {
        "rdf:type": terms["lrmer:E9"],
        "lrmer:E9A2": string,
        "lrmer:E9A1": literal(category, "en"),
        "lrmer:E9A7": language and literal(language.partition("-")[0]),
        "lrmer:E9A8": script and literal(script),
        "lrmer:E9A3": minter.scheme(scheme) if settings.skos else scheme and literal(scheme),
        "skos:hiddenLabel": literal(sorting, language) if sorting not in ("", label) else "",
        "lrmer:R13i": description.entity if settings.inverses else "",
    }
    description.nomens[nomen] = {
        f"{terms[name]} {value}": index for name, value in objects.items() if value
    }
    description.of_entity[f"{terms['lrmer:R13']} {nomen}"] = index
