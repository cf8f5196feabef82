"""Time `serve` on a generated graph: `python -m benchmarks.serving --tenfold`.

Every ratio is between runs of this one command. The servers listen on free loopback ports.
"""

import argparse
import random
import shutil
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple

import httpx
import psutil
from pyoxigraph import RdfFormat, Store

from benchmarks.dump import heading, hub, records, write_iso2709
from benchmarks.measure import UNIMARC2RDF, measured
from tests.serve.serving import served

_BASE = "https://example.org/auth/"
_REQUESTS, _CLIENTS, _SECONDS_OF_LOAD = 400, 8, 60
_CONTAINS = """SELECT ?s {{ ?s <http://www.w3.org/2004/02/skos/core#prefLabel>|
    <http://www.w3.org/2004/02/skos/core#altLabel> ?label
    FILTER(CONTAINS(LCASE(?label), "{}")) }}"""


class Latency(NamedTuple):
    """The 95th percentiles, in seconds."""

    page: float
    search: float


def queries(count: int) -> list[str]:
    """Whole headings, their first words and the beginnings of those, in equal numbers."""
    chance, found = random.Random(1), []
    for number in range(_REQUESTS):
        subfields = heading(chance.randrange(count)).split("$")[1:]
        words = " ".join(each[1:] for each in subfields).split("\x9c")[-1].lower().split()
        found.append([" ".join(words), words[0], words[0][: 2 + number % 5]][number % 3])
    return found


def seconds_for(url: str, paths: list[str]) -> list[float]:
    times = []
    with httpx.Client(trust_env=False, timeout=120) as client:
        for path in paths:
            start = time.perf_counter()
            client.get(url + path).raise_for_status()
            times.append(time.perf_counter() - start)
    return times


def peak_memory(peaks: list[float], done: threading.Event) -> None:
    """Record the memory of this process's children together, in MB."""
    while not done.wait(0.1):
        with suppress(psutil.Error):
            family = psutil.Process().children(recursive=True)
            peaks.append(sum(each.memory_info().rss for each in family) / 1e6)


def one_size(count: int, folder: Path) -> tuple[Path, Latency]:
    dump, graph, cache = folder / "dump.mrc", folder / f"{count}.nt", folder / f"cache-{count}"
    if not graph.exists():
        write_iso2709(dump, count)
        measured([*UNIMARC2RDF, "convert", dump, "--base", _BASE, "-o", graph])
    shutil.rmtree(cache, ignore_errors=True)
    validation = measured([*UNIMARC2RDF, "validate", graph], accepted=(0, 1))
    peaks, done = [0.0], threading.Event()
    threading.Thread(target=peak_memory, args=(peaks, done), daemon=True).start()
    start = time.perf_counter()
    with served(graph, "--cache", cache, seconds=3600) as server:
        ready, chance = time.perf_counter() - start, random.Random(2)
        done.set()
        pages = seconds_for(
            server.url, [f"A{chance.randrange(count):08}" for _ in range(_REQUESTS)]
        )
        searches = seconds_for(server.url, [f"?q={words}" for words in queries(count)])
    start = time.perf_counter()
    with served(graph, "--cache", cache):
        again = time.perf_counter() - start
    latency = Latency(*(quantiles(times, n=20)[-1] for times in (pages, searches)))
    size = sum(path.stat().st_size for path in cache.iterdir()) / graph.stat().st_size
    print(
        f"{count:,} records: validate {validation.seconds:.1f} s, {validation.megabytes:,.0f} MB; "
        f"ready in {ready:.1f} s, ratio {ready / validation.seconds:.2f} (at most 1.5), "
        f"with {max(peaks):,.0f} MB; from the cache in {again:.1f} s; "
        f"index {size:.2f} of the graph\n"
        f"  95th percentile: page {latency.page * 1000:.1f} ms, "
        f"search {latency.search * 1000:.1f} ms",
        flush=True,
    )
    return graph, latency


def beside_oxigraph(graph: Path, count: int, ours: Latency) -> None:
    """The store holds only the labels, which can only make its query quicker."""
    with tempfile.TemporaryDirectory() as folder, graph.open("rb") as lines:
        store, labels = Store(folder), (b"#prefLabel> ", b"#altLabel> ")
        text = b"".join(line for line in lines if labels[0] in line or labels[1] in line)
        store.bulk_load(text, RdfFormat.N_TRIPLES)
        times = []
        for words in queries(count)[:6]:
            start = time.perf_counter()
            list(store.query(_CONTAINS.format(words)))
            times.append(time.perf_counter() - start)
        del store
    ratio = median(times) / ours.search
    print(f"CONTAINS in Oxigraph: {median(times):.2f} s, {ratio:.0f} times a search (at least 10)")


def across_a_replacement(folder: Path) -> None:
    """The second graph has a heading with 50,000 narrower terms."""
    live, new, dump = folder / "live.nt", folder / "new.nt", folder / "dump.txt"
    for graph, source in ((live, records(2_000)), (new, hub(records(2_000)))):
        lines = ("".join(f"{tag} {text}\n" for tag, text in as_text(each)) for each in source)
        dump.write_text("\n".join(lines), "utf-8")
        measured([*UNIMARC2RDF, "convert", dump, "--base", _BASE, "-o", graph])
    with served(live) as server:
        end = time.monotonic() + _SECONDS_OF_LOAD

        def client(seed: int) -> int:
            chance, requests = random.Random(seed), 0
            while time.monotonic() < end:
                paths = [f"A{chance.randrange(1, 2_000):08}{rest}" for rest in ("", "?format=ttl")]
                requests += len(seconds_for(server.url, [*paths * 4, "?q=for", ""]))
            return requests

        threading.Timer(5, new.replace, [live]).start()
        with ThreadPoolExecutor(_CLIENTS) as clients:
            requests = sum(clients.map(client, range(_CLIENTS)))  # A failed request raises.
        assert "now shows the new one" in server.log.read_text(), (
            "the graph was not replaced in time"
        )
        (first, later) = seconds_for(
            server.url, ["A00000000", "A00000000?links=narrower term&page=400"]
        )
    print(f"{_CLIENTS} clients across a replacement: {requests:,} requests and no error")
    print(f"A heading with 50,000 links: {first:.1f} s, and its 400th page {later:.1f} s")


def as_text(fields: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Write blank indicators as `#`."""
    return [(tag, text[:2].replace(" ", "#") + text[2:]) for tag, text in fields]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--tenfold", action="store_true", help="also ten times the records")
    parser.add_argument("--folder", type=Path, help="keep the graphs here, and use them again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        graph, small = one_size(options.records, folder)
        beside_oxigraph(graph, options.records, small)
        across_a_replacement(Path(scratch))
        if options.tenfold:
            _, large = one_size(10 * options.records, folder)
            page, search = (one / other for one, other in zip(large, small, strict=True))
            print(
                f"Tenfold: a page takes {page:.2f} times as long, a search {search:.2f} (at most 3)"
            )


if __name__ == "__main__":
    main()
