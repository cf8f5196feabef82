"""The fields of a chunk, sorted into batches of one layout.

The fields of a batch have the same subfields in the same order, so they are a table, and each
step of the mapping is done once to a whole column.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import repeat

from unimarc2rdf._describe.controls import Controls, read_controls
from unimarc2rdf._describe.descriptions import Descriptions
from unimarc2rdf._describe.embedded import standard_field
from unimarc2rdf._describe.labels import label_of
from unimarc2rdf._describe.layout import Layout
from unimarc2rdf._describe.text import clean_all, with_sorting_mark
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._read.record import DELIMITER, FIELD_END
from unimarc2rdf._settings import Settings

_CODES = re.compile(f"{DELIMITER}(.)", re.DOTALL)
_CACHED_LAYOUTS, _CACHED_CONTROLS = 4096, 256

ControlReader = Callable[[tuple[str, ...]], Controls]


class Batch:
    def __init__(
        self,
        chunk: Descriptions,
        layout: Layout,
        read: ControlReader,
        numbers: list[int],
        fields: list[str],
    ) -> None:
        self.layout, self.numbers = layout, numbers
        self.places = list(map(chunk.places.__getitem__, numbers))
        self._chunk, self._read = chunk, read
        self._cells, self._width = DELIMITER.join(fields).split(DELIMITER), len(layout.keyed) + 1

    def values(self, index: int) -> list[str]:
        """One subfield of each field, as keyed. Index 0 is a control field's value."""
        cells = self._cells[index :: self._width]
        return [cell[1:] for cell in cells] if index else cells

    def texts(self, index: int) -> list[str]:
        return clean_all(self.values(index))

    def labels(self, indexes: list[int], change: Callable[[str], str] | None = None) -> list[str]:
        """These subfields of each field joined, after a `change` to each value."""
        columns, marks = [], self._chunk.sorting_marks
        for index in indexes:
            values = self.values(index)
            if marks and self.layout.kind:
                values = list(
                    map(with_sorting_mark, values, map(marks.get, self.places, repeat("")))
                )
            columns.append(clean_all(map(change, values) if change else values))
        if len(columns) < 2:
            return columns[0] if columns else [""] * len(self.numbers)
        separators = [self.layout.subfields[index].punctuation for index in indexes]
        return list(map(label_of, zip(*columns, strict=True), repeat(separators)))

    def controls(self) -> list[Controls]:
        """What each field's control subfields say. Their problems are reported."""
        languages = map(self._chunk.languages.__getitem__, self.places)
        columns = (self._cells[index :: self._width] for index in (0, *self.layout.controls))
        found = list(map(self._read, zip(languages, *columns, strict=True)))
        for number, controls in zip(self.numbers, found, strict=True):
            if controls.problems:
                self._chunk.report(number, controls.problems)
        return found


class Sorter:
    def __init__(self, settings: Settings, rules: dict[str, FieldRule]) -> None:
        """Tags that are not in `rules` are counted as unmapped."""
        self._settings, self._rules = settings, rules
        self._layout = lru_cache(_CACHED_LAYOUTS)(self._make_layout)

    def batches(self, chunk: Descriptions) -> dict[str, list[Batch]]:
        """By the role of their fields."""
        by_role = defaultdict(list)
        for batch in self._sorted(chunk, range(len(chunk.tags)), chunk.tags, chunk.fields):
            by_role[batch.layout.rule.role].append(batch)
            for name in batch.layout.unmapped:
                chunk.unmapped[name] += len(batch.numbers)
        return by_role

    def _sorted(
        self, chunk: Descriptions, numbers: Sequence[int], tags: list[str], fields: list[str]
    ) -> Iterator[Batch]:
        codes = "".join(_CODES.findall((DELIMITER + FIELD_END).join(fields))).split(FIELD_END)
        groups = defaultdict(list)
        for index, key in enumerate(zip(tags, codes, strict=False)):
            groups[key].append(index)
        for (tag, keyed), indexes in groups.items():
            if tag not in self._rules:
                chunk.unmapped[tag] += len(indexes)
                continue
            layout, read = self._layout(self._rules[tag], keyed)
            own, texts = [numbers[i] for i in indexes], [fields[i] for i in indexes]
            if layout.embeds and fields is chunk.fields:
                texts = [standard_field(layout.rule, text, self._settings) for text in texts]
                yield from self._sorted(chunk, own, [tag] * len(own), texts)
            else:
                yield Batch(chunk, layout, read, own, texts)

    def _make_layout(self, rule: FieldRule, keyed: str) -> tuple[Layout, ControlReader]:
        layout = Layout(rule, keyed, self._settings)
        return layout, lru_cache(_CACHED_CONTROLS)(partial(read_controls, layout, self._settings))
