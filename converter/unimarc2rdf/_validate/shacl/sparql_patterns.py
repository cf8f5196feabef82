"""Run REGEX and REPLACE of a shape's query in Python, where Oxigraph would get them wrong.

Oxigraph reports no error for a pattern that it cannot compile: the filter just matches nothing. So
such a pattern, and any that the query computes, is run as an XPath pattern in Python, more slowly.
"""

import re
from typing import Any

from pyoxigraph import Literal, NamedNode, Store

from unimarc2rdf._validate.graph.terms import SHAPE
from unimarc2rdf._validate.shacl.patterns import compiled
from unimarc2rdf._validate.shacl.sparql_queries import Query, patterns_in


class Patterns:
    def __init__(self) -> None:
        self.fault = ""
        """The error of an invalid pattern, kept here because Oxigraph swallows exceptions."""
        self.functions: dict[NamedNode, Any] = {
            NamedNode(f"{SHAPE}REGEX"): self._regex,
            NamedNode(f"{SHAPE}REPLACE"): self._replace,
        }

    def _regex(self, *terms: Any) -> Literal | None:
        pattern = self._compiled(terms, *terms[1:])
        return pattern and Literal(bool(pattern.search(terms[0].value)))

    def _replace(self, *terms: Any) -> Literal | None:
        def replacement(found: Any) -> str:
            groups = dict(enumerate([found[0], *found.groups("")]))
            return re.sub(
                r"\\(.)|\$(\d)", lambda m: m[1] or groups.get(int(m[2]), ""), terms[2].value
            )

        text, pattern = terms[0], self._compiled(terms, terms[1], *terms[3:])
        return pattern and Literal(pattern.sub(replacement, text.value), language=text.language)

    def _compiled(self, terms: tuple[Any, ...], pattern: Any, *flags: Any) -> Any:
        if not all(isinstance(term, Literal) for term in terms):
            return None
        try:
            return compiled(pattern.value, *(each.value for each in flags))
        except ValueError as error:
            self.fault = f"it cannot use the pattern {pattern.value}: {error}"
            return None


def with_usable_patterns(query: Query) -> Query:
    for name, calls in patterns_in(query.text, query.parameters).items():
        if not all(_suits_oxigraph(*call) for call in calls):
            query = query.calling(name, f"<{SHAPE}{name}>")
    return query


def _suits_oxigraph(pattern: str, flags: str) -> bool:
    """True if Oxigraph compiles the pattern and it has no `[a-z-[e]]`, which Oxigraph misreads."""
    compiles = Store().query(f'ASK {{ FILTER(isLiteral(REGEX("", {pattern}, {flags}))) }}')
    return bool(compiles) and "-[" not in pattern
