"""A record, field by field, to its description. Each field's role picks the method."""

from collections import Counter
from collections.abc import Callable
from datetime import date
from functools import lru_cache

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.access_points import AccessPoints
from unimarc2rdf._describe.description import Description
from unimarc2rdf._describe.embedded import standard_parts
from unimarc2rdf._describe.labels import label_of
from unimarc2rdf._describe.languages import cataloguing_language
from unimarc2rdf._describe.layout import Layout, split_field
from unimarc2rdf._describe.matches import match_statement
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import clean
from unimarc2rdf._mapping.fields import CONTROL_ROLES, FIELD_ROLES, FieldRule
from unimarc2rdf._read.record import DELIMITER, Problem, Record
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import LEADER, Subjects, literal

Method = Callable[[Description, int, Layout, list[str]], None]
Step = tuple[int, FieldRule, Method]

_CACHED = 8192


class Describer:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._terms = settings, settings.terms
        self.minter = Minter(settings)
        self._layout = lru_cache(_CACHED)(lambda rule, keyed: Layout(rule, keyed, settings))
        self._plan = lru_cache(_CACHED)(self._make_plan)
        self._dated = lru_cache(4 * _CACHED)(self._date_statement)
        self._in_scheme = lru_cache(_CACHED)(self._scheme_statement)
        self._agencies = lru_cache(_CACHED)(self.minter.agencies_named)
        self._access_points = points = AccessPoints(settings, self.minter)
        self._methods: dict[str, Method] = {
            "general data": self._general_data,
            "rules": self._rules,
            "source": self._source,
            "heading": points.heading,
            "parallel": points.parallel,
            "variant": points.variant,
            "related": points.related,
            "subject": points.related,
            "note": self._note,
            "match": self._match,
        }
        self._concept_type = self._terms.statement("rdf:type", "skos:Concept")
        self._unmapped: list[str] = []

    def describe(self, record: Record) -> Description:
        """The description has no concept if nothing in the record can name it."""
        description = Description(record)
        description.language = self._settings.language
        description.of_concept[self._concept_type] = LEADER
        controls, steps, unmapped = self._plan(tuple(record.tags))
        self._unmapped += unmapped
        self._identify(description, controls)
        fields = record.fields
        for index, rule, method in steps:
            parts = split_field(fields[index])
            layout = self._layout(rule, "".join(parts[1::2]))
            if layout.embeds:
                parts = standard_parts(rule, parts, self._settings.tables.fields, self._layout)
                layout = self._layout(rule, "".join(parts[1::2]))
            self._unmapped += layout.unmapped
            method(description, index, layout, parts)
        self._finish(description)
        return description

    def subjects(self, description: Description) -> Subjects:
        """A description's statements, in the layers that were asked for."""
        settings, concept, entity = self._settings, description.concept, description.entity
        subjects = {concept: description.of_concept} if settings.skos else {}
        if settings.lrm:
            subjects[entity] = subjects.get(entity, {}) | description.of_entity
        return subjects | description.nomens if description.nomens else subjects

    def take_unmapped(self) -> Counter[str]:
        """How often each tag or subfield was left out since the last call."""
        counts, self._unmapped = Counter(self._unmapped), []
        return counts

    def _make_plan(
        self, tags: tuple[str, ...]
    ) -> tuple[dict[str, tuple[int, FieldRule]], list[Step], list[str]]:
        """The control fields by role, the data fields in the order of their roles, and the rest."""
        controls: dict[str, tuple[int, FieldRule]] = {}
        steps, unmapped = [], []
        for index, tag in enumerate(tags):
            rule = self._settings.tables.fields.get(tag)
            if rule and rule.role in CONTROL_ROLES and rule.role not in controls:
                controls[rule.role] = index, rule
            elif rule and rule.role in self._methods and self._access_points.is_wanted(rule):
                steps.append((index, rule, self._methods[rule.role]))
            else:
                unmapped.append(tag)
        steps.sort(key=lambda step: (FIELD_ROLES.index(step[1].role), step[1].tag))
        return controls, steps, unmapped

    def _identify(
        self, description: Description, controls: dict[str, tuple[int, FieldRule]]
    ) -> None:
        fields = description.record.fields
        if "version" in controls:
            index, rule = controls["version"]
            description.version = clean(fields[index])
            if statement := self._dated(rule.property, description.version[:8]):
                description.of_concept[statement] = index
        if "identifier" not in controls:
            return
        index = controls["identifier"][0]
        identifier = description.identifier = clean(fields[index].replace(DELIMITER, "$"))
        if not identifier:
            return
        url = fields[controls["record url"][0]].strip() if "record url" in controls else ""
        problems: list[Problem] = []
        node, description.names, description.agency = self.minter.record(identifier, url, problems)
        description.concept, description.entity, match = node
        if problems:
            description.report(index, problems)
        if description.agency:
            description.take_sorting_mark([description.agency])
        own = description.of_concept if self._settings.skos else description.of_entity
        own[f"{self._terms['dcterms:identifier']} {literal(identifier)}"] = index
        if match:
            description.of_concept[f"{self._terms['skos:exactMatch']} {match}"] = index

    def _finish(self, description: Description) -> None:
        terms, of_concept = self._terms, description.of_concept
        if not description.headings:
            description.of_entity[terms.statement("rdf:type", f"lrmer:{description.lrm_class}")] = (
                LEADER
            )
            if not description.deleted:
                description.problems.append(Problem(codes.NO_HEADING, "There is no 2XX text."))
        if description.record.leader[6] in "yz":
            detail = f"Position 6 of the leader is {description.record.leader[6]}."
            description.problems.append(Problem(codes.NOT_AUTHORITY_ENTRY, detail))
        index = of_concept[self._concept_type] = description.heading_field
        of_concept.setdefault(self._in_scheme(description.scheme_code), index)
        if self._settings.lrm and description.entity != description.concept:
            of_concept[f"{terms['foaf:focus']} {description.entity}"] = index
        if description.deleted:
            own = of_concept if self._settings.skos else description.of_entity
            own[f'{terms["owl:deprecated"]} "true"^^{terms["xsd:boolean"]}'] = LEADER

    def _date_statement(self, name: str, digits: str) -> str:
        try:
            day = date.fromisoformat(digits) if digits.isdecimal() else None
        except ValueError:
            day = None
        return f'{self._terms[name]} "{day}"^^{self._terms["xsd:date"]}' if day else ""

    def _scheme_statement(self, code: str) -> str:
        return f"{self._terms['skos:inScheme']} {self.minter.scheme(code)}"

    def _general_data(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        for position in layout.values[:1]:
            coded = parts[position]
            if statement := self._dated(layout.rule.property, coded.lstrip()[:8]):
                description.of_concept[statement] = index
                coded = coded.lstrip()
            language = cataloguing_language(coded[8:])
            description.language = language or description.language

    def _rules(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        if layout.values and not description.scheme_code:
            code = description.scheme_code = clean(parts[layout.values[0]]).lower()
            description.of_concept[self._in_scheme(code)] = index

    def _source(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        for position in layout.values:
            if agencies := self._agencies(parts[position].strip()):
                description.sources += agencies
                description.take_sorting_mark(agencies)

    def _note(self, description: Description, index: int, layout: Layout, parts: list[str]) -> None:
        controls = self._access_points.controls(description, index, layout, parts)
        if text := label_of(parts, layout.text):
            statement = f"{self._terms[layout.rule.property]} {literal(text, controls.language)}"
            description.of_concept[statement] = index

    def _match(
        self, description: Description, index: int, layout: Layout, parts: list[str]
    ) -> None:
        for position in layout.values:
            found = match_statement(layout.rule, clean(parts[position]), self._settings.tables)
            if isinstance(found, Problem):
                description.report(index, [found])
                continue
            name, iri = found
            if iri in (description.concept, description.entity):
                continue
            if name.startswith("skos:"):
                description.of_concept[f"{self._terms[name]} {iri}"] = index
            else:
                description.of_entity[f"{self._terms[name]} {iri}"] = index
                description.identities.append(iri)
