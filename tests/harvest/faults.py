"""Faults of a catalogue's server that concern certain records, for a proxy to inject."""

import re

from publish.proxy import Reply


def _numbers(numbers):
    return b">T(?:%b)</controlfield>" % "|".join(map(str, numbers)).encode()


def failing_on(*numbers):
    """Return a fault that answers with status 500 for any page that has one of these records."""
    return lambda request: re.search(_numbers(numbers), request.forward().body) and Reply(500)


def emptying(*numbers):
    """Return a fault that sends these records with an empty `metadata` element."""
    whole = rb"<metadata>(?:(?!</metadata>).)*%b.*?</metadata>" % _numbers(numbers)
    return lambda request: Reply(200, re.sub(whole, b"<metadata/>", request.forward().body))
