"""Subjects as Turtle or as lines. Each subject's statements come together, and only once."""

from collections.abc import Iterable, Iterator

from unimarc2rdf._namespaces import PREFIXES
from unimarc2rdf._syntaxes import NQUADS, NTRIPLES, TRIG, Syntax
from unimarc2rdf._write.terms import Subjects

_NEXT, _LAST = " ;\n    ", " .\n\n"


def is_prefixed(syntax: Syntax) -> bool:
    """JSON-LD and RDF/XML are translated from Turtle."""
    return syntax not in (NTRIPLES, NQUADS)


class Blocks:
    def __init__(self, syntax: Syntax, graph: str) -> None:
        self._prefixed = is_prefixed(syntax)
        self._end = f" <{graph}> .\n" if syntax == NQUADS else " .\n"
        prefixes = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in PREFIXES.items())
        self.header = f"{prefixes}\n".encode() if self._prefixed else b""
        self.footer = b""
        if syntax == TRIG:
            self.header += f"<{graph}> {{\n\n".encode()
            self.footer = b"}\n"

    def text(self, subjects: Subjects) -> bytes:
        if self._prefixed:
            blocks = [f"{name} {_NEXT.join(own)}{_LAST}" for name, own in subjects.items()]
        else:
            end = self._end
            blocks = [f"{name} {f'{end}{name} '.join(own)}{end}" for name, own in subjects.items()]
        return "".join(blocks).encode()

    def long_text(self, subject: str, batches: Iterable[list[str]]) -> Iterator[bytes]:
        """One subject whose statements are too many to hold at once. No batch is empty."""
        before = f"{subject} "
        between = _NEXT if self._prefixed else f"{self._end}{subject} "
        for statements in batches:
            yield f"{before}{between.join(statements)}".encode()
            before = between
        yield (_LAST if self._prefixed else self._end).encode()
