"""Statement nodes, for what a link's property cannot say."""

from functools import lru_cache

from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._link.pairs import Written
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import statement_text


class StatementNodes:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._terms, self._minter = settings.terms, minter
        self._shared = lru_cache(4096)(self._shared_parts)

    def node(
        self, written: Written, annotations: tuple[str, ...], subject: bytes, target: bytes
    ) -> tuple[bytes, bytes]:
        """Its IRI and its statements."""
        name, key, (first, second, third) = self._shared(written, annotations)
        iri = self._minter.statement(b"".join((subject, name, target, key)))
        return iri, b"".join((first, subject, second, target, third))

    def _shared_parts(
        self, written: Written, annotations: tuple[str, ...]
    ) -> tuple[bytes, bytes, list[bytes]]:
        """What is hashed beside the two ends, and the text around them."""
        terms, (key, *rest) = self._terms, annotations
        if written.notation:
            rest.append(f"{terms['skos:notation']} {written.notation}")
        statements = (
            terms.statement("rdf:type", "rdf:Statement"),
            f"{terms['rdf:subject']} \0",
            terms.statement("rdf:predicate", written.predicate),
            f"{terms['rdf:object']} \0",
            *dict.fromkeys(rest),
        )
        hashed = f" {written.predicate} ".encode(), f"{key} {written.notation}".encode()
        return *hashed, statement_text(statements).split(b"\0")
