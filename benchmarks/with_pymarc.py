"""What a librarian would write with pymarc: `python with_pymarc.py DUMP [GRAPH]`.

Without GRAPH it only reads. With it, it also makes SKOS labels and links with rdflib, and resolves
and checks nothing.
"""

import sys
from pathlib import Path

import pymarc


def read(path: Path, handle) -> None:
    if path.suffix == ".xml":
        pymarc.map_xml(handle, str(path))
        return
    with path.open("rb") as file:
        for record in pymarc.MARCReader(file, force_utf8=True):
            handle(record)


def convert(path: Path, output: str) -> None:
    from rdflib import RDF, SKOS, Graph, Literal, Namespace

    base, graph = Namespace("https://example.org/auth/"), Graph()
    labels = {"2": SKOS.prefLabel, "4": SKOS.altLabel}
    links = {"g": SKOS.broader, "h": SKOS.narrower}

    def add(record: pymarc.Record) -> None:
        concept = base[record["001"].data]
        graph.add((concept, RDF.type, SKOS.Concept))
        graph.add((concept, SKOS.inScheme, base[""]))
        for field in record.fields:
            if field.tag[0] in labels:
                text = " ".join(value for code, value in field.subfields if code.isalpha())
                graph.add((concept, labels[field.tag[0]], Literal(text, lang="fr")))
            elif field.tag[0] == "3":
                graph.add((concept, SKOS.note, Literal(field["a"], lang="fr")))
            elif field.tag[0] == "5" and "3" in field:
                name = links.get(field.get("5", "z")[0], SKOS.related)
                graph.add((concept, name, base[field["3"]]))

    read(path, add)
    graph.serialize(output, format="nt", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) > 2:
        convert(Path(sys.argv[1]), sys.argv[2])
    else:
        read(Path(sys.argv[1]), lambda record: None)
