"""Run the describe and link stages on the input, and report what became of the chosen records."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack

from unimarc2rdf._convert import options
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.inputs import Given, Inputs
from unimarc2rdf._convert.link.database import link_database
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._explain.linked_input import Cache, LinkedInput, linked_input
from unimarc2rdf._explain.trace import Trace, find_records, traces_of
from unimarc2rdf._explain.wording import Wording, finding_line
from unimarc2rdf._system.errors import InputError, OptionError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.plain_text import counted, printable
from unimarc2rdf._system.progress import Progress, no_progress

# The database is told that the input is this large, so that it leaves the tables on disk.
_LARGE = 1 << 28


def explain(
    inputs: Given,
    id: str | Iterable[str],
    *,
    base: str | None = None,
    profile: StrPath = "auto",
    mappings: StrPath | None = None,
    encoding: str | None = None,
    language: str | None = None,
    vocabulary: str = "both",
    inverses: bool = True,
    nomens: bool = False,
    rda: bool = False,
    statements: bool = True,
    jobs: int | None = None,
    cache: StrPath | None = None,
    progress: Progress = no_progress,
) -> str:
    """Return a text for people that shows each field of a record with its triples in words.

    `id` is the record's 001, its IRI or its heading, or a list of these. The folder `cache` keeps
    the linked tables for the next call. The other keywords are those of `convert`.
    """
    settings = options.make_settings(locals())
    source, wanted = Inputs(inputs), list(map(clean, [id] if isinstance(id, str) else id))
    if not (wanted and all(wanted)):
        raise OptionError("--id is empty; give a record's 001, IRI or heading")
    store = None
    if cache is not None:
        store = Cache(cache, source, options.own_files(settings, profile), (str(profile), settings))
    with ExitStack() as stack:
        linked = store.kept() if store else None
        if linked is None:
            count = options.job_count(jobs)
            linked = stack.enter_context(linked_input(source, settings, count, progress))
            if store:
                store.keep(linked)
        traces = _traces(wanted, linked, settings)
    lines = (line for trace in traces for line in _lines(trace, linked, settings))
    return "\n".join(map(printable, lines))


def _traces(wanted: list[str], linked: LinkedInput, settings: Settings) -> list[Trace]:
    with link_database(linked.folder, options.job_count(None), _LARGE) as database:
        database.reopen("nodes", "ends", "equivalents", "found")
        found = {each: find_records(database, each, settings) for each in wanted}
        if missing := [repr(each) for each in found if not found[each]]:
            count, names = counted(linked.records, "record"), " or ".join(missing)
            raise InputError(f"none of the {count} has {names} as its 001, IRI or heading")
        records = list(dict.fromkeys(record for each in found.values() for record in each))
        return list(traces_of(records, database, linked.folder, settings))


def _lines(trace: Trace, linked: LinkedInput, settings: Settings) -> Iterator[str]:
    file, position = linked.places.of(trace.record)
    title = f"Record {position} of {file or 'the input'}"
    if heading := trace.headings.get(trace.record):
        yield f"{title}: {heading.label or heading.identifier}"
        yield from Wording(trace, settings.tables).lines()
    else:
        yield f"{title} is not converted"
        yield from map(finding_line, trace.findings.iter_rows(named=True))
    yield ""
