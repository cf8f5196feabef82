"""Harvests from `oai-repo`, compared with the catalogue's own export."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import pytest
from rdflib import OWL

import unimarc2rdf
from harvest import servers
from harvest.catalogue import BASE, converted, topic
from publish.proxy import Reply
from unimarc2rdf import HarvestError, InputError, OptionError


def counts(outcome):
    return outcome.records, outcome.added, outcome.changed, outcome.deleted


@pytest.mark.parametrize("granularity", [servers.DAYS, servers.SECONDS])
def test_a_second_run_fetches_only_what_changed(
    harvest, catalogue, server, is_current, granularity
):
    server.granularity = granularity  # The server refuses a more precise date.
    catalogue.put(24)
    catalogue.wait(days=3)
    assert counts(harvest()) == (25, 25, 0, 0)
    assert is_current()
    catalogue.put(3, topic(3, "Automne"))  # In the very second of the harvest.
    catalogue.wait(days=1)
    catalogue.put(25)
    catalogue.delete(4)
    catalogue.wait(days=3)
    second = harvest()
    assert (counts(second), second.previous, second.fetched) == ((25, 1, 1, 1), 25, 4)  # And 24.
    assert is_current()
    assert [harvest().fetched for _ in range(8)] == [3] * 8
    catalogue.wait(days=8)
    assert [harvest().fetched for _ in range(2)] == [3, 0]  # A quiet week ends the overlap.


def test_a_record_that_appears_later_than_it_is_dated(harvest, catalogue, is_current):
    harvest()
    catalogue.wait(days=-1)
    catalogue.put(25)
    catalogue.wait(days=2)
    assert harvest().added == 1
    assert is_current()


def test_a_date_in_the_future_does_not_hide_a_later_change(harvest, catalogue):
    catalogue.wait(days=9000)
    catalogue.put(0)
    catalogue.wait(days=-9000)
    harvest()
    catalogue.wait(days=-1)
    catalogue.put(25)
    catalogue.wait(days=2)
    assert harvest().added == 1


def test_what_a_reindexing_hid_from_a_full_run_comes_back(harvest, catalogue, is_current):
    catalogue.put(25)
    catalogue.wait(days=3)
    harvest()
    hidden = catalogue.held.pop(name := catalogue.identifier(25))
    assert harvest(full=True).deleted == 1
    catalogue.held[name] = hidden
    assert harvest().added == 1
    assert is_current()


def test_a_record_that_the_sets_own_list_names_is_in_the_set(harvest, catalogue, server, proxy):
    server.deleted_record = "no"
    catalogue.put(1, sets=("j",))
    proxy.fault = lambda r: Reply(200, r.forward().body.replace(b"<setSpec>j</setSpec>", b""))
    harvest(set="j")
    catalogue.wait(days=-30)
    catalogue.put(2, sets=("j",))
    catalogue.wait(days=31)
    assert harvest(set="j").records == 2


def test_neither_a_deletion_nor_a_new_001_leaves_a_trace(harvest, catalogue, folder, tmp_path):
    harvest()
    catalogue.put(3, topic(300))
    catalogue.delete(4)
    harvest()
    assert converted(folder) == catalogue.converted(tmp_path)


def test_a_deletion_that_comes_with_its_fields_is_deprecated(harvest, proxy, folder):
    proxy.fault = lambda r: Reply(
        200, r.forward().body.replace(b"<header>", b'<header status="deleted">', 1)
    )
    harvest()
    deprecated = {str(subject) for subject, term, _ in converted(folder) if term == OWL.deprecated}
    assert BASE + "T0" in deprecated and BASE + "T1" not in deprecated


@pytest.mark.parametrize("support", ["no", "transient"])
def test_deletions_that_the_repository_does_not_report(
    harvest, catalogue, server, is_current, support
):
    server.deleted_record = support
    harvest()
    catalogue.delete(4)
    assert counts(harvest()) == (24, 0, 0, 1)
    assert is_current()


def test_a_record_that_a_list_of_identifiers_skips_is_not_taken_for_deleted(
    harvest, catalogue, server, proxy
):
    def skip_one(request):
        if request.kind == "ListIdentifiers":
            reply = request.forward()
            return Reply(200, reply.body.replace(*map(str.encode, swapped)))

    server.deleted_record = "no"
    swapped = catalogue.identifier(7), "oai:example.org:unknown"
    harvest()
    proxy.fault = skip_one
    assert counts(harvest()) == (25, 0, 0, 0)


def test_a_set_and_a_record_that_leaves_it(harvest, catalogue):
    for number in range(12):
        catalogue.put(number, sets=("j",))
    assert harvest(set="j").records == 12
    catalogue.put(5)
    assert counts(harvest(set="j", full=True)) == (11, 0, 0, 1)


@pytest.mark.parametrize("support", ["persistent", "no"])
def test_changes_between_two_pages(harvest, catalogue, server, proxy, is_current, support):
    """Each change shifts an unchanged record from page 2 to page 1, which has already been read."""

    def change(request):
        if request.kind == "ListRecords" and request.number == 2:
            catalogue.put(0, topic(0, "Automne"))
            catalogue.delete(1)

    server.deleted_record, proxy.fault = support, change
    assert harvest().records == 24
    assert is_current()


def test_the_folder_does_not_grow(harvest, catalogue, folder):
    sizes = []
    for night in range(1, 5):
        for number in range(25):
            catalogue.put(night * 25 + number)
            catalogue.delete(night * 25 + number - 25)
        catalogue.wait(days=1)
        harvest()
        sizes.append(sum(path.stat().st_size for path in folder.iterdir()))
    assert max(sizes) < 1.2 * sizes[0]


def test_the_state_is_well_formed_and_the_same_however_it_was_reached(
    harvest, catalogue, folder, tmp_path
):
    harvest()
    catalogue.put(3, topic(3, "Q & <A>"))
    catalogue.delete(4)
    harvest()
    harvest(into=tmp_path / "fresh")
    state = (folder / "records.xml.gz").read_bytes()
    assert state == (tmp_path / "fresh" / "records.xml.gz").read_bytes()
    assert len(ElementTree.fromstring(gzip.decompress(state))) == 24


def test_the_format_is_chosen_or_asked_for(harvest, server):
    with pytest.raises(HarvestError, match=r"cannotDisseminateFormat.*may be “oai_dc, marc-xml”"):
        harvest(prefix="unimarc")
    with pytest.raises(HarvestError, match=r"not MARCXML.*<dc.*--prefix"):
        harvest(prefix="oai_dc")
    server.prefixes = ("marc21", "marcxml")
    with pytest.raises(HarvestError, match="“marc21, marcxml”; name the UNIMARC one with --prefix"):
        harvest()
    server.prefixes = ("marc21", "UNIMARC")
    assert harvest().records == 25


def test_a_folder_keeps_to_its_source(harvest, server, folder, is_current):
    harvest()
    with pytest.raises(OptionError, match="--prefix 'marc-xml'; give the same options"):
        harvest(set="j", full=True)
    with pytest.raises(OptionError, match="give --full"):
        unimarc2rdf.harvest(server.endpoint + "?key=s3cret", into=folder)
    assert counts(unimarc2rdf.harvest(server.endpoint, into=folder, full=True)) == (25, 0, 0, 0)
    assert is_current()


def test_an_empty_set_is_a_warning_and_can_be_corrected(harvest, folder):
    assert "no such records" in harvest(set="typo").notes[0]
    with pytest.raises(InputError, match="found no records"):
        converted(folder)
    assert harvest().records == 25


@pytest.mark.parametrize(
    ("url", "options", "words"),
    [
        ("catalogue.invalid/oai", {}, "needs an address"),
        ("http://me:s3cret@catalogue.invalid/", {}, "UNIMARC2RDF_HARVEST_USER"),
        ("http://catalogue.invalid/?verb=Identify", {}, "without verb="),
        ("http://catalogue.invalid/", {"query": "a", "set": "b"}, "options of one"),
        ("http://catalogue.invalid/", {"schema": "a"}, "at least --query"),
        ("http://catalogue.invalid/", {"query": " "}, "--query is empty"),
        ("http://catalogue.invalid/", {"page_size": 0}, "--page-size"),
        ("http://catalogue.invalid/", {"retries": -1}, "--retries"),
    ],
)
def test_options_are_checked_first(folder, url, options, words):
    with pytest.raises(OptionError, match=words):
        unimarc2rdf.harvest(url, into=folder, **options)
    assert not folder.exists()


def test_a_folder_of_other_things_is_left_alone(harvest, tmp_path):
    (tmp_path / "dump.mrc").touch()
    for wrong in (tmp_path, tmp_path / "dump.mrc"):
        with pytest.raises(OptionError, match="neither an empty folder nor a harvest"):
            harvest(into=wrong)


def test_a_later_format_is_refused_by_both(harvest, folder):
    harvest()
    (folder / "unimarc2rdf-harvest.json").write_text(json.dumps({"format": 2}))
    for job in (harvest, lambda: converted(folder)):
        with pytest.raises(InputError, match=r"has format 2.*upgrade"):
            job()


def test_a_folder_of_format_1_goes_on_from_its_bookmark(proxy, folder, is_current):
    """format-1.sql holds a harvest of this catalogue that was interrupted after its first page."""
    folder.mkdir()
    (folder / "unimarc2rdf-harvest.json").write_text('{"format": 1}')
    script = Path(__file__).with_name("format-1.sql").read_text()
    with closing(sqlite3.connect(folder / "harvest.sqlite")) as database:
        database.executescript(script.replace("ADDRESS", proxy.endpoint))
    assert unimarc2rdf.harvest(proxy.endpoint, into=folder).fetched == 15
    assert is_current()


def test_a_damaged_database_says_what_to_do(harvest, catalogue, folder, is_current):
    harvest()
    (folder / "harvest.sqlite").write_bytes(b"x" * 5000)
    with pytest.raises(unimarc2rdf.OutputError, match=r"damaged.*Delete it"):
        harvest()
    (folder / "harvest.sqlite").unlink()
    catalogue.delete(4)
    harvest()
    assert is_current()
