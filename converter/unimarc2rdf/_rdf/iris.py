"""Decide which strings may be written as IRIs, and compute the hash used in minted IRIs."""

import re
from hashlib import sha256

from pyoxigraph import NamedNode

# `wd:Q42` and `C:\x` are absolute IRIs by the grammar, but nobody means them as such.
_IDENTIFIER_SCHEME = re.compile(
    r"(?:https?|ftp)://[^/?#]|urn:[^:]+:.|(?:ark|doi|hdl|info|tag):.", re.IGNORECASE
)


def is_iri(text: str) -> bool:
    """True if the text is a valid absolute IRI in an identifier scheme, such as http or urn."""
    if not _IDENTIFIER_SCHEME.match(text) or not text.isprintable():
        return False
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def digest(content: str) -> str:
    """Return 80 bits of the text's SHA-256 in hex. Published IRIs use it, so never change it."""
    return sha256(content.encode()).hexdigest()[:20]
