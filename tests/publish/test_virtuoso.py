"""Tests that publishing stays within Virtuoso's limits, as Debian configures them."""

import re
from itertools import pairwise
from urllib.parse import unquote_plus

import pytest

from publish.graphs import concepts, triples_of, write
from publish.proxy import Reply
from unimarc2rdf._publish import virtuoso as swaps
from unimarc2rdf._system.errors import PublishError

pytestmark = pytest.mark.parametrize("place", ["virtuoso"], indirect=True)


def links(path, numbers):
    return write(path, "".join(f"<C{n}> skos:related <R{n}> .\n" for n in numbers))


def test_25_000_triples_of_one_predicate_go_in_steps_within_the_limits(place, proxy, tmp_path):
    place.start_with(links(tmp_path / "first.ttl", range(100)))
    # Simulate another client's request that leaves transactions switched off.
    place.server.update("DEFINE sql:log-enable 3 DROP SILENT GRAPH <urn:absent>")
    sizes = []
    proxy.fault = lambda r: r.kind == "swap" and sizes.append(place.server.count(place.graph))
    publication = place.publish(
        links(tmp_path / "second.ttl", range(50, 25_050)), endpoint=proxy.endpoint
    )
    assert "TransactionAfterImageLimit" in publication.notes[0]
    # Live sizes: the old graph, unchanged after the refusal, then old plus new before deletions.
    assert sizes[:2] == [100, 100] and sizes[-1] == 25_050
    assert max(after - before for before, after in pairwise(sizes)) < 10_000
    assert (place.server.count(place.graph), place.staged()) == (25_000, 0)


@pytest.mark.parametrize("since", [False, True])
def test_a_large_swap_in_a_large_store(place, old, new, monkeypatch, since):
    for name in ("_ROWS", "_MOST_WRITTEN_AT_ONCE", "_SMALL_STORE"):
        monkeypatch.setattr(swaps, name, 7)
    place.start_with(old)
    assert "in steps" in place.publish(new, since=old if since else None).notes[0]
    assert place.triples() == triples_of(new)
    assert place.staged() == 0


def test_a_stale_swap_deletes_nothing(place, proxy, old, new):
    sent = []
    proxy.fault = lambda request: request.kind == "swap" and sent.append(request.body.decode())
    place.start_with(old)
    place.publish(new, endpoint=proxy.endpoint)
    place.server.update(unquote_plus(sent[0].removeprefix("update=")))
    assert place.triples() == triples_of(new)


@pytest.mark.parametrize(
    ("reply", "setting"),
    [
        (Reply(500, b"Virtuoso S1T00 Error SR171: Transaction timed out"), "MaxQueryExecutionTime"),
        (Reply(200, b"{}", {"X-SQL-State": "S1TAT"}), "MaxQueryExecutionTime"),
        (
            Reply(500, b"42000 Error The estimated execution time 1351"),
            "MaxQueryCostEstimationTime",
        ),
        (Reply(500, b"Virtuoso 22023 Error D1CTX: Hash dictionary is full"), "ResultSetMaxRows"),
    ],
)
def test_a_limit_that_is_hit_is_named_and_not_tried_again(place, proxy, new, reply, setting):
    proxy.fault = lambda request: reply
    with pytest.raises(PublishError, match=rf"Raise \[SPARQL\] {setting} in virtuoso.ini"):
        place.publish(new, endpoint=proxy.endpoint)
    assert len(proxy.requests) == 1


def test_updates_that_are_cut_short_in_silence_are_noticed(place, proxy, old, new):
    def cut_short(request):
        if request.kind in ("swap", "tidy"):
            request.body = re.sub(rb"LIMIT\+\d+", b"LIMIT+0005", request.body)

    place.start_with(old)
    proxy.fault = cut_short
    with pytest.raises(PublishError, match=r"left 60 changes unmade.*ResultSetMaxRows"):
        place.publish(new, endpoint=proxy.endpoint)
    assert place.staged() == 0


def test_an_address_that_may_not_write_is_not_tried_again(place, tmp_path):
    anonymous = place.server.origin + "/sparql"
    with pytest.raises(PublishError, match=r"SR186.*may write") as refusal:
        place.publish(write(tmp_path / "a.ttl", concepts([1])), update_url=anonymous)
    assert "attempts" not in str(refusal.value)
