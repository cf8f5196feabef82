"""Access points: a record's own become labels, and related ones become links."""

from functools import lru_cache

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.controls import Controls, read_controls
from unimarc2rdf._describe.description import Description, Link
from unimarc2rdf._describe.labels import Steps, bare, label_of
from unimarc2rdf._describe.languages import checked_script
from unimarc2rdf._describe.layout import Layout
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.nomens import add_nomen
from unimarc2rdf._describe.text import clean, with_sorting_mark
from unimarc2rdf._iris import is_iri
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import literal


class AccessPoints:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._settings, self._terms, self._minter = settings, settings.terms, minter
        self._controls = lru_cache(16384)(
            lambda layout, values, language: read_controls(layout, values, language, settings)
        )
        self._gives_link = lru_cache(None)(self._has_property)

    def is_wanted(self, rule: FieldRule) -> bool:
        """False for a field that is only a link, and has no property in the chosen layers."""
        return rule.role != "subject" or self._gives_link(rule)

    def _has_property(self, rule: FieldRule) -> bool:
        settings = self._settings
        rows = (row for row in settings.tables.relationships if rule.closeness(row.tags))
        return any((settings.skos and row.skos) or (settings.lrm and row.lrm) for row in rows)

    def controls(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> Controls:
        controls = self._controls(layout, layout.controls(parts), description.language)
        if controls.problems:
            description.report(index, controls.problems)
        return controls

    def heading(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        controls = self.controls(description, index, layout, parts)
        label = _label(description, parts, layout.text)
        if not label:
            return
        name = self._heading_name(layout, parts, label)
        if not description.headings:
            self._first_heading(description, index, layout, name)
        description.headings.append(label)
        if not description.deleted:
            description.names.append(name)
        self._add_label(description, index, layout, parts, controls, label, preferred=True)
        if layout.attributes:
            self._add_attributes(description, index, layout, parts, controls)
        for position, steps in layout.heading_links:
            assert layout.rule.links_to
            target, kind = label_of(parts, steps), layout.rule.links_to.code
            self._link(description, index, layout, parts, controls, position, target, kind)

    def parallel(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        if layout.identifier and self._gives_link(layout.rule):
            self.related(description, index, layout, parts)
            return
        controls = self.controls(description, index, layout, parts)
        if label := _label(description, parts, layout.text):
            preferred = bool(controls.language)
            self._add_label(description, index, layout, parts, controls, label, preferred)

    def variant(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        controls = self.controls(description, index, layout, parts)
        if label := _label(description, parts, layout.text):
            self._add_label(description, index, layout, parts, controls, label, preferred=False)

    def related(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        controls = self.controls(description, index, layout, parts)
        label = _label(description, parts, layout.text)
        self._link(
            description, index, layout, parts, controls, layout.identifier, label, layout.kind
        )

    def _heading_name(self, layout: Layout, parts: list[str], label: str, kind: str = "") -> str:
        # Text that the tables leave out of the label still makes another heading of it.
        for position in layout.unknown_text:
            label = f"{label} ${clean(parts[position])}"
        return self._minter.heading_name(kind or layout.kind, label)

    def _first_heading(
        self, description: Description, index: int, layout: Layout, name: str
    ) -> None:
        description.heading_field = index
        description.kind, description.lrm_class = layout.kind, layout.lrm_class
        description.of_entity[layout.type_statement] = index
        if not description.concept:
            description.concept, description.entity, _ = self._minter.heading(name)
            description.report(index, [Problem(codes.NO_IDENTIFIER, "There is no 001.")])

    def _add_label(
        self,
        description: Description,
        index: int,
        layout: Layout,
        parts: list[str],
        controls: Controls,
        label: str,
        preferred: bool,
    ) -> None:
        language = checked_script(controls.language, label)
        text = literal(label, language)
        if self._settings.nomens and description.entity:
            arguments = (description, index, layout, parts, controls, label, language)
            add_nomen(*arguments, self._settings, self._minter)
        if text in description.labels:
            return  # SKOS gives a label one role.
        description.labels.add(text)
        if preferred and language not in description.preferred_languages:
            description.preferred_languages.add(language)
            description.of_entity[f"{self._terms['rdfs:label']} {text}"] = index
            name = "skos:prefLabel"
        else:
            name = "skos:hiddenLabel" if controls.suppressed else "skos:altLabel"
        description.of_concept[f"{self._terms[name]} {text}"] = index

    def _add_attributes(
        self,
        description: Description,
        index: int,
        layout: Layout,
        parts: list[str],
        controls: Controls,
    ) -> None:
        if layout.lrm_class != description.lrm_class:
            return
        for position, rule in layout.attributes:
            if value := bare(clean(parts[position])):
                text = literal(value, controls.cataloguing_language if rule.tagged else "")
                description.of_entity[f"{self._terms[rule.property]} {text}"] = index

    def _link(
        self,
        description: Description,
        index: int,
        layout: Layout,
        parts: list[str],
        controls: Controls,
        position: int,
        label: str,
        kind: str,
    ) -> None:
        """`position` is where the target's identifier is among the parts, or 0."""
        if description.deleted:
            description.report(index, [Problem(codes.LINK_OF_DELETED, "The record is deleted.")])
            return
        problems: list[Problem] = []
        uris = _real_world(parts, layout.real_world, problems) if layout.real_world else []
        identifier = clean(parts[position]) if position else ""
        first = second = ""
        node, names = None, "ii"
        if identifier:
            first, second, node = self._minter.reference(
                identifier, description.agency, description.sources, problems
            )
        if not node and (label or uris):
            name = self._heading_name(layout, parts, label or uris[0], kind)
            node = self._minter.heading(name)
            if first:
                second, names = name, "ih"
            else:
                first, second, names = name, self._minter.concept_of(uris[0]) if uris else "", "hr"
        if node:
            text = label and literal(label, checked_script(controls.language, label))
            target = (
                label,
                text,
                kind,
                first,
                second,
                names,
                *node,
                " ".join(uris),
                controls.coding,
            )
            description.links.append(Link(index, label, controls.annotations, target))
        else:
            problems.append(Problem(codes.EMPTY_LINK, "The field names no target."))
        if problems:
            description.report(index, problems)


def _label(description: Description, parts: list[str], steps: Steps) -> str:
    if description.sorting_mark:
        for position, _ in steps:
            parts[position] = with_sorting_mark(parts[position], description.sorting_mark)
    return label_of(parts, steps)


def _real_world(parts: list[str], positions: list[int], problems: list[Problem]) -> list[str]:
    uris = []
    for position in positions:
        uri = parts[position].strip().strip("\u200e\u200f\u202c")
        if is_iri(uri):
            uris.append(uri)
        else:
            problems.append(Problem(codes.BAD_URI, f"{uri!r} in $R is not an absolute URI."))
    return uris
