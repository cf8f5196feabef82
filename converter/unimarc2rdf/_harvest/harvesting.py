"""Run a harvest: check the options against the folder, fetch the records, and write their file."""

import hashlib
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import httpx

from unimarc2rdf._convert.read.harvest_folder import RECORDS
from unimarc2rdf._harvest.connection import CatalogueConnection
from unimarc2rdf._harvest.folder import Folder, State, opened
from unimarc2rdf._harvest.oai import Repository
from unimarc2rdf._harvest.paging import Run
from unimarc2rdf._harvest.sru import Search
from unimarc2rdf._system.errors import HarvestError, OptionError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.http.address import checked, shown
from unimarc2rdf._system.http.login import CATALOGUE
from unimarc2rdf._system.progress import Progress, no_progress

_OUR_PARAMETERS = frozenset(
    {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}
    | {"operation", "query", "recordSchema", "startRecord", "maximumRecords"}
)
_SELECTING = ("prefix", "set", "query", "schema")


@dataclass(frozen=True)
class Harvest:
    """The result of a harvest. Changes are counted since the previous complete harvest."""

    records: int
    """The number of records that the folder holds after this harvest."""
    previous: int
    """The number of records that the folder held after the previous complete harvest."""
    fetched: int
    """The number of records and deletions that the server sent in this run."""
    added: int | None
    """The number of new records. Like `changed` and `deleted`, it is None for an SRU harvest."""
    changed: int | None
    deleted: int | None
    notes: tuple[str, ...]
    """Warnings and remarks about the harvest, as sentences to show to the user."""
    missing: tuple[str, ...] = ()
    """The identifiers, or for SRU the positions, of the records that the server could not send."""


def harvest(
    url: str,
    *,
    into: StrPath,
    prefix: str | None = None,
    set: str | None = None,
    query: str | None = None,
    schema: str | None = None,
    full: bool = False,
    max_missing: float = 0,
    allow_empty: bool = False,
    page_size: int = 500,
    timeout: float = 300,
    retries: int = 5,
    progress: Progress = no_progress,
) -> Harvest:
    """Make the folder `into` hold the records served at `url`: by SRU with `query`, else OAI-PMH.

    Raises `HarvestError` if the server fails; the same call then goes on where it stopped. A login
    is read from UNIMARC2RDF_HARVEST_USER and _PASSWORD, or from UNIMARC2RDF_HARVEST_TOKEN.
    """
    address = _address(url)
    selection = _selection(prefix=prefix, set=set, query=query, schema=schema)
    if page_size < 1 or not 0 <= max_missing <= 100:
        raise OptionError("--page-size must be above 0, and --max-missing from 0 to 100")

    connection = CatalogueConnection(address, timeout, retries, progress)
    with closing(connection), opened(Path(into)) as folder:
        _bind(folder, address, selection, full)
        run = Run(connection, folder, max_missing, allow_empty, progress)
        try:
            if query:
                Search(run, page_size).harvest()
            else:
                Repository(run).harvest(full)
            missing = tuple(name.lstrip("0") if query else name for name in folder.wanted())
            run.refuse_many(len(missing), folder.size() if missing else 0)
        except HarvestError as error:
            seen = "the last" if (folder.path / RECORDS).exists() else "no"
            listing = folder.state.listing
            onward = "; the next run goes on from here" if listing and listing.bookmark else ""
            raise HarvestError(
                f"{error}. Conversions of {folder.path} see {seen} complete harvest{onward}."
            ) from None
        for record in run.missing():
            run.add_note(
                f"Warning: the server could not give the record {record}. Any earlier copy is "
                "kept, and the next run asks again."
            )
        records, added, changed, deleted = folder.complete(progress)

    if not records:
        option = "--query" if query else "--set"
        run.add_note(f"Warning: the server has no such records. Check {option}.")
    return Harvest(
        records=records,
        previous=records - added + deleted,
        fetched=run.fetched,
        added=None if query else added,
        changed=None if query else changed,
        deleted=None if query else deleted,
        notes=tuple(run.notes),
        missing=missing,
    )


def _address(url: str) -> httpx.URL:
    address = checked(url, "harvest", "https://catalogue.example.org/oai", CATALOGUE)
    if ours := sorted(_OUR_PARAMETERS.intersection(address.params)):
        raise OptionError(
            f"give the server's address without {ours[0]}=, and choose the records with --prefix "
            "and --set, or --query and --schema"
        )
    return address


def _selection(**options: str | None) -> dict[str, str]:
    selection = {name: value for name, value in options.items() if value is not None}
    for name, value in selection.items():
        if not value.strip() or value != value.encode(errors="replace").decode():
            raise OptionError(f"--{name} is empty, or not valid text")
    if selection.keys() & ({"prefix", "set"} if "query" in selection else {"schema"}):
        raise OptionError(
            "OAI-PMH takes --prefix and --set, and SRU takes --query and --schema; "
            "give the options of one, and for SRU at least --query"
        )
    return selection


def _bind(folder: Folder, address: httpx.URL, selection: dict[str, str], full: bool) -> None:
    """Record the folder's server and selection, and refuse others, so catalogues never mix."""
    held = folder.state.source
    if "prefix" in held and "query" not in selection and not folder.is_empty():
        selection = {"prefix": held["prefix"]} | selection
    # The URL's parameters may include an API key, so only their hash is stored.
    parameters = hashlib.sha256(address.query).hexdigest()
    source = {"address": shown(address), "parameters": parameters, **selection}
    if source == held:
        return
    if not folder.is_empty():
        held_selection = {name: held[name] for name in _SELECTING if name in held}
        options = "".join(f" --{name} {value!r}" for name, value in held_selection.items())
        holds = f"{folder.path} holds the harvest of {held['address']}{options}"
        if selection != held_selection:
            raise OptionError(f"{holds}; give the same options, or another folder")
        if not full:
            raise OptionError(f"{holds}; if its address or parameters have changed, give --full")
    with folder.transaction():
        folder.state = State(source)
