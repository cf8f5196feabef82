"""Terms and statements as text.

The stages before `write` hold the graph as text that is already spelt for the output, so that
writing is only joining. IRIs travel in their angle brackets.
"""

from unimarc2rdf._namespaces import expand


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


def literals(texts: list[str], languages: list[str] | None = None) -> list[str]:
    """Texts that hold no control character, each with its language tag if it has one."""
    escaped = "\n".join(texts).replace("\\", "\\\\").replace('"', '\\"').split("\n")
    tagged = zip(escaped, languages or [""] * len(texts), strict=False)
    return [f'"{text}"@{language}' if language else f'"{text}"' for text, language in tagged]


def literal(text: str, language: str = "") -> str:
    return literals([text], [language])[0]
