"""What a command that stores nothing shows while it works, and says when its time runs out."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from time import monotonic
from typing import NoReturn

import typer

from ..catalogue.runtime.stop import Stop
from .output import STOPPED, note, progress_bar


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
