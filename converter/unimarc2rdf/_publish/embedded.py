"""Publish to an Oxigraph database on disk, with no server."""

import shutil
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import cast

from pyoxigraph import (
    DefaultGraph,
    NamedNode,
    Quad,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
    Triple,
    parse,
)

from unimarc2rdf._publish import store_folder
from unimarc2rdf._publish.counting import CountedSpool, without_repeats
from unimarc2rdf._publish.difference import Difference
from unimarc2rdf._publish.loss import Loss
from unimarc2rdf._publish.spool import batches
from unimarc2rdf._publish.target import WITH_BLANK_NODES, not_the_old_graph
from unimarc2rdf._system.errors import OptionError, PublishError
from unimarc2rdf._system.files import temporary_space
from unimarc2rdf._system.plain_text import counted
from unimarc2rdf._system.progress import Progress

# A larger difference rebuilds the store. A transaction is held in memory, and takes about ten
# times as long per triple as a bulk load.
_MOST_CHANGES_IN_PLACE = 50_000
# Oxigraph's bulk loader sorts each batch in memory, so the size of a batch is limited.
_LOAD_BYTES = 32 << 20
_LOADERS = 2  # Each loader thread keeps one core busy.
_COMPARED_BYTES = 1 << 20


class EmbeddedStore:
    """An Oxigraph folder. Replacing a graph rebuilds the database, as deleting is far slower."""

    def __init__(self, folder: Path, graph: NamedNode, progress: Progress) -> None:
        if not store_folder.is_store(folder) and not store_folder.is_vacant(folder):
            raise OptionError(
                f"will not make a store in {folder}: it is neither an empty folder nor a store"
            )
        self._folder, self._graph, self._progress = folder, graph, progress
        self._store: Store | None = None  # Keep no other reference: dropping this closes the store.
        self.notes: list[str] = []

    @contextmanager
    def opened(self, *, writing: bool) -> Iterator[None]:
        try:
            if not store_folder.is_store(self._folder):
                yield
            elif writing:
                self._store = store_folder.open_for_writing(self._folder)
                yield
            else:
                with store_folder.reading(self._folder) as self._store:
                    yield
        finally:
            self._store = None

    def count(self) -> int:
        return 0 if self._store is None else _count(self._store, self._graph)

    def matching(self, values: str) -> list[Triple]:
        query = f"CONSTRUCT {{ ?s ?p ?o }} {{ {values} GRAPH {self._graph} {{ ?s ?p ?o }} }}"
        return [] if self._store is None else list(cast("QueryTriples", self._store.query(query)))

    def foresee(self, new: CountedSpool, loss: Loss) -> None:
        """Count the loss by looking up each new triple. This adds 33–100% to the loading time."""
        if self._store is None or not loss.previous:
            return
        with temporary_space():
            path = without_repeats(new)
        kept, size, ending = 0, path.stat().st_size, f" {self._graph} .\n".encode()
        with path.open("rb") as file:
            for batch in batches(file, lambda: _COMPARED_BYTES):
                self._progress("Comparing", file.tell(), size)
                quads = parse(batch.replace(b" .\n", ending), RdfFormat.N_QUADS, lenient=True)
                kept += sum(quad in self._store for quad in quads)
        if blank := new.spool.blank_lines:
            kept += min(blank, _count(self._store, self._graph, WITH_BLANK_NODES))
        loss.exactly(loss.previous - kept)

    def replace(self, new: CountedSpool, loss: Loss) -> None:
        self._rebuild(new)

    def _rebuild(self, new: CountedSpool) -> None:
        following = self._folder / store_folder.NEXT
        self._live()  # Creates the store if need be, and locks it.
        try:
            shutil.rmtree(following, ignore_errors=True)
            found = self._build(following, new)
            if not new.expected.admits(found):
                raise OSError(f"{found:,} of {counted(new.expected.triples, 'triple')} arrived")
        except BaseException as error:
            shutil.rmtree(following, ignore_errors=True)
            if isinstance(error, OSError | MemoryError):
                raise self._failure(error) from error
            raise
        self._store = None
        store_folder.switch(self._folder)

    def apply(self, difference: Difference, new: CountedSpool, previous: int) -> None:
        deletions, insertions, _ = difference
        missing = sum(
            Quad(quad.subject, quad.predicate, quad.object, self._graph) not in self._live()
            for quad in parse(path=deletions.spool.no_blanks, format=RdfFormat.N_TRIPLES)
        )
        if missing:
            raise not_the_old_graph(f"it lacks {counted(missing, 'triple')} to be deleted")
        if deletions.expected.triples + insertions.expected.triples > _MOST_CHANGES_IN_PLACE:
            self._rebuild(new)
            return
        self._progress("Applying the difference", 0, None)
        update = ";".join(
            f"{verb} DATA {{ GRAPH {self._graph} {{ {part.spool.no_blanks.read_text('utf-8')} }} }}"
            for verb, part in (("DELETE", deletions), ("INSERT", insertions))
        )
        try:
            self._live().update(update)
        except OSError as error:
            raise self._failure(error) from error
        self._live().flush()

    def _live(self) -> Store:
        if self._store is None:
            self._store = store_folder.open_for_writing(self._folder)
        return self._store

    def _build(self, folder: Path, new: CountedSpool) -> int:
        store = Store(folder)
        done, size = 0, new.spool.size()
        load = partial(
            store.bulk_load, format=RdfFormat.N_TRIPLES, to_graph=self._graph, lenient=True
        )
        loading: deque[Future[None]] = deque()
        with new.spool.no_blanks.open("rb") as file, ThreadPoolExecutor(_LOADERS) as loaders:
            for batch in batches(file, lambda: _LOAD_BYTES):
                self._progress("Loading", done, size)
                if len(loading) == _LOADERS:
                    loading.popleft().result()
                loading.append(loaders.submit(load, batch))
                done += len(batch)
            for each in loading:
                each.result()
        if new.spool.first_blank:
            store.bulk_load(path=new.spool.blanks, format=RdfFormat.N_TRIPLES, to_graph=self._graph)

        self._progress("Keeping the other graphs", 0, None)
        others = [name for name in self._live().named_graphs() if name != self._graph]
        store.bulk_extend(
            quad
            for name in (DefaultGraph(), *others)
            for quad in self._live().quads_for_pattern(None, None, None, name)
        )
        for name in others:
            store.add_graph(name)  # Copying quads does not create an empty named graph.
        store.flush()
        return _count(store, self._graph)

    def _failure(self, error: BaseException) -> PublishError:
        return PublishError(
            f"cannot write to the store {self._folder}: {error}. The live graph is unchanged."
        )


def _count(store: Store, graph: NamedNode, condition: str = "") -> int:
    has_default = any(True for _ in store.quads_for_pattern(None, None, None, DefaultGraph()))
    if not condition and not has_default and list(store.named_graphs()) == [graph]:
        return len(store)  # This takes less than half as long as the query below.
    solutions = store.query(
        f"SELECT (COUNT(*) AS ?n) {{ GRAPH {graph} {{ ?s ?p ?o }} {condition} }}"
    )
    assert isinstance(solutions, QuerySolutions)
    return sum(int(solution["n"].value) for solution in solutions)
