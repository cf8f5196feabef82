"""Subjects as Turtle or as lines. Each subject's statements come together, and only once."""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from unimarc2rdf._namespaces import PREFIXES
from unimarc2rdf._syntaxes import NQUADS, NTRIPLES, TRIG, Syntax

# For each subject, the pieces of its statement text.
Subjects = dict[bytes, list[bytes]]

_NEXT = b" ;\n    "


def statement_text(statements: Iterable[str]) -> bytes:
    """Each "predicate object" after a line break, so that such texts can be run together."""
    return "\n".join(("", *statements)).encode()


def is_prefixed(syntax: Syntax) -> bool:
    """JSON-LD and RDF/XML are translated from Turtle."""
    return syntax not in (NTRIPLES, NQUADS)


class Blocks:
    def __init__(self, syntax: Syntax, graph: str) -> None:
        self._prefixed = is_prefixed(syntax)
        self._end = f" <{graph}> .\n".encode() if syntax == NQUADS else b" .\n"
        self._end += b"\n" * self._prefixed
        prefixes = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in PREFIXES.items())
        self.header = f"{prefixes}\n".encode() if self._prefixed else b""
        self.footer = b""
        if syntax == TRIG:
            self.header += f"<{graph}> {{\n\n".encode()
            self.footer = b"}\n"

    def write(self, subjects: Subjects, may_repeat: bool, stream: BinaryIO) -> int:
        """Return the number of triples."""
        texts = list(map(b"".join, subjects.values()))
        if may_repeat:
            texts = [b"\n".join(dict.fromkeys(text.split(b"\n"))) for text in texts]
        end, prefixed, write, triples = self._end, self._prefixed, stream.write, 0
        for subject, text in zip(subjects, texts, strict=True):
            if text:
                start = subject + b" "
                between = _NEXT if prefixed else end + start
                block = text.replace(b"\n", between)
                triples += (len(block) - len(text)) // (len(between) - 1)
                write(start + block[len(between) :] + end)
        return triples

    def long_text(self, subject: bytes, batches: Iterable[list[bytes]]) -> Iterator[bytes]:
        """One subject whose statements are too many to hold at once. No batch is empty."""
        before = subject + b" "
        between = _NEXT if self._prefixed else self._end + before
        for statements in batches:
            yield before + between.join(statements)
            before = between
        yield self._end
