"""Publish a graph: read it, validate it, check it against the store, and only then change that."""

import os
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pyoxigraph import NamedNode

from unimarc2rdf._publish.connection import StoreConnection
from unimarc2rdf._publish.counting import CountedSpool, Difference, difference, with_count
from unimarc2rdf._publish.embedded import EmbeddedStore
from unimarc2rdf._publish.endpoint import endpoint_at
from unimarc2rdf._publish.loss import Loss
from unimarc2rdf._publish.remote import RemoteStore
from unimarc2rdf._publish.spool import Spool
from unimarc2rdf._publish.target import Target, not_the_old_graph
from unimarc2rdf._system.database import scratch_database
from unimarc2rdf._system.errors import InputError, OptionError, PublishError
from unimarc2rdf._system.files import StrPath, check_inputs, path_list, temporary_space
from unimarc2rdf._system.plain_text import counted
from unimarc2rdf._system.progress import Progress, no_progress

if TYPE_CHECKING:
    from unimarc2rdf._validate.validation import Validation

_Validator = Callable[[list[StrPath]], "Validation"]


@dataclass(frozen=True)
class Publication:
    """What was published, or in a dry run would be."""

    triples: int
    """The size of the new graph."""
    previous: int
    """The size of the graph that it replaces."""
    added: int | None
    """With `since`, the triples that are new."""
    removed: int | None
    """With `since`, the triples that are gone."""
    validation: "Validation | None"
    notes: tuple[str, ...]
    """What else the user should know, in sentences."""
    lost: int | None = None
    """The triples of the live graph that go. A dry run at an endpoint knows only with `since`."""


class ValidationError(PublishError):
    """The graph does not conform to the shapes, so nothing was sent."""

    def __init__(self, validation: "Validation") -> None:
        super().__init__("the graph did not pass validation, so nothing was published")
        self.validation = validation


def publish(
    graphs: StrPath | Iterable[StrPath],
    *,
    graph: str,
    store: StrPath | None = None,
    endpoint: str | None = None,
    validate: bool = True,
    shapes: StrPath | Iterable[StrPath] = (),
    allow: str | Iterable[str] = (),
    max_loss: float | None = None,
    since: StrPath | Iterable[StrPath] | None = None,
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
    """Make the files' triples the named graph `graph`, in the folder `store` or at `endpoint`.

    Raises `ValidationError` for a graph with violations, and `PublishError` if the store fails
    or more than `max_loss` per cent of the live graph would go.
    A login is read from UNIMARC2RDF_USER and UNIMARC2RDF_PASSWORD, or UNIMARC2RDF_TOKEN.
    """
    paths, old_paths = path_list(graphs), path_list(() if since is None else since)
    shape_paths = path_list(shapes)
    if not paths:
        raise OptionError("name at least one file to publish")
    check_inputs(paths + old_paths + shape_paths)
    name = _graph_iri(graph)
    if max_loss is not None and not 0 <= max_loss <= 100:
        raise OptionError("--max-loss needs a percentage from 0 to 100")
    validator = _validator(validate, shape_paths, allow, progress)
    target: Target
    if endpoint is not None and store is None:
        if batch_size < 1:
            raise OptionError("--batch-size must be above 0")
        addresses = endpoint_at(endpoint, query_url, update_url)
        connection = StoreConnection(timeout, retries, progress)
        target = RemoteStore(addresses, connection, name, batch_size, progress)
    elif store is None or endpoint is not None:
        raise OptionError("say where to publish, with either --store DIR or --endpoint URL")
    elif query_url or update_url:
        raise OptionError("--query-url and --update-url go with --endpoint, not with --store")
    else:
        target = EmbeddedStore(Path(store), name, progress)

    with tempfile.TemporaryDirectory(prefix="unimarc2rdf-") as scratch:
        folder = Path(scratch)
        with temporary_space():
            spool = _read(paths, folder, "new", progress)
            old_spool = _read(old_paths, folder, "old", progress) if old_paths else None
            validation = _validated(paths, spool, validator) if validator and spool.size() else None
            new, old, changes = _compare(spool, old_spool, name if describe else None, progress)

        with target.opened(writing=not dry_run):
            previous = target.count()
            _check_live_size(previous, new, old, allow_empty)
            loss = _foreseen_loss(target, Loss(previous, max_loss), new, changes)
            if not dry_run and changes:
                target.apply(changes, new, previous)
            elif not dry_run:
                target.replace(new, loss)

    merged = len(spool.graph_names)
    notes = [f"The input's {merged:,} graphs are merged into one."] if merged > 1 else []
    return Publication(
        triples=new.expected.triples,
        previous=previous,
        added=changes.added if changes else None,
        removed=changes.deletions.expected.triples if changes else None,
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


def _read(paths: list[StrPath], folder: Path, name: str, progress: Progress) -> Spool:
    spool = Spool.empty(folder, name)
    spool.read(paths, progress)
    return spool


def _validator(
    wanted: bool, shapes: list[StrPath], allow: str | Iterable[str], progress: Progress
) -> _Validator | None:
    if not wanted:
        if shapes or allow:
            raise OptionError("--shapes and --allow cannot go with --no-validate")
        return None
    from unimarc2rdf._validate.validation import criteria_of, judge

    return partial(judge, criteria=criteria_of(shapes, allow), progress=progress)


def _validated(paths: list[StrPath], spool: Spool, validator: _Validator) -> "Validation":
    # Findings name the user's files where those can be read again, which a pipe cannot.
    if not all(os.fspath(path) != "-" and Path(path).is_file() for path in paths):
        paths = [spool.ground, spool.blank]
    validation = validator(paths)
    if not validation.conforms:
        raise ValidationError(validation)
    return validation


def _compare(
    new: Spool, old: Spool | None, described: NamedNode | None, progress: Progress
) -> tuple[CountedSpool, CountedSpool | None, Difference | None]:
    if old and (blank := new.first_blank or old.first_blank):
        raise InputError(
            f"--since cannot compare graphs that have blank nodes, as in {blank}. "
            "Publish without it."
        )
    progress("Comparing" if old else "Counting", 0, None)
    folder = new.ground.parent
    with scratch_database(folder) as database:
        if described:
            from unimarc2rdf._publish.description import describe

            for spool in filter(None, (new, old)):
                describe(database, spool, described)
        if old is None:
            return with_count(database, new), None, None
        changes = difference(database, old, new, folder)
        return with_count(database, new), with_count(database, old), changes


def _check_live_size(
    previous: int, new: CountedSpool, old: CountedSpool | None, allow_empty: bool
) -> None:
    held = counted(previous, "triple")
    if previous and not new.expected.triples and not allow_empty:
        raise PublishError(
            f"the new graph is empty, and the live graph has {held}. Nothing was changed; "
            "give --allow-empty to empty it."
        )
    if old and not old.expected.admits(previous):
        raise not_the_old_graph(f"it has {held}, not {old.expected.triples:,}")


def _foreseen_loss(
    target: Target, loss: Loss, new: CountedSpool, changes: Difference | None
) -> Loss:
    """As much of the loss as can be known before the store is written to."""
    try:
        if changes:
            loss.exactly(changes.deletions.expected.triples)
        else:
            loss.at_least(loss.previous - new.expected.triples)
            target.foresee(new, loss)
    except PublishError as error:
        raise PublishError(f"{error}. Nothing was changed.") from None
    return loss
