"""Time `publish` beside a plain `curl` PUT of the same file, and measure its memory.

    python -m benchmarks.publishing [--triples N] [--stores virtuoso oxigraph embedded]
    python -m benchmarks.publishing --night 100000

Each tool gets a fresh server and loads twice: into an empty graph, and then the next night's file,
in which one label in a hundred has changed. Validation is left out. The embedded store is timed
beside `oxigraph load`. Virtuoso has Debian's stock settings, and also gets a graph in which nearly
every triple is another.
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from urllib.parse import quote

from benchmarks.dump import edited, records, write_iso2709
from benchmarks.measure import UNIMARC2RDF, Run, measured
from tests.publish import servers

_BASE = "https://example.org/auth/"
_GRAPH = "urn:benchmark"
_FEWEST_TRIPLES_A_RECORD = 15


def timed(command: list[object]) -> Run:
    os.sync()  # No run pays for the files of the one before.
    run = measured(command)
    if "in steps" in run.messages:
        print("  (that swap went in steps)")
    return run


def make_graphs(folder: Path, triples: int) -> tuple[Path, Path, Path]:
    """A conversion cut to size, the same with some labels changed, and a quarter of it."""
    dump, whole = folder / "dump.mrc", folder / "whole.nt"
    write_iso2709(dump, triples // _FEWEST_TRIPLES_A_RECORD)
    timed([*UNIMARC2RDF, "convert", dump, "--base", _BASE, "-o", whole])
    paths = first, second, quarter = tuple(folder / f"{name}.nt" for name in ("1", "2", "quarter"))
    with whole.open("rb") as lines, first.open("wb") as one, second.open("wb") as two:
        labels = 0
        for line in islice(lines, triples):
            one.write(line)
            is_label = b'Label> "' in line
            labels += is_label
            two.write(
                line.replace(b'> "', b'> "New ', 1) if is_label and not labels % 100 else line
            )
    with first.open("rb") as lines, quarter.open("wb") as part:
        part.writelines(islice(lines, triples // 4))
    return paths


def renamed(path: Path) -> Path:
    other = path.with_name("renamed.nt")
    with path.open("rb") as lines, other.open("wb") as file:
        file.writelines(line.replace(b"/auth/", b"/authority/") for line in lines)
    return other


@contextmanager
def fresh(name: str, folder: Path) -> Iterator[servers.Server]:
    with tempfile.TemporaryDirectory(dir=folder) as place:
        start = servers.virtuoso if name == "virtuoso" else servers.oxigraph
        with start(Path(place)) as server:
            yield server


def publish(file: Path, *options: object) -> Run:
    return timed([*UNIMARC2RDF, "publish", file, "--graph", _GRAPH, "--no-validate", *options])


def put(server: servers.Server, file: Path) -> Run:
    login = ["--digest", "--user", ":".join(server.login.values())] if server.login else []
    command = [
        "curl",
        "-sS",
        "--fail-with-body",
        "--noproxy",
        "*",
        *login,
        "-H",
        "Content-Type: text/turtle",
    ]
    if server.name == "virtuoso":
        command += ["--max-time", str(30 + file.stat().st_size // 4_000_000)]
    return timed([*command, "-T", file, f"{server.endpoint}?graph={quote(_GRAPH, safe='')}"])


def put_both(name: str, folder: Path, files: list[Path], triples: int) -> list[Run | None]:
    """Virtuoso sometimes deadlocks on so large a request, so curl gets several chances."""
    for _ in range(4):
        with fresh(name, folder) as server, suppress(ChildProcessError):
            runs = [put(server, file) for file in files]
            assert server.count(_GRAPH) == triples
            return runs
        print("  (the store failed on curl's request; starting again)", flush=True)
    print("  (curl could not load the store, so there is no ratio)")
    return [None] * len(files)


def report(job: str, ours: Run, rival: Run | None = None, name: str = "curl") -> None:
    line = f"  {job:<24}{ours.seconds:7.1f} s {ours.megabytes:5.0f} MB"
    if rival:
        line += f"   {name} {rival.seconds:6.1f} s   ratio {ours.seconds / rival.seconds:.2f}"
    print(line, flush=True)


def compare_remote(name: str, folder: Path, files: tuple[Path, Path, Path], triples: int) -> None:
    first, second, quarter = files
    rivals = put_both(name, folder, [first, second], triples)
    with fresh(name, folder) as server:
        os.environ.update(server.login)
        where = "--endpoint", server.endpoint
        report("first load", publish(first, *where), rivals[0])
        report("nightly reload", publish(second, *where), rivals[1])
        report("the same with --since", publish(first, *where, "--since", second), rivals[1])
        assert server.count(_GRAPH) == triples
        if name == "virtuoso":
            report("every record renamed", publish(renamed(first), *where))
            assert server.count(_GRAPH) == triples
        report("a quarter of the triples", publish(quarter, *where, "--graph", "urn:quarter"))
        for variable in server.login:
            del os.environ[variable]


def compare_embedded(folder: Path, files: tuple[Path, Path, Path]) -> None:
    first, second, quarter = files
    load = [servers.OXIGRAPH, "load", "-l", folder / "rival", "--graph", _GRAPH, "-f", first]
    rival, where = timed(load), ("--store", folder / "store")
    report("first load", publish(first, *where), rival, "load")
    report("nightly reload", publish(second, *where), rival, "load")
    report("the same with --since", publish(first, *where, "--since", second), rival, "load")
    report("a quarter of the triples", publish(quarter, "--store", folder / "quarter"))


def nights(folder: Path, count: int, repeats: int) -> None:
    """With validation: a first publication, and a night in which a hundred headings change."""
    dump, store, (first, second) = folder / "dump.mrc", folder / "night", ("1.nt", "2.nt")
    for name, source in ((first, records(count)), (second, edited(records(count), count // 100))):
        write_iso2709(dump, source)
        timed([*UNIMARC2RDF, "convert", dump, "--base", _BASE, "-o", folder / name])
    old, new = folder / first, folder / second
    command = [*UNIMARC2RDF, "publish", "--graph", _GRAPH, "--store", store]
    load = timed([servers.OXIGRAPH, "load", "-l", folder / "loaded", "--graph", _GRAPH, "-f", old])
    report("first publication", timed([*command, old]), load, "load")
    jobs = (
        [*UNIMARC2RDF, "validate", new],
        [*command, new, "--since", old],
        [*command, old, "--since", new, "--changes", folder / "changes.csv"],
    )
    rounds = [list(map(timed, jobs)) for _ in range(repeats)]
    alone, night, with_changes = map(min, zip(*rounds, strict=True))
    report("a quiet night", night, alone, "validate")
    report("the same with --changes", with_changes, alone, "validate")


def main() -> None:
    stores = ["virtuoso", "oxigraph", "embedded"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--triples", type=int, default=1_000_000)
    parser.add_argument("--stores", nargs="+", choices=stores, default=stores)
    parser.add_argument("--night", type=int, metavar="RECORDS", help="time only a night's work")
    parser.add_argument("--repeats", type=int, default=3, help="of that night")
    options = parser.parse_args()
    os.environ["no_proxy"] = "*"
    with tempfile.TemporaryDirectory(prefix="unimarc2rdf-benchmark-") as name:
        folder = Path(name)
        if options.night:
            nights(folder, options.night, options.repeats)
            return
        files = make_graphs(folder, options.triples)
        print(f"{options.triples:,} triples, {files[0].stat().st_size / 1e6:.0f} MB of N-Triples")
        for store in options.stores:
            print(store, flush=True)
            if not (servers.VIRTUOSO if store == "virtuoso" else servers.OXIGRAPH):
                print("  not installed")
            elif store == "embedded":
                compare_embedded(folder, files)
            else:
                compare_remote(store, folder, files, options.triples)


if __name__ == "__main__":
    main()
