"""Put faults in a cataloguer's words: headings and record numbers first, IRIs only if need be."""

from collections.abc import Iterator

from unimarc2rdf._check.data_graph import DataGraph
from unimarc2rdf._check.headings import SHOWN, Headings
from unimarc2rdf._check.result import Fault
from unimarc2rdf._check.terms import iri, short
from unimarc2rdf._findings.finding import Finding

_MOST_MEMBERS = 200  # About what fits in a spreadsheet's cell. The SHACL report has them all.
_BATCH = 50_000
_DISJOINT = iri("sh:DisjointConstraintComponent")


def findings_of(faults: list[Fault], graph: DataGraph) -> Iterator[Finding]:
    """One finding for each fault, in the same order."""
    for start in range(0, len(faults), _BATCH):
        batch = faults[start : start + _BATCH]
        nodes = {n for f in batch for n in (f.focus, f.value, *f.members[:_MOST_MEMBERS]) if n}
        several_files = len(graph.sources) > 1  # Then the field tells which file is at fault.
        fields = {fault.rule.field for fault in batch if several_files or _quotes_values(fault)}
        headings = Headings(graph, nodes, fields)
        yield from (_finding(fault, headings) for fault in batch)


def _quotes_values(fault: Fault) -> bool:
    """Whether the fault lies in a property's values as a whole, and not in one of them."""
    rule = fault.rule
    of_node = fault.value == fault.focus and not fault.path and rule.component != _DISJOINT
    return bool(rule.field) and not fault.members and (not fault.value or of_node)


def _finding(fault: Fault, headings: Headings) -> Finding:
    rule, node = fault.rule, fault.focus
    field = short(rule.field) if rule.field else ""
    if node == iri("lrmer:"):  # The query for unknown properties has no focus of its own.
        node, field = fault.value, short(fault.value)
    record, place = headings.record(node), headings.name(node)
    if fault.members:
        names = [headings.name(member) for member in fault.members[:_MOST_MEMBERS]]
        record = record or next(filter(None, map(headings.record, fault.members)), "")
        place = f"{field} joins {_listed(names, len(fault.members))}"
    elif _quotes_values(fault):
        values = headings.values(node, rule.field)
        names = [headings.name(value) for value in values[:SHOWN]]
        place += f" {field} {_listed(names, len(values))}" if values else f", {field}"
        record = record or next(filter(None, map(headings.record, values[:SHOWN])), "")
    elif fault.value and (fault.value != node or rule.field):
        place += f" {field or '→'} {headings.name(fault.value)}"
        record = record or headings.record(fault.value)
    if not record and not fault.members and (other := headings.mentioned_by(node)):
        record = headings.record(other)
        place += f", used by {headings.name(other)}"
    message = f"{place}: {rule.message}" if node else rule.message
    file = headings.file(node, rule.field)
    return Finding(rule.severity, rule.code, file, None, record, field, message)


def _listed(names: list[str], total: int) -> str:
    more = f" and {total - len(names):,} more" if total > len(names) else ""
    return ", ".join(names) + more
