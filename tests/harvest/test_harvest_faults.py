"""Harvest through a proxy that injects faults. An incomplete harvest must never be converted."""

import random
import re
import subprocess
import sys
import threading
from contextlib import suppress

import pytest

from convert.read.damage import ROUNDS, SEED, damaged
from harvest.catalogue import BASE, converted, topic
from publish.proxy import HANG_UP, Reply
from unimarc2rdf import Error, HarvestError, InputError, convert

HTML = {"Content-Type": "text/html"}


def edited(pattern, replacement):
    return lambda request: Reply(200, re.sub(pattern, replacement, request.forward().body))


def cut_on_the_wire(request):
    body = request.forward().body
    return Reply(200, body[:900], {"Content-Length": len(body)})


FAULTS = {
    "hang-up": lambda request: HANG_UP,
    "503": lambda request: Reply(503),
    "cut on the wire": cut_on_the_wire,
    "cut after a record": edited(rb"(?s)(</metadata></record>).*", rb"\1"),
    "cut inside a record": edited(rb"(?s)<subfield.*", b""),
    "empty": lambda request: Reply(200),
    "a web page": lambda request: Reply(200, b"<html><p>Back soon</p></html>", HTML),
    "no list": edited(rb"(?s)<ListRecords>.*</ListRecords>", b""),
    "bad gzip": lambda request: Reply(200, b"not gzip", {"Content-Encoding": "gzip"}),
}
no_token = edited(rb"<resumptionToken([^>]*)>[^<]*", rb"<resumptionToken\1>")


def on_page(number, fault):
    return lambda r: r.kind == "ListRecords" and r.number == number and fault(r)


def on_tokens(fault):
    return lambda r: "resumptionToken" in r.parameters and fault(r)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_page_that_fails_once_is_asked_for_again(harvest, proxy, pauses, fault):
    proxy.fault = on_page(2, FAULTS[fault])
    outcome = harvest()
    assert (outcome.records, outcome.fetched, pauses) == (25, 25, [0.5])


def test_an_interrupted_run_goes_on_and_shows_no_fragment(
    harvest, proxy, catalogue, folder, is_current
):
    proxy.fault = on_page(3, FAULTS["cut after a record"])
    with pytest.raises(
        HarvestError, match=r"/oai sent a page that is cut off.*no complete harvest"
    ):
        harvest(retries=0)
    with pytest.raises(InputError, match="no complete harvest"):
        converted(folder.parent)
    proxy.fault = lambda request: None
    outcome = harvest()
    assert (outcome.records, outcome.added, outcome.fetched) == (25, 25, 5)

    complete = converted(folder)
    for number in range(15):
        catalogue.put(number, topic(number, "Automne"))
    proxy.fault = on_page(2, FAULTS["a web page"])
    with pytest.raises(HarvestError, match=r"“Back soon”.*the last complete harvest"):
        harvest(retries=0)
    assert converted(folder) == complete
    catalogue.wait(days=1)
    catalogue.delete(0)  # It was on the page that has been read.
    proxy.fault = lambda request: None
    outcome = harvest()
    assert (outcome.changed, outcome.deleted) == (14, 1)
    assert is_current()


def test_the_harvester_killed_half_way(harvest, proxy, folder, is_current):
    half_way = threading.Event()
    proxy.fault = on_page(3, lambda request: half_way.set() or proxy.stall())
    command = [sys.executable, "-m", "unimarc2rdf", "harvest", proxy.endpoint, "--into", folder]
    with subprocess.Popen(command) as harvester:
        try:
            assert half_way.wait(60)
            with pytest.raises(Error, match=r"another harvest .* is running"):
                harvest()
        finally:
            harvester.kill()
    (folder / ".records.xml.gz.0a1b2c3d.partial").touch()
    proxy.fault = lambda request: None
    assert harvest().fetched == 5
    assert is_current()
    assert not list(folder.glob(".*"))


def test_an_expired_token(harvest, proxy, server, catalogue, is_current):
    server.tokens_expire = True
    proxy.fault = on_page(3, FAULTS["503"])
    with pytest.raises(HarvestError):
        harvest(retries=0)
    catalogue.delete(2)
    proxy.fault = on_tokens(lambda request: Reply(422, request.forward().body))
    assert "badResumptionToken" in harvest().notes[0]
    assert is_current()


def test_a_token_that_always_fails_is_given_up_in_the_end(harvest, proxy):
    proxy.fault = on_tokens(lambda request: Reply(500))
    for _ in range(3):
        with pytest.raises(HarvestError, match="500"):
            harvest(retries=0)
    proxy.fault = lambda request: None
    assert "failed at the same page in 3 runs" in harvest().notes[0]


def test_a_list_that_runs_in_a_circle(harvest, proxy):
    def first_page(request):
        request.path = "/oai?verb=ListRecords&metadataPrefix=marc-xml"

    proxy.fault = on_tokens(first_page)
    with pytest.raises(HarvestError, match="same pages over and over"):
        harvest()


def test_a_list_that_ends_early(harvest, proxy, folder):
    proxy.fault = on_tokens(no_token)
    with pytest.raises(HarvestError, match=r"announced 25 records and gave 20.*--max-missing"):
        harvest(max_missing=19)
    with pytest.raises(InputError, match="no complete harvest"):
        converted(folder)
    assert harvest(max_missing=20).notes == (
        "Warning: the server announced 25 records and gave 20.",
    )
    proxy.fault = on_page(2, no_token)
    assert harvest(full=True).records == 25


@pytest.mark.parametrize("at_the_end", [False, True])
def test_no_records_match_in_answer_to_a_token_of_a_list_without_a_size(harvest, proxy, at_the_end):
    nothing = Reply(200, b'<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>')

    def fault(request):
        token = request.parameters.get("resumptionToken")
        if token == "more" or (token and request.number == 2 and not at_the_end):
            return nothing
        body = re.sub(rb'completeListSize="\d+"', b"", request.forward().body)
        last = rb"<resumptionToken[^>]*/>"
        more = b"<resumptionToken>more</resumptionToken>"
        return Reply(200, re.sub(last, more, body) if at_the_end else body)

    proxy.fault = fault
    outcome = harvest()
    assert outcome.records == 25 and "begun again" in outcome.notes[0]


def test_a_token_that_is_always_refused_deletes_nothing(harvest, proxy, is_current):
    harvest()
    nothing = Reply(200, b'<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>')
    without_size = edited(rb'completeListSize="\d+"', b"")
    proxy.fault = lambda r: nothing if "resumptionToken" in r.parameters else without_size(r)
    with pytest.raises(HarvestError, match="token that it refuses, and leaves out"):
        harvest(full=True)
    assert is_current()


def test_a_token_after_the_list_is_followed(harvest, proxy):
    proxy.fault = edited(rb"(<resumptionToken.*)(</ListRecords>)", rb"\2\1")
    assert harvest().records == 25


@pytest.mark.parametrize(("opening", "closing"), [(b"<![CDATA[", b"]]>"), (b"<!--", b"-->")])
@pytest.mark.parametrize("later", ["Été 5", "none"])
def test_markup_that_one_record_leaves_open_hides_no_other(
    harvest, proxy, folder, opening, closing, later
):
    def left_open(request):
        body = request.forward().body.replace("Été 3<".encode(), b"a %b b<" % opening)
        closed = b"c %b d %b<" % (opening, closing)
        return Reply(200, body.replace(f"{later}<".encode(), closed))

    proxy.fault = left_open
    assert harvest().records == 25
    conversion = convert(folder, base=BASE, jobs=1)
    assert (conversion.records, conversion.skipped) == (24, 1)


def test_retry_after_is_honoured(harvest, proxy, pauses):
    proxy.fault = on_page(2, lambda request: Reply(503, headers={"Retry-After": "120"}))
    assert (harvest().records, pauses) == (25, [120])


def test_one_damaged_record_costs_only_a_finding(harvest, proxy, folder):
    proxy.fault = edited("Été 3<".encode(), b"Q & A\x1b<")
    assert harvest().records == 25
    conversion = convert(folder, base=BASE, jobs=1)
    assert "Q & A" in {str(value) for value in conversion.graph.objects()}
    assert "control-character" in {finding.code for finding in conversion.findings}


def test_the_stores_login_is_not_sent_and_the_catalogues_is(harvest, proxy, monkeypatch):
    proxy.fault = lambda r: r.headers.get("Authorization") != "Bearer read" and Reply(401)
    monkeypatch.setenv("UNIMARC2RDF_TOKEN", "write")
    with pytest.raises(HarvestError, match=r"401.*Set UNIMARC2RDF_HARVEST_USER"):
        harvest()
    assert "Authorization" not in proxy.requests[0].headers
    monkeypatch.setenv("UNIMARC2RDF_HARVEST_TOKEN", "read")
    assert harvest().records == 25


def test_a_terminal_gets_a_progress_bar_and_a_summary(terminal, server, folder):
    shown = terminal("harvest", server.endpoint, "--into", folder)
    assert "Harvesting" in shown
    assert "holds 25 records: 25 added, 0 changed, 0 deleted (25 fetched)." in shown


def test_a_mutated_page_gives_an_error_or_loses_no_record(harvest, proxy, tmp_path):
    chance, completed = random.Random(SEED), 0

    def mutated(request):
        body = request.forward().body
        for _ in range(chance.choice([1, 3])):
            body = damaged(body, chance)
        return Reply(200, body)

    for number in range(25 * ROUNDS):
        proxy.fault = on_page(chance.choice([1, 2, 3]), mutated)
        with suppress(HarvestError):
            outcome = harvest(into=tmp_path / str(number), retries=0)
            assert outcome.records + len(outcome.missing) >= 25
            completed += 1
    assert completed > 5
