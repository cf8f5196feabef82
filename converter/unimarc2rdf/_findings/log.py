"""Collect and count all the findings of one job."""

import marshal
import tempfile
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from operator import attrgetter

from unimarc2rdf._findings.finding import SEVERITIES, Finding, Severity

_BATCH = 5_000
_IN_MEMORY = 4 << 20


class Findings:
    """A job's findings, in a stable order. A large number are kept in a temporary file."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[Severity, str]] = Counter()
        self._pending: list[Finding] = []
        self._batches: list[tuple[int, int]] = []
        self._spool = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._spool.close)

    def extend(self, findings: Iterable[Finding]) -> None:
        pending = iter(findings)
        while more := list(islice(pending, _BATCH)):
            self._counts.update(map(attrgetter("severity", "code"), more))
            self._pending += more
            if len(self._pending) >= _BATCH:
                batch = marshal.dumps(list(map(tuple, self._pending)))
                self._batches.append((self._spool.seek(0, 2), len(batch)))
                self._spool.write(batch)
                self._pending = []

    def __iter__(self) -> Iterator[Finding]:
        for offset, size in self._batches:
            self._spool.seek(offset)
            yield from map(Finding._make, marshal.loads(self._spool.read(size)))
        yield from self._pending

    def __len__(self) -> int:
        return self._counts.total()

    def __repr__(self) -> str:
        return f"<Findings: {len(self)}>"

    def count(self, severity: Severity) -> int:
        """Return the number of findings that have this severity."""
        return sum(number for (own, _), number in self._counts.items() if own == severity)

    def by_code(self) -> list[tuple[Severity, str, int]]:
        """Return (severity, code, count) per code, the most severe first, then the commonest."""
        rows = [(severity, code, number) for (severity, code), number in self._counts.items()]
        return sorted(rows, key=lambda row: (SEVERITIES.index(row[0]), -row[2], row[1]))
