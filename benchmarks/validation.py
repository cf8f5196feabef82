"""Time the whole `validate` command: `python -m benchmarks.validation`.

Both engines check a graph of about 200,000 triples, and the native one a graph ten times as large.
The graphs are what `convert` makes of the generated dump.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.dump import write_iso2709
from benchmarks.measure import UNIMARC2RDF, measured
from unimarc2rdf._graph_files import read_quads

_SAMPLE = 1_000
_DEPTH = 5_000


class Run(NamedTuple):
    seconds: float
    megabytes: float
    findings: bytes


def converted(records: int, folder: Path) -> tuple[Path, int]:
    """The graph of so many records, and its number of triples."""
    dump, graph = folder / "dump.mrc", folder / f"{records}.ttl"
    write_iso2709(dump, records)
    options = ["--base", "https://example.org/auth/", "-o", graph]
    measured([*UNIMARC2RDF, "convert", dump, *options])
    return graph, sum(1 for _ in read_quads(graph))


def deep_chain(folder: Path) -> Path:
    """Each concept is under the next and related to the topmost."""
    graph = folder / "chain.ttl"
    with graph.open("w", encoding="utf-8") as file:
        file.write("@prefix : <http://www.w3.org/2004/02/skos/core#> .\n")
        for n in range(_DEPTH):
            file.write(f'<urn:n:{n}> a :Concept ; :prefLabel "{n}" ; :broader <urn:n:{n + 1}> ;')
            file.write(f" :related <urn:n:{_DEPTH}> .\n")
    return graph


def validated(graph: Path, engine: str) -> Run:
    findings = graph.with_suffix(".jsonl")
    command = [*UNIMARC2RDF, "validate", graph, "--engine", engine, "--findings", findings]
    run = measured(command, accepted=(0, 1))
    return Run(run.seconds, run.megabytes, findings.read_bytes())


def show(title: str, run: Run) -> Run:
    findings = run.findings.count(b"\n")
    print(
        f"{title:<30}{run.seconds:8.1f} s{run.megabytes:8,.0f} MB{findings:10,} findings",
        flush=True,
    )
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--triples", type=int, default=200_000, help="size of the smaller graph")
    wanted = parser.parse_args().triples
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        records = wanted * _SAMPLE // converted(_SAMPLE, folder)[1]
        small, few = converted(records, folder)
        large, many = converted(records * 10, folder)
        reference = show(f"pySHACL, {few:,} triples", validated(small, "pyshacl"))
        native = show(f"native, {few:,} triples", validated(small, "native"))
        tenfold = show(f"native, {many:,} triples", validated(large, "native"))
        show(f"native, a chain {_DEPTH:,} deep", validated(deep_chain(folder), "native"))
    if native.findings != reference.findings:
        sys.exit("the engines' findings differ")
    print(f"\nSame findings, and native is {reference.seconds / native.seconds:.0f} times as fast.")
    print(
        f"{many / few:.1f} times the triples take {tenfold.seconds / native.seconds:.1f} times "
        f"the time and {tenfold.megabytes / native.megabytes:.1f} times the memory."
    )
    each_million = (tenfold.megabytes - native.megabytes) / (many - few) * 1e6
    at_start = native.megabytes - each_million * few / 1e6
    print(f"Memory: {at_start:,.0f} MB and {each_million:,.0f} MB for each million triples.")


if __name__ == "__main__":
    main()
