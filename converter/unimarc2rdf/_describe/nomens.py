"""Access points as LRM Nomens."""

from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.points import Points
from unimarc2rdf._describe.text import sorting_part
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literal

_CATEGORIES = {
    "heading": "authorized access point",
    "parallel": "authorized access point in another language or script",
    "variant": "variant access point",
}


def add_nomens(
    chunk: Descriptions, all_points: list[Points], settings: Settings, minter: Minter
) -> None:
    terms = settings.terms
    for points in all_points:
        batch = points.batch
        category = _CATEGORIES[batch.layout.rule.role]
        sorting_forms = batch.labels(batch.layout.text, sorting_part)
        columns = (points.labels, points.languages, points.controls, sorting_forms)
        for number, label, language, controls, sorting in zip(batch.numbers, *columns, strict=True):
            place = chunk.places[number]
            entity, scheme = chunk.entities[place], chunk.schemes[place]
            if not label or not entity:
                continue
            # A script that the language tag lost is one that the text belies.
            script = controls.script if language == controls.language else ""
            objects = {
                "rdf:type": terms["lrmer:E9"],
                "lrmer:E9A2": literal(label, language),
                "lrmer:E9A1": literal(category, "en"),
                "lrmer:E9A7": language and literal(language.partition("-")[0]),
                "lrmer:E9A8": script and literal(script),
                "lrmer:E9A3": minter.scheme(scheme)
                if settings.skos
                else scheme and literal(scheme),
                "skos:hiddenLabel": "" if sorting in ("", label) else literal(sorting, language),
                "lrmer:R13i": entity if settings.inverses else "",
            }
            nomen = minter.nomen(entity, category, objects["lrmer:E9A2"])
            statements = chunk.nomens[place].setdefault(nomen, {})
            statements |= {f"{terms[name]} {it}": number for name, it in objects.items() if it}
            chunk.of_entity[place][f"{terms['lrmer:R13']} {nomen}"] = number
