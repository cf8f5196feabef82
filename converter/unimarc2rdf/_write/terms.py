"""Terms and statements as text.

The stages before `write` hold the graph as `Subjects`, already spelt for the output, so that
writing is only joining. IRIs travel in their angle brackets.
"""

from unimarc2rdf._namespaces import expand

# For each subject, its "predicate object" statements, each with the index of the field that made
# it. A dictionary keeps their order and lets none in twice.
Statements = dict[str, int]
Subjects = dict[str, Statements]
# In place of an index: what the leader made, and what the link stage added.
LEADER, LINKED = -1, -2


class Terms(dict[str, str]):
    """A prefixed name or an IRI, as Turtle or as N-Triples spells it."""

    def __init__(self, prefixed: bool) -> None:
        self.prefixed = prefixed

    def __missing__(self, name: str) -> str:
        iri = expand(name)
        if self.prefixed and iri != name:
            return self.setdefault(name, "a" if name == "rdf:type" else name)
        return self.setdefault(name, f"<{iri}>")

    def statement(self, predicate: str, term: str) -> str:
        return f"{self[predicate]} {self[term]}"


def literal(text: str, language: str = "") -> str:
    """Text that holds no control character, with its language tag if it has one."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"@{language}' if language else f'"{escaped}"'
