"""Publish a graph: read it, validate it, check it against the store, then change the store."""

import tempfile
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb
from pyoxigraph import NamedNode

from unimarc2rdf._publish.connection import StoreConnection
from unimarc2rdf._publish.counting import Count, CountedSpool, with_count
from unimarc2rdf._publish.difference import Difference, compare
from unimarc2rdf._publish.embedded import EmbeddedStore
from unimarc2rdf._publish.endpoint import endpoint_at
from unimarc2rdf._publish.loss import Loss
from unimarc2rdf._publish.remote import RemoteStore
from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._publish.target import Target, not_the_old_graph
from unimarc2rdf._rdf.given_graphs import Graphs, graph_list
from unimarc2rdf._rdf.graph_files import InvalidRdf, graph_name
from unimarc2rdf._system.database import scratch_database
from unimarc2rdf._system.errors import InputError, OptionError, PublishError
from unimarc2rdf._system.files import (
    StrPath,
    check_inputs,
    check_outputs,
    temporary_space,
    whole_file,
)
from unimarc2rdf._system.plain_text import counted
from unimarc2rdf._system.progress import Progress, no_progress

if TYPE_CHECKING:
    from unimarc2rdf._validate.validation import Criteria, Validation


@dataclass(frozen=True)
class Publication:
    """The result of `publish`: what was published or, in a dry run, what would be."""

    triples: int
    """The number of triples in the new graph."""
    previous: int
    """The number of triples that the live graph had before the publication."""
    added: int | None
    """The number of triples added to the live graph. It is None without `since`."""
    removed: int | None
    """The number of triples removed from the live graph. It is None without `since`."""
    validation: "Validation | None"
    notes: tuple[str, ...]
    """Warnings and remarks about the publication, as sentences to show to the user."""
    lost: int | None = None
    """The number of triples that the live graph loses, or None if a dry run cannot tell."""


class ValidationError(PublishError):
    """The graph failed validation, so nothing was sent to the store."""

    def __init__(self, validation: "Validation") -> None:
        super().__init__("the graph did not pass validation, so nothing was published")
        self.validation = validation


def publish(
    graphs: Graphs,
    *,
    graph: str,
    store: StrPath | None = None,
    endpoint: str | None = None,
    validate: bool = True,
    shapes: Graphs = (),
    ontology: Graphs = (),
    allow: str | Iterable[str] = (),
    max_loss: float | None = None,
    since: "Graphs | None" = None,
    changes: StrPath | None = None,
    dry_run: bool = False,
    describe: bool = False,
    allow_empty: bool = False,
    query_url: str | None = None,
    update_url: str | None = None,
    batch_size: int = 4_000_000,
    timeout: float = 300,
    retries: int = 5,
    progress: Progress = no_progress,
) -> Publication:
    """Replace the named graph `graph` with the triples of `graphs`, in `store` or at `endpoint`.

    Raises `ValidationError` if the new graph has violations, and `PublishError` if the store fails
    or the live graph would lose more than `max_loss` per cent of its triples. With `since`, the
    files published last, only the difference is sent, and the CSV file `changes` lists it by
    record. A login is read from UNIMARC2RDF_USER and UNIMARC2RDF_PASSWORD, or UNIMARC2RDF_TOKEN.
    """
    paths, old_paths = graph_list(graphs), graph_list(() if since is None else since)
    shape_paths = graph_list(shapes)
    if not paths:
        raise OptionError("name at least one file to publish")
    ontologies = graph_list(ontology)
    check_inputs(inputs := paths + old_paths + shape_paths + ontologies)
    if changes is not None and not old_paths:
        raise OptionError("--changes needs --since, the file that was published last")
    check_outputs([changes], inputs)
    name = _graph_iri(graph)
    if max_loss is not None and not 0 <= max_loss <= 100:
        raise OptionError("--max-loss needs a percentage from 0 to 100")
    criteria = _criteria(validate, shape_paths, allow, ontologies)
    target: Target
    cleanup = ExitStack()
    if endpoint is not None and store is None:
        if batch_size < 1:
            raise OptionError("--batch-size must be above 0")
        addresses = endpoint_at(endpoint, query_url, update_url)
        connection = StoreConnection(timeout, retries, progress)
        cleanup.callback(connection.close)
        target = RemoteStore(addresses, connection, name, batch_size, progress)
    elif store is None or endpoint is not None:
        raise OptionError("say where to publish, with either --store DIR or --endpoint URL")
    elif query_url or update_url:
        raise OptionError("--query-url and --update-url go with --endpoint, not with --store")
    else:
        target = EmbeddedStore(Path(store), name, progress)

    with cleanup, tempfile.TemporaryDirectory(prefix="unimarc2rdf-") as scratch:
        folder = Path(scratch)
        with temporary_space():
            spool = Spool.empty(folder, "new")
            validation = _read(paths, spool, criteria, progress)
        with scratch_database(folder) as database, temporary_space():
            if describe:
                from unimarc2rdf._publish.description import add_description

                add_description(database, spool, name)
            if old_paths:
                described = target if describe else None
                new, old, difference = _compared(database, old_paths, spool, described, progress)
            else:
                progress("Counting", 0, None)
                new, old, difference = with_count(database, spool), None, None
            if changes is not None:
                from unimarc2rdf._publish.changes import write_changes

                with whole_file(changes) as stream:
                    write_changes(database, spool, stream)

        with target.opened(writing=not dry_run):
            previous = target.count()
            _check_live_size(previous, new, old, allow_empty)
            loss = _foreseen_loss(target, Loss(previous, max_loss), new, difference)
            if not dry_run and difference:
                target.apply(difference, new, previous)
            elif not dry_run:
                target.replace(new, loss)

    merged = len(spool.graph_names)
    notes = [f"The input's {merged:,} graphs are merged into one."] if merged > 1 else []
    return Publication(
        triples=new.expected.triples,
        previous=previous,
        added=difference.added if difference else None,
        removed=difference.deletions.expected.triples if difference else None,
        validation=validation,
        notes=(*notes, *target.notes, *loss.warnings()),
        lost=loss.triples if loss.exact else None,
    )


def _graph_iri(graph: str) -> NamedNode:
    try:
        return NamedNode(graph)
    except ValueError as error:
        raise OptionError(
            f"--graph needs a full IRI such as https://example.org/auth/, not {graph!r}: {error}"
        ) from error


def _criteria(
    wanted: bool, shapes: list[StrPath], allow: str | Iterable[str], ontologies: list[StrPath]
) -> "Criteria | None":
    if not wanted:
        if shapes or allow or ontologies:
            raise OptionError("--ontology, --shapes and --allow cannot go with --no-validate")
        return None
    from unimarc2rdf._validate.validation import criteria_of  # Slow to import.

    return criteria_of(shapes, allow, ontologies)


def _read(
    paths: list[StrPath], spool: Spool, criteria: "Criteria | None", progress: Progress
) -> "Validation | None":
    """Read the files into the spool and validate them in one pass. Return the result, if any."""
    if criteria is None:
        spool.read(paths, progress)
        return None
    from unimarc2rdf._validate.graph.loading import Source, source_of
    from unimarc2rdf._validate.validation import judge

    sources = [Source(graph_name(p), spool.reading(p, n, progress)) for n, p in enumerate(paths)]
    try:
        validation = judge(sources, criteria, progress)
    except InvalidRdf:
        # Parse again leniently to report every invalid term. Even with --allow, nothing is sent.
        if all(Path(path).is_file() for path in paths):
            validation = judge(
                [source_of(p, progress, lenient=True) for p in paths], criteria, progress
            )
            if not validation.conforms:
                raise ValidationError(validation) from None
        raise
    if spool.size() and not validation.conforms:
        raise ValidationError(validation)
    return validation if spool.size() else None


def _compared(
    database: duckdb.DuckDBPyConnection,
    old_paths: list[StrPath],
    new: Spool,
    described: Target | None,
    progress: Progress,
) -> tuple[CountedSpool, Count, Difference]:
    """Compare the `--since` files with the new graph. `described` is the store, if `--describe`."""
    new.refuse_blank_nodes()
    # Try the old file unparsed first. If that fails, the full parse below locates the error.
    with suppress(InputError, OSError, duckdb.InvalidInputException, duckdb.IOException):
        if not described and (old := Spool.unparsed(new.no_blanks.parent, old_paths)):
            progress("Comparing", 0, None)
            return compare(database, old, new)
    old = Spool.empty(new.no_blanks.parent, "old")
    old.read(old_paths, progress)
    old.refuse_blank_nodes()
    if described:
        from unimarc2rdf._publish.description import add_live_description

        add_live_description(database, old, described)
    progress("Comparing", 0, None)
    return compare(database, old, new)


def _check_live_size(
    previous: int, new: CountedSpool, old: Count | None, allow_empty: bool
) -> None:
    held = counted(previous, "triple")
    if previous and not new.expected.triples and not allow_empty:
        raise PublishError(
            f"the new graph is empty, and the live graph has {held}. Nothing was changed; "
            "give --allow-empty to empty it."
        )
    if old and not old.admits(previous):
        raise not_the_old_graph(f"it has {held}, not {old.triples:,}")


def _foreseen_loss(
    target: Target, loss: Loss, new: CountedSpool, changes: Difference | None
) -> Loss:
    """Return the loss as far as it is known before writing. Raise if it exceeds `--max-loss`."""
    try:
        if changes:
            loss.exactly(changes.deletions.expected.triples)
        else:
            loss.at_least(loss.previous - new.expected.triples)
            target.foresee(new, loss)
    except PublishError as error:
        raise PublishError(f"{error}. Nothing was changed.") from None
    return loss
