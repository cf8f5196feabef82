"""Turn counts into the report's bar charts, which have a limited number of bars."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._report.text import clipped

MOST_BARS = 150
LONGEST_NAME = 120


class Bar(NamedTuple):
    code: str
    """The tag, subfield or property that the bar counts, such as `200 $9`."""
    name: str
    number: int


class Chart(NamedTuple):
    bars: list[Bar]
    """The bars of the chart, from the highest count to the lowest."""
    total: int
    cut: int
    """The number of bars that were left out because the chart was full."""
    cut_total: int


class Unmapped(NamedTuple):
    fields: Chart
    """The chart of the tags that no table knows."""
    subfields: Chart
    """The chart of unmapped subfields in fields that were otherwise converted."""
    known: Chart
    """The chart of the fields that fields.csv knows and leaves out."""
    housekeeping: Chart


def chart_of(counts: Mapping[str, int], label: Callable[[str], tuple[str, str]]) -> Chart:
    """Make a bar chart of the highest counts. `label` gives the code and name for each key."""
    commonest = heapq.nsmallest(MOST_BARS, counts, lambda key: (-counts[key], key))
    bars = []
    for key in commonest:
        code, name = label(key)
        bars.append(Bar(clipped(code, 30), clipped(name, LONGEST_NAME), counts[key]))
    total = sum(counts.values())
    return Chart(bars, total, len(counts) - len(bars), total - sum(bar.number for bar in bars))


def named_chart(counts: Mapping[str, int]) -> Chart:
    return chart_of(counts, lambda name: ("", name[:1].upper() + name[1:]))


def unknown_chart(rows: Iterable[dict[str, str]], column: str) -> Chart:
    """Make a bar chart of drafted rows. A `$5` code is shown as it is typed, with its tag."""
    counts: Counter[str] = Counter()
    for row in rows:
        place = f"{row['tags']} $5{'x' * int(row['position'])}" if "position" in row else ""
        counts[place + row[column]] += int(row["count"])
    return chart_of(counts, lambda text: ("", text))


def tag_chart(counts: Mapping[str, int], tables: Tables) -> Chart:
    """Make a bar chart of tags (`686`) or subfields (`200 $9`), named from the mapping tables."""

    def label(key: str) -> tuple[str, str]:
        tag, _, code = key.partition(" $")
        field = tables.fields.get(tag)
        if not field:
            return key, ""
        subfield = field.subfields.get(code)
        return key, f"{field.name} › {subfield.name}" if subfield else field.name

    return chart_of(counts, label)


def unmapped_charts(unmapped: Mapping[str, int], tables: Tables) -> Unmapped:
    groups: dict[str, dict[str, int]] = {name: {} for name in Unmapped._fields}
    for key, number in unmapped.items():
        group = "subfields" if " $" in key else "known" if key in tables.fields else "fields"
        groups["housekeeping" if tables.is_housekeeping(key) else group][key] = number
    return Unmapped(*(tag_chart(counts, tables) for counts in groups.values()))
