"""What a field's indicators and control subfields say. They repeat, so the result is cached."""

from typing import NamedTuple

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.coding import Coding
from unimarc2rdf._describe.languages import language_tag, with_script
from unimarc2rdf._describe.layout import LOOK_ALIKES, Layout
from unimarc2rdf._describe.text import clean
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._mapping.relationships import Relationship, coded_positions, phrase_key
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literal

_BLANKS = str.maketrans("#|_", "   ")


class Controls(NamedTuple):
    language: str
    """The tag of the access point."""
    cataloguing_language: str
    script: str
    system: str
    """The subject system that the field names for its target."""
    suppressed: bool
    coding: str
    """All that the field says of a link's properties: see `Coding`."""
    annotations: tuple[str, ...]
    """For the statement node: a key that is the same in every syntax, then the statements."""
    problems: list[Problem]


def read_controls(layout: Layout, settings: Settings, keyed: tuple[str, ...]) -> Controls:
    """`keyed` is the record's language, the indicators, and each control subfield with its code."""
    rule, problems = layout.rule, list(layout.problems)
    record_language, indicators, *subfields = keyed
    values = {index: text[1:] for index, text in zip(layout.controls, subfields, strict=True)}
    first = {layout.subfields[index].role: values[index] for index in reversed(values)}

    # A form in another language must not pass for one in the record's own.
    fallback = "" if rule.role == "parallel" else record_language
    cataloguing, own = _languages(first.get("language", ""), problems)
    cataloguing = cataloguing or fallback
    scripts = first.get("script", "").strip().lower()
    script = settings.tables.scripts.get(_script_code(scripts) if rule.kind else scripts[:2])

    control = _control(first.get("relationship", ""), problems)
    rows = _rows(rule, control, settings, problems)
    indicators = indicators.translate(_BLANKS).ljust(2)
    annotations = _annotations(layout, values, cataloguing)
    annotations |= {
        ("skos:editorialNote", literal(clean(row.meaning)))
        for row in rows
        if row.effect == "suppress"
    }
    for number, value in enumerate(indicators[:2], 1):
        indicator = rule.indicators.get((number, value))
        if indicator and indicator.lrm_class:
            annotations.add(("dcterms:type", f"lrmer:{indicator.lrm_class}"))
        elif not indicator and rule.checked:
            detail = f"Indicator {number} of {rule.tag} is {value!r}."
            problems.append(Problem(codes.UNDEFINED_INDICATOR, detail))

    phrases = (phrase_key(clean(first.get(role, ""))) for role in ("precision", "phrase"))
    known = (
        key for key in phrases if any(p.pattern.fullmatch(key) for p in settings.tables.phrases)
    )
    indicator_2 = indicators[1] if indicators[1].isprintable() else "?"
    lrm_class = rule.links_to.lrm_class if rule.links_to else layout.lrm_class
    systems = [values[index] for index in layout.indexes("source") if index != layout.phrase_source]
    return Controls(
        language=with_script(own or cataloguing, script),
        cataloguing_language=cataloguing,
        script=script.subtag if script else "",
        system=clean(systems[0]).lower() if systems else "",
        suppressed=any(row.effect == "suppress" for row in rows),
        coding=Coding(rule.tag, indicator_2, control, next(known, ""), lrm_class).text(),
        annotations=_spelt(sorted(annotations), settings),
        problems=problems,
    )


def _languages(value: str, problems: list[Problem]) -> tuple[str, str]:
    """The language of cataloguing and that of the access point."""
    value = value.lstrip("\n\r\t")
    tags = []
    for code in (value[:3], value[3:6]):
        tag = language_tag(code.strip())
        if tag is None:
            problems.append(Problem(codes.UNKNOWN_LANGUAGE, f"{code!r} in $8 is no language."))
        tags.append(tag or "")
    return tags[0], tags[1]


def _script_code(value: str) -> str:
    """The access point's script: after that of cataloguing, or alone."""
    return value[4:6] if len(value) >= 6 else value[:2] if len(value) == 2 else ""


def _control(keyed: str, problems: list[Problem]) -> str:
    keyed = "".join(c if c.isprintable() else " " for c in keyed).rstrip()
    meant = keyed.translate(LOOK_ALIKES)
    if meant != keyed:
        detail = f"$5 has letters that are not Latin, and is read as {meant!r}."
        problems.append(Problem(codes.LOOK_ALIKE_CODE, detail))
    return meant


def _rows(
    rule: FieldRule, control: str, settings: Settings, problems: list[Problem]
) -> list[Relationship]:
    found = []
    for position, code in coded_positions(control):
        rows = settings.tables.rows_for(rule, position, code)
        if not rows and rule.role == "related":
            detail = f"{code!r} at position {position} of $5 means nothing known in {rule.tag}."
            problems.append(Problem(codes.UNKNOWN_CODE, detail))
        found += rows
    return found


def _annotations(layout: Layout, values: dict[int, str], language: str) -> set[tuple[str, str]]:
    annotations = set()
    for index, value in values.items():
        subfield = layout.subfields[index]
        if subfield.property and (text := clean(value)):
            is_phrase = subfield.role in ("precision", "phrase")
            name = "dcterms:source" if index == layout.phrase_source else subfield.property
            annotations.add((name, literal(text, language if is_phrase else "")))
    return annotations


def _spelt(annotations: list[tuple[str, str]], settings: Settings) -> tuple[str, ...]:
    terms = settings.terms
    statements = [
        f"{terms[name]} {value}" if value.startswith('"') else terms.statement(name, value)
        for name, value in annotations
    ]
    return ("".join(f" {name} {value}" for name, value in annotations), *statements)
