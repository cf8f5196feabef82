"""Which texts may stand in the graph as IRIs, and the hash in the IRIs that we mint."""

import re
from hashlib import sha256

from pyoxigraph import NamedNode

# `wd:Q42` and `C:\x` are absolute by the grammar, but nobody means them as identifiers.
_IDENTIFIER_SCHEME = re.compile(
    r"(?:https?|ftp)://[^/?#]|urn:[^:]+:.|(?:ark|doi|hdl|info|tag):.", re.IGNORECASE
)


def is_iri(text: str) -> bool:
    """Whether the text is a well-formed absolute IRI in a scheme used for identifiers."""
    if not _IDENTIFIER_SCHEME.match(text) or not text.isprintable():
        return False
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def digest(content: str) -> str:
    """80 bits of SHA-256. Published IRIs depend on it, so it never changes."""
    return sha256(content.encode()).hexdigest()[:20]
