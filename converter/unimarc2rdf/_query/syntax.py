"""Check a query's syntax and keywords with Oxigraph's own parser, before it is run."""

import re

from pyoxigraph import Store

from unimarc2rdf._rdf.namespaces import PREFIXES
from unimarc2rdf._system.errors import InputError

_NOT_CODE = re.compile(r"""<[^<>\s]*>|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*""")
_SERVICE = re.compile(r"(?i)(?<![\w?$:])service(\s*silent)?\s*(?:[?$]\w+|[\w-]*:\S*)?\s*\{")
_UPDATE = re.compile(r"(?i)(?<![\w?$:])(insert|delete|load|clear|drop|create|add|move|copy)\s")
_ESCAPED_LETTER = re.compile(r"\\\\|\\(?:u|U0000)00([46][1-9A-Fa-f]|[57][0-9Aa])")
# SERVICE is misspelt as SERQICE and FROM as FROQ. A q is valid in any name, IRI or string.
_MISSPELLING = str.maketrans("vVmM", "qQqQ")


def check_query(sparql: str) -> None:
    """Raise InputError with the likely cause if a query is invalid, updates, or uses SERVICE."""
    try:
        error = _syntax_error_without(sparql)
    except UnicodeError:
        raise InputError("the query is not valid UTF-8") from None
    if error is None:
        return
    code = _NOT_CODE.sub(" ", sparql)
    if _SERVICE.search(code):
        raise InputError("the query uses SERVICE, but `query` never reaches the network")
    if update := _UPDATE.search(code):
        raise InputError(f"`query` only reads, so it does not run {update[1].upper()}")
    declared = {*PREFIXES, "_", *re.findall(r"(?i)prefix\s*([\w.-]*):", code)}
    for prefix in re.findall(r"(?<![\w:.-])([^\W\d][\w-]*):", code):
        if prefix not in declared:
            raise InputError(
                f"the query does not declare the prefix {prefix}:. "
                f"These need no declaring: {', '.join(PREFIXES)}"
            )
    reason = re.sub(r"^error at (\d+):(\d+)", r"line \1, column \2", " ".join(str(error).split()))
    raise InputError(f"the query is not valid SPARQL: {reason[:200]}")


def has_from_clause(sparql: str) -> bool:
    return _syntax_error_without(sparql, "from") is not None


def _syntax_error_without(sparql: str, *keywords: str) -> SyntaxError | None:
    """Misspell SERVICE and `keywords` throughout the query, and return its syntax error, if any.

    A misspelling is harmless in a string, name or comment, but breaks a real keyword. A text search
    could not tell these apart, as the parser needs no space around a keyword: `1SERVICE:x {}`.
    """
    text = _ESCAPED_LETTER.sub(lambda m: chr(int(m[1], 16)) if m[1] else m[0], sparql)
    for keyword in ("service", *keywords):
        text = re.sub(f"(?i){keyword}", lambda word: word[0].translate(_MISSPELLING), text)
    try:
        Store().query(text, prefixes=PREFIXES)
    except SyntaxError as error:
        return error
    except RuntimeError:  # The syntax is valid. The real run will report any other error.
        pass
    return None
