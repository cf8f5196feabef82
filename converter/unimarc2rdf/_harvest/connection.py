"""Send requests to a catalogue's server, and repeat a request whose reply is cut off."""

import re
import tempfile
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import chain

import httpx

from unimarc2rdf._harvest.reply import BeyondLimits, BrokenReply, Reply
from unimarc2rdf._system.errors import HarvestError
from unimarc2rdf._system.files import temporary_space
from unimarc2rdf._system.http.address import shown
from unimarc2rdf._system.http.connection import Connection, TransientError
from unimarc2rdf._system.http.login import CATALOGUE
from unimarc2rdf._system.progress import Progress

_CHUNK = 1 << 18
_MOST_REDIRECTS = 6
_PAGE_IN_MEMORY = 8 << 20
_ROOTS = {
    "OAI-PMH": "OAI-PMH: leave out --query",
    "explainResponse": "SRU: give --query",
    "searchRetrieveResponse": "SRU: give --query",
}
# Some servers put the protocol's own errors under these statuses rather than under 200.
_MAY_HOLD_A_REPLY = (400, 404, 410, 422, 500)


class CatalogueConnection(Connection):
    failure = HarvestError
    variables = CATALOGUE
    right = "read"
    refused_redirects = "redirects to another host or port"
    address_advice = "Check the address. OAI-PMH is used without --query, and SRU with it"

    def __init__(self, url: httpx.URL, timeout: float, retries: int, progress: Progress) -> None:
        super().__init__(timeout, retries, progress)
        self.url = url
        self.status: int | None = None
        """The HTTP status of the latest request, or None if the server did not answer."""
        self._spool = tempfile.SpooledTemporaryFile(_PAGE_IN_MEMORY)  # noqa: SIM115

    def close(self) -> None:
        self._spool.close()
        super().close()

    def ask(
        self,
        parameters: Mapping[str, str],
        root: str,
        check: Callable[[Reply], None],
        *,
        once: bool = False,
    ) -> Reply:
        """Send a request and return the parsed reply, whose items are valid until the next one.

        `check` inspects the reply, and raises TransientError to have the request repeated.
        """

        def read(response: httpx.Response) -> Reply | httpx.URL:
            self.status = response.status_code
            if response.next_request and self._is_same_host(response.next_request.url):
                return response.next_request.url
            reply = self._reply(response, root)
            check(reply)
            return reply

        def unanswered(error: Exception, problem: str) -> None:
            self.status = None

        url = self.url.copy_merge_params(parameters)
        for _ in range(_MOST_REDIRECTS):
            with temporary_space():
                answer = self.exchange("GET", url, read, unanswered=unanswered, once=once)
            if isinstance(answer, Reply):
                return answer
            url = answer if answer.query else answer.copy_with(query=url.query)
        raise self.error("redirects in a circle")

    def _is_same_host(self, url: httpx.URL) -> bool:
        """True if a redirect stays on the user's host and port, so that no login goes elsewhere."""
        is_upgrade = (url.scheme, url.port, self.url.port) == ("https", None, None)
        is_same_port = (url.scheme, url.port) == (self.url.scheme, self.url.port)
        return url.host == self.url.host and (is_same_port or is_upgrade)

    def error(self, problem: str) -> HarvestError:
        return HarvestError(f"{shown(self.url)} {problem}")

    def _reply(self, response: httpx.Response, root: str) -> Reply:
        chunks = response.iter_bytes(_CHUNK)
        head = next(chunks, b"")
        text = head.decode(errors="replace")
        if not response.is_success:
            with suppress(BrokenReply):
                reply = Reply([head], self._spool)
                if response.status_code in _MAY_HOLD_A_REPLY and reply.root.tag == root:
                    return reply
            raise self.refusal(response, text)
        try:
            reply = Reply(chain([head], chunks), self._spool)
            if reply.root.tag == root:
                return reply
            if reply.root.tag in _ROOTS:
                raise self.error(f"speaks {_ROOTS[reply.root.tag]}")
        except BeyondLimits as error:
            raise self.error(f"sent {error}") from None
        except BrokenReply as error:
            if re.search(rf"<(\w+:)?{root}\s", text):
                raise TransientError(f"sent {error}") from None
        # The answer is not a reply of the protocol. It may be a temporary maintenance page.
        raise TransientError(
            f"answered {self.summary(response, text)}, instead of <{root}>. {self.address_advice}"
        )
