"""Several nights against a server with a record that it cannot give, and other bad habits."""

import random
import re
from datetime import datetime, timedelta

import pytest

from harvest.catalogue import Catalogue, topic
from harvest.faults import failing_on
from publish.proxy import Reply

BAD = 15


def refusal(code):
    return Reply(200, b'<OAI-PMH><error code="%b"/></OAI-PMH>' % code)


class Habits:
    """A proxy's fault: one bad record, tokens that expire, and no date before the earliest."""

    def __init__(self, catalogue, token_life=None, earliest="2000-01-01T00:00:00Z"):
        self.catalogue, self.token_life, self.earliest = catalogue, token_life, earliest
        self.requests, self.last_page, self.is_mended = 0, 0, False

    def __call__(self, request):
        self.requests += 1
        asked = request.parameters
        if request.kind == "Identify":
            stated = f"<earliestDatestamp>{self.earliest}<".encode()
            return Reply(200, re.sub(b"<earliestDatestamp>.*?<", stated, request.forward().body))
        if asked.get("from", self.earliest) < self.earliest:
            return refusal(b"badArgument")
        if request.kind.startswith("List"):
            age, self.last_page = self.requests - self.last_page, self.requests
            if "resumptionToken" in asked and age > (self.token_life or age):
                return refusal(b"badResumptionToken")
        return not self.is_mended and failing_on(BAD)(request)


@pytest.fixture
def catalogue():
    """Sixty records, entered a day apart."""
    catalogue = Catalogue()
    for number in range(60):
        catalogue.put(number)
        catalogue.wait(days=1)
    return catalogue


@pytest.mark.parametrize("token_life", [None, 5])
def test_a_quiet_night_asks_only_for_the_bad_record_and_the_overlap(
    harvest, catalogue, proxy, token_life
):
    proxy.fault = Habits(catalogue, token_life)
    first = harvest(retries=0)
    assert (first.records, first.missing) == (59, (catalogue.identifier(BAD),))
    for _ in range(2):
        catalogue.wait(days=1)
        assert harvest(retries=0).missing == first.missing
        assert [each.kind for each in proxy.requests] == ["Identify", "ListRecords", "GetRecord"]


def test_no_date_before_the_earliest_is_asked_for(harvest, catalogue, proxy, is_current):
    for number in range(60):
        catalogue.put(number)
    proxy.fault = Habits(catalogue, earliest=f"{catalogue.now:%Y-%m-%dT%H:%M:%SZ}")
    proxy.fault.is_mended = True
    harvest()
    catalogue.wait(days=1)
    catalogue.put(60)
    assert harvest().added == 1 and is_current()
    assert not any("from" in each.parameters for each in proxy.requests[:2])


@pytest.mark.parametrize("seed", range(2))
def test_whatever_changes_each_night_arrives(harvest, catalogue, server, proxy, is_current, seed):
    chance = random.Random(seed)
    server.deleted_record = ("persistent", "no")[seed]
    for name, held in catalogue.held.items():  # The catalogue was loaded yesterday, in an hour.
        minutes = (catalogue.now - held.datestamp).days
        catalogue.held[name] = held._replace(
            datestamp=catalogue.now - timedelta(days=1, minutes=minutes)
        )
    earliest = min(held.datestamp for held in catalogue.held.values())
    proxy.fault = habits = Habits(
        catalogue, chance.choice([3, 8]), datetime.strftime(earliest, "%Y-%m-%dT%H:%M:%SZ")
    )
    for night in range(4):
        for number in chance.sample([n for n in range(65) if n != BAD], chance.randrange(1, 6)):
            if chance.random() < 0.3 and number < 60:
                catalogue.delete(number)
            else:
                catalogue.put(number, topic(number, f"Nuit {night} {number}"))
        catalogue.wait(days=2)
        outcome = harvest(retries=0)
        live = sum(bool(held.xml) for held in catalogue.held.values())
        assert (outcome.records, len(outcome.missing)) == (live - 1, 1)
    catalogue.wait(days=1)
    harvest(retries=0)
    pages_of_identifiers = 7 * seed  # A server that forgets its deletions must list every record.
    assert len(proxy.requests) <= 5 + pages_of_identifiers
    habits.is_mended = True
    assert harvest().missing == () and is_current()
