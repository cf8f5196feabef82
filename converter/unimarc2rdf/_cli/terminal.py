"""Print the commands' messages and progress bar on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from unimarc2rdf._system.plain_text import printable
from unimarc2rdf._system.progress import Progress, no_progress

_FEWEST_BYTES = 100_000


def say(line: str = "") -> None:
    """Print a line on standard error, escaping any control characters in quoted record text."""
    print(printable(line), file=sys.stderr)


@contextmanager
def progress_bar(*, in_bytes: bool = True) -> Iterator[Progress]:
    """Show a progress bar with rate and time left during a job, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield no_progress
        return

    from rich import progress
    from rich.console import Console
    from rich.text import Text

    class Rate(progress.TransferSpeedColumn):
        def render(self, task: progress.Task) -> Text:
            """Show the transfer rate, except for a stage that counts steps and not bytes."""
            return super().render(task) if task.completed >= _FEWEST_BYTES else Text()

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        Rate() if in_bytes else progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )

    def show(stage: str, done: int, total: int | None) -> None:
        if bar.tasks and bar.tasks[0].description != stage:
            bar.remove_task(bar.task_ids[0])
        if not bar.tasks:
            bar.add_task(stage, total=total)
        bar.update(bar.task_ids[0], completed=done, total=total)

    with bar:
        yield show
