"""Run the pipeline up to the chunks that hold a record, and say what became of it."""

from collections.abc import Iterator
from itertools import groupby

from unimarc2rdf._convert import options
from unimarc2rdf._convert.chunk_work import ROUTED
from unimarc2rdf._convert.inputs import Given, Inputs
from unimarc2rdf._convert.pipeline import Pipeline
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._describe.text import clean, heading_keys
from unimarc2rdf._errors import InputError, OptionError
from unimarc2rdf._explain.trace import Trace
from unimarc2rdf._explain.wording import Wording, finding_line
from unimarc2rdf._files import StrPath
from unimarc2rdf._link.lookup import headings_of
from unimarc2rdf._link.routed_file import read_routed
from unimarc2rdf._plain_text import counted, printable
from unimarc2rdf._progress import Progress, no_progress
from unimarc2rdf._read.record import Record
from unimarc2rdf._settings import Settings
from unimarc2rdf._syntaxes import TURTLE
from unimarc2rdf._write.blocks import Blocks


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
    )
    source, blocks, wanted = Inputs(inputs), Blocks(TURTLE, settings.base), clean(id)
    if not wanted:
        raise OptionError("--id is empty; give a record's 001, IRI or heading")
    names = _names(wanted, settings)
    with Pipeline(settings, blocks, options.job_count(jobs), progress, watched=names) as pipeline:
        pipeline.describe(source)
        if not pipeline.watched:
            count = counted(pipeline.records_read, "record")
            raise InputError(f"none of the {count} has {wanted!r} as its 001, IRI or heading")
        pipeline.resolve()
        return "\n".join(map(printable, _lines(pipeline, settings)))


def _names(wanted: str, settings: Settings) -> frozenset[str]:
    minter = Minter(settings)
    first, second, _ = minter.reference(wanted, None, (), [])
    headings = (f"{kind} {heading_keys([wanted])[0]}" for kind in settings.tables.kinds)
    return frozenset(filter(None, (wanted, first, second, *headings)))


def _lines(pipeline: Pipeline, settings: Settings) -> Iterator[str]:
    work = pipeline.workers.own
    for number, keys in groupby(sorted(pipeline.watched), key=lambda key: key[0]):
        chunk, origin = work.linked_chunk(number), pipeline.origins[number]
        routed = read_routed(pipeline.folder / ROUTED, number)
        for _, place in keys:
            record, identifier = pipeline.watched[number, place], chunk.described.identifiers[place]
            findings = [origin.finding(identifier, r) for r in chunk.remarks if r[0] == place]
            title = f"Record {origin.records_before + place + 1} of {origin.file or 'the input'}"
            if isinstance(record, Record) and b"%d" % place in chunk.places:
                trace = Trace(record, place, chunk, settings, work.describer)
                trace.follow(routed, work.linker)
                headings = headings_of(pipeline.database, trace.concepts.values())
                yield f"{title}: {headings[trace.concept].label or identifier}"
                yield from Wording(trace, headings, settings.tables).lines(record, findings)
            else:
                yield f"{title} is not converted"
                yield from map(finding_line, findings)
            yield ""
