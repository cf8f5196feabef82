"""Check the server URLs that users give, and show them in messages without their secrets."""

import httpx

from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.http.login import Variables


def checked(address: str, option: str, example: str, login: Variables) -> httpx.URL:
    """Parse a server's URL, or raise OptionError without quoting it, as it may hold a secret."""
    try:
        url = httpx.URL(address)
        url.raw_host.decode().encode("idna")
    except (httpx.InvalidURL, UnicodeError):
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host or not 0 <= (url.port or 0) < 1 << 16:
        raise OptionError(f"{option} needs an address such as {example}")
    if url.userinfo:
        raise OptionError(
            f"{option} must not hold a login, which others can see; "
            f"set {login.user} and {login.password}"
        )
    return url


def shown(url: httpx.URL) -> str:
    """Return a URL for messages, without its login, query and fragment, which may hold secrets."""
    return str(url.copy_with(userinfo=b"", query=None, fragment=None))
