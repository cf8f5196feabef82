"""Requests to a store, repeated after a passing failure. Each must be safe to send twice."""

import copy
import html
import re
import time
from collections.abc import Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from itertools import count

import httpx

from unimarc2rdf._errors import OptionError, PublishError
from unimarc2rdf._progress import Progress, no_progress
from unimarc2rdf._publish.endpoint import shown
from unimarc2rdf._publish.login import Login

_FIRST_PAUSE = 0.5
_LONGEST_PAUSE = 60
_LONGEST_RETRY_AFTER = 3600
_LONGEST_CONNECT = 30
_LONGEST_QUOTE = 500
_UNSENT = (httpx.ConnectError, httpx.ConnectTimeout)
_DROPPED = (httpx.ReadError, httpx.WriteError, httpx.RemoteProtocolError)


class TooLargeError(PublishError):
    """The request's body is more than the server takes."""


class TransactionLimitError(TooLargeError):
    """Virtuoso undid a request because it was too large for one transaction."""


class Connection:
    def __init__(self, login: Login, timeout: float, retries: int, progress: Progress) -> None:
        self._login, self._timeout, self._retries = login, timeout, retries
        self._progress = progress
        self.in_doubt = False
        """Whether a request went unanswered, so that the store may yet carry it out."""
        try:
            # Redirects are not followed: neither a login nor a graph goes where nobody sent it.
            self._client = httpx.Client(
                follow_redirects=False,
                headers={"User-Agent": f"unimarc2rdf/{version('unimarc2rdf')}"},
            )
        except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
            raise OptionError(
                "cannot use the proxy or certificate settings of the environment "
                f"({type(error).__name__}); check HTTPS_PROXY, ALL_PROXY and SSL_CERT_FILE"
            ) from None

    def twin(self) -> "Connection":
        """For another thread. It shares the sockets, and needs no closing."""
        twin = copy.copy(self)
        twin._login, twin._progress = self._login.twin(), no_progress
        return twin

    def close(self) -> None:
        self._client.close()

    def give_up_quickly(self) -> None:
        """For tidying after a failure, when the store may be gone."""
        self._retries, self._timeout = 0, min(self._timeout, _LONGEST_CONNECT)

    def send(
        self,
        method: str,
        url: httpx.URL,
        body: bytes,
        headers: Mapping[str, str],
        *,
        patience: float = 1,
        divisible: bool = False,
    ) -> httpx.Response:
        """The successful response. `patience` multiplies the time-out.

        Some servers hang up on a large body instead of answering 413, so a `divisible` body that
        is hung up on twice counts as too large.
        """
        seconds = self._timeout * patience
        timeout = httpx.Timeout(seconds, connect=min(seconds, _LONGEST_CONNECT))
        drops = 0
        for attempt in count(1):
            pause = min(_FIRST_PAUSE * 2 ** min(attempt - 1, 10), _LONGEST_PAUSE)
            try:
                response = self._client.request(
                    method, url, content=body, headers=headers, timeout=timeout, auth=self._login
                )
            except (httpx.RequestError, httpx.InvalidURL) as error:
                self.in_doubt |= not isinstance(error, _UNSENT)
                problem = f"{shown(url)} {self._silence(error, seconds)}"
                drops += isinstance(error, _DROPPED)
                if divisible and drops > 1:
                    raise TooLargeError(problem) from None
                passing = isinstance(error, (httpx.TimeoutException, *_UNSENT, *_DROPPED))
                passing &= "[SSL" not in str(error) or "EOF" in str(error)
            else:
                if response.is_success:
                    return response
                status = response.status_code
                self.in_doubt |= status in (502, 504) or status >= 520
                problem = f"{shown(url)} answered {self.words(response)}{self._advice(response)}"
                if status == 413:
                    raise TooLargeError(problem)
                if "SR325: " in response.text:
                    raise TransactionLimitError(problem)
                passing = status in (408, 429) or (status >= 500 and status != 501)
                pause = max(pause, _retry_after(response))
                if passing and pause > _LONGEST_RETRY_AFTER:
                    raise PublishError(f"{problem}, and asks to wait {pause:,.0f} s")
            if not passing or attempt > self._retries:
                break
            self._progress(f"Waiting {round(pause, 1):g} s to try again", 0, None)
            time.sleep(pause)
        raise PublishError(problem + (f" ({attempt} attempts)" if attempt > 1 else ""))

    def words(self, response: httpx.Response) -> str:
        """The status, and the beginning of the body as one line of text."""
        text = self._login.without_secrets(response.text[:100_000])
        if "html" in response.headers.get("Content-Type", ""):
            text = re.sub(r"(?is)<(head|script|style)\b.*?</\1>|<[^<>]*>", " ", text)
            text = self._login.without_secrets(html.unescape(text))
        text = " ".join(text.split())
        if len(text) > _LONGEST_QUOTE:
            text = text[:_LONGEST_QUOTE] + " …"
        status = f"{response.status_code} {httpx.codes.get_reason_phrase(response.status_code)}"
        return status.rstrip() + (f" “{text}”" if text else "")

    def _silence(self, error: Exception, seconds: float) -> str:
        reason = self._login.without_secrets(str(error)).rstrip(".") or type(error).__name__
        if isinstance(error, _UNSENT):
            return f"cannot be reached: {reason}"
        if isinstance(error, httpx.TimeoutException):
            return f"did not answer within {round(seconds, 1):g} s (see --timeout)"
        if isinstance(error, _DROPPED):
            return f"dropped the connection: {reason}"
        return f"cannot be used: {reason}"

    def _advice(self, response: httpx.Response) -> str:
        if response.status_code in (401, 403):
            return f". {self._login.advice()}"
        if response.next_request is not None:
            place = self._login.without_secrets(shown(response.next_request.url))
            return f". It points to {place}, and redirects are not followed: name the final address"
        if response.status_code in (404, 405):
            return ". Check --endpoint, or give --query-url and --update-url"
        return ""


def _retry_after(response: httpx.Response) -> float:
    """The seconds that the header asks for, as a number or as a date."""
    value = response.headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
        return float(value)
    try:
        moment = parsedate_to_datetime(value)
    except (ValueError, OverflowError):
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
