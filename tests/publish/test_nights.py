"""Run the script of docs/nightly.md for many nights, with a failure at each step in turn."""

import os
import random
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from harvest import servers
from harvest.catalogue import BASE, Catalogue, topic
from harvest.faults import emptying, failing_on
from publish.graphs import triples_of
from publish.proxy import HANG_UP, Reply, proxy_for
from unimarc2rdf import convert

PAGE = Path(__file__).parents[2] / "docs" / "nightly.md"
[SCRIPT] = re.findall(r"(?ms)^```bash\n(.*?)^```$", PAGE.read_text("utf-8"))
# The script's commands run in the test's process: bash writes each as a line, and reads its status.
COMMAND = """unimarc2rdf() { printf '%q ' "$@"; echo; read -r status; return "$status"; }\n"""
QUICK_OPTIONS = {
    "harvest": ["--retries", "0"],
    "convert": ["--jobs", "1"],
    "publish": ["--retries", "0"],
}


class Library:
    def __init__(self, cli, catalogue, source, place, store, folder, seed):
        self.catalogue, self.source, self.place, self.store = catalogue, source, place, store
        self.folder, self.chance = folder, random.Random(seed)
        self.live = list(range(len(catalogue.held)))
        self.cli = cli
        (folder / "nightly.sh").write_text(COMMAND + SCRIPT)

    def day(self):
        """Simulate a day's cataloguing: change three records, merge one, delete one, add two."""
        catalogue, chance = self.catalogue, self.chance
        catalogue.wait(hours=12)
        merged, deleted, *changed = chance.sample(self.live[1:], 5)
        for number in changed:
            catalogue.put(number, topic(number, f"Hiver {number} {chance.random()}", self.live[0]))
        catalogue.put(merged, topic(merged, replaced_by=self.live[0]))
        catalogue.delete(deleted)
        self.live = [number for number in self.live if number not in (merged, deleted)]
        for _ in range(2):
            number = len(catalogue.held)
            catalogue.put(number, topic(number, broader=chance.choice(self.live)))
            self.live.append(number)
        catalogue.wait(hours=12)

    def state(self):
        """Return the triples that converting a fresh export of the catalogue gives."""
        (self.folder / "export.xml").write_text(self.catalogue.dump(), encoding="utf-8")
        convert(self.folder / "export.xml", self.folder / "export.nt", base=BASE, jobs=1)
        return triples_of(self.folder / "export.nt")

    def night(self, source=None, store=None, killed_after=None, validate=False):
        """Run the script; return its exit code and messages. A killed step finishes first."""
        for proxy, fault in ((self.source, source), (self.store, store)):
            proxy.requests.clear()
            proxy.fault = fault or (lambda request: None)
        settings = {
            "CATALOGUE": self.source.endpoint,
            "ENDPOINT": self.store.endpoint,
            "BASE": BASE,
            "GRAPH": self.place.graph,
            "MAX_LOSS": "50",
        }
        work, messages = self.folder / "work", ""
        with subprocess.Popen(
            ["bash", self.folder / "nightly.sh", work],
            env=os.environ | settings,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        ) as script:
            for line in script.stdout:
                step, *arguments = shlex.split(line)
                if step == "publish" and not validate:
                    arguments.append("--no-validate")
                done = self.cli(step, *arguments, *QUICK_OPTIONS[step], cwd=work)
                messages += done.stderr
                status = 137 if step == killed_after else done.returncode
                print(status, file=script.stdin, flush=True)
        assert "Traceback" not in messages
        return subprocess.CompletedProcess(script.args, script.returncode, stderr=messages)


@pytest.fixture
def library(cli, place, proxy, tmp_path):
    catalogue, seed = Catalogue(40), os.environ.get("NIGHTS_SEED", "1")
    with servers.oai(catalogue) as repository, proxy_for(repository) as source:
        repository.limit = 4
        yield Library(cli, catalogue, source, place, proxy, tmp_path, seed)


def second_page_cut(request):
    second = request.kind == "ListRecords" and request.number == 2
    return second and Reply(200, request.forward().body[:-40])


def upload_refused(request):
    return request.kind == "batch" and request.number == 2 and Reply(507)


def swap_unanswered(request):
    if request.kind == "swap":
        reply = request.forward()
        return reply if reply.status == 401 else HANG_UP


# The failure of each night, and whether that night's records still reach the live graph.
NIGHTS = [
    ({"source": second_page_cut}, False),
    ({}, True),
    ({"source": second_page_cut}, False),
    ({"killed_after": "convert"}, False),
    ({"store": swap_unanswered}, True),
    ({"killed_after": "publish"}, True),
    ({"store": upload_refused}, False),
    ({}, True),
    ({}, True),
]


@pytest.mark.parametrize(
    "place", os.environ.get("NIGHTS_STORES", "oxigraph").split(), indirect=True
)
def test_the_live_graph_is_always_a_complete_state_and_in_the_end_the_last(library):
    expected = set()
    for failure, is_published in NIGHTS:
        library.day()
        done = library.night(**failure)
        assert (done.returncode != 0) == bool(failure), done.stderr
        expected = library.state() if is_published else expected
        assert library.place.triples() == expected, failure
    assert " added, " in done.stderr.splitlines()[-1]  # The last night sent only the difference.

    held_back = library.live[0]  # `Library.day` never changes this record.
    for fault in (failing_on, emptying):
        library.day()
        library.catalogue.put(held_back)
        done = library.night(source=fault(held_back))
        assert (done.returncode, "could not give" in done.stderr) == (0, True)
        assert library.place.triples() == library.state()
    library.catalogue.wait(hours=-20)  # Backdate a change to before the last harvest.
    library.catalogue.put(library.live[1], topic(library.live[1], "Tardif"))
    library.catalogue.wait(hours=20)
    assert library.night().returncode == 0
    expected = library.state()
    assert library.place.triples() == expected

    for number in library.live[2:]:
        library.catalogue.delete(number)
    assert "more than --max-loss 50" in library.night(validate=True).stderr
    assert library.place.triples() == expected
    changes = max((library.folder / "work").glob("changes-*.csv")).read_text("utf-8-sig")
    assert changes.count("\ndeleted,") == len(library.live) - 2
