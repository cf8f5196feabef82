"""Convert one example of each of the four fields, and show its triples beside their table rows."""

import io
from functools import cache

from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.finish.statements import statements_of
from unimarc2rdf._convert.inputs import Inputs
from unimarc2rdf._convert.options import make_settings
from unimarc2rdf._explain.linked_input import linked_input
from unimarc2rdf._mapping.sheet import read_sheet
from unimarc2rdf._rdf.namespaces import abbreviate
from unimarc2rdf._system.progress import no_progress
from unimarc2rdf._system.shipped import MAPPINGS

_BASE = "https://example.org/auth/"
_SETTINGS = make_settings({"base": _BASE, "profile": "auto", "mappings": None})
# The 001 of a record, its heading, and its link as the `$5`, `$3`, `$R` and the rest.
_EXAMPLES = {
    "530": (
        "U1",
        "230 ##$aGenèse",
        "##$5xxd$3U2$Rhttps://fr.wikipedia.org/wiki/Pentateuque$aPentateuque",
    ),
    "531": (
        "W2",
        "231 ##$aNosferatu$cfilm",
        "##$5xxa$3W1$Rhttps://www.wikidata.org/wiki/Q41542$aDracula$croman",
    ),
    "550": (
        "T1",
        "250 ##$aVampires",
        "##$5g$3T2$Rhttps://id.loc.gov/authorities/subjects/sh85049769$aFolklore",
    ),
    "580": (
        "W3",
        "231 ##$aVampyr$cfilm",
        "#0$5g$3G1$Rhttps://example.org/things/horror-film$aFilms d'horreur",
    ),
}
_SHOWN_COLUMNS = {
    "fields.csv": ("tag", "role", "kind"),
    "classes.csv": ("kind", "name", "class"),
    "subfields.csv": ("code", "role"),
    "addresses.csv": ("name", "names"),
    "real-world-uris.csv": ("names", "property"),
    "relationships.csv": ("tags", "position", "code", "heading", "skos", "lrm"),
}


def _record(tag: str) -> str:
    number, heading, link = _EXAMPLES[tag]
    return f"001 {number}\n{heading}\n{tag} {link}\n"


def _subfield(tag: str, code: str) -> str:
    return _EXAMPLES[tag][2].partition(f"${code}")[2].partition("$")[0]


@cache
def _statements() -> list[dict]:
    text = io.StringIO("\n".join(map(_record, _EXAMPLES)))
    with linked_input(Inputs(text), _SETTINGS, 1, no_progress) as linked:
        # The records are batch 0, and the targets, which have no record, are batch 1.
        batches = (statements_of(n, linked.folder, _SETTINGS, Minter(_SETTINGS)) for n in (0, 1))
        return [row for batch in batches for row in batch.iter_rows(named=True)]


def _term(iri: str) -> str:
    name = abbreviate(iri)
    return name if name != iri else f"<{iri.removeprefix(_BASE)}>"


def _triple(row: dict) -> str:
    value = f'"{row["object"]}"' if row["is_literal"] else _term(row["object"])
    line = f"{_term(row['subject'])} {row['predicate'].replace('rdf:type', 'a')} {value} ."
    opaque = [name for name in (row["predicate"], value) if name.startswith("lrmer:")]
    return line + "".join(f"  # {_SETTINGS.tables.labels.in_words(name)}" for name in opaque)


def _row(origin: str) -> str:
    name, _, number = origin.partition(" row ")
    columns = _SHOWN_COLUMNS[name]
    (row,) = (each for each in read_sheet(MAPPINGS / name, columns) if each.number == int(number))
    cells = ", ".join(f"{column}={row[column]}" for column in columns if row[column])
    return f"#   {origin}: {cells}"


def worked_example(tag: str) -> str:
    field, target = _SETTINGS.tables.fields[tag], _BASE + _subfield(tag, "3")
    own = (_BASE + _EXAMPLES[tag][0], target)
    rows = [row for row in _statements() if row["subject"].partition("#")[0] in own]
    of_5 = [row for row in rows if row["origin"].startswith("relationships.csv")]
    of_r = [row for row in rows if row["origin"].startswith("real-world-uris.csv")]
    of_3 = [row for row in rows if row["subject"].startswith(target) and row not in of_5 + of_r]
    system = _SETTINGS.tables.addresses.read(_subfield(tag, "R"), field.kind.lrm_class).system
    addresses = read_sheet(MAPPINGS / "addresses.csv", ["name"])
    parts = {
        "$3 names the target": (
            [field.subfields["3"].origin, field.origin, field.kind.origin],
            [row for row in of_3 if row["predicate"] != "rdfs:label"],
        ),
        "$R identifies it": (
            [*(row.origin for row in addresses if row["name"] == system), of_r[0]["origin"]],
            of_r,
        ),
        "$5 chooses the properties": (dict.fromkeys(row["origin"] for row in of_5), of_5),
    }
    blocks = (
        "\n".join([f"# {title}", *map(_row, origins), *map(_triple, triples)])
        for title, (origins, triples) in parts.items()
    )
    return f"```text\n{_record(tag)}```\n\n```turtle\n" + "\n\n".join(blocks) + "\n```\n"
