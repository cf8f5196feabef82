"""Describe and link the input, and say what became of one record."""

from collections.abc import Iterator

from unimarc2rdf._convert import options
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.inputs import Given, Inputs
from unimarc2rdf._convert.pipeline import Pipeline
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.write.triples import TripleWriter
from unimarc2rdf._explain.trace import Trace, find_records, traces_of
from unimarc2rdf._explain.wording import Wording, finding_line
from unimarc2rdf._rdf.syntaxes import TURTLE
from unimarc2rdf._system.errors import InputError, OptionError
from unimarc2rdf._system.files import StrPath
from unimarc2rdf._system.plain_text import counted, printable
from unimarc2rdf._system.progress import Progress, no_progress


def explain(
    inputs: Given,
    id: str,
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
    progress: Progress = no_progress,
) -> str:
    """A record, field by field, beside its triples in words. The text is for people to read.

    `id` is the record's 001, its IRI or its heading. The keywords are those of `convert`.
    """
    settings = options.make_settings(
        base=base,
        profile=profile,
        mappings=mappings,
        encoding=encoding,
        language=language,
        vocabulary=vocabulary,
        inverses=inverses,
        nomens=nomens,
        rda=rda,
        statements=statements,
    )
    source, writer, wanted = Inputs(inputs), TripleWriter(TURTLE, settings.base), clean(id)
    if not wanted:
        raise OptionError("--id is empty; give a record's 001, IRI or heading")
    with Pipeline(settings, writer, options.job_count(jobs), progress) as pipeline:
        pipeline.describe(source)
        with pipeline.link() as database:
            found = find_records(database, wanted, settings)
            traces = list(traces_of(found, database, pipeline.folder, settings))
    if not traces:
        count = counted(pipeline.records_read, "record")
        raise InputError(f"none of the {count} has {wanted!r} as its 001, IRI or heading")
    lines = (line for trace in traces for line in _lines(trace, pipeline, settings))
    return "\n".join(map(printable, lines))


def _lines(trace: Trace, pipeline: Pipeline, settings: Settings) -> Iterator[str]:
    file, position = pipeline.place_of(trace.record)
    title = f"Record {position} of {file or 'the input'}"
    if heading := trace.headings.get(trace.record):
        yield f"{title}: {heading.label or heading.identifier}"
        yield from Wording(trace, settings.tables).lines()
    else:
        yield f"{title} is not converted"
        yield from map(finding_line, trace.findings.iter_rows(named=True))
    yield ""
