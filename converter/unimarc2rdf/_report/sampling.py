"""Choose the findings that the page lists, in one pass and in bounded memory."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain, islice, zip_longest

from unimarc2rdf._findings.finding import Finding

Key = tuple[str, str]  # Severity and code.

_MOST_TAGS = 12  # The most tags shown for one code. Any more are counted together as "other".
OTHER_TAGS = "other"


class Sample:
    """The findings listed for one code: the first of each tag, so that rare tags show too."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.tags: Counter[str] = Counter()
        self._first: dict[str, list[tuple[int, Finding]]] = {}

    def in_turn(self) -> list[tuple[int, Finding]]:
        """Return one finding per tag, then a second per tag and so on, each with its log index."""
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
    """Return the tag of a finding's field, or its property if it is about a graph. May be empty."""
    return finding.field[:80].partition(" ")[0]


def samples_of(
    findings: Iterable[Finding], counts: Mapping[Key, int], room: int
) -> dict[Key, Sample]:
    """Sample at most `room` findings, shared evenly by the codes. Unused shares go to others."""
    samples = {}
    for done, key in enumerate(sorted(counts, key=counts.__getitem__)):
        samples[key] = Sample(min(counts[key], room // (len(counts) - done)))
        room -= samples[key].size
    for place, finding in enumerate(findings):
        if sample := samples.get(finding[:2]):
            sample.add(place, finding)
    return samples
