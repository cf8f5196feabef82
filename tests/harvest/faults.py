"""Faults of a catalogue's server that concern certain records, for a proxy to inject."""

import re

from publish.proxy import Reply


def _numbers(numbers):
    return b">T(?:%b)</controlfield>" % "|".join(map(str, numbers)).encode()


def failing_on(*numbers):
    """Any page that has one of these records fails."""
    return lambda request: re.search(_numbers(numbers), request.forward().body) and Reply(500)


def emptying(*numbers):
    """These come with an empty `metadata`."""
    whole = rb"<metadata>(?:(?!</metadata>).)*%b.*?</metadata>" % _numbers(numbers)
    return lambda request: Reply(200, re.sub(whole, b"<metadata/>", request.forward().body))
