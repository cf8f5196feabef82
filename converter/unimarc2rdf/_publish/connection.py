"""Send HTTP requests to a store, and recognize the refusals that a retry would not fix."""

from collections.abc import Mapping

import httpx

from unimarc2rdf._system.errors import PublishError
from unimarc2rdf._system.http.address import shown
from unimarc2rdf._system.http.connection import DROPPED, UNSENT, Connection
from unimarc2rdf._system.http.login import STORE


class TooLargeError(PublishError):
    """The body of a request is larger than the server accepts."""


class LimitError(TooLargeError):
    """A request exceeded a limit in virtuoso.ini. `setting` is the name of that limit."""

    def __init__(self, problem: str, setting: str) -> None:
        super().__init__(f"{problem}. Raise {setting} in virtuoso.ini")
        self.setting = setting


TRANSACTION_LIMIT = "[Parameters] TransactionAfterImageLimit"
# Text in an error message of Virtuoso, and the setting whose limit was exceeded.
_VIRTUOSO_LIMITS = {
    "SR325: ": TRANSACTION_LIMIT,
    "SR171: ": "[SPARQL] MaxQueryExecutionTime",
    "S1TAT": "[SPARQL] MaxQueryExecutionTime",
    "The estimated execution time": "[SPARQL] MaxQueryCostEstimationTime",
    "D1CTX": "[SPARQL] ResultSetMaxRows",
}
_VIRTUOSO_FORBIDS = "SR186:"  # "Permission denied", which Virtuoso sends with status 500.


class StoreConnection(Connection):
    failure = PublishError
    variables = STORE
    right = "write"
    address_advice = "Check --endpoint, or give --query-url and --update-url"
    in_doubt = False
    """True if a request went unanswered, so that the store may still carry it out."""

    def send(
        self,
        method: str,
        url: httpx.URL,
        body: bytes,
        headers: Mapping[str, str],
        *,
        timeout_factor: float = 1,
        divisible: bool = False,
    ) -> httpx.Response:
        """Send a request to the store, with retries, and return the successful response.

        Some servers close the connection on a large body instead of answering 413. So if the caller
        can split the body (`divisible`), a second dropped connection raises TooLargeError.
        """
        drops = 0

        def unanswered(error: Exception, problem: str) -> None:
            nonlocal drops
            self.in_doubt |= not isinstance(error, UNSENT)
            drops += isinstance(error, DROPPED)
            if divisible and drops > 1:
                raise TooLargeError(problem) from None

        return self.exchange(
            method,
            url,
            self._accepted,
            body=body,
            headers=headers,
            timeout_factor=timeout_factor,
            unanswered=unanswered,
        )

    def _accepted(self, response: httpx.Response) -> httpx.Response:
        response.read()
        status, text = response.status_code, response.text
        # A query that runs out of time may give a partial answer, and say so only in a header.
        complaint = response.headers.get("X-SQL-State", "") if response.is_success else text
        problem = f"{shown(response.url)} answered {self.summary(response, complaint)}"
        for sign, setting in _VIRTUOSO_LIMITS.items():
            if sign in complaint:
                raise LimitError(problem, setting)
        if response.is_success:
            return response
        self.in_doubt |= status in (502, 504) or status >= 520
        if status == 413:
            raise TooLargeError(problem)
        if _VIRTUOSO_FORBIDS in text:
            raise PublishError(f"{problem}. {self._login.advice(self.right)} (SPARQL_UPDATE)")
        raise self.refusal(response, text)
