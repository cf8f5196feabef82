"""HTTP Basic, Digest and bearer authentication, with credentials from environment variables."""

import base64
import html
import json
import os
import re
from collections.abc import Generator
from typing import NamedTuple
from urllib.parse import quote

import httpx

from unimarc2rdf._system.errors import OptionError


class Variables(NamedTuple):
    """The names of the environment variables that hold one login."""

    user: str
    password: str
    token: str


# A nightly job both harvests and publishes, and neither server may be sent the other's login.
STORE = Variables("UNIMARC2RDF_USER", "UNIMARC2RDF_PASSWORD", "UNIMARC2RDF_TOKEN")
CATALOGUE = Variables(
    "UNIMARC2RDF_HARVEST_USER", "UNIMARC2RDF_HARVEST_PASSWORD", "UNIMARC2RDF_HARVEST_TOKEN"
)


class Login(httpx.Auth):
    """HTTP authentication that sends a password only when asked, by Digest if that is offered."""

    def __init__(self, names: Variables) -> None:
        self._names = names
        self._user = os.fsencode(os.environ.get(names.user, ""))
        self._password = os.fsencode(os.environ.get(names.password, ""))
        self._token = os.environ.get(names.token, "").strip()
        if self._token and self._user:
            raise OptionError(f"set either {names.token} or {names.user}, not both")
        if self._password and not self._user:
            raise OptionError(f"{names.password} is set but {names.user} is not")
        if not re.fullmatch(r"[!-~]*", self._token):
            raise OptionError(f"{names.token} holds a space or a character that no token has")
        self._scheme: httpx.BasicAuth | httpx.DigestAuth | None = None

    def for_thread(self) -> "Login":
        """Return a copy of the login for another thread, as Digest's counter cannot be shared."""
        other = Login(self._names)
        if self._scheme is not None:
            other._scheme = type(self._scheme)(self._user, self._password)
        return other

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        if self._token:
            request.headers["Authorization"] = f"Bearer {self._token}"
        if self._scheme is None:
            response = yield request
            if not self._user or response.status_code not in (401, 403):
                return
            offers = response.headers.get_list("WWW-Authenticate")
            digest = any(offer.lower().startswith("digest ") for offer in offers)
            kind = httpx.DigestAuth if digest else httpx.BasicAuth
            self._scheme = kind(self._user, self._password)
        try:
            yield from self._scheme.auth_flow(request)
        except (KeyError, ValueError, NotImplementedError) as error:
            raise httpx.ProtocolError(
                f"its kind of Digest login is not supported: {error}"
            ) from None

    def advice(self, right: str) -> str:
        """Return advice for a refused login. `right` is the permission needed: read or write."""
        user, password, token = self._names
        if self._token:
            return f"Check {token}, and that it may {right}"
        if self._user:
            return f"Check {user} and {password}, and that this user may {right}"
        return f"Set {user} and {password}, or {token}"

    def without_secrets(self, text: str) -> str:
        """Return a server's text with any password or token that it repeats replaced by `***`."""
        secrets = {self._token, self._password.decode(errors="replace")}
        secrets |= {
            escaped
            for secret in secrets
            for escaped in (html.escape(secret), quote(secret, safe=""), json.dumps(secret)[1:-1])
        }
        if self._user:
            secrets.add(base64.b64encode(self._user + b":" + self._password).decode())
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            text = text.replace(secret, "***")
        return re.sub(r'response="\w+"', 'response="***"', text)
