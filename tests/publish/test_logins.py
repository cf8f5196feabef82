import base64
import logging

import pytest

from publish.graphs import triples_of
from publish.proxy import Reply, proxy_for
from unimarc2rdf._system.errors import OptionError, PublishError

SECRET = "s3cret-é&word"
BASIC = "Basic " + base64.b64encode(f"loader:{SECRET}".encode()).decode()
LOGINS = [
    ({"USER": "loader", "PASSWORD": SECRET}, BASIC),
    ({"TOKEN": "s3cret.token\n"}, "Bearer s3cret.token"),
]


@pytest.fixture
def log_in(monkeypatch):
    def set_variables(variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"UNIMARC2RDF_{name}", value)

    return set_variables


def guard(header):
    refusal = Reply(401, headers={"WWW-Authenticate": 'Basic realm="store"'})
    return lambda request: request.headers.get("Authorization") != header and refusal


@pytest.mark.parametrize(("variables", "header"), LOGINS)
def test_basic_and_bearer(place, proxy, new, log_in, variables, header):
    proxy.fault = guard(header)
    with pytest.raises(PublishError, match=r"401.*Set UNIMARC2RDF_USER"):
        place.publish(new, endpoint=proxy.endpoint)
    log_in(variables)
    place.publish(new, endpoint=proxy.endpoint, batch_size=4_000)
    assert place.triples() == triples_of(new)


@pytest.mark.parametrize("place", ["virtuoso"], indirect=True)
def test_a_wrong_digest_password(place, proxy, old, new, log_in, pauses):
    place.start_with(old)
    log_in({"PASSWORD": SECRET})
    with pytest.raises(PublishError, match=r"401.*Check UNIMARC2RDF_USER.*Nothing was changed"):
        place.publish(new, endpoint=proxy.endpoint)
    sent = [request.headers.get("Authorization", "none").split()[0] for request in proxy.requests]
    assert set(sent) == {"none", "Digest"}
    assert not pauses
    assert place.triples() == triples_of(old)


@pytest.mark.parametrize(("variables", "header"), LOGINS)
def test_a_wrong_login_reaches_no_message_or_log(
    place, proxy, old, new, log_in, caplog, variables, header
):
    def repeat_it(request):
        sent = request.headers.get("Authorization", "")
        return Reply(401, f"{sent} {SECRET * ('Basic' in sent)} is wrong".encode())

    place.start_with(old)
    caplog.set_level(logging.DEBUG)
    log_in(variables)
    proxy.fault = repeat_it
    with pytest.raises(PublishError, match=r"\*\*\* is wrong") as failure:
        place.publish(new, endpoint=proxy.endpoint)
    for secret in ("s3cret", header.split()[1]):
        assert secret not in str(failure.value) + caplog.text
    assert place.triples() == triples_of(old)


@pytest.mark.parametrize("status", [302, 307])
def test_a_redirect_is_not_followed(place, proxy, new, log_in, status):
    log_in({"TOKEN": "s3cret"})
    with proxy_for(place.server) as elsewhere:
        proxy.fault = lambda r: Reply(status, headers={"Location": elsewhere.endpoint + "?key=k"})
        with pytest.raises(PublishError, match=f"points to {elsewhere.endpoint}, and redirects"):
            place.publish(new, endpoint=proxy.endpoint)
        assert not elsewhere.requests


@pytest.mark.parametrize(
    "variables",
    [{"PASSWORD": "s3cret"}, {"USER": "a", "TOKEN": "s3cret"}, {"TOKEN": "s3cret\nX-Other: 1"}],
)
def test_inconsistent_or_malformed_login_variables_are_refused(place, new, log_in, variables):
    log_in(variables)
    with pytest.raises(OptionError, match="UNIMARC2RDF_") as failure:
        place.publish(new)
    assert "s3cret" not in str(failure.value)
