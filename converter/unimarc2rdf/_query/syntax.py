"""Whether a query uses a keyword, as Oxigraph's own parser sees it, without running the query."""

import re

from pyoxigraph import Store

from unimarc2rdf._rdf.namespaces import PREFIXES

_ESCAPED_LETTER = re.compile(r"\\\\|\\(?:u|U0000)00([46][1-9A-Fa-f]|[57][0-9Aa])")
# A letter of each keyword, and one that can stand wherever it can in a name, IRI or string.
_MISSPELLINGS = {"service": str.maketrans("vV", "qQ"), "from": str.maketrans("mM", "qQ")}


def syntax_error_without(sparql: str, *keywords: str) -> SyntaxError | None:
    """The error that the query has once these words, and SERVICE, are misspelt everywhere.

    In a string, a name or a comment that does no harm; as a keyword it breaks the syntax. The
    parser needs no space around a keyword, so a search for the word cannot tell which it is.
    """
    text = _ESCAPED_LETTER.sub(lambda m: chr(int(m[1], 16)) if m[1] else m[0], sparql)
    for keyword in ("service", *keywords):
        table = _MISSPELLINGS[keyword]
        pieces = re.split(f"({keyword})", text, flags=re.IGNORECASE)
        text = "".join(
            piece.translate(table) if index % 2 else piece for index, piece in enumerate(pieces)
        )
    try:
        Store().query(text, prefixes=PREFIXES)
    except SyntaxError as error:
        return error
    except RuntimeError:  # It parses; running it will tell what else is wrong.
        pass
    return None
