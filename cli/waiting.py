"""What a command shows on stderr while it works, and says when its time runs out."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from functools import cache
from time import monotonic
from typing import NoReturn

import typer

from ..catalogue.runtime.stop import Stop
from .output import STOPPED, note, roughly

LOG_EVERY_SECONDS = 30.0
_YEAR_SECONDS = 365 * 86_400


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """A function of (phase, done, total) that draws a bar, or now and then a line in a log."""
    began = logged = monotonic()

    def log(phase: str, done: int, total: int | None) -> None:
        nonlocal logged
        if monotonic() - logged >= LOG_EVERY_SECONDS:
            logged = monotonic()
            note(f"{phase} {_figures(done, total, monotonic() - began)}")

    if not sys.stderr.isatty():
        yield log
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=None),
        progress.TextColumn("{task.fields[figures]}"),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        tasks: dict[tuple[str, int | None], progress.TaskID] = {}

        def draw(phase: str, done: int, total: int | None) -> None:
            if total is not None and total > 10**15:
                total = None
            left = bar.tasks[0].time_remaining if (phase, total) in tasks else None
            figures = _figures(done, total, monotonic() - began, left)
            if (phase, total) not in tasks:
                while tasks:
                    bar.remove_task(tasks.popitem()[1])
                task = bar.add_task(phase, total=total, completed=done, figures=figures)
                tasks[phase, total] = task
            bar.update(tasks[phase, total], completed=done, figures=figures)

        yield draw


def _figures(done: int, total: int | None, spent: float, left: float | None = None) -> str:
    """The work done, and the time in seconds.

    >>> _figures(3, 8, 61.2), _figures(0, None, 2), _figures(1, 2, 5, 5)
    ('3 of 8 (0:01:01 spent)', '(0:00:02 spent)', '1 of 2 (0:00:05 spent, 0:00:05 left)')
    """
    tally = f"{done:,} of {roughly(total)} " if total else f"{done:,} " if done else ""
    ahead = f", {timedelta(seconds=round(left))} left" if left and left < _YEAR_SECONDS else ""
    return f"{tally}({timedelta(seconds=round(spent))} spent{ahead})"


@contextmanager
def showing_progress(phase: str, stop: Stop) -> Iterator[None]:
    """Show progress once the work has lasted a second."""
    with ExitStack() as stack:
        show_at, bar = monotonic() + 1, cache(lambda: stack.enter_context(progress_bar()))

        def tick() -> None:
            if monotonic() > show_at:
                bar()(phase, 0, None)

        with stop.ticking(tick):
            yield


def leave_unknown(stop: Stop) -> NoReturn:
    remedy = " Allow more time with --time-limit." if stop.reason == "time limit" else ""
    note(f"Stopped before every answer was known ({stop.reason}).{remedy}")
    raise typer.Exit(STOPPED)
