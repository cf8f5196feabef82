"""The concept schemes. They come last, when all their top concepts are known."""

from collections.abc import Iterator
from typing import BinaryIO

from unimarc2rdf._write.blocks import Blocks
from unimarc2rdf._write.terms import Terms


class Schemes:
    """Top concepts may be millions, so they wait in `spool`."""

    def __init__(self, spool: BinaryIO, terms: Terms) -> None:
        self._spool, self._terms = spool, terms
        self._batches: dict[tuple[str, str], list[tuple[int, int]]] = {}
        self.triples = 0

    def add(self, scheme: str, label: str, top_concepts: list[bytes]) -> None:
        batches = self._batches.setdefault((scheme, label), [])
        if top_concepts:
            data = b"\n".join(top_concepts)
            batches.append((self._spool.tell(), self._spool.write(data)))

    def text(self, blocks: Blocks) -> Iterator[bytes]:
        for scheme, label in sorted(self._batches):
            yield from blocks.long_text(scheme.encode(), self._statements(scheme, label))

    def _statements(self, scheme: str, label: str) -> Iterator[list[bytes]]:
        terms = self._terms
        labels = [f"{terms[name]} {label}" for name in ("skos:prefLabel", "rdfs:label")]
        self.triples += 1 + len(labels)
        yield [
            each.encode() for each in (terms.statement("rdf:type", "skos:ConceptScheme"), *labels)
        ]
        predicate = f"{terms['skos:hasTopConcept']} ".encode()
        for offset, size in self._batches[scheme, label]:
            self._spool.seek(offset)
            concepts = self._spool.read(size).split(b"\n")
            self.triples += len(concepts)
            yield [predicate + concept for concept in concepts]
