"""All the tables together: the shipped ones, under those of the user's folder."""

import difflib
import shutil
from functools import cache
from pathlib import Path

from unimarc2rdf._errors import MappingError, OptionError, OutputError
from unimarc2rdf._files import StrPath
from unimarc2rdf._mapping.fields import FieldRule, read_fields
from unimarc2rdf._mapping.kinds import read_kinds
from unimarc2rdf._mapping.lrm import Lrm
from unimarc2rdf._mapping.matches import read_matches
from unimarc2rdf._mapping.profiles import Profile, read_profile
from unimarc2rdf._mapping.relationships import Relationship, read_phrases, read_relationships
from unimarc2rdf._mapping.scripts import read_scripts
from unimarc2rdf._shipped import MAPPINGS


class Tables:
    def __init__(self, folder: StrPath | None = None) -> None:
        self._tables = _files(MAPPINGS, ".csv")
        self._profiles = _files(MAPPINGS / "profiles", ".toml")
        self.overrides = [] if folder is None else self._override(Path(folder))
        self.lrm = Lrm(self._table("lrm.csv"))
        self.kinds = read_kinds(self._table("classes.csv"), self.lrm)
        self.fields = read_fields(self._table, self.kinds, self.lrm)
        self.headings = {
            rule.kind.code: rule
            for rule in self.fields.values()
            if rule.role == "heading" and rule.kind
        }
        self.relationships = read_relationships(self._table("relationships.csv"), self.lrm)
        self.phrases = read_phrases(self._table("phrases.csv"), self.lrm)
        self.matches = read_matches(self._table("matches.csv"))
        self.scripts = read_scripts(self._table("scripts.csv"))
        # The one that the others extend comes first, so that its faults are blamed on it.
        self.profiles = {
            name: read_profile(self._profiles[name], self._profiles)
            for name in ("generic", *self._profiles)
        }

    def profile(self, name: StrPath) -> Profile:
        """A profile by its name, or from a file."""
        if isinstance(name, str) and name.lower() in self.profiles:
            return self.profiles[name.lower()]
        if not Path(name).is_file():
            names = ", ".join(self.profiles)
            raise OptionError(f"there is no profile {name}; give a TOML file or one of {names}")
        return read_profile(Path(name), self._profiles)

    def rows_for(
        self, field: FieldRule, position: int | None = None, code: str = ""
    ) -> list[Relationship]:
        """The rows for a `$5` code in this field, or without a code those for the tag alone.

        A row that names the tag comes before one with a pattern.
        """
        rows = [row for row in self.relationships if (row.position, row.code) == (position, code)]
        covering = [row for row in rows if field.closeness(row.tags)]
        return sorted(covering, key=lambda row: -field.closeness(row.tags))

    def _table(self, name: str) -> Path:
        return self._tables[Path(name).stem]

    def _override(self, folder: Path) -> list[Path]:
        if not folder.is_dir():
            raise MappingError(f"{folder} is not a folder of mapping tables")
        tables = {
            name: path for name, path in _files(folder, ".csv").items() if name in self._tables
        }
        for path in sorted(folder.iterdir()):
            # A misnamed table would otherwise be passed over, and its edits with it.
            meant = difflib.get_close_matches(path.stem.lower(), self._tables, 1, 0.8)
            if meant and meant[0] not in tables and path.is_file():
                raise MappingError(f"{path} would not be read; save it as {meant[0]}.csv")
        profiles = _files(folder / "profiles", ".toml")
        if not tables and not profiles:
            names = ", ".join(path.name for path in self._tables.values())
            raise MappingError(f"{folder} holds no profiles and none of the tables {names}")
        self._tables |= tables
        self._profiles |= profiles
        return [*tables.values(), *profiles.values()]


def load_tables(folder: StrPath | None = None) -> Tables:
    """The shipped ones are read once. A user's may change between two jobs."""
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
    try:
        for source, copy in zip(sources, copies, strict=True):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
            if copy.suffix == ".csv" and not source.read_bytes().isascii():
                # Without the byte-order mark, Excel reads UTF-8 as its local code page.
                copy.write_text(source.read_text("utf-8"), "utf-8-sig")
    except OSError as error:
        raise OutputError(f"cannot write {error.filename}: {error.strerror}") from error
    return copies


def check_mappings(folder: StrPath) -> list[Path]:
    """The files of a folder that a conversion would use. Raises MappingError if one is faulty."""
    return Tables(folder).overrides
