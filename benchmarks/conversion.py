"""Time `convert` beside other tools on a generated dump: `python -m benchmarks.conversion`.

Every figure is of a whole process, and every ratio is between runs of this one command.
"""

import argparse
import compileall
import filecmp
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import unimarc2rdf
from benchmarks.dump import faulty, hub, records, write_iso2709, write_marcxml
from benchmarks.measure import UNIMARC2RDF, Run, measured

_PYMARC = (sys.executable, Path(__file__).with_name("with_pymarc.py"))
# mc2skos 0.12 starts only with these.
_MC2SKOS_TOOLS = ("setuptools<58", "wheel")
_MC2SKOS = (
    "mc2skos==0.12.0",
    "rdflib==5.0.0",
    "rdflib-jsonld==0.5.0",
    "pyparsing<3",
    "skosify==2.2.0",
)


class Bench:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self._repeats = folder, repeats
        self._ratios: list[str] = []

    def time(
        self,
        title: str,
        command: Sequence[object],
        *,
        once: bool = False,
        output: Path | None = None,
    ) -> Run:
        """The quickest of the repeats: other work on a machine only ever adds time."""
        runs = []
        for _ in range(1 if once else self._repeats):
            if output:
                output.unlink(missing_ok=True)
            os.sync()  # No run pays for the files of the one before.
            runs.append(measured(command))
        run = min(runs)
        print(f"{title:<52}{run.seconds:8.2f} s{run.megabytes:8,.0f} MB", flush=True)
        return run

    def convert(
        self, title: str, dump: Path, *more: object, to: str = "out.nt", once: bool = False
    ) -> Run:
        options = ("--base", "https://example.org/auth/", "-o", self.folder / to, *more)
        return self.time(
            f"convert {title}",
            [*UNIMARC2RDF, "convert", dump, *options],
            once=once,
            output=self.folder / to,
        )

    def ratio(self, title: str, value: float, target: str = "") -> None:
        self._ratios.append(f"{title:<52}{value:8.2f}   {target}".rstrip())

    def print_ratios(self) -> None:
        print(f"\n{'':<52}{'measured':>8}   target", *self._ratios, sep="\n")


def beside_pymarc(bench: Bench, count: int) -> Run:
    iso, xml, legacy = (bench.folder / name for name in ("dump.mrc", "dump.xml", "legacy.mrc"))
    write_iso2709(iso, count)
    write_iso2709(legacy, count, "iso5426")
    write_marcxml(xml, count)
    reading = bench.time("pymarc only reading ISO 2709", [*_PYMARC, iso])
    ours = bench.convert("ISO 2709 to N-Triples", iso)
    bench.ratio(
        "ISO 2709: ours / pymarc only reading", ours.seconds / reading.seconds, "at most 0.6"
    )
    bench.convert("with --jobs 1", iso, "--jobs", 1, to="one.nt", once=True)
    if not filecmp.cmp(bench.folder / "one.nt", bench.folder / "out.nt", shallow=False):
        sys.exit("the output differs with --jobs 1")
    reading = bench.time("pymarc only reading MARCXML", [*_PYMARC, xml])
    run = bench.convert("MARCXML to N-Triples", xml)
    bench.ratio("MARCXML: ours / pymarc only reading", run.seconds / reading.seconds, "at most 0.6")
    run = bench.convert("ISO 5426 to N-Triples", legacy)
    bench.ratio("ISO 5426 / UTF-8", run.seconds / ours.seconds, "at most 1.5")
    run = bench.convert("ISO 2709 to Turtle", iso, to="out.ttl")
    bench.ratio("Turtle / N-Triples", run.seconds / ours.seconds, "at most 1.5")
    run = bench.time(
        "pymarc + rdflib script", [*_PYMARC, iso, bench.folder / "script.nt"], once=True
    )
    bench.ratio("pymarc + rdflib script / ours", run.seconds / ours.seconds)
    if shutil.which("yaz-marcdump"):
        run = bench.time("yaz-marcdump only printing", ["yaz-marcdump", iso])
        bench.ratio("ours / yaz-marcdump", ours.seconds / run.seconds)
    else:
        print("yaz-marcdump is not installed, and is skipped")
    return ours


def beside_mc2skos(bench: Bench, count: int, ours: Run) -> None:
    """It gets a fifth of the records, as MARC 21, since it would take minutes over them all."""
    tools, dump = bench.folder / "mc2skos" / "bin", bench.folder / "marc21.xml"
    install = [tools / "pip", "install", "--quiet"]
    try:
        for command in (
            [sys.executable, "-m", "venv", tools.parent],
            [*install, *_MC2SKOS_TOOLS],
            [*install, "--no-build-isolation", *_MC2SKOS, *_MC2SKOS_TOOLS],
        ):
            subprocess.run(command, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        print("mc2skos would not install, and is skipped")
        return
    write_marcxml(dump, count // 5, marc21=True)
    options = (
        "--uri",
        "https://example.org/auth/{control_number}",
        "--scheme",
        "https://example.org/auth/",
    )
    command = [tools / "mc2skos", *options, dump, bench.folder / "mc2skos.ttl"]
    run = bench.time(f"mc2skos, {count // 5:,} records", command, once=True)
    bench.ratio("records a second: ours / mc2skos", 5 * run.seconds / ours.seconds, "at least 20")


def at_the_start(bench: Bench) -> None:
    write_iso2709(bench.folder / "ten.mrc", 10)
    bench.ratio(
        "--help, seconds", bench.time("--help", [*UNIMARC2RDF, "--help"]).seconds, "under 0.3"
    )
    run = bench.convert("ten records", bench.folder / "ten.mrc")
    bench.ratio("ten records, seconds", run.seconds, "under 1")


def for_cataloguers(bench: Bench, dump: Path, name: str, ours: Run) -> None:
    bench.convert(
        f"{name}, --corrections", dump, "--corrections", bench.folder / "c.csv", once=True
    )
    draft = [*UNIMARC2RDF, "mappings", "draft", dump, "--into", bench.folder / "rules"]
    bench.time(f"mappings draft, {name}", draft, once=True)
    explain = [*UNIMARC2RDF, "explain", dump, "--cache", bench.folder / "cache", "--id"]
    bench.time(f"explain --cache, {name}, the first time", [*explain, "A00000001"], once=True)
    run = bench.time(f"explain --cache, {name}, again", [*explain, "A00054321"])
    bench.ratio(f"{name}: explain again / convert", run.seconds / ours.seconds, "at most 0.2")


def at_scale(bench: Bench, count: int, times: int, ours: Run, *, hard: bool) -> None:
    dump, name = bench.folder / "large.mrc", f"{times * count:,} records"
    write_iso2709(dump, hub(faulty(records(times * count))) if hard else times * count)
    name += ", hub and findings" * hard
    more = ("--findings", bench.folder / "findings.csv") * hard
    run = bench.convert(name, dump, *more, once=True)
    bench.ratio(f"{name} / {count:,}", run.seconds / ours.seconds, "at most 11" * (times == 10))
    bench.ratio(f"{name}, GB", run.megabytes / 1000, f"at most {1 if times == 10 else 2}")
    (bench.folder / "out.nt").unlink()
    if times == 10 and not hard:
        for_cataloguers(bench, dump, name, run)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--tenfold", action="store_true", help="also ten times the records")
    parser.add_argument("--fiftyfold", action="store_true", help="also fifty times: needs 40 GB")
    options = parser.parse_args()
    compileall.compile_dir(Path(unimarc2rdf.__file__).parent, quiet=1)  # As pip would have.
    with tempfile.TemporaryDirectory() as folder:
        bench, count = Bench(Path(folder), options.repeats), options.records
        print(f"{count:,} records")
        ours = beside_pymarc(bench, count)
        beside_mc2skos(bench, count, ours)
        for_cataloguers(bench, bench.folder / "dump.mrc", f"{count:,} records", ours)
        at_the_start(bench)
        if options.tenfold:
            at_scale(bench, count, 10, ours, hard=False)
            at_scale(bench, count, 10, ours, hard=True)
        if options.fiftyfold:
            at_scale(bench, count, 50, ours, hard=False)
        bench.print_ratios()


if __name__ == "__main__":
    main()
