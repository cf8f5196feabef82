"""Choose the findings that the page lists, in one pass and in bounded memory."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain, islice, zip_longest

from unimarc2rdf._findings.finding import Finding

Key = tuple[str, str]  # Severity and code.

_MOST_TAGS = 12  # Of one code. Further tags count as one.
OTHER_TAGS = "other"


class Sample:
    """Of one code: the first findings of each tag, so that a common tag hides no rare one."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.tags: Counter[str] = Counter()
        self._first: dict[str, list[tuple[int, Finding]]] = {}

    def in_turn(self) -> list[tuple[int, Finding]]:
        """One of each tag, then a second of each, and so on; each with its place in the log."""
        rounds = chain.from_iterable(zip_longest(*self._first.values()))
        return list(islice(filter(None, rounds), self.size))

    def add(self, place: int, finding: Finding) -> None:
        tag = tag_of(finding)
        if tag not in self._first and len(self._first) >= _MOST_TAGS:
            tag = OTHER_TAGS
        self.tags[tag] += 1
        if self.tags[tag] <= self.size:
            self._first.setdefault(tag, []).append((place, finding))


def tag_of(finding: Finding) -> str:
    """A field's tag, a graph's property, or nothing."""
    return finding.field[:80].partition(" ")[0]


def samples_of(
    findings: Iterable[Finding], counts: Mapping[Key, int], room: int
) -> dict[Key, Sample]:
    """For the codes in `counts`, which share the room evenly. What one leaves, the others get."""
    samples = {}
    for done, key in enumerate(sorted(counts, key=counts.__getitem__)):
        samples[key] = Sample(min(counts[key], room // (len(counts) - done)))
        room -= samples[key].size
    for place, finding in enumerate(findings):
        if sample := samples.get(finding[:2]):
            sample.add(place, finding)
    return samples
