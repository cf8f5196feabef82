"""Rewrite the generated tables of the docs: `python -m docs.generate`.

A table stands between `<!-- generated: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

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
    return name if name in ("", "R1") else f"{name} {_TABLES.lrm.terms[name].label}"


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
    rows: dict[tuple[str, SubfieldRule], list[str]] = {}
    for tag in _FOUR:
        for code, rule in _TABLES.fields[tag].subfields.items():
            if rule.defined():
                rows.setdefault((code, rule), []).append(tag)
    return _table(
        "Subfield, In, Name, Repeatable, Fate",
        [
            (
                f"`${code}`",
                " ".join(tags),
                rule.name,
                "yes" if rule.repeatable else "no",
                _fate(rule),
            )
            for (code, rule), tags in sorted(rows.items(), key=lambda row: row[0][0].swapcase())
        ],
    )


def indicators() -> str:
    rows: dict[tuple[str, ...], list[str]] = {}
    for tag in _FOUR:
        for (number, value), rule in _TABLES.fields[tag].indicators.items():
            fate = f"`dcterms:type lrmer:{rule.lrm_class}` on the statement node"
            row = (
                str(number),
                value.replace(" ", "#"),
                rule.name,
                fate if rule.lrm_class else "Nothing",
            )
            rows.setdefault(row, []).append(tag)
    return _table(
        "In, Indicator, Value, Name, Fate", [(" ".join(t), *row) for row, t in rows.items()]
    )


def relationships(by_code: bool) -> str:
    return _table(
        "`$5`, " * by_code + "Fields, The target is the, Ends, SKOS, LRM, Further, Status, Source",
        [
            (
                *[f"/{row.position} `{row.code}`"] * by_code,
                " ".join(row.tags) + (f", {row.agency} only" if row.agency else ""),
                row.meaning,
                _ends(row),
                row.skos,
                _lrm(row.lrm),
                _further(row.further),
                "**inferred**" if row.status == "inferred" else row.status,
                row.source,
            )
            for row in _TABLES.relationships
            if bool(row.code) == by_code
        ],
    )


def phrases() -> str:
    rows = [
        (
            row.text,
            _ends(row),
            _lrm(row.lrm) or row.effect,
            _further(row.further),
            _further(row.rda),
        )
        for row in _TABLES.phrases
    ]
    return _table("Meaning, Ends, LRM, Further, With `--rda`", rows)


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
    rows = [(f"`{code.name}`", code.severity, code.meaning, code.remedy) for code in ordered]
    return _table("Code, Severity, Meaning, To mend", rows)


def keys() -> str:
    rows = [(f"`{name}.csv`", ", ".join(f"`{each}`" for each in key)) for name, key in KEYS.items()]
    return _table("Table, Key", rows)


_GENERATORS: dict[str, Callable[[], str]] = {
    "keys": keys,
    "subfields": subfields,
    "indicators": indicators,
    "codes in $5": partial(relationships, True),
    "links by tag": partial(relationships, False),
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
    for path in DOCS.glob("*.md"):
        path.write_text(regenerated(path.read_text("utf-8")), "utf-8")
