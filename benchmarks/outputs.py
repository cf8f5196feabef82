"""Write everything that the product makes of some inputs, for `benchmarks.compare`.

This script runs under each of the two versions that are compared, so it uses only the public API.
Its arguments are a folder and a JSON object that gives the files of each named input.
"""

import inspect
import json
import sys
from collections.abc import Callable
from pathlib import Path

import unimarc2rdf

BASE = "https://example.org/auth/"
EXTRAS = {"nomens": True, "rda": True, "describe": True}
EXPLAINED_RECORDS = 25
LARGE = 500_000  # An input of more bytes is converted once, with the default options.


def call(function: Callable, *arguments: object, **options: object) -> object:
    """Call a function without the options that this version of it lacks."""
    known = inspect.signature(function).parameters
    return function(*arguments, **{name: options[name] for name in options if name in known})


def write_outputs(files: list[str], folder: Path) -> None:
    conversion = call(
        unimarc2rdf.convert,
        files,
        folder / "graph.nt",
        base=BASE,
        findings=folder / "findings.jsonl",
        corrections=folder / "corrections.csv",
        rejects=folder / "rejects.bin",
        validate=True,
    )
    counts = [f"{name}: {getattr(conversion, name)}" for name in ("records", "skipped", "links")]
    counts += [f"unmapped {name}: {count}" for name, count in conversion.unmapped.items()]
    (folder / "counts.txt").write_text("\n".join(counts), "utf-8")
    if hasattr(unimarc2rdf, "draft_mappings"):
        unimarc2rdf.draft_mappings(files, into=folder / "draft")
    if sum(Path(file).stat().st_size for file in files) > LARGE and conversion.records > 1000:
        return
    call(unimarc2rdf.convert, files, folder / "extras.ttl", base=BASE, **EXTRAS)
    unimarc2rdf.convert(files, folder / "skos.jsonld", base=BASE, vocabulary="skos")
    unimarc2rdf.convert(files, folder / "lrm.rdf", base=BASE, vocabulary="lrm", inverses=False)
    lines = (folder / "graph.nt").read_text("utf-8").splitlines()
    identified = sorted({line[1 : line.index(">")] for line in lines if "/identifier> " in line})
    records = [iri for iri in identified if "#" not in iri][:EXPLAINED_RECORDS]
    if records:
        text = unimarc2rdf.explain(files, records, base=BASE)
        (folder / "explanation.txt").write_text(text, "utf-8")


if __name__ == "__main__":
    for name, files in json.loads(sys.argv[2]).items():
        folder = Path(sys.argv[1], name)
        folder.mkdir(parents=True)
        try:
            write_outputs(files, folder)
        except unimarc2rdf.Error as error:
            (folder / "refusal.txt").write_text(type(error).__name__, "utf-8")
            (folder / "reason.txt").write_text(str(error), "utf-8")
        (folder / "done").touch()
