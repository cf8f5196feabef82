"""A pool of worker processes that returns results in the order of the tasks.

Each worker has its own pipe, so a killed worker cannot leave the others waiting on a lock. Each
worker exits by itself when the main process is gone.
"""

import multiprocessing
import signal
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from types import ModuleType
from typing import Any, Generic, TypeVar

from unimarc2rdf._system.errors import Error
from unimarc2rdf._system.own_process import tune_process

Work = TypeVar("Work")
Task = TypeVar("Task")
Result = TypeVar("Result")

_AHEAD = 4  # How many finished results per worker may wait for an earlier, slower task.
_END = object()


class Workers(Generic[Work]):
    """A pool of worker processes. Until `start` is called, tasks run in the calling process."""

    def __init__(self, make_work: Callable[[], Work]) -> None:
        self._make_work = make_work
        self._processes: dict[Connection, BaseProcess] = {}

    @property
    def count(self) -> int:
        return len(self._processes)

    @cached_property
    def _own(self) -> Work:
        """The object whose methods run the tasks when no worker process has been started."""
        return self._make_work()

    def start(self, count: int) -> None:
        context = multiprocessing.get_context("spawn")
        with _clean_start():
            for _ in range(count):
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(theirs,), daemon=True)
                process.start()
                self._processes[ours] = process
                theirs.close()
        for pipe in self._processes:
            with self._watching(pipe):
                pipe.send(self._make_work)

    def stop(self) -> None:
        for process in self._processes.values():
            process.kill()
        for pipe, process in self._processes.items():
            process.join()
            pipe.close()
        self._processes.clear()

    def map(
        self, method: Callable[[Work, Task], Result], tasks: Iterable[Task]
    ) -> Iterator[Result]:
        if not self._processes:
            yield from (method(self._own, task) for task in tasks)
            return
        pending = iter(tasks)
        task: object = next(pending, _END)
        busy: dict[Any, int] = {}
        done: dict[int, Result] = {}
        sent = given = 0
        while task is not _END or given < sent:
            has_room = len(done) < _AHEAD * self.count
            for pipe in self._processes:
                if has_room and pipe not in busy and task is not _END:
                    with self._watching(pipe):
                        pipe.send((method, task))
                    busy[pipe], sent = sent, sent + 1
                    task = next(pending, _END)
            if ready := wait(busy, 0 if given in done else None):
                done[busy.pop(ready[0])] = self._receive(ready[0])
            else:
                yield done.pop(given)
                given += 1

    def _receive(self, pipe: Any) -> Any:
        with self._watching(pipe):
            result = pipe.recv()
        if isinstance(result, Exception):
            raise result
        return result

    @contextmanager
    def _watching(self, pipe: Connection) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError) as error:
            self._processes[pipe].join(1)
            raise Error(
                f"a worker process died (exit code {self._processes[pipe].exitcode}), perhaps for "
                "lack of memory, and nothing was written; try a smaller --jobs"
            ) from error


@contextmanager
def _clean_start() -> Iterator[None]:
    """Workers started in this block do not rerun the caller's script or react to Ctrl-C."""
    main, mask = sys.modules["__main__"], None
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # Starting it later would unblock SIGINT.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tune_process()
    with suppress(EOFError, OSError):
        work = pipe.recv()()
        while True:
            method, task = pipe.recv()
            try:
                result = method(work, task)
            except Error as error:
                result = error
            except BaseException as error:  # A bug in this package, or a panic in Polars.
                result = RuntimeError(f"in a worker process: {error!r}")
                result.add_note(traceback.format_exc())
            pipe.send(result)
