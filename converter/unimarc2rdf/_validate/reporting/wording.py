"""Word each fault as a finding, with headings and record numbers in place of IRIs if possible."""

from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._validate.graph.terms import short, text_of
from unimarc2rdf._validate.reporting.faults import Fault
from unimarc2rdf._validate.reporting.headings import Heading


def finding_of(fault: Fault) -> Finding:
    rule, field = fault.rule, fault.field and short(fault.field)
    record, message = "", text_of(fault.messages[0]) if fault.messages else rule.message
    if fault.focus:
        place, named = _place(fault, fault.focus, field)
        record = next(filter(None, (heading.record for heading in named)), "")
        if not record and not fault.members and fault.user:
            record = fault.user.record
            place += f", used by {fault.user.name}"
        message = f"{place}: {message}"
    return Finding(rule.severity, rule.code, fault.file, None, record, field, message)


def _place(fault: Fault, focus: Heading, field: str) -> tuple[str, list[Heading]]:
    """Return the opening of a finding, which says where the fault is, and the nodes it mentions."""
    value = fault.value
    if fault.members:
        link = f"{field} {value.name} is shared by" if value else f"{field} joins"
        return f"{link} {_listed(fault.members, fault.total)}", fault.members
    if fault.quoted:
        return f"{focus.name} {field} {_listed(fault.quoted, fault.total)}", [focus, *fault.quoted]
    if fault.quoted is not None:
        return f"{focus.name}, {field}", [focus]
    if value and (value.term != focus.term or field):
        return f"{focus.name} {field or '→'} {value.name}", [focus, value]
    return focus.name, [focus]


def _listed(headings: list[Heading], total: int) -> str:
    more = f" and {total - len(headings):,} more" if total > len(headings) else ""
    return ", ".join(heading.name for heading in headings) + more
