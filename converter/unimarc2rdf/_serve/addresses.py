"""Translate between the IRIs of a graph and the addresses of the site's pages."""

import re
from urllib.parse import quote, unquote, urlencode, urlsplit

from werkzeug.urls import iri_to_uri, uri_to_iri

# A browser would cut such a path short, or would change it before sending it.
_NOT_A_PATH = re.compile(r"[?#]|(^|/)(\.|%2e){0,2}(/|$)", re.IGNORECASE)


class Addresses:
    """The site's addresses, relative to the page that is being requested.

    With the base `https://example.org/auth/`, the front page is `/auth/` and W2 is `/auth/W2`.
    """

    def __init__(self, base: str, path: str) -> None:
        """`path` is that of the request, still percent-encoded."""
        self._base, self._root = base, base[: base.rfind("/") + 1]
        mount = mount_of(base)
        steps, depth = path.split("/"), mount.count("/")
        self.is_inside = unquote("/".join([*steps[:depth], ""])) == unquote(mount)
        self.is_inside = self.is_inside and len(steps) > depth
        self._rest = "/".join(steps[depth:])
        self.leads_home = not self.is_inside and unquote(mount).startswith(unquote(path))
        if self.is_inside:
            self.home = "../" * self._rest.count("/") or "./"
        else:
            self.home = ("../" * (len(steps) - 2) or "./") + mount[1:]

    @property
    def is_home(self) -> bool:
        """True for the base's own address. A base may end in `#`, as `…/terms#` does."""
        return self.is_inside and (not self._rest or f"{self._root}{self._rest}#" == self._base)

    def requested_iris(self) -> list[str]:
        """Return the IRIs that the path may stand for, since a proxy may re-encode it."""
        decoded = unquote(self._rest)
        rests = self._rest, uri_to_iri(self._rest), quote(decoded), quote(decoded, safe="")
        return [self._root + rest for rest in dict.fromkeys(rests)] if self.is_inside else []

    def of(self, node: str, **parameters: object) -> str:
        """Return the address of a node's page, with the query parameters that are given."""
        iri = node.strip("<>")
        rest = iri.removeprefix(self._root).removesuffix("#entity")
        if not self._root or not iri.startswith(self._root) or _NOT_A_PATH.search(rest):
            rest, parameters = "", {"iri": iri, **parameters}
        return self.home + rest + (f"?{urlencode(parameters)}" if parameters else "")


def mount_of(base: str) -> str:
    """Return the path at which the site for this base is found, such as `/auth/`."""
    return iri_to_uri(urlsplit(base[: base.rfind("/") + 1]).path) or "/"
