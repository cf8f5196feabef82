"""Compare the working tree's outputs with those of a commit: `python -m benchmarks.compare COMMIT`.

The inputs are the examples, the real records in `../shared` and the benchmark's dump. Graphs are
compared as sets of triples, and findings by their code, severity and place. The exit code is 1 if
any of these differ. A change of wording is listed too, but does not count as a difference.
"""

import argparse
import codecs
import compileall
import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph

from benchmarks.dump import write_iso2709
from benchmarks.measure import measured
from benchmarks.releases import ROOT, checkout, python_of

_SHARED = ROOT.parent / "shared"
_RESULTS = ROOT / "build" / "comparison"
_PLACE_OF_FINDING = ("code", "severity", "position", "record", "field")
_WORDING = ("explanation.txt", "reason.txt", "wording of")
_MOST_KINDS = 12


def inputs(records: int) -> dict[str, list[str]]:
    """The files of each input, by its name. A folder of real records is converted as one."""
    dump = _RESULTS / f"dump-{records}.mrc"
    if not dump.exists():
        write_iso2709(dump, records)
    paths = [*ROOT.glob("examples/*.txt"), ROOT / "tests/convert/other_agencies.txt", dump]
    paths += [*_SHARED.glob("examples/*.txt"), *_SHARED.glob("data/*")]
    paths += _SHARED.glob("data/other-formats/*")
    return {
        path.name: sorted(map(str, path.iterdir() if path.is_dir() else [path]))
        for path in sorted(paths)
        if path.name != "other-formats"
    }


def write_outputs(version: Path, wanted: dict[str, list[str]], folder: Path) -> None:
    """The outputs of a commit are kept from one comparison to the next."""
    if version != ROOT:
        wanted = {name: wanted[name] for name in wanted if not (folder / name / "done").exists()}
    for name in wanted:
        shutil.rmtree(folder / name, ignore_errors=True)
    script = Path(__file__).with_name("outputs.py")
    subprocess.run([*python_of(version), "-P", script, folder, json.dumps(wanted)], check=True)


def contents(folder: Path) -> Iterator[tuple[str, Counter[str]]]:
    """Each output as a bag of lines, in which neither order nor syntax matters."""
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        name = str(path.relative_to(folder))
        if path.suffix in (".ttl", ".jsonld", ".rdf"):
            yield name, Counter(str(quad.triple) for quad in pyoxigraph.parse(path=path))
        elif path.suffix == ".jsonl":
            findings = [json.loads(line) for line in path.read_bytes().splitlines()]
            places = (" ".join(str(each[key]) for key in _PLACE_OF_FINDING) for each in findings)
            yield name, Counter(places)
            yield f"wording of {name}", Counter(f"{f['code']} {f['message']}" for f in findings)
        elif path.suffix == ".csv":
            has_tabs = path.read_bytes().startswith(codecs.BOM_UTF16_LE)  # As a drafted table has.
            with path.open(encoding="utf-16" if has_tabs else "utf-8-sig", newline="") as file:
                table = csv.DictReader(file, delimiter="\t" if has_tabs else ",")
                rows = [row | {"file": ""} for row in table]  # Paths may move.
            yield f"wording of {name}", Counter(row.pop("why") for row in rows if "why" in row)
            yield name, Counter(" | ".join(map(str, row.values())) for row in rows)
        else:
            yield name, Counter(path.read_text("utf-8", "backslashreplace").split("\n"))


def kind_of(line: str) -> str:
    """The property of a triple, or the first word of another line, such as a finding's code."""
    triple = re.match(r"\S+ <[^>]*?([^/#>]+)> ", line)
    return triple[1] if triple else line.partition(" ")[0][:30]


def report(name: str, before: Path, after: Path) -> bool:
    """Print how the outputs of one input differ, and return whether more than wording does."""
    old, new, differs = dict(contents(before)), dict(contents(after)), False
    for output in sorted(old | new):
        one, other = old.get(output, Counter()), new.get(output, Counter())
        changes = [("-", line) for line in (one - other).elements()]
        changes += [("+", line) for line in (other - one).elements()]
        if not changes:
            continue
        listing = _RESULTS / "differences" / name / f"{re.sub('[ /]', '-', output)}.diff"
        listing.parent.mkdir(parents=True, exist_ok=True)
        changes.sort(key=lambda change: (change[1], change[0]))
        listing.write_text("".join(f"{sign} {line}\n" for sign, line in changes), "utf-8")
        if not output.startswith(_WORDING):
            differs = True
            kinds = Counter(sign + kind_of(line) for sign, line in changes).most_common(_MOST_KINDS)
            print(f"{name}, {output}:", ", ".join(f"{kind} {count:,}" for kind, count in kinds))
    return differs


def compare_times(earlier: Path, dump: str, repeats: int) -> None:
    """Run the two versions in turn, and take the quickest run of each."""
    compileall.compile_dir(ROOT / "converter", quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "graph.nt")
        convert = ["convert", dump, "--base", "https://example.org/auth/", "-o", graph]
        for job in (convert, ["validate", graph]):
            runs = {earlier: [], ROOT: []}
            for _ in range(repeats):
                for version in runs:
                    if job is convert:
                        graph.unlink(missing_ok=True)
                    command = [*python_of(version), "-m", "unimarc2rdf", *job]
                    runs[version].append(measured(command, accepted=(0, 1)))
            old, new = map(min, runs.values())
            print(
                f"{job[0]} {Path(dump).name}: {new.seconds:.2f} s and {new.megabytes:,.0f} MB, "
                f"against {old.seconds:.2f} s and {old.megabytes:,.0f} MB; "
                f"ratio {new.seconds / old.seconds:.2f}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--records", type=int, default=20_000, help="in the benchmark's dump")
    parser.add_argument("--only", default="", help="a pattern for the names of the inputs")
    parser.add_argument("--times", type=int, metavar="REPEATS", help="compare speed instead")
    options = parser.parse_args()
    _RESULTS.mkdir(parents=True, exist_ok=True)
    earlier, every = checkout(options.commit), inputs(options.records)
    wanted = {name: every[name] for name in every if re.search(options.only, name)}
    if not wanted:
        sys.exit(f"no input is named like {options.only}; there are {', '.join(every)}")
    if options.times:
        for name in wanted if options.only else [f"dump-{options.records}.mrc"]:
            compare_times(earlier, every[name][0], options.times)
        return
    before, after = _RESULTS / earlier.name, _RESULTS / "working-tree"
    write_outputs(earlier, wanted, before)
    write_outputs(ROOT, wanted, after)
    shutil.rmtree(_RESULTS / "differences", ignore_errors=True)
    differing = [name for name in wanted if report(name, before / name, after / name)]
    print(f"{len(differing)} of {len(wanted)} inputs differ from {options.commit}.")
    if (_RESULTS / "differences").exists():
        print(f"Every changed line, wording too, is under {_RESULTS / 'differences'}.")
    sys.exit(1 if differing else 0)


if __name__ == "__main__":
    main()
