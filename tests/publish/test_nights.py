"""The script of docs/nightly.md, night after night, with a failure at each of its steps in turn."""

import os
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from harvest import servers
from harvest.catalogue import BASE, Catalogue, topic
from publish.graphs import triples_of
from publish.proxy import HANG_UP, Reply, proxy_for
from unimarc2rdf import convert

PAGE = Path(__file__).parents[2] / "docs" / "nightly.md"
[SCRIPT] = re.findall(r"(?ms)^```bash\n(.*?)^```$", PAGE.read_text("utf-8"))
# The real command, made quicker. A step that is to fail dies once its work is done.
COMMAND = f"""#!/bin/sh
case $1 in
    harvest) set -- "$@" --retries 0;;
    convert) set -- "$@" --jobs 1;;
    publish) set -- "$@" --retries 0 $QUICKLY;;
esac
{shlex.quote(sys.executable)} -m unimarc2rdf "$@"
status=$?
[ "$1" = "$FAIL_AFTER" ] && exit 137
exit $status
"""


class Library:
    def __init__(self, catalogue, source, place, store, folder, seed):
        self.catalogue, self.source, self.place, self.store = catalogue, source, place, store
        self.folder, self.chance = folder, random.Random(seed)
        self.live = list(range(len(catalogue.held)))
        self.states = [set()]
        (folder / "bin").mkdir()
        (folder / "bin" / "unimarc2rdf").write_text(COMMAND)
        (folder / "bin" / "unimarc2rdf").chmod(0o755)
        (folder / "nightly.sh").write_text(SCRIPT)

    def day(self):
        """Some records change, one merges into another, one goes and two come."""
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
        (self.folder / "export.xml").write_text(catalogue.dump(), encoding="utf-8")
        convert(self.folder / "export.xml", self.folder / "export.nt", base=BASE, jobs=1)
        self.states.append(triples_of(self.folder / "export.nt"))

    def night(self, source=None, store=None, **more):
        for proxy, fault in ((self.source, source), (self.store, store)):
            proxy.requests.clear()
            proxy.fault = fault or (lambda request: None)
        settings = {
            "PATH": f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "CATALOGUE": self.source.endpoint,
            "ENDPOINT": self.store.endpoint,
            "BASE": BASE,
            "GRAPH": self.place.graph,
            "MAX_LOSS": "50",
            "QUICKLY": "--no-validate",
        }
        done = subprocess.run(
            ["bash", self.folder / "nightly.sh", self.folder / "work"],
            env=os.environ | settings | more,
            capture_output=True,
            encoding="utf-8",
        )
        assert "Traceback" not in done.stderr
        return done


@pytest.fixture
def library(place, proxy, tmp_path):
    catalogue = Catalogue(40)
    with servers.oai(catalogue) as repository, proxy_for(repository) as source:
        repository.limit = 4
        yield Library(catalogue, source, place, proxy, tmp_path, os.environ.get("NIGHTS_SEED", "1"))


def second_page_cut(request):
    second = request.kind == "ListRecords" and request.number == 2
    return second and Reply(200, request.forward().body[:-40])


def upload_refused(request):
    return request.kind == "batch" and request.number == 2 and Reply(507)


def swap_unanswered(request):
    if request.kind == "swap":
        reply = request.forward()
        return reply if reply.status == 401 else HANG_UP


# What goes wrong each night, and whether the live graph gets that night's state all the same.
NIGHTS = [
    ({"source": second_page_cut}, False),
    ({}, True),
    ({"source": second_page_cut}, False),
    ({"FAIL_AFTER": "convert"}, False),
    ({"store": swap_unanswered}, True),
    ({"FAIL_AFTER": "publish"}, True),
    ({"store": upload_refused}, False),
    ({}, True),
    ({}, True),
]


@pytest.mark.parametrize(
    "place", os.environ.get("NIGHTS_STORES", "oxigraph").split(), indirect=True
)
def test_the_live_graph_is_always_a_complete_state_and_in_the_end_the_last(library):
    expected = library.states[0]
    for failure, is_published in NIGHTS:
        library.day()
        done = library.night(**failure)
        assert (done.returncode != 0) == bool(failure), done.stderr
        expected = library.states[-1] if is_published else expected
        assert library.place.triples() == expected, failure
    assert " added, " in done.stderr.splitlines()[-1]  # The last night sent only the difference.

    for number in library.live[2:]:
        library.catalogue.delete(number)
    assert "more than --max-loss 50" in library.night(QUICKLY="").stderr
    assert library.place.triples() == expected
