"""Send HTTP requests, and retry after a transient failure. Each must be safe to send twice."""

import copy
import html
import re
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from itertools import count
from typing import ClassVar, Self, TypeVar

import httpx

from unimarc2rdf._system.errors import Error, OptionError
from unimarc2rdf._system.http.address import shown
from unimarc2rdf._system.http.login import Login, Variables
from unimarc2rdf._system.progress import Progress, no_progress

T = TypeVar("T")

UNSENT = (httpx.ConnectError, httpx.ConnectTimeout)
DROPPED = (httpx.ReadError, httpx.WriteError, httpx.RemoteProtocolError, httpx.DecodingError)

_FIRST_PAUSE = 0.5
_LONGEST_PAUSE = 60
_LONGEST_RETRY_AFTER = 3600
_LONGEST_CONNECT = 30
_LONGEST_QUOTE = 500


class TransientError(Exception):
    """A request failed in a way that a retry may fix. The text is shown after the server's URL."""


class Connection:
    """An HTTP client with a login and retries. Subclasses adapt it to a store or a catalogue."""

    failure: ClassVar[type[Error]]
    variables: ClassVar[Variables]
    right: ClassVar[str]
    """The permission that the login needs, "read" or "write", for use in error messages."""
    address_advice: ClassVar[str]
    refused_redirects: ClassVar[str] = "redirects"

    def __init__(self, timeout: float, retries: int, progress: Progress) -> None:
        if retries < 0 or not 0 < timeout <= 1e6:
            raise OptionError("--retries must be 0 or more, and --timeout between 0 and 1,000,000")
        self._login, self._timeout, self._retries = Login(self.variables), timeout, retries
        self._progress = progress
        try:
            # Redirects are not followed, so a login or a graph goes only to the URL the user gave.
            self._client = httpx.Client(
                follow_redirects=False,
                headers={"User-Agent": f"unimarc2rdf/{version('unimarc2rdf')}"},
            )
        except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
            raise OptionError(
                "cannot use the proxy or certificate settings of the environment "
                f"({type(error).__name__}); check HTTPS_PROXY, ALL_PROXY and SSL_CERT_FILE"
            ) from None

    def for_thread(self) -> Self:
        """Return a copy for another thread. It shares the sockets, and needs no closing."""
        other = copy.copy(self)
        other._login, other._progress = self._login.for_thread(), no_progress
        return other

    def close(self) -> None:
        self._client.close()

    def give_up_quickly(self) -> None:
        """Stop retrying and shorten the timeout, to clean up when the server may be down."""
        self._retries, self._timeout = 0, min(self._timeout, _LONGEST_CONNECT)

    def exchange(
        self,
        method: str,
        url: httpx.URL,
        read: Callable[[httpx.Response], T],
        *,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
        timeout_factor: float = 1,
        unanswered: Callable[[Exception, str], None] = lambda error, problem: None,
        once: bool = False,
    ) -> T:
        """Send a request, with retries, and return what `read` returns for the streamed response.

        `read` may raise TransientError to ask for a retry. `unanswered` is called for each attempt
        that gets no complete answer.
        """
        seconds = self._timeout * timeout_factor
        timeout = httpx.Timeout(seconds, connect=min(seconds, _LONGEST_CONNECT))
        for attempt in count(1):
            pause = min(_FIRST_PAUSE * 2 ** min(attempt - 1, 10), _LONGEST_PAUSE)
            try:
                with self._client.stream(
                    method, url, content=body, headers=headers, timeout=timeout, auth=self._login
                ) as response:
                    pause = max(pause, _retry_after(response))
                    return read(response)
            except (httpx.RequestError, httpx.InvalidURL) as error:
                problem = f"{shown(url)} {self._why_unanswered(error, seconds)}"
                unanswered(error, problem)
                transient = isinstance(error, (httpx.TimeoutException, *UNSENT, *DROPPED))
                transient &= "[SSL" not in str(error) or "EOF" in str(error)
            except TransientError as error:
                problem, transient = f"{shown(url)} {error}", True
            if pause > _LONGEST_RETRY_AFTER:
                raise self.failure(f"{problem}, and asks to wait {pause:,.0f} s")
            if once or not transient or attempt > self._retries:
                break
            self._progress(f"Waiting {round(pause, 1):g} s to try again", 0, None)
            time.sleep(pause)
        raise self.failure(problem + (f" ({attempt} attempts)" if attempt > 1 else ""))

    def refusal(self, response: httpx.Response, text: str) -> Exception:
        """Return the exception for an HTTP error response whose body begins with `text`."""
        status = response.status_code
        problem = f"answered {self.summary(response, text)}{self._advice(response)}"
        if status in (408, 429) or (status >= 500 and status != 501):
            return TransientError(problem)
        return self.failure(f"{shown(response.url)} {problem}")

    def summary(self, response: httpx.Response, text: str) -> str:
        """Return a response's status and the start of its body as one line for a message."""
        text = self._login.without_secrets(text[:100_000])
        if "html" in response.headers.get("Content-Type", ""):
            text = re.sub(r"(?is)<(head|script|style)\b.*?</\1>|<[^<>]*>", " ", text)
            text = html.unescape(text)
        status = f"{response.status_code} {httpx.codes.get_reason_phrase(response.status_code)}"
        return f"{status.rstrip()} {self.quoted(text)}".rstrip()

    def quoted(self, text: str) -> str:
        """Return a server's text in quotation marks, on one line, shortened, secrets masked."""
        text = " ".join(self._login.without_secrets(text).split())
        if len(text) > _LONGEST_QUOTE:
            text = text[:_LONGEST_QUOTE] + " …"
        return f"“{text}”" if text else ""

    def _why_unanswered(self, error: Exception, seconds: float) -> str:
        reason = self._login.without_secrets(str(error)).rstrip(".") or type(error).__name__
        if isinstance(error, UNSENT):
            return f"cannot be reached: {reason}"
        if isinstance(error, httpx.TimeoutException):
            return f"did not answer within {round(seconds, 1):g} s (see --timeout)"
        if isinstance(error, DROPPED):
            return f"dropped the connection: {reason}"
        return f"cannot be used: {reason}"

    def _advice(self, response: httpx.Response) -> str:
        if response.status_code in (401, 403):
            return f". {self._login.advice(self.right)}"
        if response.next_request is not None:
            place = self._login.without_secrets(shown(response.next_request.url))
            refusal = f"{self.refused_redirects} are not followed"
            return f". It points to {place}, and {refusal}: name the final address"
        return f". {self.address_advice}" if response.status_code in (404, 405) else ""


def _retry_after(response: httpx.Response) -> float:
    """Return the seconds to wait according to Retry-After, which holds a number or a date."""
    value = response.headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
        return float(value)
    try:
        moment = parsedate_to_datetime(value)
    except (ValueError, OverflowError):
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
