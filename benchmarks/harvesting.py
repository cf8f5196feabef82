"""Measure the memory of `harvest`, and the size of its folder. The time is mostly the server's.

    python -m benchmarks.harvesting [--records N] [--servers oai zebra]

The servers are those of the tests, on loopback. On the second night one record in a hundred has
changed.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.dump import write_marcxml
from benchmarks.measure import UNIMARC2RDF, measured

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from harvest import servers
from harvest.catalogue import Catalogue

_PAGE = 1000


def catalogue_of(records: int, folder: Path) -> Catalogue:
    write_marcxml(folder / "dump.xml", records)
    catalogue = Catalogue()
    parts = (folder / "dump.xml").read_text("utf-8").split("<record>")[1:]
    for number, part in enumerate(parts):
        catalogue.put(number, "<record>" + part.removesuffix("</collection>\n").rstrip())
    catalogue.wait(days=1)
    return catalogue


def change(catalogue: Catalogue) -> None:
    for number in range(0, len(catalogue.held), 100):
        xml = catalogue.held[catalogue.identifier(number)].xml
        catalogue.put(number, xml.replace("FR-000000001", "FR-000000002"))
    catalogue.wait(days=1)


def report(job: str, folder: Path, *arguments: object) -> None:
    run = measured([*UNIMARC2RDF, "harvest", *arguments, "--into", folder])
    size = sum(path.stat().st_size for path in folder.iterdir()) / 1e6
    print(f"  {job:<28}{run.seconds:7.1f} s {run.megabytes:5.0f} MB, folder {size:4.0f} MB")
    print(f"    {run.messages.replace(str(folder), 'It').strip()}", flush=True)


def from_oai_repo(catalogue: Catalogue, folder: Path) -> None:
    with servers.oai(catalogue) as server:
        server.limit = _PAGE
        report("first night", folder / "oai", server.endpoint)
        change(catalogue)
        report("second night", folder / "oai", server.endpoint)
        server.limit = len(catalogue.held)
        report("all records in one page", folder / "one", server.endpoint)


def from_zebra(catalogue: Catalogue, folder: Path) -> None:
    with servers.zebra(folder) as server:
        server.index(catalogue.dump())
        options = "--query", server.query, "--schema", "marcxml", "--page-size", _PAGE
        report("any night", folder / "sru", server.endpoint, *options)


def main() -> None:
    jobs: dict[str, Callable[[Catalogue, Path], None]] = {"oai": from_oai_repo, "zebra": from_zebra}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--servers", nargs="+", choices=jobs, default=list(jobs))
    options = parser.parse_args()
    os.environ["no_proxy"] = "*"
    with tempfile.TemporaryDirectory(prefix="unimarc2rdf-benchmark-") as name:
        catalogue = catalogue_of(options.records, Path(name))
        for server in options.servers:
            print(f"{server}, {options.records:,} records", flush=True)
            jobs[server](catalogue, Path(name))


if __name__ == "__main__":
    main()
