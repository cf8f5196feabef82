"""Time the whole `validate` command: `python -m benchmarks.validation`.

The graphs are what `convert` makes of the generated dump. The yardstick is pyoxigraph only parsing
the same file, in a process of its own.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.dump import write_iso2709
from benchmarks.measure import UNIMARC2RDF, Run, measured

_EXAMPLE = Path(__file__).parents[1] / "examples" / "authorities.txt"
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


def converted(dump: Path, graph: Path) -> Path:
    measured([*UNIMARC2RDF, "convert", dump, "--base", "https://example.org/auth/", "-o", graph])
    return graph


def generated(records: int, folder: Path) -> Path:
    write_iso2709(folder / "dump.mrc", records)
    return converted(folder / "dump.mrc", folder / f"{records}.ttl")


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


def validated(title: str, graph: Path, folder: Path, *options: object) -> Validated:
    findings = folder / f"{title}.jsonl"
    run = measured([*UNIMARC2RDF, "validate", graph, "--findings", findings, *options], (0, 1))
    with findings.open("rb") as file:
        return Validated(show(title, run, f"{sum(1 for _ in file):,} findings"), findings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000, help="size of the large graph")
    parser.add_argument("--graph", type=Path, help="a large graph of your own instead")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        validated("The example", converted(_EXAMPLE, folder / "example.ttl"), folder)
        validated(f"A chain {_DEPTH:,} deep", deep_chain(folder), folder)

        large = options.graph or generated(options.records, folder)
        parsing = show(
            "Only parsing the large graph", measured([sys.executable, "-c", _PARSE, large])
        )
        whole = validated("The large graph", large, folder).run
        print(f"That is {whole.seconds / parsing.seconds:.1f} times the time of parsing.")
        (shapes := folder / "shapes.ttl").write_text(_ON_EACH_RECORD, encoding="utf-8")
        validated("With a finding on each record", large, folder, "--shapes", shapes)

        small = generated(_FOR_PYSHACL, folder)
        native, reference = (
            validated(f"{_FOR_PYSHACL:,} records, {engine}", small, folder, "--engine", engine)
            for engine in ("native", "pyshacl")
        )
        if native.findings.read_bytes() != reference.findings.read_bytes():
            sys.exit("the engines' findings differ")
    ratio = reference.run.seconds / native.run.seconds
    print(f"Same findings, and native is {ratio:.0f} times as fast.")


if __name__ == "__main__":
    main()
