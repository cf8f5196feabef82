"""Check a conversion's options before any record is read."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from unimarc2rdf._convert import finding_codes as codes
from unimarc2rdf._convert.read.charsets.choice import check_encoding
from unimarc2rdf._convert.settings import SWITCHES, Settings
from unimarc2rdf._findings.finding import Finding
from unimarc2rdf._mapping.remarks import remarks_on
from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._rdf.iris import is_iri
from unimarc2rdf._rdf.language_tags import standard_tag
from unimarc2rdf._rdf.syntaxes import TURTLE, Syntax, syntax_named, syntax_of
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.machine import default_jobs

if TYPE_CHECKING:
    from unimarc2rdf._validate.validation import Criteria

_EXAMPLE_BASE = "https://example.org/authorities/"
_VOCABULARIES = ("skos", "lrm", "both")


def make_settings(arguments: Mapping[str, Any]) -> Settings:
    """Check the options among the arguments of `convert`, `explain` or `draft_mappings`."""
    vocabulary = arguments.get("vocabulary", "both").lower()
    base, encoding, language = map(arguments.get, ("base", "encoding", "language"))
    switches = {name: arguments[name] for name in SWITCHES if name in arguments}
    if vocabulary not in _VOCABULARIES:
        raise OptionError(f"unknown vocabulary {vocabulary!r}; choose skos, lrm or both")
    if vocabulary == "skos" and (switches.get("nomens") or switches.get("rda")):
        raise OptionError("--nomens and --rda add to the LRM layer, which --vocabulary skos omits")
    tables = load_tables(arguments["mappings"])
    return Settings(
        tables=tables,
        profile=tables.profile(arguments["profile"]),
        base=_EXAMPLE_BASE if base is None else checked_base(base),
        encoding=None if encoding is None else check_encoding(encoding),
        language="" if language is None else _language(language),
        skos=vocabulary != "lrm",
        lrm=vocabulary != "skos",
        **switches,
    )


def option_findings(base: str | None, settings: Settings) -> Iterator[Finding]:
    if base != settings.base:
        code = codes.EXAMPLE_BASE if base is None else codes.BASE_COMPLETED
        yield code.finding(f"IRIs are minted under {settings.base}.")
    if re.search(r"^[^?#]*/\.\.?(?:[/?#]|$)", settings.base):
        yield codes.BASE_WITH_DOTS.finding(f"A store may rewrite the IRIs under {settings.base}.")
    yield from map(codes.TABLE_IN_DOUBT.finding, remarks_on(settings.tables))


def checked_iri(option: str, iri: str) -> str:
    if not is_iri(iri):
        raise OptionError(f"{option} {iri!r} is not an absolute IRI such as {_EXAMPLE_BASE}")
    return iri


def output_syntax(output: StrPath | None, name: str | None) -> Syntax:
    if name is not None:
        return syntax_named(name)
    path = PurePath(output or "")
    if path.suffix.lower() in (".bz2", ".xz", ".zip", ".zst"):
        raise OptionError(f"cannot write {path}: the only compression for output is .gz")
    return syntax_of(path) or TURTLE


def criteria(validate: bool, allow: str | Iterable[str]) -> "Criteria | None":
    if not validate:
        if allow:
            raise OptionError("--allow needs --validate: it names codes of the validation")
        return None
    from unimarc2rdf._validate.validation import criteria_of  # Slow to import.

    return criteria_of(allow=allow)


def job_count(jobs: int | None) -> int:
    if jobs is None:
        return default_jobs()
    if jobs < 1:
        raise OptionError(f"--jobs must be 1 or more, not {jobs}")
    return jobs


def checked_base(base: str) -> str:
    base = f"{base}/" if checked_iri("--base", base)[-1].isalnum() else base
    checked_iri("--base", f"{base}a/b")  # Refuses a base that ends inside its host or port.
    return base


def _language(code: str) -> str:
    try:
        return standard_tag(code)
    except ValueError as error:
        raise OptionError(f"--language {error}") from error


def own_files(settings: Settings, profile: StrPath) -> list[Path]:
    """Return the paths of the user's mapping tables, and of the profile if it is a file."""
    return [*settings.tables.overrides, *filter(Path.is_file, [Path(profile)])]
