"""Time the whole `validate` command: `python -m benchmarks.validation`.

The graphs are what `convert` makes of the generated dump. The yardstick is pyoxigraph only parsing
the same file, in a process of its own. The two take turns, and each counts with its quickest time.
"""

import argparse
import compileall
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import unimarc2rdf
from benchmarks.dump import write_iso2709
from benchmarks.measure import UNIMARC2RDF, Run, measured

_EXAMPLE = Path(__file__).parents[1] / "examples" / "authorities.txt"
_BASE = "https://example.org/auth/"
_FOR_PYSHACL = 2_000  # Records.
_DEPTH = 5_000
_PARSE = "import sys, pyoxigraph\nfor _ in pyoxigraph.parse(path=sys.argv[1]): pass"
_ON_EACH_RECORD = """
@prefix sh: <http://www.w3.org/ns/shacl#> .
<urn:shape:translated> sh:targetSubjectsOf <http://www.w3.org/2004/02/skos/core#prefLabel> ;
    sh:path <http://www.w3.org/2004/02/skos/core#prefLabel> ; sh:minCount 9 .
"""


class Validated(NamedTuple):
    run: Run
    findings: Path


def convert(dump: Path, graph: Path, *options: object) -> Run:
    return measured([*UNIMARC2RDF, "convert", dump, "--base", _BASE, "-o", graph, *options])


def generated(records: int, folder: Path) -> Path:
    write_iso2709(folder / "dump.mrc", records)
    convert(folder / "dump.mrc", graph := folder / f"{records}.ttl")
    return graph


def deep_chain(folder: Path) -> Path:
    """Each concept is under the next and related to the topmost."""
    graph = folder / "chain.ttl"
    with graph.open("w", encoding="utf-8") as file:
        file.write("@prefix : <http://www.w3.org/2004/02/skos/core#> .\n")
        for n in range(_DEPTH):
            file.write(f'<urn:n:{n}> a :Concept ; :prefLabel "{n}" ; :broader <urn:n:{n + 1}> ;')
            file.write(f" :related <urn:n:{_DEPTH}> .\n")
    return graph


def show(title: str, run: Run, remark: str = "") -> Run:
    figures = f"{run.seconds:8.1f} s{run.cpu_seconds:8.1f} CPU s{run.megabytes:8,.0f} MB"
    print(f"{title:<34}{figures}  {remark}", flush=True)
    return run


def validate(graph: Path, findings: Path, *options: object) -> Validated:
    run = measured([*UNIMARC2RDF, "validate", graph, "--findings", findings, *options], (0, 1))
    return Validated(run, findings)


def show_quickest(title: str, runs: Iterable[Validated]) -> Validated:
    quickest = min(runs)
    with quickest.findings.open("rb") as file:
        show(title, quickest.run, f"{sum(1 for _ in file):,} findings")
    return quickest


def small_graphs(folder: Path, repeats: int) -> None:
    convert(_EXAMPLE, example := folder / "example.ttl")
    for title, graph in ("The example", example), (f"A chain {_DEPTH:,} deep", deep_chain(folder)):
        show_quickest(title, (validate(graph, folder / "small.jsonl") for _ in range(repeats)))


def large_graph(graph: Path, folder: Path, repeats: int) -> None:
    findings = folder / "large.jsonl"
    turns = [
        (measured([sys.executable, "-c", _PARSE, graph]), validate(graph, findings))
        for _ in range(repeats)
    ]
    parsing = show("Only parsing the large graph", min(run for run, _ in turns))
    whole = show_quickest("The large graph", (run for _, run in turns)).run
    print(f"That is {whole.seconds / parsing.seconds:.1f} times the time of parsing.")
    (shapes := folder / "shapes.ttl").write_text(_ON_EACH_RECORD, encoding="utf-8")
    show_quickest("With a finding on each record", [validate(graph, findings, "--shapes", shapes)])


def beside_pyshacl(folder: Path) -> None:
    graph = generated(_FOR_PYSHACL, folder)
    native, reference = (
        show_quickest(
            f"{_FOR_PYSHACL:,} records, {engine}",
            [validate(graph, folder / f"{engine}.jsonl", "--engine", engine)],
        )
        for engine in ("native", "pyshacl")
    )
    if native.findings.read_bytes() != reference.findings.read_bytes():
        sys.exit("the engines' findings differ")
    ratio = reference.run.seconds / native.run.seconds
    print(f"Same findings, and native is {ratio:.0f} times as fast.")


def from_dump_to_store(records: int, folder: Path) -> None:
    """With the default options, so that each of the two commands validates."""
    write_iso2709(dump := folder / "dump.mrc", records)
    show("convert --validate", convert(dump, graph := folder / "published.ttl", "--validate"))
    where = "--graph", _BASE, "--store", folder / "store"
    show("publish --store", measured([*UNIMARC2RDF, "publish", graph, *where]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000, help="size of the large graph")
    parser.add_argument("--graph", type=Path, help="a large graph of your own instead")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--publish", action="store_true", help="also from the dump to a store")
    options = parser.parse_args()
    compileall.compile_dir(Path(unimarc2rdf.__file__).parent, quiet=1)  # As pip would have.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small_graphs(folder, options.repeats)
        large_graph(options.graph or generated(options.records, folder), folder, options.repeats)
        beside_pyshacl(folder)
        if options.publish:
            from_dump_to_store(options.records, folder)


if __name__ == "__main__":
    main()
