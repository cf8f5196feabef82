"""Harvests from Zebra, the SRU server behind Koha."""

import re
from functools import partial

import pytest

from harvest import servers
from harvest.catalogue import converted, topic
from publish.proxy import Reply
from unimarc2rdf import HarvestError, InputError

DIAGNOSTIC = (
    b'<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/">'
    b"<uri>info:srw/diagnostic/1/%d</uri><message>Not now</message></diagnostic>"
)


@pytest.fixture(scope="module")
def zebra(tmp_path_factory, need):
    need(servers.ZEBRA, "Zebra")
    with servers.zebra(tmp_path_factory.mktemp("zebra")) as running:
        yield running


@pytest.fixture
def server(zebra, catalogue):
    zebra.index(catalogue.dump())
    return zebra


@pytest.fixture
def search(harvest, server):
    return partial(harvest, query=server.query, schema="marcxml", page_size=10)


def starts(proxy):
    return [int(request.parameters["startRecord"]) for request in proxy.requests]


@pytest.mark.parametrize("page_size", [1, 2, 25])
def test_each_run_fetches_afresh(search, server, catalogue, is_current, page_size):
    assert search(page_size=page_size).records == 25
    catalogue.delete(4)
    catalogue.put(5, topic(5, "Automne"))
    server.index(catalogue.dump())
    outcome = search(page_size=page_size)
    assert (outcome.records, outcome.previous, outcome.fetched) == (24, 25, 24)
    assert is_current()


def test_records_packed_as_strings(search, proxy, catalogue, folder, tmp_path):
    def as_strings(request):
        request.path += "&recordPacking=string"

    proxy.fault = as_strings
    search()
    assert b"&lt;record" in proxy.requests[0].forward().body
    assert converted(folder) == catalogue.converted(tmp_path)


def test_an_interrupted_run_goes_on(search, proxy, catalogue, folder, tmp_path):
    proxy.fault = lambda r: r.number == 3 and Reply(200, r.forward().body[:-2000])
    with pytest.raises(HarvestError, match="cut off"):
        search(retries=0)
    with pytest.raises(InputError, match="no complete harvest"):
        converted(folder)
    proxy.fault = lambda request: None
    assert search().fetched == 6
    assert starts(proxy) == [19]
    assert converted(folder) == catalogue.converted(tmp_path)


@pytest.mark.parametrize(("deleted", "added"), [(1, 0), (1, 1), (0, 1), (20, 0)])
def test_a_result_that_changes_between_pages_is_begun_again(
    search, proxy, server, catalogue, is_current, deleted, added
):
    def change(request):
        if request.number == 2:
            for number in range(deleted):
                catalogue.delete(number)
            for number in range(added):
                catalogue.put(25 + number)
            server.index(catalogue.dump())

    proxy.fault = change
    assert "changed its result" in search().notes[0]
    assert is_current()


def test_a_server_that_ignores_the_start(search, proxy):
    def from_the_first(request):
        request.path = re.sub(r"startRecord=\d+", "startRecord=1", request.path)

    proxy.fault = from_the_first
    with pytest.raises(HarvestError, match="asked for record 10, and sent another"):
        search()


def test_a_server_that_ignores_the_start_and_gives_no_position(search, proxy):
    def always_the_first(request):
        request.path = re.sub(r"startRecord=\d+", "startRecord=1", request.path)
        position = rb"<(\w+:)?recordPosition>.*?recordPosition>"
        return Reply(200, re.sub(position, b"", request.forward().body))

    proxy.fault = always_the_first
    with pytest.raises(HarvestError, match="same pages over and over"):
        search(page_size=1)


@pytest.mark.parametrize("count", [0, 10, 12])
def test_a_count_that_is_too_low_does_not_end_the_list(search, proxy, is_current, count):
    def miscounted(request):
        start = int(request.parameters["startRecord"])
        more = f"<nextRecordPosition>{start + 10}</nextRecordPosition>" * (start + 10 <= 25)
        wrong = f"<numberOfRecords>{count}</numberOfRecords>{more}".encode()
        return Reply(
            200, re.sub(rb"<\w*:?numberOfRecords>.*?Records>", wrong, request.forward().body)
        )

    proxy.fault = miscounted
    assert search().records == 25
    assert is_current()


def test_a_next_position_after_the_last_record_is_harmless(search, proxy):
    def always_more(request):
        end = rb"</(\w+:|)searchRetrieveResponse>"
        more = rb"<\1nextRecordPosition>26</\1nextRecordPosition>\g<0>"
        return Reply(200, re.sub(end, more, request.forward().body))

    proxy.fault = always_more
    outcome = search()
    assert (outcome.records, outcome.notes) == (25, ())


def test_diagnostics(search, proxy, pauses):
    with pytest.raises(HarvestError, match=r"answered “Unsupported index”"):
        search(query="colour=blue")
    with pytest.raises(HarvestError, match=r"(?i)schema.*mods"):
        search(schema="mods")
    assert "no such records" in search(query="kind=none").notes[0]
    busy = b"<searchRetrieveResponse><diagnostics>%b</diagnostics></searchRetrieveResponse>"
    proxy.fault = lambda r: r.number == 2 and Reply(200, busy % (DIAGNOSTIC % 2))
    assert (search().records, pauses) == (25, [0.5])


def without(*numbers):
    """Return a fault that replaces these records with a diagnostic, as the BnF's server may do."""
    names = "|".join(map(str, numbers)).encode()
    lost = (
        rb"<record xmlns[^>]*><leader>[^<]*</leader><controlfield[^>]*>T(%b)<.*?</record>" % names
    )
    return lambda r: Reply(200, re.sub(lost, DIAGNOSTIC % 131, r.forward().body))


def test_a_diagnostic_in_place_of_a_record_costs_only_that_record(
    search, proxy, server, catalogue, is_current
):
    proxy.fault = without(7)
    first = search()
    assert (first.records, first.missing) == (24, ("8",))
    assert "record “8” (by its position; diagnostic 1/131)" in first.notes[0]
    proxy.fault = lambda request: None
    assert search().missing == ()

    for deleted in (2, 20):  # The last good copy of T7 is kept, though its position moves.
        catalogue.delete(deleted)
        server.index(catalogue.dump())
        proxy.fault = without(7)
        assert search().missing == ("7",)
        assert is_current()

    catalogue.delete(6)  # It is unknown whether T6 or T7 was deleted, so neither is kept.
    server.index(catalogue.dump())
    assert search().records == 21
    proxy.fault = lambda request: None
    search()

    proxy.fault = without(*range(7, 17))
    with pytest.raises(HarvestError, match="could not give 10 of its 22 records"):
        search()
    assert is_current()
    assert len(search(max_missing=50).missing) == 10


def test_a_server_that_stops_at_an_offset(search, proxy):
    def limited(request):
        words = b"<numberOfRecords>25</numberOfRecords><diagnostics>%b</diagnostics>"
        reply = b"<searchRetrieveResponse>%b</searchRetrieveResponse>" % words % (DIAGNOSTIC % 61)
        return int(request.parameters["startRecord"]) > 10 and Reply(200, reply)

    proxy.fault = limited
    with pytest.raises(
        HarvestError, match=r"no records from position 19 on, of 25.*Split the query"
    ):
        search()
    assert starts(proxy) == [1, 10, 19]


@pytest.mark.parametrize("on_each_page", [False, True])
def test_positions_from_0_or_from_1_on_each_page(search, proxy, is_current, on_each_page):
    def renumbered(request):
        shift = int(request.parameters["startRecord"]) - 1 if on_each_page else 1
        body = request.forward().body
        return Reply(
            200, re.sub(rb"(?<=:recordPosition>)\d+", lambda n: b"%d" % (int(n[0]) - shift), body)
        )

    proxy.fault = renumbered
    assert search().notes == ()
    assert is_current()


def test_an_sru_server_asked_by_oai(harvest, server):
    with pytest.raises(HarvestError, match="speaks SRU: give --query"):
        harvest()
