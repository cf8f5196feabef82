"""Publish through a proxy that injects failures. The live graph must stay intact in every case."""

import re
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from publish.graphs import canonical, concepts, triples_of, write
from publish.proxy import HANG_UP, Reply
from publish.servers import free_ports
from unimarc2rdf._system.errors import PublishError

both_servers = pytest.mark.parametrize("place", ["oxigraph", "virtuoso"], indirect=True)


@pytest.fixture
def send(place, proxy, old, new):
    """With the old graph live, publish the new one through the proxy in several batches."""
    place.start_with(old)
    return lambda file=new, **options: place.publish(
        file, **{"endpoint": proxy.endpoint, "batch_size": 4_000, **options}
    )


@both_servers
@pytest.mark.parametrize("since", [False, True])
def test_failure_on_the_second_batch(place, proxy, send, old, pauses, since):
    proxy.fault = lambda r: r.kind == "batch" and r.number > 1 and Reply(500, b"disk\nfull")
    with pytest.raises(PublishError) as failure:
        send(since=old if since else None, batch_size=2_500, retries=3)
    assert "500 Internal Server Error “disk full” (4 attempts)" in str(failure.value)
    assert str(failure.value).endswith("The live graph is unchanged, with 120 triples.")
    assert set(pauses) == {0.5, 1, 2}
    assert place.triples() == triples_of(old)
    assert place.staged() == 0


@both_servers
def test_a_201_that_stored_nothing(place, proxy, send, old):
    proxy.fault = lambda r: r.kind == "batch" and r.number == 2 and Reply(201)
    with pytest.raises(PublishError, match=r"accepted 150 triples, but the store counts 1\d\d\."):
        send()
    assert place.triples() == triples_of(old)


@both_servers
def test_batches_shrink_to_a_body_limit(place, proxy, send, new):
    proxy.fault = lambda r: len(r.body) > 1_500 and Reply(413)
    send(batch_size=1_000_000)
    assert place.triples() == triples_of(new)
    assert sum(len(r.body) > 1_500 for r in proxy.of_kind("batch")) == 4  # 17, 8, 4 and 2 kB.


def test_batches_shrink_when_the_server_hangs_up_on_large_ones(place, proxy, send, tmp_path):
    large = write(tmp_path / "large.ttl", concepts(range(600)))
    proxy.fault = lambda r: len(r.body) > 80_000 and HANG_UP
    send(large, batch_size=1_000_000)
    assert place.triples() == triples_of(large)


def test_a_triple_beyond_the_body_limit_is_named(place, proxy, send, old, tmp_path):
    long = write(tmp_path / "long.ttl", concepts(range(9)) + f'<L> skos:note "{"x" * 3000}" .')
    proxy.fault = lambda r: len(r.body) > 1_500 and Reply(413)
    with pytest.raises(PublishError, match=r"413.*too large: <https://example.org/auth/L>"):
        send(long)
    assert place.triples() == triples_of(old)


@both_servers
def test_a_time_out(place, proxy, send, old):
    proxy.fault = lambda r: r.kind == "batch" and r.number == 2 and proxy.stall()
    with pytest.raises(PublishError, match=r"did not answer within 1 s.*live graph is unchanged"):
        send(timeout=1, retries=0)
    assert place.triples() == triples_of(old)


@both_servers
def test_the_publisher_killed_half_way(place, proxy, send, old, new, tmp_path, monkeypatch):
    half_way = threading.Event()
    proxy.fault = lambda r: r.kind == "batch" and r.number > 1 and (half_way.set() or proxy.stall())
    stray = write(tmp_path / "stray.ttl", concepts(range(100, 150)))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [sys.executable, "-m", "unimarc2rdf", "publish", stray, "--no-validate"]
    command += ["--endpoint", proxy.endpoint, "--graph", place.graph, "--batch-size", "4k"]
    with subprocess.Popen(command) as publisher:
        reached = half_way.wait(60)
        publisher.kill()
    assert reached
    assert place.triples() == triples_of(old)
    assert place.staged() > 0

    place.publish(new)
    assert place.triples() == triples_of(new)
    assert place.staged() == 0


@both_servers
@pytest.mark.parametrize("since", [False, True])
def test_every_request_may_be_carried_out_twice(place, proxy, send, old, new, since):
    seen = set()

    def lose_the_first_answer(request):
        reply = request.forward()
        if reply.status == 401 or request.body in seen:
            return reply
        seen.add(request.body)
        return HANG_UP

    proxy.fault = lose_the_first_answer
    publication = send(since=old if since else None)
    assert "the next run removes it" in publication.notes[0]
    proxy.of_kind("swap")[0].forward()  # As if it had waited in a queue until now.
    assert place.triples() == triples_of(new)


def test_a_stale_swap_does_nothing_to_oxigraph(place, proxy, send, new):
    send()
    assert proxy.of_kind("swap")[0].forward().status == 204
    assert place.triples() == triples_of(new)


@both_servers
def test_a_refused_swap(place, proxy, send, old):
    proxy.fault = lambda r: r.kind == "swap" and Reply(400, b"read-only")
    with pytest.raises(PublishError, match=r"“read-only”.*the live graph has 120 triples"):
        send()
    assert place.triples() == triples_of(old)
    assert place.staged() == 0


@pytest.mark.parametrize("size", [40, 41])
def test_a_swap_that_is_accepted_but_not_made(proxy, send, tmp_path, size):
    proxy.fault = lambda r: r.kind == "swap" and Reply(204)
    with pytest.raises(PublishError, match="the live graph is not the new one"):
        send(write(tmp_path / "renamed.ttl", concepts(range(size), "Subject")))


def test_an_unanswered_swap_is_reported_as_open(place, proxy, send, old, new):
    proxy.fault = lambda r: r.kind == "swap" and Reply(504)
    with pytest.raises(PublishError, match=r"may still make the swap.*next run removes it"):
        send()
    assert place.triples() == triples_of(old)
    proxy.of_kind("swap")[0].forward()
    assert place.triples() == triples_of(new)


@pytest.mark.parametrize("blank_nodes", ["", "<a> rdfs:seeAlso [] ."])
def test_a_store_that_ignores_the_graphs_name_gets_one_triple(
    place, proxy, send, old, tmp_path, blank_nodes
):
    elsewhere = f"urn:default:{len(blank_nodes)}"

    def ignore_the_name(request):
        request.path = re.sub("graph=[^&]*", f"graph={elsewhere}", request.path)

    proxy.fault = ignore_the_name
    with pytest.raises(PublishError, match=r"may ignore \?graph=.*live graph is unchanged"):
        send(write(tmp_path / "a.ttl", concepts(range(50)) + blank_nodes))
    assert [request.method for request in proxy.of_kind("batch")] == ["POST"]
    assert place.server.count(elsewhere) == 1
    assert place.triples() == triples_of(old)


def test_a_fragment_is_refused_before_anything_is_sent(proxy, send, tmp_path):
    fragment = write(tmp_path / "two.ttl", concepts(range(2)))
    with pytest.raises(PublishError, match=r"at least 114 of its 120 .*Nothing was changed"):
        send(fragment, max_loss=10)
    foreseen = send(fragment, dry_run=True)
    assert foreseen.lost is None and "at least 114" in foreseen.notes[0]
    assert {request.kind for request in proxy.requests} == {"query"}


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(place, proxy, send, new, pauses, as_date):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=900), usegmt=True)
    busy = Reply(429, headers={"Retry-After": later if as_date else "900"})
    proxy.fault = lambda r: r.kind == "batch" and r.number == 1 and busy
    send()
    assert pauses == [pytest.approx(900, abs=120 * as_date)]
    assert place.triples() == triples_of(new)


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (Reply(400, b"bad IRI"), "400 Bad Request “bad IRI”"),
        (Reply(503, headers={"Retry-After": "86400"}), "asks to wait 86,400 s"),
        (Reply(404, b"<p>No <b>such</b> page", {"Content-Type": "text/html"}), "“No such page”"),
        (Reply(200, b"Welcome"), "not a SPARQL query service.*Welcome"),
    ],
)
def test_a_permanent_failure_is_not_retried(proxy, send, reply, words):
    proxy.fault = lambda request: reply
    with pytest.raises(PublishError, match=words + ".*Nothing was changed"):
        send()
    assert len(proxy.requests) == 1


def test_a_server_that_is_not_there(place, new, pauses):
    [port] = free_ports(1)
    with pytest.raises(PublishError, match=rf":{port}/query cannot be reached.*6 attempts"):
        place.publish(new, endpoint=f"http://127.0.0.1:{port}/store")
    assert pauses == [0.5, 1, 2, 4, 8]


@both_servers
def test_blank_nodes_are_not_doubled_by_a_retry(place, proxy, send, tmp_path):
    file = write(tmp_path / "blank.ttl", '<a> rdfs:seeAlso [ rdfs:label "b" ] ; rdfs:label "a" .')
    proxy.fault = lambda r: r.method == "PUT" and r.number == 2 and r.forward() and HANG_UP
    send(file)
    assert canonical(place.triples()) == canonical(triples_of(file))


@pytest.mark.parametrize("batch_size", [2_000, 1_000_000])
def test_blank_nodes_that_fit_no_request_are_refused_by_name(
    place, proxy, send, old, tmp_path, batch_size
):
    file = write(tmp_path / "list.ttl", "_:head rdfs:seeAlso <a>, (" + "1 " * 50 + ") .")
    proxy.fault = lambda r: len(r.body) > 2_000 and Reply(413)
    with pytest.raises(PublishError, match=r"blank nodes.*list\.ttl: _:head"):
        send(file, batch_size=batch_size)
    assert place.triples() == triples_of(old)


def test_since_sends_only_the_difference(proxy, send, old):
    send(since=old)
    assert sum(request.body.count(b"\n") for request in proxy.of_kind("batch")) == 30 + 60


def test_a_dry_run_only_asks(proxy, send):
    send(dry_run=True)
    assert [request.kind for request in proxy.requests] == ["query"]
