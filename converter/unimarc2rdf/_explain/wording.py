"""Format a record's fields, triples and findings as text for a cataloguer."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from polars import col

from unimarc2rdf._convert.read.record import line_notation
from unimarc2rdf._convert.tables.columns import About
from unimarc2rdf._explain.trace import Target, Trace
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._rdf.namespaces import abbreviate

_ROLE_WIDTH = 8
# These properties of a statement node only repeat its link, so they are not shown.
_REPEATED = ("rdf:type", "rdf:subject", "rdf:predicate", "rdf:object")
_TRIPLE = ("about", "subject", "predicate", "object", "language")


class Wording:
    def __init__(self, trace: Trace, tables: Tables) -> None:
        self._trace, self._tables = trace, tables
        self._labels = {
            iri: heading.label
            for heading in trace.headings.values()
            for iri in (heading.entity, heading.concept)
        }
        own = trace.statements.filter(col("record") == trace.record)
        # A triple from this record is not shown again as the inverse of another record's link.
        self._of_others = trace.statements.join(own, on=_TRIPLE, how="anti", maintain_order="left")
        self._by_field: dict[int | None, list[str]] = defaultdict(list)
        for target in trace.targets:
            self._by_field[target.field] += self._target(target)
        for row in own.iter_rows(named=True):
            self._by_field[row["field"]] += self._triple(row)
        for field, predicate, iri, origin in trace.same_things:
            self._by_field[field].append(self._said("target", predicate, f"<{iri}>", origin))

    def lines(self) -> Iterator[str]:
        trace = self._trace
        fields = {
            field: (tag, line_notation(tag, content))
            for field, tag, content in trace.fields.select("field", "tag", "content").iter_rows()
        }
        findings = defaultdict(list)
        for row in trace.findings.iter_rows(named=True):
            quoted = (field for field, (_, text) in fields.items() if text == row["quotation"])
            field = next(quoted, None) if row["field"] is None else row["field"]
            findings[field].append(finding_line(row))
        yield _line("concept", f"<{trace.headings[trace.record].concept}>")
        yield _line("entity", f"<{trace.headings[trace.record].entity}>")
        yield from findings[None]
        if self._by_field[None]:
            yield from ("", f"LDR {trace.leader}", *self._by_field[None])
        for field, (tag, text) in fields.items():
            yield from ("", text, *self._field(field, tag), *dict.fromkeys(findings[field]))
        if len(self._of_others):
            rows = self._of_others.iter_rows(named=True)
            lines = dict.fromkeys(line for row in rows for line in self._triple(row))
            yield from ("", "From the rest of the input", *lines)

    def _field(self, field: int, tag: str) -> Iterator[str]:
        rule = self._tables.fields.get(tag)
        left_out = self._trace.omissions.filter(col("field") == field)["subfield"].to_list()
        yield from dict.fromkeys(self._by_field[field])
        if not rule:
            yield _line("unmapped", "not in fields.csv")
        elif "" in left_out:  # The whole field is left out.
            reason = ". ".join(filter(None, (rule.name, rule.why_left_out)))
            yield _line("unmapped", f"{reason}  [{rule.origin}]")
        elif not self._by_field[field]:
            yield _line("read", f"as {rule.role}; it adds no triple  [{rule.origin}]")
        if subfields := [f"${code}" for code in dict.fromkeys(left_out) if code]:
            yield _line("unmapped", " ".join(subfields))

    def _target(self, target: Target) -> Iterator[str]:
        heading = self._trace.headings[target.node]
        name = f"«{heading.label}»" if heading.label else f"<{heading.concept}>"
        record = f", record {heading.identifier}" if heading.identifier else ""
        how = f"found {target.evidence}" if heading.in_input else target.evidence
        yield _line("target", f"{name}{record}, {how}: <{heading.concept}>")
        if target.ground:
            yield _line("target", f"is treated as the {target.direction}, {target.ground}")

    def _triple(self, row: dict[str, Any]) -> Iterator[str]:
        if row["about"] != About.LINK or row["predicate"] not in _REPEATED:
            yield self._said(row["about"], row["predicate"], self._object(row), row["origin"])

    def _said(self, about: str, predicate: str, value: str, origin: str) -> str:
        words = self._tables.labels.in_words(predicate)
        source = ", ".join(filter(None, (predicate if words != predicate else "", origin)))
        return _line(about, f"{words}: {value}  [{source}]")

    def _object(self, row: dict[str, Any]) -> str:
        value = row["object"]
        if row["is_literal"]:
            language, datatype = row["language"], row["datatype"]
            return f'"{value}"{language and f"@{language}"}{datatype and f"^^{datatype}"}'
        if self._labels.get(value):
            return f"«{self._labels[value]}»"
        name = abbreviate(value)
        return f"<{value}>" if name == value else self._tables.labels.in_words(name)


def finding_line(row: dict[str, Any]) -> str:
    return _line(row["severity"], f"{row['code']}: {row['message']}")


def _line(role: str, text: str) -> str:
    return f"    {role:{_ROLE_WIDTH}} {text}"
