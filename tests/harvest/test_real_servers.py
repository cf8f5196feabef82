"""Misbehaviour reported of real OAI-PMH servers must neither lose a record nor block harvesting."""

import re
from itertools import chain, repeat

import pytest

from harvest.catalogue import SLIM, converted, topic
from harvest.faults import emptying, failing_on
from publish.proxy import Reply, proxy_for
from unimarc2rdf import HarvestError
from unimarc2rdf._harvest.reply import BeyondLimits
from unimarc2rdf._harvest.reply import Reply as Parsed


def test_a_record_that_shows_after_later_ones(harvest, catalogue, is_current):
    catalogue.put(25)
    harvest()
    catalogue.wait(hours=-23)
    catalogue.put(26)
    catalogue.wait(days=2)
    assert harvest().added == 1
    assert is_current()


def test_a_server_that_takes_from_for_the_end_of_its_day(harvest, catalogue, proxy, is_current):
    def by_day(request):
        request.path = re.sub(r"(from=[\d-]+T)[^&]*", r"\g<1>23:59:59Z", request.path)

    proxy.fault = by_day
    catalogue.put(25)
    harvest()
    catalogue.wait(hours=2)
    catalogue.put(26)
    harvest()
    assert is_current()


def test_an_interrupted_night_does_not_close_the_overlap(harvest, catalogue, proxy, is_current):
    harvest()
    for number in range(25):
        catalogue.put(number, topic(number, "Automne"))
    proxy.fault = lambda request: "resumptionToken" in request.parameters and Reply(503)
    with pytest.raises(HarvestError):
        harvest(retries=0)
    proxy.fault = lambda request: None
    catalogue.wait(days=3)
    catalogue.put(25)
    harvest()
    catalogue.wait(days=-3, hours=-1)
    catalogue.put(26)
    catalogue.wait(days=4)
    harvest()
    assert is_current()


@pytest.mark.parametrize("support", ["persistent", "no"])
@pytest.mark.parametrize("fault", [failing_on, emptying])
def test_a_record_that_cannot_be_had_keeps_its_copy_and_is_asked_for_each_night(
    harvest, catalogue, server, proxy, folder, tmp_path, is_current, fault, support
):
    server.deleted_record, name = support, catalogue.identifier(13)
    harvest()
    catalogue.put(14, topic(14, "Automne"))
    catalogue.delete(15)
    expected = catalogue.converted(tmp_path)
    catalogue.put(13, topic(13, "Hiver"))
    proxy.fault = fault(13)
    for _ in range(3):
        outcome = harvest(retries=0)
        assert (outcome.missing, name in outcome.notes[-1]) == ((name,), True)
        catalogue.wait(days=5)
        catalogue.put(14, topic(14, "Automne"))
    assert converted(folder) == expected
    proxy.fault = lambda request: None
    assert harvest().missing == ()
    assert is_current()


def test_a_first_harvest_goes_round_a_record_that_breaks_its_page(harvest, catalogue, proxy):
    proxy.fault = failing_on(13)
    assert harvest(retries=0).records == 24
    assert len(proxy.of_kind("GetRecord")) == 15  # The first page had come.
    catalogue.delete(13)
    assert harvest(retries=0).missing == ()


@pytest.mark.parametrize("fault", [failing_on, emptying])
def test_many_such_records_fail_the_run(harvest, proxy, folder, is_current, fault):
    harvest()
    proxy.fault = fault(*range(11, 19))
    for _ in range(2):
        with pytest.raises(
            HarvestError, match=r"could not give \d of its 25 records.*--max-missing"
        ):
            harvest(full=True, retries=0)
    proxy.fault = lambda request: None
    assert harvest().missing == ()
    assert is_current()


def test_seconds_are_declared_and_only_days_accepted(harvest, catalogue, proxy, is_current):
    refusal = Reply(200, b'<OAI-PMH><error code="badArgument"/></OAI-PMH>')
    proxy.fault = lambda request: "T" in request.parameters.get("from", "") and refusal
    harvest()
    catalogue.put(25)
    assert harvest().added == 1
    assert is_current()


def test_a_redirect_is_followed_only_on_the_same_host(harvest, proxy, server, monkeypatch):
    def moved(origin):
        def redirect(request):
            place = origin + request.path.replace("/oai", "/node2")
            return request.path.startswith("/oai") and Reply(302, headers={"Location": place})

        return redirect

    monkeypatch.setenv("UNIMARC2RDF_HARVEST_TOKEN", "read")
    proxy.fault = moved("")
    assert harvest().records == 25
    assert proxy.requests[-1].headers["Authorization"] == "Bearer read"
    with proxy_for(server) as other:
        proxy.fault = moved(other.origin)
        with pytest.raises(
            HarvestError, match="redirects to another host or port are not followed"
        ):
            harvest()
        assert not other.requests
    proxy.fault = lambda request: Reply(302, headers={"Location": "/oai"})
    with pytest.raises(HarvestError, match="in a circle"):
        harvest()


def test_bibliographic_records_are_refused_on_the_first_page(harvest, catalogue, proxy):
    book = (
        f'<record xmlns="{SLIM}"><leader>00000nam  2200000   450 </leader>'
        '<datafield tag="200" ind1="1" ind2=" "><subfield code="a">Dracula</subfield></datafield>'
        "</record>"
    )
    for number in range(25):
        catalogue.put(number, book)
    with pytest.raises(HarvestError, match=r"UNIMARC bibliographic.*Koha"):
        harvest()
    assert len(proxy.of_kind("ListRecords")) == 1


def test_an_empty_list_empties_the_folder_only_on_request(harvest, catalogue, server):
    harvest()
    held, catalogue.held = catalogue.held, {}
    with pytest.raises(HarvestError, match=r"no record at all.*--allow-empty"):
        harvest(full=True)
    catalogue.held = held
    assert (harvest().previous, harvest().records) == (25, 25)
    catalogue.held = {}
    assert harvest(full=True, allow_empty=True).records == 0


@pytest.mark.parametrize("start", [b"", b"<OAI-PMH><ListRecords><record><metadata>"])
@pytest.mark.parametrize("markup", [b"<a>", b"<a/>", b"<metadata>", b"a"])
def test_a_reply_without_end_is_refused(tmp_path, monkeypatch, start, markup):
    monkeypatch.setattr("unimarc2rdf._harvest.reply.RECORD_BYTES", 1 << 20)
    with (tmp_path / "spool").open("w+b") as spool, pytest.raises(BeyondLimits):
        Parsed(chain([start or b"<OAI-PMH>"], repeat(markup * 60_000)), spool)


@pytest.mark.parametrize("answer", [b"idDoesNotExist", b"noRecordsMatch"])
def test_going_round_a_page_lets_no_fragment_through(harvest, proxy, is_current, answer):
    def fault(request):
        if request.kind == ("GetRecord" if answer == b"idDoesNotExist" else "ListIdentifiers"):
            return Reply(200, b'<OAI-PMH><error code="%b"/></OAI-PMH>' % answer)
        body = re.sub(rb'completeListSize="\d+"', b"", request.forward().body)
        return failing_on(13)(request) or Reply(200, body)

    harvest()
    proxy.fault = fault
    with pytest.raises(HarvestError):
        harvest(full=True, retries=0)
    assert is_current()


def test_any_other_failure_at_one_record_is_gone_round_in_the_third_run(harvest, proxy):
    proxy.fault = lambda request: failing_on(13)(request) and Reply(502)
    for _ in range(2):
        with pytest.raises(HarvestError, match="502"):
            harvest(retries=0)
    assert harvest(retries=0).records == 24


@pytest.mark.parametrize("status", [404, 500])
def test_a_server_that_fails_on_what_it_has_deleted(harvest, catalogue, server, proxy, status):
    server.deleted_record = "no"
    harvest()
    catalogue.delete(4)
    proxy.fault = lambda request: request.kind == "GetRecord" and Reply(status)
    harvest(retries=0)
    outcome = harvest(retries=0)
    assert (outcome.records, outcome.missing) == (24, ())
