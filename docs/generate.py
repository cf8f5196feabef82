"""Rewrite the generated tables of the docs: `python -m docs.generate`.

A table stands between `<!-- generated: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

from docs.worked_examples import worked_example
from unimarc2rdf._convert.report_page import record_codes
from unimarc2rdf._findings.finding import SEVERITIES, Code
from unimarc2rdf._mapping.fields import PUNCTUATION, TEXT_ROLES, SubfieldRule
from unimarc2rdf._mapping.own_rows import KEYS
from unimarc2rdf._mapping.relationships import Further, Phrase, Relationship
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._validate.finding_codes import graph_codes

DOCS = Path(__file__).parent
_TABLES = Tables()
_FOUR = ("530", "531", "550", "580")
_SEVERITY_TITLES = {
    "error": "Errors",
    "violation": "Violations",
    "warning": "Warnings",
    "info": "Information",
}
_FATES = {
    "identifier": "Names the target",
    "real world": "Identifies the target, as far as its address is understood",
    "relationship": "Chooses the properties",
    "script": "Script subtag of the target's label",
    "language": "Language of the target's label and of the phrase",
    "unmapped": "Left out, and counted",
    "housekeeping": "Left out, and counted",
}


def _table(header: str, rows: Iterable[Sequence[str]]) -> str:
    names = header.split(", ")
    lines = [names, ["---"] * len(names), *rows]
    return "".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |\n" for line in lines)


def _class(name: str) -> str:
    return _TABLES.lrm.terms[name].label if name else ""


def _ends(row: Relationship | Phrase) -> str:
    term = _TABLES.lrm.terms.get(row.lrm)
    heading, target = row.heading or (term and term.domain), row.target or (term and term.range)
    ends = ["any" if name in (None, "", "E1") else _class(name) for name in (heading, target)]
    return "any" if ends == ["any", "any"] else " → ".join(ends)


def _lrm(name: str) -> str:
    return name and f"{name} {_TABLES.labels.in_words(f'lrmer:{name}')}"


def _further(further: Further) -> str:
    if further.property:
        return f"`{further.property}`"
    return further.inverse and f"`{further.inverse}` from the target"


def _fate(rule: SubfieldRule) -> str:
    if rule.role in TEXT_ROLES:
        mark = PUNCTUATION["brackets"]
        label = (
            "Label, in brackets"
            if rule.punctuation == mark
            else f"Label, after `{rule.punctuation.strip()}`"
        )
        label = "Label" if rule.mandatory else label
        return label + "; makes the target a Res" * (rule.role in ("below work", "subdivision"))
    return _FATES.get(rule.role) or f"`{rule.property}` on the statement node"


def subfields() -> str:
    by_fate: dict[str, dict[str, list[str]]] = {}
    for tag in _FOUR:
        for code, rule in _TABLES.fields[tag].subfields.items():
            if rule.defined():
                by_fate.setdefault(_fate(rule), {}).setdefault(code, []).append(tag)

    def named(code: str, tags: list[str]) -> str:
        return f"`${code}`" + ("" if len(tags) == len(_FOUR) else f" in {'/'.join(tags)}")

    rows = [(", ".join(map(named, each, each.values())), fate) for fate, each in by_fate.items()]
    return _table("Subfields, What becomes of them", rows)


def _typed(row: Relationship) -> str:
    """The code as a cataloguer types it: `xxa` for `a` at position 2."""
    return f"`{'x' * row.position}{row.code}`"


def _fields_of(row: Relationship) -> list[str]:
    """Those of the four fields whose target can have the class that the row asks for."""
    term = _TABLES.lrm.terms.get(row.lrm)
    wanted = tuple(filter(None, (row.target, term and term.range)))
    fields = (_TABLES.fields[tag] for tag in _FOUR)
    return [
        field.tag
        for field in fields
        if field.closeness(row.tags)
        and all(_TABLES.lrm.is_a(field.kind.lrm_class, name) for name in wanted)
    ]


def _condition(row: Relationship) -> str:
    conditions = [f"heading is a {_class(row.heading)}"] if row.heading else []
    if row.indicator_2:
        conditions.append(f"indicator 2 is {' or '.join(row.indicator_2.replace(' ', '#'))}")
    conditions += [f"record is {row.agency.upper()}'s"] if row.agency else []
    return f", if the {' and '.join(conditions)}" if conditions else ""


def codes_of_the_four_fields() -> str:
    coded = [row for row in _TABLES.relationships if row.code]
    rows, general = [], {}
    for row in filter(_fields_of, coded):
        tags = "All four" if len(_fields_of(row)) == len(_FOUR) else " ".join(_fields_of(row))
        if (row.skos, row.lrm) == ("related", "R1") and not row.agency:
            general.setdefault((tags, row.position), []).append(row)
        else:
            nothing = "No property"
            properties = row.skos or nothing, _lrm(row.lrm) or nothing
            rows.append((_typed(row), tags + _condition(row), row.meaning, *properties))
    for (tags, _), alike in general.items():
        meanings = "; ".join(f"{_typed(row)} {row.meaning}" for row in alike)
        rows.append((" ".join(map(_typed, alike)), tags, meanings, "related", _lrm("R1")))
    fitting = {_typed(row) for row in coded if _fields_of(row)}
    misfits = dict.fromkeys(_typed(row) for row in coded if _typed(row) not in fitting)
    meaning = "These codes are for expressions or agents, and draw a warning here"
    rows.append((" ".join(misfits), "All four", meaning, "related", _lrm("R1")))
    return _table("`$5`, Fields, The target is the, SKOS, LRM", rows)


def codes_of_other_fields() -> str:
    rows = [
        (_typed(row), _ends(row), row.meaning, _properties(row))
        for row in _TABLES.relationships
        if row.code and not _fields_of(row)
    ]
    return _table("`$5`, Heading and target, The target is the, Properties", rows)


def _properties(row: Relationship | Phrase) -> str:
    skos = f"`skos:{row.skos}`" if getattr(row, "skos", "") not in ("", "related") else ""
    lrm = "" if row.lrm == "R1" and row.further else _lrm(row.lrm)
    return ", ".join(filter(None, (skos, lrm, _further(row.further))))


def links_by_tag() -> str:
    rows = [
        (" ".join(row.tags), _ends(row), _properties(row))
        for row in _TABLES.relationships
        if not row.code
    ]
    return _table("Fields, Heading and target, Properties", rows)


def phrases() -> str:
    """The phrases that `means` can name, by the classes that they join."""
    by_ends: dict[str, list[str]] = {}
    for row in _TABLES.phrases:
        if row.lrm:
            name = row.further.property or row.further.inverse
            written = name if row.lrm == "R1" and name else row.lrm
            by_ends.setdefault(_ends(row), []).append(f"{row.text} ({written})")
    rows = [(ends, "; ".join(texts)) for ends, texts in by_ends.items()]
    return _table("Heading and target, Phrases and their properties", rows)


def classes() -> str:
    kinds = [kind for kind in _TABLES.kinds.values() if kind.code in _TABLES.headings]
    rows: dict[str, list[str]] = {}
    for kind in kinds:
        lower = f", or {_class(kind.class_below_work)} with an element below the work"
        name = _class(kind.lrm_class) + lower * (kind.class_below_work != kind.lrm_class)
        rows.setdefault(name, []).append(f"X{kind.code} {kind.name}")
    return _table("Class, Fields", [(name, ", ".join(kinds)) for name, kinds in rows.items()])


def attributes() -> str:
    rows: dict[tuple[str, str, str], list[str]] = {}
    for tag, field in _TABLES.fields.items():
        for code, rule in field.attributes.items():
            key = f"`${code}`", rule.name, f"`{rule.property}`"
            rows.setdefault(key, []).append(tag)
    return _table("In, Subfield, Name, Property", [(" ".join(t), *key) for key, t in rows.items()])


def notes() -> str:
    rows: dict[str, list[str]] = {}
    for tag, field in _TABLES.fields.items():
        if field.property:
            rows.setdefault(f"`{field.property}`", []).append(tag)
    named = [(name, ", ".join(dict.fromkeys(sources))) for name, sources in rows.items()]
    return _table("Property, From", named)


def coded_data() -> str:
    rows: dict[tuple[str, str, str], list[str]] = {}
    for row in _TABLES.coded:
        of = ", ".join(map(_class, row.classes)) or f"Any {row.about}"
        key = of, row.name.partition(",")[0] + " (off)" * (not row.is_on), f"`{row.property}`"
        rows.setdefault(key, []).extend(row.tags)
    return _table(
        "Of, Name, Property, From",
        [(*key, " ".join(dict.fromkeys(tags))) for key, tags in sorted(rows.items())],
    )


def codes(found: Callable[[], list[Code]]) -> str:
    ordered = sorted(found(), key=lambda code: (SEVERITIES.index(code.severity), code.name))
    return "\n".join(
        f"### {_SEVERITY_TITLES[severity]}\n\n"
        + "".join(f"- `{code.name}`: {code.meaning}\n" for code in group)
        for severity, group in groupby(ordered, key=lambda code: code.severity)
    )


def keys() -> str:
    rows = [(f"`{name}.csv`", ", ".join(f"`{each}`" for each in key)) for name, key in KEYS.items()]
    return _table("Table, Key", rows)


_GENERATORS: dict[str, Callable[[], str]] = {
    "keys": keys,
    **{f"example of {tag}": partial(worked_example, tag) for tag in _FOUR},
    "codes of the four fields": codes_of_the_four_fields,
    "codes of other fields": codes_of_other_fields,
    "links by tag": links_by_tag,
    "subfields": subfields,
    "phrases": phrases,
    "classes": classes,
    "attributes": attributes,
    "notes": notes,
    "coded data": coded_data,
    "record codes": partial(codes, record_codes),
    "graph codes": partial(codes, graph_codes),
}


def regenerated(page: str) -> str:
    return re.sub(
        r"(?s)(<!-- generated: (.+?) -->\n).*?(<!-- end -->)",
        lambda match: f"{match[1]}\n{_GENERATORS[match[2]]()}\n{match[3]}",
        page,
    )


if __name__ == "__main__":
    for path in [*DOCS.glob("*.md"), DOCS.parent / "mappings" / "README.md"]:
        path.write_text(regenerated(path.read_text("utf-8")), "utf-8")
