"""Load all the mapping tables: the shipped ones, overridden by the user's `--mappings` folder."""

import difflib
import shutil
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path

from unimarc2rdf._mapping.addresses import Addresses, read_uri_properties
from unimarc2rdf._mapping.code_lists import CodeList, read_code_lists
from unimarc2rdf._mapping.coded_data import CodedRule, read_coded_data
from unimarc2rdf._mapping.dates import read_date_roles
from unimarc2rdf._mapping.fields import HOUSEKEEPING_ROLES, LEFT_OUT_ROLES, FieldRule, read_fields
from unimarc2rdf._mapping.kinds import read_kinds
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.matches import read_matches
from unimarc2rdf._mapping.own_rows import KEYS, OWN, Sheet
from unimarc2rdf._mapping.profiles import Profile, read_profile
from unimarc2rdf._mapping.qualifiers import read_qualifiers
from unimarc2rdf._mapping.relationships import (
    Relationship,
    coded_positions,
    read_phrases,
    read_relationships,
)
from unimarc2rdf._mapping.relators import read_relators
from unimarc2rdf._mapping.scripts import read_scripts
from unimarc2rdf._mapping.sheet import header_of
from unimarc2rdf._mapping.subject_systems import SubjectSystems
from unimarc2rdf._mapping.term_labels import TermLabels
from unimarc2rdf._system.errors import MappingError, OptionError
from unimarc2rdf._system.files import StrPath, writing
from unimarc2rdf._system.shipped import MAPPINGS


class Tables:
    def __init__(self, folder: StrPath | None = None) -> None:
        self.sheets = {name: Sheet(path) for name, path in _files(MAPPINGS, ".csv").items()}
        self._profiles = _files(MAPPINGS / "profiles", ".toml")
        self.folder = None if folder is None else Path(folder)
        self.overrides = [] if folder is None else self._override(Path(folder))
        sheets, agencies = self.sheets, self._profiles
        self.lrm = Lrm(sheets["lrm"])
        self.kinds = read_kinds(sheets["classes"], self.lrm)
        self.date_roles = read_date_roles(sheets["dates"])
        self.fields = read_fields(sheets, self.kinds, self.date_roles, self.lrm)
        self.headings = {
            rule.kind.code: rule
            for rule in self.fields.values()
            if rule.role == "heading" and rule.kind
        }
        self.relationships = read_relationships(sheets["relationships"], self.lrm, agencies)
        self.phrases = read_phrases(sheets["phrases"], self.lrm)
        self.relators = read_relators(sheets["relator-codes"], self.lrm)
        self.labels = TermLabels(self)
        self.uri_properties = read_uri_properties(sheets["real-world-uris"])
        self.qualifiers = read_qualifiers(sheets["class-qualifiers"], self.lrm)
        self.systems = SubjectSystems(sheets["subject-systems"])
        self.matches = read_matches(sheets["matches"], self.lrm)
        self.scripts = read_scripts(sheets["scripts"])
        coded = sheets["coded-data"]
        self._lists = read_code_lists(sheets["code-lists"])
        self.coded = read_coded_data(coded, self._lists, self.date_roles, self.lrm, agencies)
        if coded.own or coded.path in self.overrides:
            self._add_coded_fields()
        # `generic` is read first, so that a fault in it is not blamed on a profile that extends it.
        self.profiles = {
            name: read_profile(self._profiles[name], self._profiles)
            for name in ("generic", *self._profiles)
        }
        if self.overrides:
            _ = self.addresses  # A fault in the user's table stops the job before any work.

    @cached_property
    def addresses(self) -> Addresses:
        """Load addresses.csv on first use: its patterns compile slowly and are often unused."""
        return Addresses(self.sheets["addresses"], self.lrm)

    def code_list(self, name: str) -> CodeList:
        """Return the named code list: the user's, else the shipped one, else an empty one."""
        return self._lists.get(name) or load_tables()._lists.get(name) or CodeList()

    def profile(self, name: StrPath) -> Profile:
        """Return the profile with this name, such as `koha`, or read it from a TOML file."""
        if isinstance(name, str) and name.lower() in self.profiles:
            return self.profiles[name.lower()]
        if not Path(name).is_file():
            names = ", ".join(self.profiles)
            raise OptionError(f"there is no profile {name}; give a TOML file or one of {names}")
        return read_profile(Path(name), self._profiles)

    def unknown_codes(self, tag: str, control: str, agency: str) -> Iterator[tuple[int, str]]:
        """Yield each position and code in a 5XX `$5` that has no row in relationships.csv."""
        field = self.fields[tag]
        for position, code in coded_positions(control):
            if field.role == "related" and not self.rows_for(field, position, code, agency):
                yield position, code

    def rows_for(
        self, field: FieldRule, position: int | None = None, code: str = "", agency: str = ""
    ) -> list[Relationship]:
        """Return the rows of relationships.csv for a `$5` code, or with no code for the tag.

        The agency's rows come first, and a row for `531` comes before one for `5XX`. If the agency
        has any row for this `$5` position, the general rows marked `inferred` are not used.
        """
        rows = [
            row
            for row in self.relationships
            if row.position == position and field.closeness(row.tags)
        ]
        has_own = position is not None and agency and any(row.agency == agency for row in rows)
        holding = [
            row
            for row in rows
            if row.code == code
            and (row.agency == agency if row.agency else not has_own or row.status != "inferred")
        ]
        return sorted(holding, key=lambda row: (not row.agency, -field.closeness(row.tags)))

    def coded_rows(self, field: FieldRule) -> list[tuple[int, CodedRule]]:
        """Return the enabled rows of coded-data.csv for this field, each with its index."""
        rows = enumerate(self.coded)
        return [(index, row) for index, row in rows if row.is_on and field.closeness(row.tags)]

    def content_first(self, unmapped: Mapping[str, int]) -> dict[str, int]:
        """Sort the counts of unmapped tags and subfields: housekeeping last, commonest first."""
        ranks = {name: (self.is_housekeeping(name), -n, name) for name, n in unmapped.items()}
        return {name: unmapped[name] for name in sorted(ranks, key=ranks.__getitem__)}

    def is_housekeeping(self, name: str) -> bool:
        """True if a tag (`039`) or subfield (`801 $c`) is about the record, not its entity."""
        tag, _, code = name.partition(" $")
        field = self.fields.get(tag)
        if not field:
            return False
        subfield = field.subfields.get(code)
        is_of_record = field.role in HOUSEKEEPING_ROLES
        return is_of_record or bool(subfield and subfield.role == "housekeeping")

    def _add_coded_fields(self) -> None:
        """Enable each tag in the user's coded-data.csv that fields.csv lacks or leaves out."""
        for row in self.coded:
            for tag in filter(str.isdigit, row.tags):
                known = self.fields.get(tag)
                if not known or (known.role in LEFT_OUT_ROLES and known.why_left_out):
                    self.fields[tag] = FieldRule(tag, row.name, "coded data", row.origin)

    def _override(self, folder: Path) -> list[Path]:
        if not folder.is_dir():
            raise MappingError(f"{folder} is not a folder of mapping tables")
        headers = (header_of(path, ["example"]) for path in folder.glob("*.csv"))
        if folder.name == OWN and any("example" in header for header in headers):
            raise MappingError(f"{folder} holds own rows; give its parent folder instead")
        tables, own = _tables_in(folder), _tables_in(folder / OWN)
        for path in set(_files(folder / OWN, ".csv").values()).difference(own.values()):
            raise MappingError(f"{path} would not be read; name it as one of {', '.join(KEYS)}")
        profiles = _files(folder / "profiles", ".toml")
        if not (tables or profiles or (folder / OWN).is_dir()):
            names = ", ".join(f"{name}.csv" for name in KEYS)
            raise MappingError(f"{folder} holds no profiles and none of the tables {names}")
        for name, sheet in self.sheets.items():
            self.sheets[name] = Sheet(tables.get(name, sheet.path), own.get(name))
        self._profiles |= profiles
        return [*tables.values(), *own.values(), *profiles.values()]


def _tables_in(folder: Path) -> dict[str, Path]:
    tables = {name: path for name, path in _files(folder, ".csv").items() if name in KEYS}
    for path in sorted(folder.glob("*")):
        # Refuse a misnamed table, such as relationship.csv, or its edits would be silently ignored.
        meant = difflib.get_close_matches(path.stem.lower(), KEYS, 1, 0.8)
        if meant and meant[0] not in tables and path.is_file():
            raise MappingError(f"{path} would not be read; save it as {meant[0]}.csv")
    return tables


def load_tables(folder: StrPath | None = None) -> Tables:
    """Return the mapping tables. Only the shipped ones are cached: a user's files may change."""
    return _shipped() if folder is None else Tables(folder)


@cache
def _shipped() -> Tables:
    return Tables()


def _files(folder: Path, extension: str) -> dict[str, Path]:
    paths = sorted(folder.glob("[!.~]*"))
    return {path.stem.lower(): path for path in paths if path.suffix.lower() == extension}


def export_mappings(folder: StrPath) -> list[Path]:
    """Copy the shipped tables and profiles into a folder, and return the new files.

    Nothing is written if one of them is already there.
    """
    sources = [*sorted(MAPPINGS.glob("*.csv")), *sorted(MAPPINGS.glob("profiles/*.toml"))]
    copies = [Path(folder) / source.relative_to(MAPPINGS) for source in sources]
    for copy in copies:
        if copy.exists():
            raise OptionError(f"will not overwrite {copy}; export to a new folder")
    with writing(folder):
        for source, copy in zip(sources, copies, strict=True):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
            if copy.suffix == ".csv" and not source.read_bytes().isascii():
                # Without the byte-order mark, Excel reads UTF-8 as its local code page.
                copy.write_text(source.read_text("utf-8"), "utf-8-sig")
    return copies


def check_mappings(folder: StrPath) -> list[Path]:
    """Return the files of a mappings folder that would be used. Raise MappingError on a fault."""
    return Tables(folder).overrides
