"""Read profiles, which say how an agency's identifiers are recognised and which IRIs they get."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from unimarc2rdf._mapping.check_characters import CHECKS
from unimarc2rdf._mapping.sheet import read_text
from unimarc2rdf._rdf.iris import is_iri
from unimarc2rdf._rdf.language_tags import standard_tag
from unimarc2rdf._system.errors import MappingError

_KEYS = {
    "extends": str,
    "concept": str,
    "entity": str,
    "link_subfields": list,
    "local_number": str,
    "sorting_mark": str,
    "xxe_points_at": str,
    "scheme_label": str,
    "scheme_language": str,
    "scheme_description": str,
    "scheme_labels": dict,
    "authority_types": dict,
    "licence": str,
    "trust_numbers": bool,
    "filing_signs": dict,
    "delegates": list,
    "agency": dict,
}
_AGENCY_KEYS = dict.fromkeys(
    ("recognised_by", "prefix", "number", "check", "identifier", "url", "source", "merged_by"),
    str,
) | {"own_iris": bool}
_TYPE_NAMES = {str: "text in quotes", list: "a list", dict: "a table", bool: "true or false"}


@dataclass(frozen=True)
class Agency:
    recognised_by: str
    number: re.Pattern[str]
    """The pattern of the agency's record numbers. The optional prefix is its group `prefix`."""
    check: str
    identifier: str
    url: re.Pattern[str]
    source: re.Pattern[str]
    prefix: str
    merged_by: re.Pattern[str]
    own_iris: bool


@dataclass(frozen=True, eq=False)
class Profile:
    name: str
    extends: tuple[str, ...]
    concept: str
    entity_suffix: str
    link_subfields: tuple[str, ...]
    local_number: re.Pattern[str]
    sorting_mark: str
    xxe_points_at: str
    scheme_label: str
    scheme_language: str
    scheme_description: str
    scheme_labels: dict[str, str]
    authority_types: dict[str, str]
    """Scheme titles by authority type. As in `scheme_labels`, a key is 152 `$b` in lower case."""
    licence: str
    trust_numbers: bool
    filing_signs: tuple[tuple[re.Pattern[str], str], ...]
    """Patterns for signs that only guide filing, each with the text that replaces it in a label."""
    delegates: tuple[str, ...]
    agency: Agency | None


def read_profile(path: Path, known: dict[str, Path]) -> Profile:
    """Read a profile, with the settings that it inherits. `known` maps profile names to files."""
    values, extends = _inherited(path, known, ())
    settings = _Settings(path, values)
    agency = _agency(_Settings(path, values["agency"], "agency.")) if "agency" in values else None
    names = ("base", "id", "check", "ark_check") if agency else ("base", "id")
    concept = settings.template("concept", names)
    example = concept.format(base="http://example.org/", id="A%20", check="1", ark_check="1")
    if not is_iri(example):
        raise settings.error("concept", f"it gives {example!r}, which is not an IRI")
    suffix = settings.text("entity").removeprefix("{concept}")
    if suffix == values["entity"] or not is_iri(f"http://example.org/1{suffix}"):
        raise settings.error("entity", "write {concept} and then an ending, such as #entity")
    codes = tuple(str(code).removeprefix("$") for code in values.get("link_subfields", ()))
    if not codes or any(len(code) != 1 for code in codes):
        raise settings.error("link_subfields", 'give subfield codes, such as ["9", "3"]')
    delegates = tuple(map(str, values.get("delegates", ())))
    if set(delegates) - set(known):
        raise settings.error("delegates", f"choose among {', '.join(known)}")
    return Profile(
        name=path.stem,
        extends=extends,
        concept=concept,
        entity_suffix=suffix,
        link_subfields=codes,
        local_number=settings.pattern("local_number"),
        sorting_mark=values.get("sorting_mark", ""),
        xxe_points_at=settings.choice("xxe_points_at", ("auto", "whole", "part")),
        scheme_label=settings.text("scheme_label"),
        scheme_language=settings.language("scheme_language"),
        scheme_description=values.get("scheme_description", ""),
        scheme_labels=settings.labels("scheme_labels"),
        authority_types=settings.labels("authority_types"),
        licence=settings.iri("licence"),
        trust_numbers=values.get("trust_numbers", False),
        filing_signs=settings.replacements("filing_signs"),
        delegates=delegates,
        agency=agency,
    )


@dataclass
class _Settings:
    path: Path
    values: dict[str, Any]
    table: str = ""

    def error(self, key: str, reason: str) -> MappingError:
        return MappingError(f"{self.path}, key {self.table}{key}: {reason}")

    def check_types(self, types: dict[str, Any]) -> None:
        for key, value in self.values.items():
            if key not in types:
                raise self.error(key, f"there is no such key; choose among {', '.join(types)}")
            if not isinstance(value, types[key]):
                raise self.error(key, f"it must be {_TYPE_NAMES[types[key]]}")

    def text(self, key: str) -> str:
        if not self.values.get(key):
            raise self.error(key, "it is missing or empty")
        return str(self.values[key])

    def choice(self, key: str, choices: tuple[str, ...]) -> str:
        if self.values.get(key, "") not in choices:
            raise self.error(key, f"choose among {', '.join(map(repr, choices))}")
        return str(self.values.get(key, ""))

    def iri(self, key: str) -> str:
        if key in self.values and not is_iri(self.values[key]):
            raise self.error(key, "it must be an IRI, such as https://example.org/licence")
        return str(self.values.get(key, ""))

    def language(self, key: str) -> str:
        try:
            return standard_tag(self.values[key]) if key in self.values else ""
        except ValueError as error:
            raise self.error(key, str(error)) from error

    def labels(self, key: str) -> dict[str, str]:
        return {code.lower(): label for code, label in self._texts(key).items()}

    def replacements(self, key: str) -> tuple[tuple[re.Pattern[str], str], ...]:
        try:
            texts = self._texts(key).items()
            return tuple((re.compile(old), new.replace("\\", "\\\\")) for old, new in texts)
        except re.error as error:
            reason = f"{error.pattern!r} is not a regular expression: {error.msg}"
            raise self.error(key, reason) from error

    def _texts(self, key: str) -> dict[str, str]:
        texts: dict[str, str] = self.values.get(key, {})
        _Settings(self.path, texts, f"{key}.").check_types(dict.fromkeys(texts, str))
        return texts

    def template(self, key: str, names: tuple[str, ...]) -> str:
        text = self.text(key)
        if "{id}" not in text or re.search("[{}]", re.sub(rf"\{{({'|'.join(names)})\}}", "", text)):
            raise self.error(key, f"it needs {{id}}, and may use only {', '.join(names)} in braces")
        return text

    def pattern(self, key: str, prefix: str = "") -> re.Pattern[str]:
        """Compile the regular expression under a profile's key. An absent one matches nothing."""
        text = self.values.get(key, "(?P<id>(?!))")
        try:
            pattern = re.compile(f"{prefix}(?:{text})", re.ASCII | re.IGNORECASE)
        except re.error as error:
            raise self.error(key, f"it is not a regular expression: {error.msg}") from error
        if key in ("number", "url") and "id" not in pattern.groupindex:
            raise self.error(key, "it needs a group (?P<id>...)")
        return pattern


def _agency(settings: _Settings) -> Agency:
    """Read a profile's `[agency]` table. An agency with codes but no numbers needs `source`."""
    if "number" not in settings.values and settings.text("source"):
        named = {"recognised_by": "url", "prefix": settings.path.stem, "identifier": "{id}"}
        settings.values = named | settings.values
    return Agency(
        recognised_by=settings.choice("recognised_by", ("identifier", "url", "either")),
        number=settings.pattern("number", f"(?P<prefix>{re.escape(settings.text('prefix'))} ?)?"),
        check=settings.choice("check", ("", *CHECKS)),
        identifier=settings.template("identifier", ("id", "check")),
        url=settings.pattern("url"),
        source=settings.pattern("source"),
        prefix=settings.text("prefix"),
        merged_by=settings.pattern("merged_by"),
        own_iris=settings.values.get("own_iris", True),
    )


def _inherited(
    path: Path, known: dict[str, Path], below: tuple[Path, ...]
) -> tuple[dict[str, Any], tuple[str, ...]]:
    try:
        values = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise MappingError(f"{path} is not valid TOML: {error}") from error
    settings = _Settings(path, values)
    settings.check_types(_KEYS)
    _Settings(path, values.get("agency", {}), "agency.").check_types(_AGENCY_KEYS)
    if "extends" not in values and path == known["generic"]:
        return values, ()
    parent = values.get("extends", "generic")
    if parent not in known:
        raise settings.error("extends", f"choose among {', '.join(known)}")
    if known[parent] in (path, *below):
        raise settings.error(
            "extends", "the profile would extend itself; give it a name of its own"
        )
    inherited, extends = _inherited(known[parent], known, (path, *below))
    if "agency" in inherited:
        values["agency"] = inherited["agency"] | values.get("agency", {})
    return inherited | values, (parent, *extends)
