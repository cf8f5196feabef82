import shutil
import subprocess
import sys

import pytest
from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, Store

from publish import servers
from publish.graphs import concepts, triples_of, write
from unimarc2rdf._publish import embedded
from unimarc2rdf._query.answer import query
from unimarc2rdf._system.errors import Error, OptionError, PublishError

pytestmark = pytest.mark.parametrize("place", ["embedded"], indirect=True)

# This script publishes, and copies the store's folder before each change that Python makes to it.
# Each copy is what a kill at that moment would leave.
SNAPSHOTS = """
import shutil, sys
from unimarc2rdf._publish.publication import publish
file, store, graph, copies = sys.argv[1:]
taken = []
def snapshot(event, arguments):
    if event in ("os.rename", "os.remove", "os.link") and str(arguments[0]).startswith(store):
        taken.append(shutil.copytree(store, f"{copies}/{len(taken)}"))
sys.addaudithook(snapshot)
publish(file, store=store, graph=graph, validate=False)
"""
# This script publishes, and hangs after the new triples are loaded but before the switch.
STALLING = """
import sys, time
from unimarc2rdf._publish.publication import publish
def stall(stage, done, total):
    if stage.startswith("Keeping"):
        print(flush=True)
        time.sleep(60)
publish(sys.argv[1], store=sys.argv[2], graph=sys.argv[3], validate=False, progress=stall)
"""


def identifiers(folder):
    rows = query("SELECT ?id { ?s dcterms:identifier ?id }", store=folder).rows
    return sorted(int(identifier[1:]) for (identifier,) in rows)


def test_everything_else_in_the_store_is_kept(place, old, new):
    place.publish(old)
    node, other, empty = BlankNode("shared"), NamedNode("urn:other"), NamedNode("urn:empty")
    theirs = {Quad(node, other, Literal("x"), name) for name in (DefaultGraph(), other)}
    Store(place.folder).extend(theirs)
    Store(place.folder).add_graph(empty)
    (place.folder / "notes.txt").write_text("mine")
    place.publish(new)
    store = Store(place.folder)
    assert {quad for quad in store if quad.graph_name != NamedNode(place.graph)} == theirs
    assert store.contains_named_graph(empty)
    assert (place.folder / "notes.txt").read_text() == "mine"


def test_oxigraph_serves_the_same_folder_and_holds_it(place, old, new, oxigraph):
    place.publish(old)
    place.publish(new)
    with servers.oxigraph(place.folder) as server:
        for job in (lambda: place.publish(old), lambda: identifiers(place.folder)):
            with pytest.raises(Error, match=r"in use by another process.*oxigraph serve"):
                job()
        assert server.triples(place.graph) == triples_of(new)
    assert identifiers(place.folder) == list(range(10, 60))


def test_the_publisher_killed_while_loading(place, old, new):
    place.publish(old)
    command = [sys.executable, "-c", STALLING, new, place.folder, place.graph]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as publisher:
        try:
            assert publisher.stdout.readline()
            with pytest.raises(Error, match="in use by another process"):
                place.publish(new)
        finally:
            publisher.kill()
    assert place.triples() == triples_of(old)
    place.publish(new)
    assert place.triples() == triples_of(new)
    assert not [path for path in place.folder.iterdir() if path.is_dir()]


def test_the_publisher_killed_at_each_step_of_the_switch(place, old, new, tmp_path):
    place.publish(old)
    copies = tmp_path / "copies"
    command = [sys.executable, "-c", SNAPSHOTS, new, place.folder, place.graph, copies]
    subprocess.run(command, check=True)
    first, *switching = sorted(copies.iterdir(), key=lambda path: int(path.name))
    assert identifiers(first) == list(range(40))
    assert len(switching) > 10
    for copy in switching:
        with pytest.raises((OSError, RuntimeError)):  # No other program sees half a store.
            Store(copy)
    place.folder = switching.pop(len(switching) // 2)
    assert place.publish(old, since=new).previous == 150
    for copy in switching:
        assert identifiers(copy) == list(range(10, 60))
    shutil.rmtree(copies)


def test_a_full_disk_leaves_the_live_graph(place, old, new):
    def fill_the_disk(stage, done, total):
        if stage.startswith("Keeping"):
            raise OSError("No space left on device")

    place.publish(old)
    with pytest.raises(PublishError, match=r"No space left.*live graph is unchanged"):
        place.publish(new, progress=fill_the_disk)
    assert place.triples() == triples_of(old)


def test_a_large_difference_and_several_loads(place, old, new, monkeypatch):
    monkeypatch.setattr(embedded, "_MOST_CHANGES_IN_PLACE", 10)
    monkeypatch.setattr(embedded, "_LOAD_BYTES", 6_000)
    place.publish(old)
    place.publish(new, since=old)
    assert place.triples() == triples_of(new)


def test_a_literal_longer_than_any_buffer(place, old, tmp_path):
    long = write(tmp_path / "long.ttl", concepts(range(40)) + f'<a> <b> "{"é" * 2_500_000}" .')
    place.publish(old)
    assert place.publish(long, since=old).added == 1
    assert place.triples() == triples_of(long)


def test_a_folder_of_other_things_is_not_made_a_store(place, old, tmp_path):
    for wrong in (tmp_path, old):
        with pytest.raises(OptionError, match="neither an empty folder nor a store"):
            place.publish(old, store=wrong)
    assert list(tmp_path.iterdir()) == [old]


def test_no_store_is_made_by_a_dry_run_or_a_refusal(place, old, new):
    assert place.publish(old, dry_run=True).previous == 0
    with pytest.raises(PublishError, match="it has 0 triples, not 120"):
        place.publish(new, since=old)
    assert not place.folder.exists()
