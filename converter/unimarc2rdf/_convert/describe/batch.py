"""A batch of records being described: its fields, its subfields and the rows made from them."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain
from typing import Annotated

import polars as pl

from unimarc2rdf._convert.describe.embedded import standard_field
from unimarc2rdf._convert.describe.field_layout import (
    EMBEDDING,
    SUCCESSION_ROLES,
    Layout,
    layout_of,
)
from unimarc2rdf._convert.describe.text import cleaned
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import (
    FieldRows,
    MappedFields,
    SubfieldRows,
    TextRows,
)
from unimarc2rdf._convert.read.record import DELIMITER, Record
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables import columns
from unimarc2rdf._convert.tables.columns import Table
from unimarc2rdf._convert.tables.rules import Rule, answers, joined, parameters, unnested, worded
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.fields import LEFT_OUT_ROLES, LOCAL_HEADING, FieldRule

_Fields = Annotated[Table, columns.FIELDS]
_FEW_CASES = 100  # Below this many rows, calling a rule on each is faster than deduplicating.
_LAYOUT = ("tag", "indicators", "codes")


class FieldRules:
    """The rows of fields.csv for the fields that the chosen layers (SKOS, LRM) can express."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.by_tag = {
            tag: rule for tag, rule in settings.tables.fields.items() if self._used(rule)
        }
        self.layout = lru_cache(8192)(self._layout)

    def _used(self, rule: FieldRule) -> bool:
        """True if the chosen layers need this field. Any other field is counted as unmapped."""
        settings, subfields = self._settings, rule.subfields.values()
        needs = {
            **dict.fromkeys(LEFT_OUT_ROLES, False),
            "coded data": rule.role == "coded data" and bool(settings.tables.coded_rows(rule)),
            # Both layers need the notes that say which heading replaces which (835, 836).
            "note": settings.skos or any(each.role in SUCCESSION_ROLES for each in subfields),
            "variant": settings.skos or settings.nomens,
            "subject": rule.role == "subject" and settings.gives_link(rule),
        }
        return needs.get(rule.role, True)

    def with_local_headings(self, fields: _Fields) -> _Fields:
        """Give the tag `2XX` to each 2XX that no row knows, in records with no other heading."""
        tag, known = pl.col("tag"), self._settings.tables.fields
        is_local = tag.str.contains("^2[0-9][0-9]$") & ~tag.is_in(list(known))
        if LOCAL_HEADING not in self.by_tag or fields.filter(is_local).is_empty():
            return fields
        is_heading = tag.is_in([name for name, rule in known.items() if rule.role == "heading"])
        is_local &= ~is_heading.any().over("record")
        return fields.with_columns(tag=pl.when(is_local).then(pl.lit(LOCAL_HEADING)).otherwise(tag))

    def _layout(self, tag: str, indicators: str, codes: str) -> Layout:
        return layout_of(self.by_tag[tag], indicators, codes, self._settings)

    def standard_content(self, tag: str, content: str) -> Annotated[str, "standard_content"]:
        rule = self.by_tag[tag]
        return standard_field(rule, content, self._settings) if rule.kind else content


class Batch:
    def __init__(self, number: int, records: list[Record], rules: FieldRules) -> None:
        self.first_key = number * columns.KEYS_A_BATCH
        self._rows: dict[str, list[Table]] = defaultdict(list)
        catalogued = _fields_of(records, self.first_key)
        self.add("fields", catalogued)
        catalogued = rules.with_local_headings(catalogued)
        is_mapped = pl.col("tag").is_in(list(rules.by_tag))
        self.add("omissions", catalogued.filter(~is_mapped).with_columns(subfield=pl.lit("")))
        mapped = catalogued.filter(is_mapped)
        fields, self._subfields = _split(_without_embedding(mapped, rules))

        layouts = answers(fields.select(_LAYOUT).unique(), rules.layout)
        layouts = layouts.with_row_index("layout")
        self._layouts = layouts.drop("indicators", "codes", "uses", "left_out", "problems")
        uses = unnested(layouts, "uses", "layout", "tag", "role")
        by_use = uses.partition_by("use", as_dict=True, include_key=False)
        self._uses = {use: by_use.get((use,)) for use in Use}
        numbered = joined(fields, layouts.select(*_LAYOUT, "layout"), *_LAYOUT)
        self._fields = numbered.select("record", "field", "layout", "first_subfield")
        no_fields = self._fields.clear().join(uses.drop("use"), on="layout")
        self._no_subfields = no_fields.with_columns(value=pl.lit(""))
        left_out = layouts.select("layout", "tag", subfield="left_out").drop_nulls()
        self.add("omissions", self._fields.join(left_out.explode("subfield"), on="layout"))
        problems = unnested(layouts, "problems", "layout")
        self.add("findings", self._fields.join(problems, on="layout"))

    def fields(self, *roles: str) -> MappedFields:
        """Return the batch's fields that have one of these roles in fields.csv."""
        layouts = self._layouts.filter(pl.col("role").is_in(roles))
        fields = self._fields.join(layouts, on="layout", maintain_order="left")
        return fields.drop("layout", "first_subfield")

    def subfields(self, use: Use, *roles: str) -> SubfieldRows:
        """Return the subfields that have this use, in order. `roles` limits their fields."""
        uses = self._uses[use]
        if uses is not None and roles:
            uses = uses.filter(uses["role"].is_in(roles))
        if uses is None or uses.is_empty():
            return self._no_subfields
        found = self._fields.join(uses, on="layout", maintain_order="left_right")
        entered = self._subfields.gather(found["first_subfield"] + found["position"])
        code_length = (found["position"] > 0).cast(columns.NUMBER)
        return found.with_columns(value=entered.str.slice(code_length))

    def texts(self, use: Use, *roles: str) -> TextRows:
        """Return the subfields that have this use, each with its cleaned value in `text`."""
        found = self.subfields(use, *roles)
        return found.hstack([cleaned(found["value"]).alias("text")])

    def with_subfields(self, fields: FieldRows, **uses: Use) -> FieldRows:
        """Add a column of raw values to the fields for each use, which must not repeat."""
        for name, use in uses.items():
            fields = with_columns_of(fields, self.subfields(use), "field", **{name: "value"})
        return fields

    def with_texts(self, fields: FieldRows, **uses: Use) -> FieldRows:
        """Add a column of cleaned values to the fields for each use, which must not repeat."""
        fields = self.with_subfields(fields, **uses)
        return fields.with_columns(cleaned(fields[name]) for name in uses)

    def decide(self, table: Table, rule: Rule) -> Table:
        """Add a rule's results to the rows, and report the problems it returns as findings."""
        if len(table) < _FEW_CASES:
            return self.decide_each(table, rule)
        names = parameters(rule)
        cases = answers(table.select(names).unique(), rule)
        return self._reported(joined(table, cases, *names))

    def decide_each(self, table: Table, rule: Rule) -> Table:
        """Apply a rule like `decide`, but call it for every row. Use it if rows seldom repeat."""
        return self._reported(answers(table, rule))

    def report(self, fields: FieldRows, problem: Problem) -> None:
        if fields.is_empty():
            return
        words = {name: pl.lit(text) for name, text in worded(problem)._asdict().items()}
        self.add("findings", fields.select("record", "field").with_columns(**words))

    def add(self, table: str, *rows: Table) -> None:
        """Add rows to one of the batch's output tables, which `columns.DESCRIBED` lists."""
        self._rows[table] += rows

    def add_lookups(self, rows: Annotated[Table, "record", "role", "namespace", "lookup"]) -> None:
        """Add rows to `lookups`. Rows for identifiers may omit `key`, `label` and `language`."""
        absent = [name for name in ("key", "label", "language") if name not in rows.columns]
        if len(rows):
            self.add("lookups", rows.with_columns(pl.lit("").alias(name) for name in absent))

    def tables(self) -> dict[str, Table]:
        return {
            name: columns.stacked(self._rows[name], schema)
            for name, schema in columns.DESCRIBED.items()
        }

    def _reported(self, table: Table) -> Table:
        if "problems" not in table.columns:
            return table
        if table["problems"].count():
            self.add("findings", unnested(table, "problems", "record", "field"))
        return table.drop("problems")


def with_columns_of(
    table: Table, other: Table, on: str | Iterable[str], *names: str, **renamed: str
) -> Table:
    """Left-join text columns of `other` to `table`. A row without a match gets empty strings."""
    keys, added = [on] if isinstance(on, str) else list(on), [*names, *renamed]
    if other.is_empty():
        return table.with_columns(pl.lit("").alias(name) for name in added)
    wanted = other.select(*keys, *names, **renamed)
    return joined(table, wanted, *keys).with_columns(pl.col(added).fill_null(""))


def _fields_of(records: list[Record], first_key: int) -> _Fields:
    keys = pl.int_range(first_key, first_key + len(records), eager=True)
    counts = pl.Series([len(record.tags) for record in records], dtype=pl.UInt32)
    fields = {
        "record": keys.repeat_by(counts).explode().drop_nulls(),
        "tag": list(chain.from_iterable(record.tags for record in records)),
        "content": list(chain.from_iterable(record.fields for record in records)),
    }
    table = pl.DataFrame(fields, {name: columns.FIELDS[name] for name in fields})
    return columns.shaped(table.with_row_index("field"), columns.FIELDS)


def _without_embedding(fields: _Fields, rules: FieldRules) -> _Fields:
    rows = fields["content"].str.contains(DELIMITER + EMBEDDING, literal=True).arg_true()
    if rows.is_empty():
        return fields
    standard = answers(fields[rows], rules.standard_content)["standard_content"]
    return fields.with_columns(fields["content"].scatter(rows, standard))


def _split(
    fields: _Fields,
) -> tuple[Annotated[_Fields, "indicators", "codes", "first_subfield"], pl.Series]:
    """Return the fields with indicators and subfield codes, and a flat series of their parts."""
    parts = fields["content"].str.split(DELIMITER)
    counts = parts.list.len()
    first, flat = counts.cum_sum() - counts, parts.explode()
    fields = fields.with_columns(
        indicators=pl.when(counts > 1).then(flat.gather(first)).otherwise(pl.lit("")),
        codes=parts.list.eval(pl.element().str.head(1)).list.slice(1).list.join(""),
        first_subfield=first,
    )
    return fields, flat
